"""Writing tables in which text stays text."""

import csv
import io
import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from elicit.errors import Code, ElicitError, Fault, InputError
from elicit.outputs import write_file
from elicit.tables import excel_limits
from elicit.tables.cells import FORMULA_STARTS, clean, column_letters

if TYPE_CHECKING:
    from openpyxl import Workbook

_WIDEST = 72  # letters in a column

Scalar = str | float | int | bool | None
Content = tuple[Sequence[str], Iterable[Sequence[Scalar]]]


def put(cell: Any, value: Scalar) -> None:
    """Set an openpyxl cell. All text goes through here, so that none of it becomes a formula."""
    if not isinstance(value, str):
        cell.value = finite_or_empty(value)
    elif excel_limits.length(value) > excel_limits.CELL:  # openpyxl would cut it silently
        raise ElicitError(
            f"A text is longer than the {excel_limits.CELL:,} characters of a cell. Shorten it.",
            code=Code.TOO_LARGE,
        )
    elif value:
        cell.value = clean(value)
        cell.data_type = "s"
        if value.startswith(FORMULA_STARTS):
            cell.quotePrefix = True  # and it stays text when someone edits the cell


def finite_or_empty(value: Scalar) -> Scalar:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Scalar]]) -> bytes:
    def guard(value: Scalar) -> Scalar:
        if not isinstance(value, str):
            return finite_or_empty(value)
        text = clean(value)
        return f"'{text}" if text.lstrip().startswith(FORMULA_STARTS) else text

    stream = io.StringIO()
    csv.writer(stream).writerows([guard(value) for value in row] for row in [header, *rows])
    text = stream.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark to see UTF-8


def workbook_bytes(book: "Workbook") -> bytes:
    book.properties.creator = "elicit"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def tidy_workbook(sheets: Mapping[str, Content]) -> "Workbook":
    """A workbook with one plain table on each sheet, under a frozen heading."""
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font, PatternFill

    book = Workbook()
    book.remove(book.worksheets[0])
    wrapped = Alignment(wrap_text=True, vertical="top")
    for title, (header, rows) in sheets.items():
        sheet = book.create_sheet(excel_limits.sheet_name(title, book.sheetnames))
        widths = [8] * len(header)
        for number, row in enumerate([header, *rows], 1):
            for column, value in enumerate(row):
                cell = sheet.cell(number, column + 1)
                put(cell, value)
                cell.alignment = wrapped
                widths[column] = max(widths[column], len(value) if isinstance(value, str) else 10)
            # LibreOffice does not fit a row's height to its text when it opens a file.
            lines = max(
                len(textwrap.wrap(value, _WIDEST - 6)) if isinstance(value, str) else 1 for value in row
            )
            if lines > 1:
                sheet.row_dimensions[number].height = min(15 * lines, 409)
        for column, width in enumerate(widths):
            sheet.column_dimensions[column_letters(column)].width = min(width + 3, _WIDEST)
            sheet.cell(1, column + 1).font = Font(name="Calibri", bold=True, color="FFFFFF")
            sheet.cell(1, column + 1).fill = PatternFill("solid", fgColor="1F4E6B")
        sheet.freeze_panes = "A2"
        sheet.print_title_rows = "1:1"
        sheet.page_setup.orientation = "landscape"
    return book


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[Scalar]]) -> None:
    """Write a .csv or .xlsx file."""
    path = Path(path)
    if path.suffix.lower() == ".csv":
        write_file(path, csv_bytes(header, rows))
    elif path.suffix.lower() == ".xlsx":
        write_file(path, workbook_bytes(tidy_workbook({"Table": (header, rows)})))
    else:
        raise InputError(
            Fault(
                str(path),
                "The ending of the name sets the file's format. End it in .csv or .xlsx.",
                Code.UNSUPPORTED,
            )
        )
