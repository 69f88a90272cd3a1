"""The cells of an OpenDocument spreadsheet (OASIS OpenDocument 1.3, part 3, chapter 9).

The libraries that read ods either hide whether a number is a percentage or an error, or write out every
repeated empty cell. The first gives wrong answers and the second takes gigabytes.
"""

from zipfile import ZipFile

from elicit.tables.cells import (
    MAX_COLUMNS,
    MAX_MERGED,
    Budget,
    Percent,
    Plain,
    Sheet,
    Unusable,
    Value,
    as_text,
    formula_showing,
)
from elicit.tables.xml_parts import Walker

_OFFICE, _TABLE, _TEXT = (
    f"urn:oasis:names:tc:opendocument:xmlns:{part}:1.0 " for part in ("office", "table", "text")
)
_CALC = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0 "
_SHEET, _ROW, _PARAGRAPH = f"{_TABLE}table", f"{_TABLE}table-row", f"{_TEXT}p"
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_SIGNS = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n", f"{_TEXT}s": " "}


def read_ods(archive: ZipFile, name: str) -> list[Sheet]:
    content = _Content(Budget(name))
    content.walk(archive, "content.xml")
    return content.sheets


class _Content(Walker):
    namespaces = True

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self.sheets: list[Sheet] = []
        self.row = self.row_repeats = self.column = 0
        self.values: list[Value] = []
        self.characters = 0  # in this row
        self.cell: dict[str, str] = {}
        self.cell_depth = 0  # 0 outside a cell
        self.gathered: list[str] | None = None

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if self.cell_depth:
            self._start_within_cell(name, attributes)
        elif name in _CELLS:
            self.cell, self.cell_depth, self.gathered, self.length = attributes, self.depth, None, 0
        elif name == _ROW:
            self.row_repeats, self.column = _repeats(attributes, "rows"), 0
        elif name == _SHEET:
            self.budget.spend(sheets=1)
            self.sheets.append(Sheet(self.budget.file, attributes.get(f"{_TABLE}name", "")[:100] or "Sheet"))
            self.row = 0
        else:
            self.elements += 1

    def _start_within_cell(self, name: str, attributes: dict[str, str]) -> None:
        if name == _PARAGRAPH and self.depth == self.cell_depth + 1:  # a note's paragraphs lie deeper
            if self.gathered is None:
                self.pieces = self.gathered = []
                return
            self.pieces = self.gathered
            self.text("\n")
        elif name in _SIGNS:
            self.text(_SIGNS[name] * min(int(attributes.get(f"{_TEXT}c", 1)), 100))
        self.elements += 1

    def end(self, name: str) -> None:
        if self.depth == self.cell_depth:
            self._end_cell()
        elif self.cell_depth:
            if self.depth == self.cell_depth + 1:
                self.pieces = None
        elif name == _ROW:
            self._end_row()
        self.depth -= 1

    def _end_cell(self) -> None:
        self.cell_depth, repeats = 0, _repeats(self.cell, "columns")
        if (value := _value(self.cell, self.gathered)) is None:
            self.elements += 1
        elif self.column + repeats > MAX_COLUMNS:
            raise self.budget.refusal(f"{MAX_COLUMNS:,} columns")
        else:
            self.budget.keep(value)
            self.characters += repeats * len(as_text(value))
            self.values += [None] * (self.column - len(self.values))
            self.values += [value] * repeats
            self._note_span()
        self.column += repeats

    def _note_span(self) -> None:
        rows, columns = (
            int(self.cell.get(f"{_TABLE}number-{each}-spanned", 1)) for each in ("rows", "columns")
        )
        if rows * columns > 1 and len(merged := self.sheets[-1].merged) < MAX_MERGED:
            merged.append((self.row + 1, self.column, self.row + rows, self.column + columns - 1))
            self.budget.hold(200)

    def _end_row(self) -> None:
        if self.values:
            self.budget.spend(characters=self.characters * self.row_repeats)
            for repeat in range(1, self.row_repeats + 1):
                self.budget.add(self.sheets[-1], self.row + repeat, self.values)
        else:
            self.elements += 1
        self.row += self.row_repeats
        self.values, self.characters = [], 0


def _repeats(attributes: dict[str, str], what: str) -> int:
    count = int(attributes.get(f"{_TABLE}number-{what}-repeated", 1))
    if not 1 <= count < 2**31:
        raise ValueError("no such number of repeats")
    return count


def _value(cell: dict[str, str], text: list[str] | None) -> Value:
    plain, formula = _plain(cell, text), cell.get(f"{_TABLE}formula")
    if formula in ("of:=TRUE()", "of:=FALSE()"):  # how LibreOffice keeps a truth value from Excel
        return Unusable("a truth value", formula[4:-2])
    return plain if formula is None else formula_showing(plain)


def _plain(cell: dict[str, str], text: list[str] | None) -> Plain:
    kind, shown = cell.get(f"{_OFFICE}value-type"), "".join(text or ())
    if cell.get(f"{_CALC}value-type") == "error":
        return Unusable("an error", shown)
    if kind in ("float", "currency", "percentage"):
        number = float(cell[f"{_OFFICE}value"])
        return Percent(number) if kind == "percentage" else number
    if kind in ("date", "time"):
        return Unusable("a date or time", shown)
    if kind == "boolean":
        return Unusable("a truth value", shown)
    return cell.get(f"{_OFFICE}string-value") or shown if kind or text is not None else None
