"""What a fault tree's boxes hold. Contexts whose trees differ only in their values can share one drawing."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from string import ascii_lowercase

from elicit.report.drawings import symbols
from elicit.report.drawings.symbols import Symbol
from elicit.report.drawings.text import readable
from elicit.report.drawings.values import TreeValues
from elicit.report.formatting import figure, plain
from elicit.risk import Gate, Model, Node

MOST_VALUES = 6  # in one box
_LONGEST_VOTE = 5  # letters that fit into a gate


@dataclass(frozen=True)
class Box:
    """An event. `inputs` are places in the tree's list of boxes, where the top comes first.

    `conflict` says whether a record conflicts with one of its values.
    """

    label: str
    symbol: Symbol
    inputs: tuple[int, ...] = ()
    values: tuple[str, ...] = ()
    conflict: bool = False


def label_of(part: Gate | Node) -> str:
    return readable(part.kind.removeprefix(f"{part.tier}.")) if part.label in ("", part.kind) else part.label


def names_under(model: Model, top: str) -> list[str]:
    """The top, and all below it. Another top event is not opened, since it has a drawing of its own."""
    names, seen = [top], {top}
    for name in names:
        gate = model.gates.get(name)
        for below in gate.inputs if gate and (name == top or not gate.top_event) else ():
            if below not in seen:
                seen.add(below)
                names.append(below)
    return names


def empty_boxes(values: TreeValues, names: Sequence[str]) -> tuple[Box, ...]:
    """The tree without its values."""
    model, top = values.model, values.model.gates[names[0]]
    places = {name: place for place, name in enumerate(names)}
    opened = {
        name: gate
        for name in names
        if (gate := model.gates.get(name)) and (gate is top or not gate.top_event)
    }
    uses = Counter(below for gate in opened.values() for below in gate.inputs)
    boxes = []
    for name in names:
        part = model.gates.get(name) or model.nodes[name]
        label = label_of(part)
        if own := [word for word in part.context if word not in top.context]:
            label += f" ({plain('/'.join(own)).lower()})"
        gate, inputs = model.gates.get(name), ()
        if gate is None:
            symbol = Symbol(
                symbols.REPEATED if uses[name] > 1 else symbols.EVENT, mark=values.marks.get(name)
            )
        elif gate.is_house_event:
            symbol = Symbol(symbols.HOUSE, gate.operator[0].upper())
        elif name not in opened:
            symbol = Symbol(symbols.OWN_TREE)
        else:
            symbol = Symbol(gate.operator)
            if gate.operator == "at_least":
                vote = f"{gate.minimum}/{len(gate.inputs)}"
                symbol = Symbol(gate.operator, vote if len(vote) <= _LONGEST_VOTE else "k/n")
                label += f" (at least {gate.minimum} of {len(gate.inputs)})" * (symbol.text != vote)
            elif len(gate.inputs) == 1 and gate.operator in ("and", "or", "sum"):
                symbol = Symbol(symbols.PLAIN)
        inputs_here = tuple(places[below] for below in opened[name].inputs) if name in opened else inputs
        boxes.append(Box(label, symbol, inputs_here))
    return tuple(boxes)


def shown_values(values: TreeValues, names: Sequence[str], numbers: Mapping[str, float]) -> tuple[str, ...]:
    return tuple(values.tagged(figure(numbers[name]), name) for name in names)


def with_conflicts(values: TreeValues, boxes: Sequence[Box], trees: Sequence[Sequence[str]]) -> list[Box]:
    """`trees` holds the names of the boxes, for each context that the drawing stands for."""
    return [
        replace(box, conflict=any(each.conflict for each in values.records_at(names)))
        for box, *names in zip(boxes, *trees, strict=True)
    ]


def filled(boxes: Sequence[Box], columns: Sequence[Sequence[str]]) -> list[Box]:
    """`columns` holds all values for the contexts a, b and so on. A value that all share has no letter."""
    result = []
    for box, values in zip(boxes, zip(*columns, strict=True), strict=True):
        letters: dict[str, list[str]] = {}
        for letter, value in zip(ascii_lowercase, values, strict=False):
            letters.setdefault(value, []).append(letter)
        lines = [f"{','.join(each)}: {value}" for value, each in letters.items()]
        shown = () if box.symbol.kind == symbols.HOUSE else tuple(lines if len(lines) > 1 else letters)
        result.append(replace(box, values=shown))
    return result
