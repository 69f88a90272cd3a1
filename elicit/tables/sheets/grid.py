"""Finding a table on a sheet by its headings.

Each cell that is read is noted. Whatever else the sheet holds is then named as left out.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from itertools import islice

from elicit.errors import Code, Fault, quote, some
from elicit.tables.cells import Cell, Formula, Sheet, column_letters, fold
from elicit.tables.reading import HEADER_WITHIN
from elicit.tables.sheets.columns import Column, Form, Layout, plain_words

Contexts = tuple[str, ...]
ELSE = "else"
_UNIT = re.compile(r"[(\[,]|\s(?:in|per)\s")  # where one starts, in a heading
_HEADING = re.compile(r"(.*?)(?: ?(\d{1,3}))?")


def is_filled(cell: Cell) -> bool:
    return bool(cell.text) or (isinstance(cell.value, Formula) and cell.value.result() is None)


@cache
def _spellings(column: Column) -> list[str]:
    return [plain_words(heading) for heading in (column.heading, *column.also)]


class Grid:
    """One table: a sheet, with the place of each column."""

    def __init__(self, sheet: Sheet, layout: Layout, header: int) -> None:
        self.sheet, self.layout, self.header = sheet, layout, header
        self.slots: dict[tuple[Column, int], dict[Contexts, int]] = {}
        self.own: dict[int, str] = {}  # the columns that are not the layout's
        self.doubles: list[tuple[int, int]] = []
        self.read: set[tuple[int, int]] = set()
        texts = {index: sheet.cell(header, index).text for index in range(len(sheet.rows[header]))}
        self.own = {index: text for index, text in texts.items() if text}
        # A column's own heading goes first, so that "Name" beside "Parameter" is a column of the author's.
        for rank in range(4):
            known = {spelt[rank]: each for each in layout.columns if len(spelt := _spellings(each)) > rank}
            taken = set(self.slots)
            for index, text in list(self.own.items()):
                heading, _, contexts = text.partition("@")
                words, step = _HEADING.fullmatch(plain_words(heading)).groups()  # type: ignore[union-attr]
                column = None if text.startswith('"') else known.get(words)
                if not column or (step and not column.numbered) or (contexts and not column.by_context):
                    continue
                if (slot := (column, int(step or 1) if column.numbered else 0)) not in taken:
                    self.assign(*slot, contexts, index)

    def assign(self, column: Column, step: int, contexts: str, index: int) -> None:
        values = tuple(filter(None, map(str.strip, contexts.split("/"))))
        if (first := self.slots.setdefault((column, step), {}).setdefault(values, index)) != index:
            self.doubles.append((first, index))
        del self.own[index]

    def steps(self, column: Column) -> list[int]:
        return sorted(step for each, step in self.slots if each == column)

    @property
    def rows(self) -> Iterator["Row"]:
        """Those with something in a known column, but for repeats of the header."""
        known = [index for slot in self.slots.values() for index in slot.values()]
        for number, values in self.sheet.rows.items():
            if number > self.header and values == self.sheet.rows[self.header]:
                self.read.update((number, index) for index in range(len(values)))
            elif number > self.header and any(is_filled(self.sheet.cell(number, index)) for index in known):
                yield Row(self, number)

    def left_out(self) -> Iterator[Fault]:
        known = {index: column for (column, _), slot in self.slots.items() for index in slot.values()}
        unread: dict[int, list[Cell]] = {}
        above = []
        for number, values in self.sheet.rows.items():
            cells = [
                self.sheet.cell(number, index) for index, value in enumerate(values) if value is not None
            ]
            cells = [cell for cell in cells if is_filled(cell) and (number, cell.column) not in self.read]
            if number < self.header:
                above += cells[:1]
            for cell in cells if number > self.header else ():
                unread.setdefault(cell.column, []).append(cell)
        if above:
            rows = f"row{'s' * bool(above[1:])} {some([str(cell.row) for cell in above])}"
            yield Fault(
                above[0].place, f"The text above the headings, in {rows}, is left out.", Code.UNKNOWN_NAME
            )
        for index, cells in sorted(unread.items()):
            heading = self.sheet.cell(self.header, index)
            if index in known:
                listed = some([cell.address for cell in cells])
                message = f"{quote(heading.text)} is not used in such a row, so this is left out: {listed}."
                yield Fault(cells[0].place, message, Code.MISPLACED)
            else:
                name = (
                    quote(heading.text) if heading.text else f"{column_letters(index)}, which has no heading,"
                )
                yield Fault(
                    heading.place,
                    f"The column {name} is not one that elicit reads, and is left out.",
                    Code.UNKNOWN_NAME,
                )

    def heading_faults(self) -> Iterator[Fault]:
        for first, second in self.doubles:
            both = f"{column_letters(first)} and {column_letters(second)}"
            message = f"The columns {both} have the same heading. Rename or remove one."
            yield Fault(self.sheet.cell(self.header, second).place, message, Code.DUPLICATE)
        present = {column for column, _ in self.slots}
        absent = {
            fold(column.heading): column.heading for column in self.layout.columns if column not in present
        }
        numeric = {
            fold(column.heading)
            for column in self.layout.columns
            if column not in present and column.form in (Form.NUMBER, Form.VALUE)
        }
        for index, text in self.own.items():
            if (bare := fold(_UNIT.split(text)[0])) in numeric:
                message = (
                    f"{quote(text)} is not a column of this sheet. Call it just {quote(absent[bare])}, and write its "
                    "numbers in full, since a unit or a factor in a heading is not read."
                )
                yield Fault(self.sheet.cell(self.header, index).place, message, Code.UNKNOWN_NAME)
            # Leaving out a column whose heading is only misspelt would change the results.
            elif near := get_close_matches(fold(text)[:100], absent, n=1, cutoff=0.82):
                message = (
                    f"{quote(text)} is not a column of this sheet. Did you mean {quote(absent[near[0]])}? "
                    "If it is a column of your own, give it another heading."
                )
                yield Fault(self.sheet.cell(self.header, index).place, message, Code.UNKNOWN_NAME)


def find_grid(sheet: Sheet, layout: Layout) -> Grid | None:
    for number in islice(sheet.rows, HEADER_WITHIN):
        grid = Grid(sheet, layout, number)
        found = {column for column, _ in grid.slots}
        # A title above the table may be the same word as a heading.
        if found.issuperset(layout.needed) and len(grid.slots) + len(grid.own) > 1:
            return grid
    return None


@dataclass(frozen=True)
class Row:
    grid: Grid
    number: int

    def cells(self, column: Column, step: int = 0) -> dict[Contexts, Cell]:
        """The filled cells of a column and of its columns by context."""
        slot = self.grid.slots.get((column, step), {})
        cells = {contexts: self.grid.sheet.cell(self.number, index) for contexts, index in slot.items()}
        return {contexts: cell for contexts, cell in cells.items() if is_filled(cell)}

    def cell(self, column: Column, step: int = 0) -> Cell:
        """Where the column's value is, or should be. Without the column, that is the row's first cell."""
        slot = self.grid.slots.get((column, step), {})
        if filled := self.cells(column, step):
            return filled.get((), next(iter(filled.values())))
        return Cell(None, self.grid.sheet, self.number, slot.get((), next(iter(slot.values()), 0)))

    def mark_read(self, column: Column, step: int = 0) -> None:
        self.grid.read.update((self.number, cell.column) for cell in self.cells(column, step).values())

    @property
    def is_remark(self) -> bool:
        """Whether it has only words, as a line that explains the rows below it has."""
        return all(
            column.form is Form.PROSE or not self.cells(column, step) for column, step in self.grid.slots
        )
