"""Open-PSA's Boolean formulas as the gates of a model file."""

from collections import Counter
from collections.abc import Mapping

from elicit.errors import Code, quote
from elicit.risk.formats.open_psa.definitions import NO_TREE, Definitions
from elicit.risk.formats.open_psa.draft import Draft, Entry
from elicit.risk.formats.open_psa.elements import Element
from elicit.risk.formats.open_psa.grammar import EVENTS
from elicit.risk.formats.open_psa.numbers import literal

REFERENCES = (*EVENTS, "event")
_COUNTS = {"not": (1, "one input"), "imply": (2, "two inputs")}


class Formulas:
    """`tiers` holds the fault tree of each event: its own, or else the first that uses it.

    `users` holds, for each gate, the fault trees whose gates use it. `undefined` holds the basic events that
    are used and never defined.
    """

    def __init__(self, definitions: Definitions, draft: Draft) -> None:
        self.definitions, self.draft = definitions, draft
        self.tiers = {
            name: each.tree or NO_TREE
            for name, each in definitions.events.by_name.items()
            if each.tree or each.kind == "gate"
        }
        self.entries: dict[str, tuple[Entry, Element]] = {}
        self.users: dict[str, set[str]] = {}
        self.undefined: dict[str, Element] = {}
        self._nested: dict[Element, str] = {}
        self._constants: dict[bool, str] = {}
        self._houses: dict[str, frozenset[str]] = {}
        self._copies: dict[tuple[str, frozenset[tuple[str, bool]]], str] = {}

    def add(self, entry: Entry, owner: str, element: Element) -> str:
        """A new gate, named after the gate or event tree that it is a part of."""
        name = self.draft.fresh(owner)
        self.tiers[name] = self.tiers.get(owner, NO_TREE)
        self.entries[name] = entry, element
        self.draft.put(("fault_trees", self.tiers[name], "gates", name), entry, element)
        return name

    def constant(self, state: bool, element: Element) -> str:
        if state not in self._constants:
            self._constants[state] = name = self.draft.free(f"always-{str(state).lower()}")
            self.draft.put(("fault_trees", NO_TREE, "house_events", name), state, element)
        return self._constants[state]

    def event(self, formula: Element, owner: str, scope: str, *, below_gate: bool = False) -> str:
        """The name of an event for a formula inside `owner`. A nested formula becomes a gate."""
        tier = self.tiers.get(owner, NO_TREE)
        if formula.tag == "constant":
            if formula not in self._nested:
                self._nested[formula] = name = self.draft.fresh(owner)
                self.draft.put(("fault_trees", tier, "house_events", name), bool(literal(formula)), formula)
            return self._nested[formula]
        if formula.tag not in REFERENCES:
            if formula not in self._nested:
                entry: Entry = {}
                self._nested[formula] = name = self.add(entry, owner, formula)
                entry |= self.gate(formula, name, scope, below_gate=below_gate)
            return self._nested[formula]
        kind = formula.attributes.get("type", formula.tag)
        if kind not in REFERENCES:
            raise formula.error(
                f"{quote(kind)} is not a type of event. Use one of: {', '.join(EVENTS)}.", Code.UNKNOWN_NAME
            )
        if found := self.definitions.event(formula, scope, kind):
            name = found.name
        elif kind == "basic-event" and "." not in (name := formula.get("name")):
            self.undefined.setdefault(name, formula)
        else:
            raise self.definitions.undefined(formula)
        self.tiers.setdefault(name, tier)
        if below_gate:
            self.users.setdefault(name, set()).add(tier)
        return name

    def gate(self, formula: Element, name: str, scope: str, *, below_gate: bool = True) -> Entry:
        tag = formula.tag
        if tag in (*REFERENCES, "constant"):
            return {"or": [self.event(formula, name, scope, below_gate=below_gate)]}
        inputs = [self.event(child, name, scope, below_gate=below_gate) for child in formula.children]
        _check_inputs(formula, inputs)
        return self._joined(formula, name, inputs)

    def _joined(self, formula: Element, name: str, inputs: list[str]) -> Entry:
        def made(entry: Entry) -> str:
            return self.add(entry, name, formula)

        tag = formula.tag
        if tag in ("and", "or", "not", "nand", "nor"):
            return {tag: list(dict.fromkeys(inputs))}
        inputs = self._apart(inputs, name, formula)
        if tag == "imply":
            return {"or": [made({"not": inputs[:1]}), inputs[1]]}
        if tag == "atleast":
            return {"at_least": _bound(formula, "min", 1), "of": inputs}
        if tag == "cardinality":
            least = _bound(formula, "min", 0)
            parts = [made({"at_least": least, "of": inputs})] if least else []
            if (most := _bound(formula, "max", least)) < len(inputs):
                parts.append(made({"not": [made({"at_least": most + 1, "of": inputs})]}))
            return {"and": parts or [self.constant(True, formula)]}
        # A chain of iff is true if an even number of its inputs is false.
        negated = tag == "iff" and len(inputs) % 2 == 0
        while len(inputs) > 2:
            inputs = [*inputs[2:], made({"xor": inputs[:2]})]
        odd = {"xor" if len(inputs) == 2 else "or": inputs}
        return {"not": [made(odd)]} if negated else odd

    def _apart(self, inputs: list[str], owner: str, element: Element) -> list[str]:
        """A gate lists each input once, so a constant that it counts twice gets a second name."""
        seen: set[str] = set()
        apart = []
        for name in inputs:
            apart.append(self.add({"or": [name]}, owner, element) if name in seen else name)
            seen.add(name)
        return apart

    def under(self, name: str, states: Mapping[str, bool]) -> str:
        """The event as it is once some house events are set. Only the gates above those are copied."""
        if not states:
            return name
        self._find_houses(name)

        def key(event: str) -> tuple[str, frozenset[tuple[str, bool]]]:
            return event, frozenset((house, states[house]) for house in self._houses[event] & states.keys())

        waiting = [name]
        while waiting:
            event, settings = current = key(waiting[-1])
            if current not in self._copies and settings and event in self.entries:
                if inner := [each for each in self._inputs(event) if key(each) not in self._copies]:
                    waiting += inner
                    continue
                inputs = [self._copies[key(each)] for each in self._inputs(event)]
                self._copies[current] = self._copy(event, inputs, settings)
            elif current not in self._copies:
                element = self.definitions.events.by_name[event].element if settings else None
                self._copies[current] = self.constant(states[event], element) if element else event
            waiting.pop()
        return self._copies[key(name)]

    def _inputs(self, name: str) -> list[str]:
        entry = self.entries[name][0] if name in self.entries else {}
        return next((value for value in entry.values() if isinstance(value, list)), [])

    def _find_houses(self, name: str) -> None:
        waiting, begun = [name], set[str]()
        while waiting:
            event = waiting[-1]
            inner = [each for each in self._inputs(event) if each not in self._houses]
            if inner and event not in begun:
                begun.add(event)
                if circle := begun.intersection(inner):
                    message = f"{min(circle)} depends on itself. Remove one of the links."
                    raise self.entries[event][1].error(message, Code.CYCLE)
                waiting += inner
                continue
            found = self.definitions.events.by_name.get(waiting.pop())
            own = [event] if found and found.kind == "house-event" else []
            self._houses[event] = frozenset(own).union(*map(self._houses.__getitem__, self._inputs(event)))

    def _copy(self, name: str, inputs: list[str], settings: frozenset[tuple[str, bool]]) -> str:
        entry, element = self.entries[name]
        inputs = self._apart(inputs, name, element)
        copy = {key: inputs if isinstance(value, list) else value for key, value in entry.items()}
        copy.pop("top_event", None)
        words = " and ".join(f"{house} {str(state).lower()}" for house, state in sorted(settings))
        return self.add(copy | {"label": f"{entry.get('label', name)}, with {words}"}, name, element)


