"""xls through xlrd, which shows number formats and error cells. It shows a formula only as its result.

xlrd trusts the file, and builds an object for each of its records. So it gets only the records that bear on cells,
after they have been counted ([MS-XLS] and [MS-CFB]).
"""

import io
import struct
from collections import Counter
from typing import Any

import xlrd
from xlrd import biffh
from xlrd.compdoc import CompDoc

from elicit.inputs import MEGABYTE
from elicit.tables.cells import MAX_CELLS, MAX_ELEMENTS, MAX_MERGED, Budget, Plain, Sheet, Unusable, formatted

_MAX_STYLES = 20_000  # Excel allows about 4,000 in this format
_MAX_TEXT_BYTES = 10 * MEGABYTE
_MAX_DIRECTORY_BYTES = MEGABYTE

_STYLES = {biffh.XL_XF, biffh.XL_FONT, biffh.XL_FORMAT}
_TEXTS = {biffh.XL_SST, biffh.XL_LABEL, biffh.XL_RSTRING, biffh.XL_STRING}
_CELLS = {
    *(biffh.XL_NUMBER, biffh.XL_RK, biffh.XL_MULRK, biffh.XL_BOOLERR),
    *(biffh.XL_LABELSST, biffh.XL_LABEL, biffh.XL_RSTRING, *biffh.XL_FORMULA_OPCODES),
}
_NEEDED = {
    *(_STYLES | _TEXTS | _CELLS),
    *(biffh.XL_BOF, biffh.XL_EOF, biffh.XL_BOUNDSHEET, biffh.XL_CODEPAGE, biffh.XL_DATEMODE),
    *(biffh.XL_SHRFMLA, biffh.XL_ARRAY, biffh.XL_TABLEOP),  # these may stand between a formula and its text
}


def read_xls(content: bytes, name: str) -> list[Sheet] | None:
    """The sheets, or None if the file is encrypted."""
    budget, sheets, document = Budget(name), [], _Document(content, logfile=io.StringIO())
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book")
    records = _needed_records(stream, budget)
    if records is None:
        return None
    with xlrd.open_workbook(
        file_contents=records, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    ) as book:
        merged = _merged_ranges(stream[: len(records)])
        for index in range(book.nsheets):
            worksheet = book.sheet_by_index(index)
            sheet = Sheet(name, worksheet.name, merged=merged[index] if index < len(merged) else [])
            for number, row in enumerate(worksheet.get_rows(), 1):
                values: list[Any] = [_plain(cell, book) for cell in row]
                for value in filter(None, values):
                    budget.keep(value, shared=isinstance(value, str))
                budget.spend(elements=not values)
                budget.add(sheet, number, values)
            book.unload_sheet(index)
            sheets.append(sheet)
    return sheets


class _Document(CompDoc):  # type: ignore[misc]
    """Refuses the circles in a damaged file that xlrd would follow for ever."""

    def _get_stream(
        self, mem: bytes, base: int, sat: list[int], sec_size: int, start_sid: int, *more: Any, **named: Any
    ) -> Any:
        sector, seen = start_sid, set()
        while sector >= 0:
            if sector in seen:
                raise ValueError("a chain of sectors runs in a circle")
            seen.add(sector)
            sector = sat[sector]
        stream = super()._get_stream(mem, base, sat, sec_size, start_sid, *more, **named)
        if named.get("name") == "directory":
            if len(stream) > _MAX_DIRECTORY_BYTES:
                raise ValueError("no spreadsheet program writes such a directory")
            # An entry in use has a type, and names its two neighbours and its first child.
            entries = struct.iter_unpack("<66xBx3i48x", stream)
            links = Counter(link for kind, *others in entries if kind for link in others if link >= 0)
            if any(count > 1 or not stream[128 * link + 66] for link, count in links.items()):
                raise ValueError("the directory is not a tree")
        return stream


