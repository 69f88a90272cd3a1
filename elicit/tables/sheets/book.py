"""Gathering the cells of a workbook's tables into the content of a file."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from elicit.errors import Code, Entry, Fault, InputError, for_a_workbook, quote, with_fields
from elicit.tables.cells import Cell, fold
from elicit.tables.sheets.columns import Column
from elicit.tables.sheets.grid import ELSE, Contexts, Grid, Row
from elicit.tables.sheets.values import read_value
from elicit.yamlfile import Document, KeyPath

_MOST_FAULTS = 200


@dataclass(frozen=True)
class SheetDocument(Document):
    """Content that was read from a workbook. Its faults call each key by the heading of its column."""

    headings: dict[KeyPath, str] = field(default_factory=dict)

    def fault(self, path: Sequence[str | int], message: str, code: Code = Code.INVALID) -> Fault:
        steps = tuple(path)
        while steps and isinstance(steps[-1], int):
            steps = steps[:-1]

        def heading(entry: Entry) -> str:
            return (
                quote(self.headings[steps]) if steps in self.headings and entry.name == steps[-1] else entry
            )

        return super().fault(path, with_fields(for_a_workbook(message), Entry, heading), code)


class Book:
    """The content that has been read so far, with the cell that each part came from."""

    def __init__(self, read: Callable[[Column, Cell], Any] = read_value) -> None:
        self._read = read
        self.data: dict[str, Any] = {}
        self.places: dict[KeyPath, str] = {}
        self.headings: dict[KeyPath, str] = {}
        self.faults: list[Fault] = []
        self.doubts: list[Fault] = []  # what may be a mistake, but is read as it stands
        self.left_out: list[Fault] = []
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
                found[contexts] = self._read(column, cell)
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

    def named(self, section: KeyPath, grids: Sequence[Grid]) -> Iterator[tuple[KeyPath, Row]]:
        """The rows of a sheet whose first column names each row once, each with the path of its entry."""
        for grid in grids:
            column = grid.layout.columns[0]
            for row in grid.rows:
                name = self.name(row, column)
                if name is not None and self.is_new((*section, name), row.cell(column)):
                    yield (*section, name), row

    def grouped(self, grids: Sequence[Grid], column: Column) -> Iterator[tuple[str, Row]]:
        """Each row with the name in a column. A row that has none belongs with the row above it."""
        name = None
        for row in (row for grid in grids for row in grid.rows):
            if name is None or row.cells(column):
                name = self.name(row, column)
            if name is not None:
                yield name, row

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

    def take_list(self, path: KeyPath, row: Row, column: Column) -> None:
        """Read a numbered column as a list, which has at least one item and no gaps."""
        steps = [step for step in row.grid.steps(column) if row.cells(column, step)]
        if gaps := [step for step in range(1, max(steps, default=1) + 1) if step not in steps]:
            message = f'"{column.heading} {gaps[0]}" is empty. Fill it in.'
            self.fault(row.cell(column, gaps[0]), message, Code.MISSING)
        self.put(path, [self.value(row, column, step) for step in steps], row.cell(column, 1))
        for index, step in enumerate(steps):
            self.places[(*path, index)] = row.cell(column, step).place
            self.place_table((*path, index), row, column, step)

    def place_table(self, path: KeyPath, row: Row, column: Column, step: int = 0) -> None:
        for contexts, cell in row.cells(column, step).items():
            steps = (*self._known(contexts), ELSE)
            for depth in range(1, len(steps) + 1):
                self.places.setdefault((*path, *steps[:depth]), cell.place)
