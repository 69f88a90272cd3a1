"""Putting several sheets, or repeated blocks of columns, under each other, so that they are read as one table.

A further column says where each row came from. Every cell keeps the address that it has in the file.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from elicit.errors import Code, Fault, InputError
from elicit.files.answer_table.directions import More
from elicit.files.answer_table.grid import Grid, Heading
from elicit.files.answer_table.vocabulary import expert_within
from elicit.tables.cells import Budget, Cell, Sheet, Value, fold


@dataclass(frozen=True)
class _Piece:
    name: str
    grid: Grid
    columns: dict[int, int]  # of the stack, and of the piece


@dataclass(frozen=True)
class _Stack(Sheet):
    sources: dict[int, tuple[_Piece, int]] = field(default_factory=dict)
    pieces: list[_Piece] = field(default_factory=list)

    def _source(self, row: int, column: int) -> Cell:
        if row in self.sources:
            piece, row = self.sources[row]
        else:  # a heading, which stands in the first piece that has its column
            piece = next((each for each in self.pieces if column in each.columns), self.pieces[0])
            row = piece.grid.header_rows[0]
        return piece.grid.sheet.cell(row, piece.columns.get(column, 0))

    def address(self, row: int, column: int) -> str:
        cell = self._source(row, column)
        return cell.address if cell.sheet.name == self.name else f"{cell.sheet.name}!{cell.address}"

    def place(self, row: int, column: int) -> str:
        return self._source(row, column).place

    def row_numbers(self, rows: Iterable[int]) -> dict[str, list[int]]:
        found = defaultdict(list)
        for row in rows:
            piece, number = self.sources.get(row, (self.pieces[0], row))
            found["" if piece.grid.sheet.name == self.name else piece.grid.sheet.name].append(number)
        return found


def stack_sheets(grids: Sequence[Grid], more: More) -> Grid:
    """Columns with the same heading become one column."""
    headings: dict[tuple[str, int], Heading] = {}
    pieces = []
    for grid in grids:
        columns = {}
        for each in grid.headings:
            joined = headings.setdefault((fold(each.shown), each.repeat), replace(each, index=len(headings)))
            columns[joined.index] = each.index
        pieces.append(_Piece(grid.sheet.name, grid, columns))
    return _stacked(pieces, list(headings.values()), "Sheet", more, "")


def stack_blocks(grid: Grid, more: More) -> Grid:
    """The second column of each heading belongs to the second block. A heading that comes once belongs to all."""
    alike: dict[str, list[Heading]] = defaultdict(list)
    for each in _in_two_rows(grid.headings, more):
        alike[fold(each.pieces[-1]) if each.pieces else f"\n{each.index}"].append(each)
    counts = Counter(len(group) for group in alike.values() if len(group) > 1)
    if len(counts) != 1:
        cause = "Some headings come more often than others" if counts else "No heading comes twice"
        message = f"{cause}, so the blocks of columns cannot be told. Give each block the same headings."
        raise InputError(Fault(grid.header_cell().place, message, Code.AMBIGUOUS))
    repeated = [group for group in alike.values() if len(group) > 1]
    shared = {group[0].index: group[0].index for group in alike.values() if len(group) == 1}
    pieces = []
    for number, block in enumerate(zip(*repeated, strict=True), 1):
        name = next((each.pieces[0] for each in block if len(each.pieces) > 1), f"Block {number}")
        own = {group[0].index: each.index for group, each in zip(repeated, block, strict=True)}
        pieces.append(_Piece(name, grid, shared | own))
    headings = [
        Heading(first.index, first.pieces[-1], first.pieces[-1:]) if others else first
        for first, *others in alike.values()
    ]
    return _stacked(pieces, headings, "Block", more, grid.sheet.name, shared)


def _in_two_rows(headings: Sequence[Heading], more: More) -> Sequence[Heading]:
    """Where no heading comes twice, one such as "E1_syntax" names both its block and its column."""
    own = [fold(each.pieces[-1]) for each in headings if each.pieces]
    if len(set(own)) < len(own):
        return headings
    return [
        replace(each, pieces=found if more is More.EXPERTS else found[::-1])
        if (found := expert_within(each.text))
        else each
        for each in headings
    ]


def _stacked(
    pieces: list[_Piece],
    headings: list[Heading],
    title: str,
    more: More,
    name: str,
    shared: Iterable[int] = (),
) -> Grid:
    first, shared = pieces[0].grid, set(shared)
    width = max(each.index for each in (*first.headings, *headings)) + 1
    stack, budget = _Stack(first.sheet.file, name, pieces=pieces), Budget(first.sheet.file)
    number = max([*first.header_rows, *first.repeated_headers])
    for piece in pieces:
        own = [column for column in piece.columns if column not in shared]
        for row in piece.grid.rows:
            values: list[Value] = [None] * width
            for column, index in piece.columns.items():
                values[column] = piece.grid.value(row, index)
            if any(values[column] is not None for column in own):
                number += 1
                budget.add(stack, number, [*values, piece.name])
                stack.sources[number] = (piece, row)
    source = Heading(width, title, (title,))
    note = f"{len(pieces):,} {title.lower()}s were read as more {more}."
    return Grid(
        stack,
        first.tool,
        first.sign,
        first.header_rows,
        [*headings, source],
        rows=list(stack.rows),
        title_rows=first.title_rows,
        repeated_headers=first.repeated_headers,
        separator=first.separator,
        notes=[*dict.fromkeys(each for piece in pieces for each in piece.grid.notes), note],
        shared=shared if more is More.EXPERTS else (),
        sources={
            width: more,
            **{
                column: first.sources[index]
                for column, index in pieces[0].columns.items()
                if index in first.sources
            },
        },
    )
