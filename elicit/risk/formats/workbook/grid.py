"""Finding the tables in a model's workbook, and gathering their cells into the content of a model.

Each cell that is read is noted. Whatever else the workbook holds is then named as left out.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from itertools import islice
from typing import Any

from elicit.errors import Code, Fault, InputError, quote, some
from elicit.risk.formats.workbook.values import read_value
from elicit.tables.cells import Cell, Formula, Sheet, column_letters, fold
from elicit.tables.reading import HEADER_WITHIN
from elicit.tables.sheets.columns import Column, Form, Layout, plain_words
from elicit.yamlfile import Document, KeyPath

Contexts = tuple[str, ...]
ELSE = "else"
_MOST_FAULTS = 200
_UNIT = re.compile(r"[(\[,]|\s(?:in|per)\s")  # where one starts, in a heading
_HEADING = re.compile(r"(.*?)(?: ?(\d{1,3}))?")


@dataclass(frozen=True)
class SheetDocument(Document):
    """Content that was read from a workbook. Its faults call each key by the heading of its column."""

    headings: dict[KeyPath, str] = field(default_factory=dict)

    def fault(self, path: Sequence[str | int], message: str, code: Code = Code.INVALID) -> Fault:
        steps = tuple(path)
        while steps and isinstance(steps[-1], int):
            steps = steps[:-1]
        if steps in self.headings and message.startswith(key := f"{quote(steps[-1])} "):
            rest = message.removeprefix(key).replace("is missing. Add it.", "is empty. Fill it in.")
            message = f"{quote(self.headings[steps])} {rest}"
        return super().fault(path, message, code)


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


class Book:
    """The content that has been read so far, with the cell that each part came from."""

    def __init__(self) -> None:
        self.data: dict[str, Any] = {}
        self.places: dict[KeyPath, str] = {}
        self.headings: dict[KeyPath, str] = {}
        self.faults: list[Fault] = []
        self.doubts: list[Fault] = []  # what may be a mistake, but is read as it stands
        self._dimensions: list[set[str]] = []
        self._spellings: dict[str, list[str]] = {}

    def fault(self, cell: Cell, message: str, code: Code) -> None:
        self.add_faults(Fault(cell.place, message, code))

    def fault_at(self, path: KeyPath, message: str, code: Code) -> None:
        self.add_faults(Fault(self.places[path], message, code))

    def add_faults(self, *faults: Fault) -> None:
        self.faults += faults
        if len(self.faults) > _MOST_FAULTS:
            raise InputError(*self.faults)

    def value(self, row: Row, column: Column, step: int = 0) -> Any:
        """What the row says in a column: a value, a table by context, or None."""
        cells, found = {self._known(contexts): cell for contexts, cell in row.cells(column, step).items()}, {}
        for contexts, cell in cells.items():
            try:
                found[contexts] = read_value(column, cell)
            except InputError as error:
                self.add_faults(*error.faults)

        def use(contexts: Contexts) -> Any:
            row.grid.read.add((row.number, cells[contexts].column))
            return found[contexts]

        for contexts in (contexts for contexts, value in found.items() if value == ""):
            use(contexts)
        return self._table({each: each for each in found}, None, use) if found else None

    def _table(
        self, cells: dict[Contexts, Contexts], fallback: Contexts | None, use: Callable[[Contexts], Any]
    ) -> Any:
        """Build a table by context.

        A cell with fewer contexts, or none, is used wherever there is no more specific cell.

        `cells` has each cell's contexts, by those that are still to be told apart.
        """
        if list(cells) == [()]:
            return use(cells[()])
        parts: dict[str, dict[Contexts, Contexts]] = {}
        for rest, contexts in cells.items():
            if rest:
                parts.setdefault(rest[0], {})[rest[1:]] = contexts
        fallback = cells.get((), fallback)
        if fallback is not None and not any(parts.keys() >= values for values in self._dimensions):
            parts.setdefault(ELSE, {(): fallback})
        return {key: self._table(part, fallback, use) for key, part in parts.items()}

    def set_contexts(self, contexts: Mapping[str, Sequence[str]]) -> None:
        self._dimensions = [set(values) for values in contexts.values() if values]
        for value in {ELSE}.union(*self._dimensions):
            self._spellings.setdefault(fold(value), []).append(value)

    def _known(self, contexts: Contexts) -> Contexts:
        """A heading may have a context in another letter case."""
        alike = [self._spellings.get(fold(value), []) for value in contexts]
        return tuple(
            each[0] if len(each) == 1 else value for value, each in zip(contexts, alike, strict=True)
        )

    def name(self, row: Row, column: Column) -> str | None:
        """What names the row. A row with no name is a fault, unless it is only a remark."""
        if not row.cells(column) and not row.is_remark:
            message = f"The row has nothing under {quote(column.heading)}. Fill it in, or remove the row."
            self.fault(row.cell(column), message, Code.MISSING)
        name: str | None = self.value(row, column)
        return name

    def entry(self, path: KeyPath, cell: Cell) -> dict[str, Any]:
        holder = self.data
        for depth, step in enumerate(path, 1):
            holder = holder.setdefault(str(step), {})
            self.places.setdefault(path[:depth], cell.place)
        return holder

    def is_new(self, path: KeyPath, cell: Cell) -> bool:
        if path in self.places:
            message = f"{quote(cell.text)} is already in {self.address(path, cell)}. Rename or remove one."
            self.fault(cell, message, Code.DUPLICATE)
        return path not in self.places

    def address(self, path: KeyPath, seen_from: Cell) -> str:
        place = self.places[path].removeprefix(f"{seen_from.sheet.file}, ")
        return place.removeprefix(f"{seen_from.sheet.name}!")

    def put(self, path: KeyPath, value: Any, cell: Cell) -> bool:
        """Store a value, and return whether it is new. Several rows may give the same entry, as long as they agree."""
        holder, key = self.entry(path[:-1], cell), str(path[-1])
        if is_new := key not in holder:
            holder[key], self.places[path] = value, cell.place
        elif holder[key] != value:
            message = (
                f"This differs from {self.address(path, cell)}, which is about the same {quote(path[-2])}. "
                "Make them agree, or use two names if they are two things."
            )
            self.fault(cell, message, Code.CONFLICT)
        return is_new

    def take(self, path: KeyPath, row: Row, columns: Sequence[Column], step: int = 0) -> None:
        """Read these columns into the entry at `path`, which must be there."""
        for column in columns:
            self.take_as((*path, column.key), row, column, step)

    def take_as(self, path: KeyPath, row: Row, column: Column, step: int = 0) -> None:
        cell = row.cell(column, step)
        self.headings[path] = f"{column.heading} {step}" if step else column.heading
        self.places.setdefault(path, cell.place)
        if (value := self.value(row, column, step)) is not None and self.put(path, value, cell):
            self.place_table(path, row, column, step)

    def place_table(self, path: KeyPath, row: Row, column: Column, step: int = 0) -> None:
        for contexts, cell in row.cells(column, step).items():
            steps = (*self._known(contexts), ELSE)
            for depth in range(1, len(steps) + 1):
                self.places.setdefault((*path, *steps[:depth]), cell.place)
