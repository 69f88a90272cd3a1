"""Finding a table in a file: its encoding, its separator and its header."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from elicit.errors import Code, Fault, InputError, quote, suggest
from elicit.inputs import decode, read_bytes
from elicit.tables import cells
from elicit.tables.cells import (
    FORMULA_STARTS,
    MAX_FILE_BYTES,
    Budget,
    Cell,
    Sheet,
    Value,
    as_text,
    column_letters,
    fold,
)
from elicit.tables.spreadsheets import is_spreadsheet, read_sheets

HEADER_WITHIN = 50  # rows that hold anything
READ_AS_WESTERN = (
    "The file is not Unicode and was read as Windows-1252. If letters look wrong, save it as UTF-8."
)
_ADD_A_HEADER = "Put a row with the names of the columns above the data."
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_UNICODE_LETTER = re.compile("[\u00c0-\u00ff]")
_LINE_END = re.compile(r"\r\n?|\n")
_HEADINGS_WITHIN = 20_000  # cells, which is more than a spreadsheet has
_HEAD_BYTES = 1_000_000
_MOST_SHARED = 100_000  # different texts that are held only once

Recognise = Callable[[Sequence[str]], bool]


def column_key(heading: str) -> str:
    """A heading as it is matched: "Out of", "out-of" and "OUT_OF" are the same."""
    return re.sub("[ -]", "_", fold(heading))


@dataclass(frozen=True, slots=True)
class Row:
    table: "Table" = field(repr=False)
    number: int

    def __getitem__(self, column: str) -> Cell:
        """The cell under this heading. A column that the table lacks is empty."""
        columns = self.table.columns
        index = columns.get(column)
        if index is None and (index := columns.get(column_key(column))) is None:
            return Cell(None, self.table.sheet, self.number, 0)
        return self.table.sheet.cell(self.number, index)

    @property
    def place(self) -> str:
        return self.table.sheet.cell(self.number, 0).place


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header_row: int
    columns: dict[str, int]  # by `column_key`
    notes: tuple[str, ...] = ()
    separator: str = ""  # of a text file

    @property
    def header(self) -> tuple[str, ...]:
        """The headings as they are written."""
        return tuple(self.sheet.cell(self.header_row, index).text for index in self.columns.values())

    @property
    def rows(self) -> list[Row]:
        """The rows below the header, except empty rows and repeats of the header."""
        header = self.sheet.rows[self.header_row]
        return [
            Row(self, number)
            for number, values in self.sheet.rows.items()
            if number > self.header_row and values != header and any(map(as_text, values))
        ]


def read_table(
    path: Path, expected: Collection[str], *, sheet: str | None = None, encoding: str | None = None
) -> Table:
    """Read the table whose header has all the `expected` columns."""
    content = read_bytes(Path(path), MAX_FILE_BYTES)
    return parse_table(content, str(path), *having(expected), sheet=sheet, encoding=encoding)


def having(expected: Collection[str]) -> tuple[Recognise, str]:
    """The test for a header with these columns, and the words for it."""
    keys = set(map(column_key, expected))
    return keys.issubset, f"the column{'s' if len(keys) > 1 else ''} {', '.join(map(quote, expected))}"


def parse_table(
    content: bytes,
    name: str,
    recognise: Recognise,
    wanted: str,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read the table under the first row whose column keys `recognise` accepts."""
    sheets, notes, separator = open_sheets(content, name, recognise, encoding)
    table = find_table(sheets, name, recognise, wanted, None if separator else sheet)
    if separator:
        check_widths(table.sheet, [table.header_row], max(table.columns.values()) + 1)
    return Table(table.sheet, table.header_row, table.columns, notes, separator)


def open_sheets(
    content: bytes, name: str, recognise: Recognise, encoding: str | None
) -> tuple[list[Sheet], tuple[str, ...], str]:
    """The sheets of a file, notes on how it was read, and its separator if it is text."""
    if is_spreadsheet(content):
        return read_sheets(content, name), (), ""
    text, notes = _decode(content, name, encoding)
    # As UTF-8 most letters take one byte. In a Python string, a single emoji would make every letter take four.
    data = text.rstrip("\x1a").encode(
        errors="replace"
    )  # without the end-of-file mark of old Windows programs
    del text
    lines, separator = _split(data, name, recognise)
    return [lines], notes, separator


