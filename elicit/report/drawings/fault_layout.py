"""Where the boxes of a fault tree stand, and where the tree is split so that each part fits a sheet."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from elicit.report.drawings.fault_boxes import Box


@dataclass(frozen=True, eq=False)
class Shape:
    """A box and what is drawn below it. Offsets and the edges of each level are in columns, from the box.

    With no `box`, it stands for further inputs of a gate that has too many for one row.
    `continues` is the part that a transfer leads to.
    """

    box: int | None
    heights: tuple[float, ...]
    below: "tuple[tuple[float, Shape], ...]" = ()
    left: tuple[float, ...] = (0,)
    right: tuple[float, ...] = (0,)
    continues: "Shape | None" = None

    @property
    def columns(self) -> float:
        return max(self.right) - min(self.left) + 1

    def transfer(self) -> "Shape":
        return Shape(self.box, self.heights[:1], continues=self) if self.below else self


def _joined(box: int | None, height: float, inputs: Sequence[Shape]) -> Shape:
    """Each input stands as far left as its neighbours allow on every level, and the box above their middle."""
    offsets: list[float] = []
    left: list[float] = []
    right: list[float] = []
    for shape in inputs:
        offset = max((edge + 1 - own for edge, own in zip(right, shape.left, strict=False)), default=0)
        offsets.append(offset)
        left += [offset + edge for edge in shape.left[len(left) :]]
        right[: len(shape.right)] = [offset + edge for edge in shape.right]
    middle = offsets[-1] / 2
    heights = map(max, zip_longest(*(shape.heights for shape in inputs), fillvalue=0))
    return Shape(
        box,
        (height, *heights),
        tuple((offset - middle, shape) for offset, shape in zip(offsets, inputs, strict=True)),
        (0, *(edge - middle for edge in left)),
        (0, *(edge - middle for edge in right)),
    )


def _fitted(box: int | None, height: float, inputs: Sequence[Shape], room: float, columns: int) -> Shape:
    """Move the largest inputs to parts of their own, until the rest fits."""
    inputs = list(inputs)
    while True:
        shape = _joined(box, height, inputs)
        too_wide = shape.columns > columns
        opened = [index for index, each in enumerate(inputs) if each.below]
        if not opened or not (too_wide or sum(shape.heights) > room):
            return shape
        sizes = {index: inputs[index].columns if too_wide else sum(inputs[index].heights) for index in opened}
        largest = max(sizes, key=sizes.__getitem__)
        inputs[largest] = inputs[largest].transfer()


def _from_below(boxes: Sequence[Box]) -> list[int]:
    """Every box after its inputs. Trees can be too deep for recursion."""
    done: dict[int, None] = {}
    waiting = [0]
    while waiting:
        if missing := [each for each in boxes[waiting[-1]].inputs if each not in done]:
            waiting += missing
        else:
            done[waiting.pop()] = None
    return list(done)


def split(
    boxes: Sequence[Box], height_of: Callable[[int | None], float], room: float, columns: int
) -> list[Shape]:
    """The parts in reading order, the top first. A gate that is used twice is drawn once, as a part."""
    uses = Counter(each for box in boxes for each in box.inputs)
    shapes: dict[int, Shape] = {}
    for place in _from_below(boxes):
        inputs = [shapes[each].transfer() if uses[each] > 1 else shapes[each] for each in boxes[place].inputs]
        while len(inputs) > columns:
            start = (len(inputs) - 2) // (columns - 1) * (columns - 1)
            inputs[start:] = [_fitted(None, height_of(None), inputs[start:], room, columns).transfer()]
        height = height_of(place)
        shapes[place] = _fitted(place, height, inputs, room, columns) if inputs else Shape(place, (height,))
    parts: dict[Shape, None] = {}
    waiting = [shapes[0]]
    while waiting:
        if (part := waiting.pop()) not in parts:
            parts[part] = None
            waiting += reversed(_transfers(part))
    return list(parts)


def _transfers(shape: Shape) -> list[Shape]:
    if shape.continues:
        return [shape.continues]
    return [part for _, below in shape.below for part in _transfers(below)]
