"""An event tree from left to right under its headings, with one row for each end."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from elicit.report.drawings import symbols
from elicit.report.drawings.canvas import RULE, TINT, Canvas
from elicit.report.drawings.event_columns import PADDING, Column, column, fork_columns, ranks_of, widths
from elicit.report.drawings.event_ways import Way
from elicit.report.drawings.sheets import INNER, MARGIN, Entry, Figure, Frame, Part
from elicit.report.drawings.symbols import BADGE, Symbol, draw_mark, draw_symbol
from elicit.report.drawings.text import LINE, width_of, wrapped
from elicit.report.drawings.values import Mark
from elicit.report.formatting import NONE, figure, percent

_UNDER = 2 * BADGE + 3  # the height of a figure and its mark, below a branch
Path = tuple[Way, ...]


@dataclass(frozen=True)
class Ends:
    """What the columns on the right show. With no `total`, the model has no metric that is a sum."""

    outcomes: Mapping[str, str]
    frequency_heading: str
    total: float | None

    def headings(self) -> list[str]:
        return [self.frequency_heading, *["Consequence", "Share of the risk"] * (self.total is not None)]

    def cells(self, way: Way) -> list[tuple[str, Mark | None]]:
        if self.total is None:
            return [(figure(way.frequency), None)]
        share = way.risk / self.total if self.total else math.nan
        return [
            (figure(way.frequency), None),
            (NONE if way.branches else figure(way.consequence), way.consequence_mark),
            ("< 0.1 %" if 0 < share < 0.0005 else percent(share), None),
        ]


def draw_event_tree(frame: Frame, start: Way, ends: Ends) -> list[Figure]:
    ranks, ways = ranks_of(start), list(start.walk())
    marks = {mark for way in ways for mark in (way.mark, way.consequence_mark) if mark}
    transfers, starts, parts = {start: 0}, [start], []
    for first in starts:
        grid = _grid(first, first is start, ranks, ends)
        paths = list(grid.paths((first,)))
        for path in paths:
            if path[-1].branches:
                transfers[path[-1]] = len(transfers)
                starts.append(path[-1])
        room = frame.room({*marks, *[symbols.TRANSFER] * (len(starts) > 1)})
        block = _Block(grid, transfers)
        for path in paths:
            if not block.add(path, room):
                parts.append(block.finish())
                block = _Block(grid, transfers)
                block.add(path, room)
        parts.append(block.finish())
    return frame.figures(parts)


@dataclass(frozen=True)
class _Grid:
    """The columns of one part: its start, its forks, the outcome and the figures. `edges` are their sides."""

    columns: Sequence[Column]
    edges: Sequence[float]
    places: Mapping[Way, int]  # the column of the fork that follows a way, if this part holds it
    outcome: int
    ends: Ends

    def paths(self, path: Path) -> Iterator[Path]:
        if path[-1] not in self.places:
            yield path
            return
        for branch in path[-1].branches:
            yield from self.paths((*path, branch))


def _grid(first: Way, is_start: bool, ranks: Mapping[Way, int], ends: Ends) -> _Grid:
    ways = list(first.walk())
    shown = first.shown if is_start else figure(first.frequency)
    start = column(
        "Initiating event" if is_start else "Transfer", (), [(shown, is_start and bool(first.mark))]
    )
    outcomes = [ends.outcomes.get(way.scenario, "") for way in ways if not way.branches]
    right = [column("Outcome", outcomes)]
    for heading, cells in zip(ends.headings(), zip(*map(ends.cells, ways), strict=True), strict=True):
        marked = any(mark for _, mark in cells)
        right.append(column(heading, (), [(text, marked) for text, _ in cells]))
    forks = fork_columns(first, ranks, INNER - sum(each.least for each in (start, *right)))
    columns, order = [start, *forks.values(), *right], list(forks)
    places = {way: 1 + order.index(ranks[way]) for way in ways if ranks.get(way) in forks}
    edges = list(accumulate(widths(columns, INNER), initial=float(MARGIN)))
    return _Grid(columns, edges, places, 1 + len(forks), ends)


@dataclass
class _Block:
    """The rows that share a sheet. The first repeats its whole path, so each sheet can be read by itself."""

    grid: _Grid
    transfers: Mapping[Way, int]
    canvas: Canvas = field(default_factory=Canvas)
    entries: set[Entry] = field(default_factory=set)
    heights: dict[Way, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        edges = self.grid.edges
        headings = [
            wrapped(each.heading, edges[index + 1] - edges[index] - 2 * PADDING)
            for index, each in enumerate(self.grid.columns)
        ]
        self.top = max(map(len, headings)) * LINE + 8
        for lines, left, right in zip(headings, edges, edges[1:], strict=False):
            self.canvas.box(left, 0, right - left, self.top, TINT)
            self.canvas.text((left + right) / 2, (self.top - len(lines) * LINE) / 2, lines, "middle")
        self.filled = [self.top + 2.0] * (self.grid.outcome + 1)  # how far down each column is taken

    def add(self, path: Path, room: float) -> bool:
        """Draw a row as high up as it can stand, unless the sheet is full."""
        grid, edges, end = self.grid, self.grid.edges, path[-1]
        pieces = []
        y = 0.0
        for before, way in zip((None, *path), path, strict=False):
            if way in self.heights:
                continue
            left, right = grid.places[before] if before else 0, grid.places.get(way, grid.outcome)
            is_labelled = bool(before) or not self.transfers[way]
            lines = wrapped(way.label, edges[right] - edges[left] - 2 * PADDING) if is_labelled else ()
            above = len(lines) * LINE + 4 if is_labelled else symbols.HEIGHT + 4
            covered = bisect_left(edges, edges[left] + PADDING + max(map(width_of, lines), default=0))
            y = max(y, max(self.filled[left:covered]) + above, max(self.filled[left:right]) + 6)
            pieces.append((way, left, right, lines))
        width = edges[grid.outcome + 1] - edges[grid.outcome] - 2 * PADDING
        outcome = () if end.branches else wrapped(grid.ends.outcomes.get(end.scenario, ""), width)
        half = max(symbols.HEIGHT if end.branches else len(outcome) * LINE, 2 * BADGE) / 2 + 2
        y = max(y, self.filled[-1] + half)
        bottom = y + max(half, _UNDER)
        if self.heights and bottom > room:
            return False
        for way, left, right, lines in pieces:
            self._draw_branch(way, y, left, right, lines)
        self._draw_end(end, y, outcome)
        self.filled[-1], self.canvas.height = y + half, bottom
        return True

    def _draw_branch(self, way: Way, y: float, left: int, right: int, lines: Sequence[str]) -> None:
        canvas, x = self.canvas, self.grid.edges[left]
        canvas.line(x, y, self.grid.edges[right], y)
        canvas.text(x + PADDING, y - 2 - len(lines) * LINE, lines)
        shown, mark = way.shown, way.mark
        if not left and self.transfers[way]:
            self._draw_transfer(way, x + PADDING, y - symbols.HEIGHT)
            shown, mark = figure(way.frequency), None
        canvas.text(x + PADDING, y + 3, [shown])
        self._draw_mark(x + PADDING + width_of(shown) + 3 + BADGE, y + 2 + BADGE, mark)
        self.heights[way] = y
        self.filled[left:right] = [y + _UNDER + (3 if mark else 1), *[y + 2] * (right - left - 1)]

    def _draw_end(self, end: Way, y: float, outcome: Sequence[str]) -> None:
        edges = self.grid.edges[self.grid.outcome :]
        if end.branches:
            self.canvas.line(edges[0], y, edges[0] + PADDING + symbols.WIDTH / 4, y)
            self._draw_transfer(end, edges[0] + PADDING, y - symbols.HEIGHT / 2)
        self.canvas.text(edges[0] + PADDING, y - len(outcome) * LINE / 2, outcome)
        for (text, mark), right in zip(self.grid.ends.cells(end), edges[2:], strict=True):
            self.canvas.text(right - PADDING, y - LINE / 2, [text], "end")
            self._draw_mark(right - PADDING - width_of(text) - 3 - BADGE, y, mark)

    def _draw_transfer(self, way: Way, left: float, top: float) -> None:
        symbol = Symbol(symbols.TRANSFER, str(self.transfers[way]))
        draw_symbol(self.canvas, left + symbols.WIDTH / 2, top, symbol)
        self.entries.add(symbols.TRANSFER)

    def _draw_mark(self, x: float, y: float, mark: Mark | None) -> None:
        if mark:
            draw_mark(self.canvas, x, y, mark)
            self.entries.add(mark)

    def finish(self) -> Part:
        """Join the branches of each fork. A dashed line leads to those on other sheets."""
        canvas, heights = self.canvas, self.heights
        for way in filter(self.grid.places.__contains__, heights):
            x = self.grid.edges[self.grid.places[way]]
            last = max(heights.get(branch, 0) for branch in way.branches)
            canvas.line(x, heights[way], x, last)
            if way.branches[0] not in heights:
                canvas.line(x, self.top, x, heights[way], dashed=True)
            if way.branches[-1] not in heights:
                canvas.line(x, last, x, canvas.height, dashed=True)
        for x in self.grid.edges[self.grid.outcome :]:
            canvas.line(x, self.top, x, canvas.height, RULE)
        return Part(canvas, self.entries)
