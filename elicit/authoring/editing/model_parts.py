"""The named parts of a draft's model, read from its plain data, so that they are known while it has faults."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product
from typing import Any

from elicit.authoring.editing import described, typed
from elicit.authoring.editing.content import (
    EVENT_TREES,
    FAULT_TREES,
    METRICS,
    MODEL,
    PARAMETERS,
    QUESTIONNAIRE,
    SCENARIOS,
    Content,
    Place,
    checked_name,
)
from elicit.errors import Code, ElicitError
from elicit.risk.model.schema import FORMAT
from elicit.risk.model.scope import TO_BE_SET

MOST_CONTEXTS = 2000  # of one input


def start_model(content: Content) -> None:
    title = content.get((*QUESTIONNAIRE, "title"), "Model")
    content.put(
        MODEL,
        {"format": FORMAT, "title": title, "confidence": {typed.EXPERT: "medium", "statistics": "high"}},
    )


def full_name(content: Content, place: Place) -> str:
    """The name by which a question or a formula refers to the part at this place, without any context."""
    if len(place) == 3 or place[3] == "top":
        return str(place[2])
    if place[:2] == FAULT_TREES:
        return str(place[4] if content.get((*place[:3], "plain_names")) else f"{place[2]}.{place[4]}")
    # A tree's branches stand at every second step, and so do a shared fork's after the first.
    return ".".join((place[2], *(place[4::2] if place[3] == "branches" else (place[4], *place[5::2]))))


def events(content: Content) -> dict[str, Place]:
    """Every top event, gate and basic event, by its full name. A top event has the place of its tree."""
    found: dict[str, Place] = {}
    for tier in content.entries(FAULT_TREES):
        tree = (*FAULT_TREES, tier)
        if content.get((*tree, "top")) is not None:
            found[tier] = tree
        for group in ("gates", "nodes", "house_events"):
            places = ((*tree, group, word) for word in content.entries((*tree, group)))
            found |= {full_name(content, place): place for place in places}
    return found


def branches(content: Content, tree: Place) -> Iterator[tuple[Place, int]]:
    """Each branch below a tree or a branch with its depth, and then each shared fork with its branches."""

    def below(fork: Place, depth: int) -> Iterator[tuple[Place, int]]:
        for word in content.entries(fork):
            yield (*fork, word), depth
            yield from below((*fork, word, "branches"), depth + 1)

    yield from below((*tree, "branches"), 1)
    for fork in content.entries((*tree, "forks")):
        yield from below((*tree, "forks", fork), 2)


def consequences(content: Content) -> list[str]:
    keys = (key for scenario in content.entries(SCENARIOS).values() for key in scenario)
    return [key for key in dict.fromkeys(keys) if key != "label"]


def global_names(content: Content) -> set[str]:
    """What a new parameter, tree, consequence or safety level may not be called."""
    sections = (PARAMETERS, FAULT_TREES, EVENT_TREES, METRICS)
    names = {name for section in sections for name in content.entries(section)}
    # Inside a tree, the short name of one of its events would hide the same name outside it.
    return names | {place[-1] for place in events(content).values()} | set(consequences(content))


def inputs(content: Content) -> dict[str, Place]:
    """The place of the number of each parameter, basic event and branch that has one, by its full name."""
    found = {name: (*PARAMETERS, name, "value") for name in content.entries(PARAMETERS)}
    found |= {
        name: (*place, "probability") for name, place in events(content).items() if "nodes" in place[3:4]
    }
    for tree in content.entries(EVENT_TREES):
        for place, _ in branches(content, (*EVENT_TREES, tree)):
            given = content.get((*place, "probability"))
            if given is not None and (not isinstance(given, str) or given == TO_BE_SET or "=" in given):
                found[full_name(content, place)] = (*place, "probability")
    return found


def sources(content: Content) -> list[str]:
    used = (content.get((*place[:-1], "source")) for place in inputs(content).values())
    named = [typed.EXPERT, "statistics", *content.entries((*MODEL, "confidence")), *used]
    return list(dict.fromkeys(each for each in named if each and isinstance(each, str)))


@dataclass(frozen=True)
class Cell:
    """One number of the model. If the input differs by context, `context` holds the keys that lead to it."""

    place: Place
    context: tuple[str, ...]

    def read(self, content: Content) -> Any:
        return _picked(content.get(self.place), self.context)

    def write_into(self, content: Content, text: str) -> None:
        place_is_a_value = self.place[-1] in ("value", "probability")
        value = (typed.read_value if place_is_a_value else typed.read_formula)(text)
        sides, table = _sides(content, self.place), content.get(self.place)
        if not sides:
            content.put((*self.place, *self.context), value)
            return

        def rebuilt(context: tuple[str, ...]) -> Any:
            if len(context) == len(sides):
                found = value if context == self.context else _picked(table, context)
                return TO_BE_SET if found is None else found
            inner = {each: rebuilt((*context, each)) for each in sides[len(context)]}
            first, *others = inner.values()
            # A frequency stays written out, since a single one is easily taken for the total.
            return first if all(each == first for each in others) and place_is_a_value else inner

        content.put(self.place, rebuilt(()))


def _picked(table: Any, context: tuple[str, ...]) -> Any:
    while isinstance(table, dict):
        table = table.get(next((each for each in context if each in table), "else"))
    return table


def _sides(content: Content, place: Place) -> list[list[str]]:
    """The contexts of each group that a parameter, a basic event or an event tree's frequency differs by."""
    if place[:2] not in (PARAMETERS, FAULT_TREES) and place[3:] != ("frequency",):
        return []
    groups = (content.names((*MODEL, "contexts", each)) for each in content.names((*place[:3], "per")))
    return [group for group in groups if group]


def cells(content: Content, place: Place) -> list[Cell]:
    """An input's number in each of its contexts."""

    def leaves(table: Any) -> Iterator[tuple[str, ...]]:
        if not isinstance(table, dict):
            yield ()
        else:
            yield from ((key, *rest) for key, inner in table.items() for rest in leaves(inner))

    sides = _sides(content, place)
    contexts = leaves(content.get(place)) if place[:2] == EVENT_TREES and not sides else product(*sides)
    return [Cell(place, context) for context in islice(contexts, MOST_CONTEXTS)]


def forget_context(content: Content, name: str) -> None:
    """Take a context that has left the model out of each table of values."""

    def without(table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        return {
            key: rest for key, inner in table.items() if key != name and (rest := without(inner)) is not None
        } or None

    for place in inputs(content).values():
        keys = described.keys_at(content, place[:-1])
        for key in (
            place[-1],
            *(key for key, about in keys.items() if about.by_context and not about.refers_to),
        ):
            if isinstance(table := content.get((*place[:-1], key)), dict):
                content.put((*place[:-1], key), without(table) or (TO_BE_SET if key == place[-1] else None))


def add_consequence(content: Content, typed_name: str) -> None:
    """Add a consequence with no values. The check then reports each outcome that needs one."""
    name = checked_name(typed_name, global_names(content) - set(content.entries(METRICS)))
    if not content.entries(SCENARIOS):
        raise ElicitError("There is no outcome yet. Add one first.", code=Code.MISSING)
    for outcome, entry in content.entries(SCENARIOS).items():
        content.put((*SCENARIOS, outcome), entry | {name: None})


def remove_consequence(content: Content, name: str) -> None:
    for outcome in content.entries(SCENARIOS):
        content.put((*SCENARIOS, outcome, name), None)
