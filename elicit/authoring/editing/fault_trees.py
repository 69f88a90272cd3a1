"""Changes to a draft's fault trees."""

from dataclasses import dataclass
from typing import Any

from elicit.authoring.editing import model_parts, renaming, typed
from elicit.authoring.editing.content import FAULT_TREES, Content, Line, Place, new_name

GATES = {
    "or": "OR: any one cause is enough",
    "and": "AND: all causes are needed",
    "of": "AT LEAST: some number of the causes",
    "sum": "SUM: causes that exclude each other",
    "not": "NOT: its cause does not occur",
    "xor": "XOR: just one of two causes",
    "nand": "NAND: not all causes occur",
    "nor": "NOR: no cause occurs",
}


def gate_at(content: Content, place: Place) -> Place | None:
    """The place of the gate for a line of the outline, or None. For a whole tree, this is its top event."""
    if len(place) == 3:
        return (*place, "top") if content.get((*place, "top")) is not None else None
    return place if place[3] == "gates" else None


def operator_of(content: Content, gate: Place) -> str:
    return next((key for key in GATES if content.get((*gate, key)) is not None), "or")


def causes_of(content: Content, gate: Place) -> list[str]:
    return content.names((*gate, operator_of(content, gate)))


def set_causes(content: Content, gate: Place, causes: list[str]) -> None:
    content.put((*gate, operator_of(content, gate)), causes)


def set_operator(content: Content, gate: Place, operator: str) -> None:
    causes = causes_of(content, gate)
    content.put((*gate, operator_of(content, gate)), None)
    content.put((*gate, "at_least"), content.get((*gate, "at_least"), 2) if operator == "of" else None)
    content.put((*gate, operator), causes)


def resolved(known: dict[str, Place], tier: str, reference: str) -> Place | None:
    kind = reference.partition("@")[0]
    return known.get(f"{tier}.{kind}") or known.get(kind)


def outline(content: Content) -> list[Line]:
    """Each tree from its top event down, and then whatever nothing leads to. A shared gate is opened once."""
    known, lines = model_parts.events(content), []
    for tier in content.entries(FAULT_TREES):
        tree, opened = (*FAULT_TREES, tier), set[Place]()
        own = [place for place in known.values() if place[:3] == tree and place != tree]
        below = {place: _below(content, known, place) for place in (tree, *own)}
        used = {each for places in below.values() for each in places}
        for root in (tree, *sorted(own, key=used.__contains__)):
            waiting = [] if root in opened else [(root, int(root != tree))]
            while waiting:
                place, depth = waiting.pop()
                is_first = place[:3] == tree and place not in opened
                lines.append(
                    Line(place, depth, content.label(place), _tag(content, place) if is_first else "see")
                )
                opened.add(place)
                waiting += [(each, depth + 1) for each in below[place][::-1]] if is_first else []
    return lines


def nearest_gate(content: Content, lines: list[Line], place: Place) -> Place:
    """The line itself if it is a gate, or else the one that it stands below."""
    at = next(index for index, line in enumerate(lines) if line.place == place and line.tag != "see")
    if gate_at(content, place):
        return place
    return next((line.place for line in lines[at::-1] if line.depth < lines[at].depth), place)


def _below(content: Content, known: dict[str, Place], place: Place) -> list[Place]:
    causes = causes_of(content, gate) if (gate := gate_at(content, place)) else []
    return [found for each in causes if (found := resolved(known, place[2], each))]


def _tag(content: Content, place: Place) -> str:
    if gate := gate_at(content, place):
        return GATES[operator_of(content, gate)].partition(":")[0]
    given = content.get((*place, "probability"))
    return "switch" if "house_events" in place[3:4] else typed.show(given) * isinstance(given, int | float)


def _gate(label: str, operator: str) -> dict[str, Any]:
    return {**_labelled(label), **({"at_least": 2} if operator == "of" else {}), operator: []}


def _labelled(label: str) -> dict[str, Any]:
    return {"label": text} if (text := typed.read_text(label)) else {}


def add_tree(content: Content, label: str, name: str = "", operator: str = "or") -> Place:
    place = (*FAULT_TREES, new_name(name, label, model_parts.global_names(content)))
    content.put(place, {"top": _gate(label, operator)})
    return place


def _add_cause(content: Content, gate: Place, group: str, name: str, entry: dict[str, Any]) -> Place:
    taken = renaming.taken_beside(content, (*gate[:3], group, ""))
    place = (*gate[:3], group, new_name(name, entry.get("label", ""), taken))
    content.put(place, entry)
    set_causes(content, gate, [*causes_of(content, gate), place[-1]])
    return place


def add_gate(content: Content, gate: Place, label: str, name: str = "", operator: str = "or") -> Place:
    return _add_cause(content, gate, "gates", name, _gate(label, operator))


def add_event(
    content: Content, gate: Place, label: str, name: str = "", probability: str = "", source: str = ""
) -> Place:
    entry = {**_labelled(label), "probability": typed.read_value(probability)}
    return _add_cause(content, gate, "nodes", name, entry | ({"source": source} if source else {}))


@dataclass(frozen=True)
class Use:
    """The gate at `holder`, or the top event of that tree, has the event at `cause` among its causes."""

    holder: Place
    cause: Place


def _going_with(content: Content, place: Place) -> set[Place]:
    """A tree, a gate or a basic event, and whatever stands only below it in its tree."""
    known = model_parts.events(content)
    below = {each: _below(content, known, each) for each in known.values()}
    gone = {place} | {each for each in known.values() if each[:3] == place}
    while orphans := (
        {each for holder in gone for each in below.get(holder, ()) if each[:3] == place[:3] and len(each) > 3}
        - {each for holder in below.keys() - gone for each in below[holder]}
        - gone
    ):
        gone |= orphans
    return gone


def uses_of(content: Content, place: Place) -> list[Use]:
    """Each gate that would lose a cause if this were removed from the model."""
    known, gone = model_parts.events(content), _going_with(content, place)
    holders = (each for each in known.values() if each not in gone)
    found = (
        Use(holder, each) for holder in holders for each in _below(content, known, holder) if each in gone
    )
    return list(dict.fromkeys(found))


def is_shared(content: Content, place: Place) -> bool:
    """Whether removing it would change more than the gate that it stands below in its own tree."""
    uses = uses_of(content, place)
    return len(uses) > 1 or any(each.holder[:3] != place[:3] for each in uses)


def detach(content: Content, use: Use) -> Place:
    """Take an event out of one gate's causes. It stays in the model."""
    if gate := gate_at(content, use.holder):
        known, causes = model_parts.events(content), causes_of(content, gate)
        set_causes(content, gate, [each for each in causes if resolved(known, gate[2], each) != use.cause])
    return use.holder


def remove(content: Content, place: Place) -> Place:
    """Remove a tree, a gate or a basic event from the whole model, with whatever stands only below it."""
    gone = _going_with(content, place)
    for use in uses_of(content, place):
        detach(content, use)
    for each in gone:
        content.put(each, None)
    return place[:3]