def _check_inputs(formula: Element, inputs: list[str]) -> None:
    tag = formula.tag
    if not inputs:
        raise formula.error(f"<{tag}> is empty. Put its events inside it.", Code.MISSING)
    needed, words = _COUNTS.get(tag, (len(inputs), ""))
    if len(inputs) != needed:
        message = f"<{tag}> takes {words}, not {len(inputs)}. Correct it."
        raise formula.error(message, Code.TOO_FEW if len(inputs) < needed else Code.TOO_LARGE)
    if tag in ("atleast", "cardinality", "xor", "iff"):
        named = Counter(
            name for name, child in zip(inputs, formula.children, strict=True) if child.tag != "constant"
        )
        for name, count in named.most_common(1):
            if count > 1:
                raise formula.error(
                    f"{quote(name)} is used twice in one formula. Remove one.", Code.DUPLICATE
                )


def _bound(formula: Element, attribute: str, least: int) -> int:
    text, most = formula.get(attribute), len(formula.children)
    is_whole = text.isdecimal() and len(text) < 9
    if not (is_whole and least <= int(text) <= most):
        remedy = f"Give a whole number from {least} to {most}, the number of inputs."
        raise formula.error(
            f'"{attribute}" is {quote(text)}. {remedy}', Code.OUT_OF_RANGE if is_whole else Code.WRONG_TYPE
        )
    return int(text)
