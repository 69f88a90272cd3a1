"""xlsx through openpyxl's read-only mode, which does not hang on a huge merged range."""

import io
import re
from collections.abc import Callable
from functools import cache, partial
from itertools import islice
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.cell.read_only import EMPTY_CELL

from elicit.inputs import unpack
from elicit.tables.cells import Budget, Formula, Plain, Sheet, Unusable, Value, formatted

_LAST_ROW = 1_048_576
_UP_TO_LAST_CELL = re.compile(rb".*</(?:\w+:)?sheetData>", re.DOTALL)


def read_xlsx(content: bytes, name: str) -> list[Sheet]:
    results = cache(lambda: _load(content, name, None))

    def result(sheet: int, row: int, column: int) -> Plain:
        value = results()[sheet].cell(row, column).value
        return None if isinstance(value, Formula) else value

    return _load(content, name, result)


def _load(content: bytes, name: str, result: Callable[[int, int, int], Plain] | None) -> list[Sheet]:
    book = load_workbook(_cells_only(content), read_only=True, data_only=result is None, keep_links=False)
    budget, sheets = Budget(name), []
    worksheet: Any
    for index, worksheet in enumerate(book.worksheets):
        sheet = Sheet(name, worksheet.title)
        worksheet.reset_dimensions()  # the size that a file declares may be wrong
        for number, row in enumerate(islice(worksheet.iter_rows(), _LAST_ROW), 1):
            if row:
                values: list[Value] = [
                    None
                    if cell is EMPTY_CELL
                    else Formula(partial(result, index, number, column))
                    if result and cell.data_type == "f"
                    else _plain(cell)
                    for column, cell in enumerate(row)
                ]
                budget.add(sheet, number, values)
        sheets.append(sheet)
    book.close()
    return sheets


def _cells_only(content: bytes) -> io.BytesIO:
    """The file without its pictures, and without what follows the cells of each sheet.

    openpyxl would parse those validations, merges and filters slowly, and refuse some, such as one for B:B.
    """
    stream = io.BytesIO()
    with ZipFile(io.BytesIO(content)) as whole, ZipFile(stream, "w") as bare:
        for member in set(whole.namelist()):
            if member.startswith("xl/media/"):
                continue
            part = unpack(whole, member)
            if member.startswith("xl/worksheets/") and (cells := _UP_TO_LAST_CELL.match(part)):
                part = cells[0] + part[part.rindex(b"</") :]
            bare.writestr(member, part)
    return stream


def _plain(cell: Any) -> Plain:
    value = cell.value
    if value is None:
        # A formula whose stored result is empty text differs from one that was never calculated.
        return "" if cell.data_type == "str" else None
    if cell.data_type == "e":
        return Unusable("an error", str(value))
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return Unusable("a truth value", str(value).upper())
    if isinstance(value, int | float):
        return formatted(float(value), cell.number_format or "")
    return Unusable("a date or time", str(value).removesuffix(" 00:00:00"))
