"""What a model defines, and what a name means where it is used.

A public element is known by its name, and a private one by its dotted path. A reference means first what
its own container has, then what is public or has that path, and last what an outer container has.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from elicit.errors import Code, Location, Message, quote, suggest
from elicit.risk.formats.open_psa.elements import Element

NO_TREE = "model-data"


@dataclass(frozen=True, eq=False)
class Definition:
    """`kind` is a tag such as "gate", `scope` the path of its container, and `tree` its fault tree, if any."""

    name: str
    kind: str
    element: Element
    scope: str
    tree: str


class Namespace:
    def __init__(self) -> None:
        self.by_name: dict[str, Definition] = {}
        self._by_path: dict[str, Definition] = {}

    def add(self, element: Element, kind: str, scope: str, role: str) -> Definition:
        word = element.get("name")
        path = f"{scope}.{word}" if scope else word
        name = path if _role(element, role) == "private" else word
        definition = Definition(name, kind, element, scope, scope.partition(".")[0])
        for known, key in ((self.by_name, name), (self._by_path, path)):
            if (other := known.setdefault(key, definition)) is not definition:
                raise _twice(key, element, other.element)
        return definition

    def meanings(self, reference: str, scope: str) -> Iterator[Definition]:
        """What the reference can mean, the nearest first."""
        found = [self._by_path.get(f"{scope}.{reference}"), self.by_name.get(reference)]
        found.append(self._by_path.get(reference))
        while scope := scope.rpartition(".")[0]:
            found.append(self._by_path.get(f"{scope}.{reference}"))
        return filter(None, found)


class Definitions:
    def __init__(self, roots: Sequence[Element]) -> None:
        self.events, self.parameters, self.groups = Namespace(), Namespace(), Namespace()
        self.substitutions: list[tuple[Element, str]] = []
        self._named: dict[str, dict[str, Element]] = {}
        for root in roots:
            self._collect(root, "", "public")

    def all(self, kind: str) -> dict[str, Element]:
        """The definitions of a kind that is always public, such as "rule", by name."""
        return self._named.setdefault(kind, {})

    def _collect(self, parent: Element, scope: str, role: str) -> None:
        for element in parent.children:
            kind = element.tag.removeprefix("define-")
            if kind == "model-data":
                self._collect(element, "", "public")
            elif kind == "fault-tree":
                self._collect(element, index(element, self.all(kind)), _role(element, role))
            elif kind == "component":
                self._collect(element, f"{scope}.{element.get('name')}", _role(element, role))
            elif kind in ("gate", "basic-event", "house-event"):
                self.events.add(element, kind, scope, role)
            elif kind == "parameter":
                self.parameters.add(element, kind, scope, role)
            elif kind == "CCF-group":
                self.groups.add(element, kind, scope, role)
                for member in members_of(element):
                    self.events.add(member, "basic-event", scope, _role(element, role))
            elif kind == "substitution":
                self.substitutions.append((element, scope))
            else:
                index(element, self.all(kind))

    def event(self, reference: Element, scope: str, kind: str) -> Definition | None:
        """The event of this kind that a reference means. None if nothing has that name."""
        name = reference.get("name")
        meanings = list(self.events.meanings(name, scope))
        for meaning in meanings:
            if kind in ("event", meaning.kind):
                return meaning
        if meanings:
            defined = meanings[0].kind
            message = f"{quote(name)} is a {defined}, not a {kind}. Refer to it with <{defined}>."
            raise reference.error(message, Code.WRONG_TYPE)
        return None

    def undefined(self, reference: Element) -> Exception:
        name = reference.get("name")
        return reference.error(
            f"{quote(name)} is not defined. {suggest(name, self.events.by_name)}", Code.UNKNOWN_NAME
        )

    def parameter(self, reference: Element, scope: str) -> Definition:
        name = reference.get("name")
        found = next(self.parameters.meanings(name, scope), None)
        if found is None:
            hint = suggest(name, self.parameters.by_name)
            raise reference.error(f"{quote(name)} is not a parameter. {hint}", Code.UNKNOWN_NAME)
        if reference.attributes.get("unit") not in (None, found.element.attributes.get("unit")):
            raise reference.error(
                f"{quote(name)} is defined in another unit. Use the unit of its definition.", Code.CONFLICT
            )
        return found


def members_of(group: Element) -> list[Element]:
    return [member for part in group.children if part.tag == "members" for member in part.children]


def _role(element: Element, inherited: str) -> str:
    role = element.attributes.get("role", inherited)
    if role not in ("public", "private"):
        raise element.error(f'{quote(role)} is not a role. Use "public" or "private".', Code.UNKNOWN_NAME)
    return role


def _twice(name: str, element: Element, first: Element) -> Exception:
    remedy = "Rename one."
    if {element.tag, first.tag} == {"basic-event", "define-basic-event"}:
        remedy = "A <define-CCF-group> defines its members itself, so remove the <define-basic-event>."
    message = Message(
        "{name} is already defined ({where}). {remedy}",
        name=quote(name),
        where=Location(first.place),
        remedy=remedy,
    )
    return element.error(message, Code.DUPLICATE)


def index(element: Element, known: dict[str, Element], attribute: str = "name") -> str:
    name = element.get(attribute)
    if known.setdefault(name, element) is not element:
        raise _twice(name, element, known[name])
    return name


def look_up(reference: Element, known: dict[str, Element], what: str, attribute: str = "name") -> Element:
    name = reference.get(attribute)
    if name not in known:
        raise reference.error(
            f"{quote(name)} is not a known {what}. {suggest(name, known)}", Code.UNKNOWN_NAME
        )
    return known[name]
