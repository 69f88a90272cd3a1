"""Changes to a draft's event trees, and to the outcomes in which they end."""

from enum import StrEnum
from typing import Any

from elicit.authoring.editing import model_parts, renaming, typed
from elicit.authoring.editing.content import EVENT_TREES, SCENARIOS, Content, Line, Place, new_name
from elicit.errors import Code, ElicitError
from elicit.risk.model.scope import TO_BE_SET

REMAINDER = "remainder"


class Taken(StrEnum):
    WHEN = "If an event of a fault tree occurs"
    UNLESS = "If an event of a fault tree does not occur"
    PROBABILITY = "With a probability"
    OTHERWISE = "Otherwise: it takes the rest"


def outline(content: Content) -> list[Line]:
    lines = []
    for name in content.entries(EVENT_TREES):
        tree = (*EVENT_TREES, name)
        lines.append(Line(tree, 0, content.label(tree)))
        for place, depth in model_parts.branches(content, tree):
            if len(place) == 6 and place[3] == "forks" and lines[-1].place[:5] != place[:5]:
                lines.append(Line(place[:5], 1, place[4], "shared fork"))
            outcome, shared = content.get((*place, "scenario")), content.get((*place, "then"))
            given = content.get((*place, "probability"))
            tag = "the rest" if given == REMAINDER else typed.show(given) * isinstance(given, int | float)
            end = content.label((*SCENARIOS, outcome)) if outcome else shared
            lines.append(Line(place, depth, content.label(place) + (f" \u2192 {end}" if end else ""), tag))
    return lines


def add_tree(content: Content, label: str, name: str = "", frequency: str = "") -> Place:
    place = (*EVENT_TREES, new_name(name, label, model_parts.global_names(content)))
    content.put(place, {"branches": {}})
    content.put((*place, "label"), typed.read_text(label))
    content.put((*place, "frequency"), typed.read_formula(frequency))
    return place


def fork_after(place: Place) -> Place:
    return place if len(place) == 5 and place[3] == "forks" else (*place, "branches")


def add_branch(content: Content, before: Place, label: str, condition: dict[str, Any]) -> Place:
    """Add a branch after `before`, which then leads to a fork and no longer to an outcome."""
    fork = fork_after(before)
    if not label.strip():
        raise ElicitError("A branch has no description. Say what happens on it.", code=Code.MISSING)
    place = (*fork, new_name("", label, renaming.taken_beside(content, (*fork, ""))))
    for key in ("scenario", "sequence", "then") if fork != before else ():
        content.put((*before, key), None)
    content.put(place, {"label": typed.read_text(label), **condition})
    return place


def add_fork(
    content: Content,
    before: Place,
    labels: tuple[str, str],
    *,
    event: str = "",
    probability: str = "",
    source: str = "",
) -> tuple[Place, Place]:
    """Two branches: the first is taken if the event occurs, or else with the probability."""
    if event and probability.strip():
        raise ElicitError(
            "The fork has both an event and a probability. Leave one of them empty.", code=Code.CONFLICT
        )
    own = {"probability": typed.read_value(probability), **({"source": source} if source else {})}
    first, second = ({"when": event}, {"unless": event}) if event else (own, {"probability": REMAINDER})
    return add_branch(content, before, labels[0], first), add_branch(content, before, labels[1], second)


def taken_of(content: Content, branch: Place) -> Taken:
    if content.get((*branch, "when")) is not None:
        return Taken.WHEN
    if content.get((*branch, "unless")) is not None:
        return Taken.UNLESS
    return Taken.OTHERWISE if content.get((*branch, "probability")) == REMAINDER else Taken.PROBABILITY


def set_taken(content: Content, branch: Place, taken: Taken) -> None:
    event = content.get((*branch, "when")) or content.get((*branch, "unless"))
    event = event or next(iter(model_parts.events(content)), None)
    if event is None and taken in (Taken.WHEN, Taken.UNLESS):
        raise ElicitError("The model has no fault tree yet. Add one first.", code=Code.MISSING)
    content.put((*branch, "when"), event if taken is Taken.WHEN else None)
    content.put((*branch, "unless"), event if taken is Taken.UNLESS else None)
    content.put(
        (*branch, "probability"), {Taken.PROBABILITY: TO_BE_SET, Taken.OTHERWISE: REMAINDER}.get(taken)
    )


def set_outcome(content: Content, branch: Place, outcome: str | None) -> None:
    """`outcome` is one that exists, by its name or its description. Any other words make a new one."""
    known = content.entries(SCENARIOS)
    if outcome and outcome not in known:
        by_label = {content.label((*SCENARIOS, name)).casefold(): name for name in known}
        if (name := by_label.get(outcome.strip().casefold())) is None:
            content.put(
                (*SCENARIOS, name := new_name("", outcome, known)), {"label": typed.read_text(outcome)}
            )
        outcome = name
    content.put((*branch, "then"), None)
    content.put((*branch, "scenario"), outcome or None)


def set_shared_fork(content: Content, branch: Place, fork: str | None) -> None:
    for key in ("scenario", "sequence") if fork else ():
        content.put((*branch, key), None)
    content.put((*branch, "then"), fork)


def remove(content: Content, place: Place) -> Place:
    """Remove a tree, or a branch with all that follows it. Gives what led to it."""
    content.put(place, None)
    if len(place) == 6 and place[3] == "forks":
        content.put(place[:5], content.entries(place[:5]) or None)
        return place[:3]
    if len(place) > 5 and not content.entries(place[:-1]):
        content.put(place[:-1], None)
    return place[: max(len(place) - 2, 3)]