def _needed_records(stream: bytes, budget: Budget) -> bytes | None:
    """The stream with every other record marked as unknown, so that xlrd skips it. None if it is encrypted."""
    if struct.unpack_from("<H", stream)[0] != biffh.XL_BOF:
        raise ValueError("no workbook of Excel 5 or later")
    kept, place, styles, text, others, cells = bytearray(stream), 0, 0, 0, 0, 0
    starts: set[int] = set()
    sheets: list[int] = []
    widths: dict[int, int] = {}  # of the rows of this sheet, which xlrd fills up from the left
    in_text, depth = False, 0
    while place + 4 <= len(stream) and others <= MAX_ELEMENTS and cells <= MAX_CELLS:
        record, length = struct.unpack_from("<HH", stream, place)
        # Long texts go on in further records, and so do pictures.
        in_text = record in _TEXTS or (in_text and record == biffh.XL_CONTINUE)
        depth += (record == biffh.XL_BOF) - (record == biffh.XL_EOF)
        if record in _CELLS:
            row, column = struct.unpack_from("<HH", stream, place + 4)
            width, before = column + (length // 6 - 1 if record == biffh.XL_MULRK else 1), widths.get(row, 0)
            cells += max(width - before, width - column)
            widths[row] = max(width, before)
        else:
            others += 1
        if record == biffh.XL_FILEPASS:
            return None
        if in_text:
            text += length
        elif record not in _NEEDED:
            kept[place : place + 2] = b"\xff\xff"
        elif record in _STYLES:
            styles += 1
        elif record == biffh.XL_BOUNDSHEET:
            budget.spend(sheets=1)
            sheets += struct.unpack_from("<i", stream, place + 4)
        elif record == biffh.XL_BOF and (not starts or place in sheets):  # and not a chart within a sheet
            starts.add(place)
            widths = {}
        place += 4 + length
        if depth == 0 and len(starts) > len(sheets):
            break  # anything may fill the last sector
    budget.spend(elements=others)
    Budget(budget.file).spend(cells=cells)  # they are counted again as they are read
    if styles > _MAX_STYLES:
        raise budget.refusal(f"{_MAX_STYLES:,} styles in an xls file")
    if text > _MAX_TEXT_BYTES:
        raise budget.refusal(f"{_MAX_TEXT_BYTES // MEGABYTE} MB of text in an xls file")
    if len(starts.intersection(sheets)) != len(sheets):
        raise ValueError("a sheet does not start at a record of its own")
    return bytes(kept[:place])


def _merged_ranges(stream: bytes) -> list[list[tuple[int, int, int, int]]]:
    """Those of each worksheet. xlrd would fill every cell of a range, however large it is."""
    by_start: dict[int, list[tuple[int, int, int, int]]] = {}
    ranges: list[tuple[int, int, int, int]] = []
    place = kept = 0
    while place + 4 <= len(stream) and kept < MAX_MERGED:
        record, length = struct.unpack_from("<HH", stream, place)
        ranges = by_start.get(place, ranges)
        if record == biffh.XL_BOUNDSHEET and stream[place + 9] == biffh.XL_BOUNDSHEET_WORKSHEET:
            by_start[struct.unpack_from("<i", stream, place + 4)[0]] = []
        elif record == biffh.XL_MERGEDCELLS:
            listed = struct.iter_unpack("<4H", stream[place + 6 : place + 4 + length])
            ranges += ((top + 1, left, bottom + 1, right) for top, bottom, left, right in listed)
            kept += length // 8
        place += 4 + length
    return list(by_start.values())


def _plain(cell: Any, book: Any) -> Plain:
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return str(cell.value)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
        return formatted(float(cell.value), number_format or "")
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            shown = str(xlrd.xldate_as_datetime(cell.value, book.datemode)).removesuffix(" 00:00:00")
        except OverflowError:
            shown = "####"
        return Unusable("a date or time", shown)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return Unusable("a truth value", "TRUE" if cell.value else "FALSE")
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Unusable("an error", xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    return None