def sheets_named(sheets: Sequence[Sheet], name: str, sheet: str | None) -> Sequence[Sheet]:
    if sheet is None:
        return sheets
    if found := [each for each in sheets if fold(each.name) == fold(sheet)]:
        return found
    advice = suggest(sheet, [each.name for each in sheets])
    raise InputError(Fault(name, f"There is no sheet {quote(sheet)}. {advice}", Code.UNKNOWN_NAME))


def empty_file(name: str) -> InputError:
    return InputError(Fault(name, f"The file is empty. {_ADD_A_HEADER}", Code.MISSING))


def find_table(
    sheets: Sequence[Sheet], name: str, recognise: Recognise, wanted: str, sheet: str | None = None
) -> Table:
    sheets = sheets_named(sheets, name, sheet)
    found = [(each, row) for each in sheets if (row := _header_row(each, recognise))]
    if not found:
        # What the rows hold instead is not quoted: in a file with no header, that would be people's names.
        if any(each.rows for each in sheets):
            raise InputError(Fault(name, f"No header row has {wanted}. {_ADD_A_HEADER}", Code.NO_HEADER))
        raise empty_file(name)
    if len(found) > 1:
        both = " and ".join(quote(each.name) for each, _ in found)
        raise InputError(
            Fault(name, f"The sheets {both} each hold such a table. Keep or choose one.", Code.AMBIGUOUS)
        )
    return _table(*found[0])


def _table(sheet: Sheet, row: int) -> Table:
    columns: dict[str, int] = {}
    for index, heading in enumerate(map(as_text, sheet.rows[row])):
        if (key := column_key(heading)) and columns.setdefault(key, index) != index:
            both = f"{column_letters(columns[key])} and {column_letters(index)}"
            message = f"The columns {both} are both headed {quote(heading)}. Rename or remove one."
            raise InputError(Fault(sheet.cell(row, index).place, message, Code.DUPLICATE))
    return Table(sheet, row, columns)


def _header_row(sheet: Sheet, recognise: Recognise) -> int | None:
    for number, values in islice(sheet.rows.items(), HEADER_WITHIN):
        if recognise([key for value in values[:_HEADINGS_WITHIN] if (key := column_key(as_text(value)))]):
            return number
    return None


def _decode(content: bytes, name: str, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    if encoding is not None:
        try:
            return content.decode(codecs.lookup(encoding).name).lstrip("\ufeff"), ()
        except (LookupError, ValueError):
            message = f"The file cannot be read as {quote(encoding)}. Name its encoding, such as cp1250."
            raise InputError(Fault(name, message, Code.UNREADABLE_FILE)) from None
    try:
        return decode(content, name).lstrip("\ufeff"), ()
    except InputError:
        if b"\0" in content:
            message = "This file is neither a workbook nor a table. Save it as xlsx or CSV and try again."
            raise InputError(Fault(name, message, Code.UNREADABLE_FILE)) from None
        mixed = content.decode(errors="surrogateescape")
        if (
            len(_STRAY_BYTE.findall(mixed[:_HEAD_BYTES]))
            < len(_UNICODE_LETTER.findall(mixed[:_HEAD_BYTES])) / 2
        ):
            # Read as a code page, one name would have two spellings, and become two experts.
            text = _STRAY_BYTE.sub(
                lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), mixed
            )
            return text.lstrip("\ufeff"), (
                "A few letters are not UTF-8 like the rest, and were read as Windows-1252.",
            )
        return decode(content, name, "cp1252"), (READ_AS_WESTERN,)


