"""A fault tree from the top down: each event in a box, with its gate or its symbol below it."""

from collections.abc import Mapping, Sequence
from itertools import accumulate

from elicit.report.drawings import symbols
from elicit.report.drawings.canvas import ALARM, RULE, TINT, WHITE, Canvas
from elicit.report.drawings.fault_boxes import Box
from elicit.report.drawings.fault_layout import Shape, split
from elicit.report.drawings.sheets import Entry, Figure, Frame, Part
from elicit.report.drawings.symbols import Symbol, draw_symbol
from elicit.report.drawings.text import LINE, wrapped
from elicit.report.drawings.values import Mark

_NARROWEST, _WIDEST, _BETWEEN, _PADDING = 98, 150, 6, 3
_STEM, _DROP = 6, 7  # from a box to its symbol; from a symbol to the line that joins its inputs, and on
_BELOW_A_BOX = _STEM + symbols.HEIGHT + 2 * _DROP
_TRANSFER_IN = symbols.HEIGHT + _DROP
_FURTHER = Box("Further inputs of the same gate", Symbol(symbols.PLAIN))


def draw_fault_tree(frame: Frame, boxes: Sequence[Box]) -> list[Figure]:
    columns = frame.inner // _NARROWEST

    def height_of(place: int | None) -> float:
        return _height(_FURTHER if place is None else boxes[place], frame.inner / columns) + _BELOW_A_BOX

    entries = {symbols.TRANSFER, *(entry for box in boxes for entry in _entries(box.symbol))}
    shapes = split(boxes, height_of, frame.room(entries) - _TRANSFER_IN, columns)
    numbers = {shape: number for number, shape in enumerate(shapes)}
    return frame.figures([_part(frame, shape, boxes, numbers) for shape in shapes])


def _entries(symbol: Symbol) -> list[Entry]:
    return [symbol.kind, symbol.mark] if symbol.mark else [symbol.kind]


def _lines(box: Box, pitch: float) -> tuple[Sequence[str], Sequence[str]]:
    width = pitch - _BETWEEN - 2 * _PADDING
    return wrapped(box.label, width), [line for value in box.values for line in wrapped(value, width)]


def _height(box: Box, pitch: float) -> float:
    return sum(len(lines) * LINE + 2 * _PADDING for lines in _lines(box, pitch) if lines)


def _part(frame: Frame, top: Shape, boxes: Sequence[Box], numbers: Mapping[Shape, int]) -> Part:
    pitch = min(frame.inner / top.columns, _WIDEST)
    start = frame.width / 2 - pitch * (max(top.right) + min(top.left)) / 2
    placed = [(0, start, top)]
    for level, x, shape in placed:
        placed += [(level + 1, x + offset * pitch, below) for offset, below in shape.below]
    content = {shape: _FURTHER if shape.box is None else boxes[shape.box] for _, _, shape in placed}
    heights = [0.0] * len(top.heights)
    for level, _, shape in placed:
        heights[level] = max(heights[level], _height(content[shape], pitch))
    first = _TRANSFER_IN if numbers[top] else 0
    tops = list(accumulate((height + _BELOW_A_BOX for height in heights), initial=float(first)))
    canvas, entries = Canvas(tops[-1] - 2 * _DROP), set[Entry]()
    if numbers[top]:
        draw_symbol(canvas, start, 0, Symbol(symbols.TRANSFER, str(numbers[top])))
        canvas.line(start, symbols.HEIGHT, start, first)
        entries.add(symbols.TRANSFER)
    for level, x, shape in placed:
        box, bottom = content[shape], tops[level] + heights[level]
        symbol = Symbol(symbols.TRANSFER, str(numbers[shape.continues])) if shape.continues else box.symbol
        _draw_box(canvas, box, x, tops[level], heights[level], pitch)
        canvas.line(x, bottom, x, bottom + _STEM)
        draw_symbol(canvas, x, bottom + _STEM, symbol)
        entries.update(_entries(symbol))
        if shape.below:
            y, ends = tops[level + 1] - _DROP, [x + offset * pitch for offset, _ in shape.below]
            canvas.line(x, y - _DROP, x, y)
            canvas.line(ends[0], y, ends[-1], y)
            for end in ends:
                canvas.line(end, y, end, y + _DROP)
    return Part(canvas, entries)


def _draw_box(canvas: Canvas, box: Box, x: float, top: float, height: float, pitch: float) -> None:
    label, values = _lines(box, pitch)
    half = (pitch - _BETWEEN) / 2
    is_basic = box.symbol.kind in (symbols.EVENT, symbols.REPEATED, symbols.HOUSE) or box is _FURTHER
    dashed = box.symbol.mark is Mark.PLACEHOLDER
    fill = ALARM if box.conflict else WHITE if is_basic else TINT
    canvas.box(x - half, top, 2 * half, height, fill, dashed=dashed)
    rule = top + height - (len(values) * LINE + 2 * _PADDING if values else 0)
    canvas.text(x, (top + rule - len(label) * LINE) / 2, label, "middle")
    if values:
        canvas.line(x - half + 1, rule, x + half - 1, rule, RULE)
        canvas.text(x, rule + _PADDING, values, "middle")