def _split(data: bytes, name: str, recognise: Recognise) -> tuple[Sheet, str]:
    """Split at the separator that gives a header, and of those at the one that gives most columns."""

    def merit(separator: str) -> tuple[bool, int]:
        head = Sheet(name, "")
        with suppress(InputError):  # what was read before a fault is enough to choose by
            records = _records(_tidy(data[:_HEAD_BYTES], separator), name, separator)
            head.rows.update((number, list(record)) for number, record in islice(records, HEADER_WITHIN))
        row = _header_row(head, recognise)
        return row is not None, len(head.rows[row]) if row else max(map(len, head.rows.values()), default=0)

    separator = max((each for each in ",;\t|" if each.encode() in data[:_HEAD_BYTES]), key=merit, default=",")
    data = _tidy(data, separator)
    _check_size(data, name, separator)
    sheet, shared = Sheet(name, ""), dict[str, Value]()
    for number, record in _records(data, name, separator):
        if len(shared) > _MOST_SHARED:
            shared.clear()
        sheet.rows[number] = [
            shared[item] if item in shared else shared.setdefault(item, _unguard(item) or None)
            for item in record
        ]
    return sheet, separator


def _tidy(data: bytes, separator: str) -> bytes:
    """Spaces after a closing quote are harmless, but strict reading, which finds open quotes, refuses them."""
    if b'" ' not in data:
        return data
    mark = re.escape(separator)
    return re.sub(rf'(?<=[^"{mark}\n ]") +(?=[{mark}\r\n]|\Z)'.encode(), b"", data)


def _check_size(data: bytes, name: str, separator: str) -> None:
    """If a file may be over a limit, count its rows and cells before any of them is kept in memory."""
    lines, marks = data.count(b"\n") + data.count(b"\r") + 1, data.count(separator.encode())
    if lines <= cells.MAX_ROWS and lines + marks <= cells.MAX_CELLS:
        return
    if marks >= cells.MAX_CELLS:  # one line could hold them all, and the reader makes a whole line at once
        longest = max(io.BytesIO(data.replace(b"\r", b"\n")), key=len)
        Budget(name).spend(cells=longest.count(separator.encode()))
    budget = Budget(name)
    for _, record in _records(data, name, separator):
        budget.spend(rows=1, cells=len(record))


def _records(data: bytes, name: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with the number of its row in a spreadsheet, where a cell of several lines takes one row."""
    lines = io.TextIOWrapper(io.BytesIO(data), "utf-8", errors="replace", newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    end = 0  # the line on which the record before ended
    inside = 0  # the line ends within cells so far
    try:
        for record in filter(any, reader):
            inside += len(_LINE_END.findall("\0".join(record))) if reader.line_num > end + 1 else 0
            end = reader.line_num
            yield end - inside, record
    except csv.Error:
        lines.seek(0)
        rest = enumerate(islice(lines, end, end + cells.MAX_ROWS), end + 1)
        line = next((number for number, text in rest if text.strip(f" \r\n{separator}")), end + 1)
        message = "A quotation mark here is not closed, or a cell is far too long. Correct the line."
        raise InputError(Fault(f"{name}:{line}", message, Code.SYNTAX)) from None


def _unguard(text: str) -> str:
    """Remove the apostrophe that keeps a spreadsheet from taking text for a formula."""
    return text[1:] if text[:1] == "'" and text[1:].lstrip().startswith(FORMULA_STARTS) else text


def check_widths(sheet: Sheet, header_rows: Sequence[int], named: int) -> None:
    """Refuse a line with more cells than the header: 12,5 between commas would be read as 12."""
    if max(map(len, sheet.rows.values())) <= named:
        return
    width = max(len(sheet.rows[number]) for number in header_rows)
    rows = {number: row for number, row in sheet.rows.items() if number > header_rows[-1]}
    uneven = len(set(map(len, rows.values()))) > 1
    # A last column that has no heading, but a place in the header and an entry in most rows, is a column.
    while named < width and 2 * sum(any(row[named : named + 1]) for row in rows.values()) > len(rows) > 1:
        named += 1
    for number, row in rows.items():
        if any(map(as_text, row[named:])) or (uneven and len(row) > width):
            message = (
                f"The line has {len(row)} cells and the header has {named}. "
                "Put quotes around any number with a decimal comma, and any text that holds the separator."
            )
            raise InputError(Fault(f"{sheet.file}:{number}", message, Code.SYNTAX))
