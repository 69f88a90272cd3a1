"""The cells of an xlsx file, transitional or strict (ECMA-376, part 1, chapter 18).

openpyxl builds an object for every style, name and empty cell, even in read-only mode, so that a file of half a
megabyte can take gigabytes. Here the parts are streamed, and openpyxl only interprets formats, dates and addresses.
Elements are known by their local names, which both forms of the standard share.
"""

import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from urllib.parse import unquote
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from elicit.tables.cells import (
    MAX_COLUMNS,
    MAX_MERGED,
    MAX_STYLES,
    MAX_VALUES_IN_A_SMALL_FILE,
    Budget,
    Percent,
    Plain,
    Sheet,
    Unusable,
    Value,
    formatted,
    formula_showing,
)
from elicit.tables.xml_parts import EnoughError, Walker

_LONGEST_FORMAT = 255
_NUMBER_BYTES = 32
_RANGE = re.compile(r"([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{1,7})")
_UP_TO_MERGED = {  # what the standard lets stand between a sheet's cells and the end of its merged ranges
    *("sheetCalcPr", "sheetProtection", "protectedRanges", "scenarios", "autoFilter", "sortState"),
    *("dataConsolidate", "customSheetViews", "mergeCells"),
}
_ASIAN_DATES = {*range(27, 37), *range(50, 59)}  # built-in formats whose text depends on the language

_Interpret = Callable[[float], Plain]


def read_xlsx(archive: ZipFile, name: str) -> list[Sheet]:
    budget = Budget(name)
    parts = {part.lower(): part for part in archive.namelist()}

    def related(part: str) -> dict[str, tuple[str, str]]:
        """The kind and the part behind each id."""
        folder, file = posixpath.split(part)
        found = _Elements(budget, "Relationship")
        found.walk(archive, parts[posixpath.join(folder, "_rels", f"{file}.rels").lower()])
        links = {}
        for _, link in found.found:
            target = posixpath.normpath(posixpath.join("/", folder, link["Target"])).lstrip("/").lower()
            links[link["Id"]] = (
                link["Type"].rpartition("/")[2],
                parts.get(target) or parts.get(unquote(target), ""),
            )
        return links

    main = dict(related("").values())["officeDocument"] if "_rels/.rels" in parts else "xl/workbook.xml"
    links, outline = related(main), _Elements(budget, "workbook", "workbookPr", "sheet", until="sheets")
    outline.walk(archive, main)
    if outline.found[0][0] != "workbook":
        raise ValueError("another kind of Office document")
    from_1904 = any(each.get("date1904") in ("1", "true") for _, each in outline.found)
    listed = [attributes for element, attributes in outline.found if element == "sheet"]
    budget.spend(sheets=len(listed))
    by_kind, styles, strings = dict(links.values()), _Styles(budget), _Strings(budget)
    if part := by_kind.get("styles") or parts.get("xl/styles.xml"):
        styles.walk(archive, part)
    if part := by_kind.get("sharedStrings") or parts.get("xl/sharedstrings.xml"):
        strings.walk(archive, part)
    # Spreadsheet programs take about three bytes or more for a value, since each has its own address.
    most = max(MAX_VALUES_IN_A_SMALL_FILE, sum(each.compress_size for each in archive.infolist()))
    book = _Book(strings.found, styles.interpreters(MAC_EPOCH if from_1904 else WINDOWS_EPOCH), most)
    sheets = []
    for attributes in listed:
        link = next((value for key, value in attributes.items() if key.endswith(":id")), "")
        if link and links[link][0] == "worksheet":  # and not a chart, or a module of macros
            sheets.append(Sheet(name, attributes["name"][:100]))
            _Cells(budget, book, sheets[-1]).walk(archive, links[link][1])
    return sheets


@dataclass
class _Book:
    strings: list[str]
    styles: dict[str, _Interpret]  # those under which a number is no plain number
    most_values: int
    values: int = 0


class _Elements(Walker):
    """Lists the elements with some names, and their attributes."""

    def __init__(self, budget: Budget, *wanted: str, until: str = "") -> None:
        super().__init__(budget)
        self.wanted, self.until = wanted, until
        self.found: list[tuple[str, dict[str, str]]] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        self.elements += 1
        if (name := name.rpartition(":")[2]) in self.wanted:
            self.found.append((name, attributes))
            self.budget.hold(1000 + sum(200 + 4 * len(value) for value in attributes.values()))

    def end(self, name: str) -> None:
        self.depth -= 1
        if name.rpartition(":")[2] == self.until:
            raise EnoughError


class _Styles(Walker):
    """The number format of each style that a cell can have."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self.formats: dict[int, str] = {}
        self.styles: list[int] = []
        self.section = ""

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        self.elements += 1
        name = name.rpartition(":")[2]
        if self.depth == 2:
            self.section = name
        elif name == "numFmt" and self.section == "numFmts":
            self.formats[int(attributes["numFmtId"])] = attributes.get("formatCode", "")[:_LONGEST_FORMAT]
        elif name == "xf" and self.section == "cellXfs":
            self.styles.append(int(attributes.get("numFmtId", 0)))
        if len(self.styles) > MAX_STYLES or len(self.formats) > MAX_STYLES:
            raise self.budget.refusal(f"{MAX_STYLES:,} styles")

    def end(self, name: str) -> None:
        self.depth -= 1
        if self.depth == 1 and self.section == "cellXfs":
            raise EnoughError

    def interpreters(self, epoch: datetime) -> dict[str, _Interpret]:
        @cache
        def of_format(number: int) -> _Interpret | None:
            code = self.formats.get(number) or BUILTIN_FORMATS.get(
                number, "d" if number in _ASIAN_DATES else ""
            )
            if is_date_format(code):
                return lambda serial: _date(serial, epoch, is_timedelta_format(code))
            return Percent if isinstance(formatted(1.0, code), Percent) else None

        return {str(index): each for index, number in enumerate(self.styles) if (each := of_format(number))}


def _date(serial: float, epoch: datetime, is_duration: bool) -> Unusable:
    try:
        return _moment(from_excel(serial, epoch, timedelta=is_duration))
    except (OverflowError, ValueError):
        return Unusable("an error", "#VALUE!")


def _moment(moment: object) -> Unusable:
    return Unusable("a date or time", str(moment).removesuffix(" 00:00:00"))


class _Strings(Walker):
    """The texts that cells share. A phonetic reading (rPh) is no part of its text."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self.found: list[str] = []
        self.gathered: list[str] = []
        self.phonetic = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        self.elements += 1
        name = name.rpartition(":")[2]
        if name == "t" and not self.phonetic:
            self.pieces = self.gathered
        elif name == "rPh":
            self.phonetic = True

    def end(self, name: str) -> None:
        self.depth -= 1
        self.pieces = None
        name = name.rpartition(":")[2]
        if name == "si":
            self.found.append(text := "".join(self.gathered).replace("_x005F_", "_"))
            self.budget.keep(text)
            self.gathered, self.length = [], 0
        elif name == "rPh":
            self.phonetic = False


class _Cells(Walker):
    """Fills a sheet. What follows its cells and its merged ranges, such as validations, is not parsed."""

    def __init__(self, budget: Budget, book: _Book, sheet: Sheet) -> None:
        super().__init__(budget)
        self.book, self.sheet = book, sheet
        self.row = self.column = self.empty = self.numbers = 0
        self.values: list[Value] = []
        self.cell: dict[str, str] = {}
        self.gathered: list[str] | None = None
        self.source = ""  # "v" or "is": which of the two gives the cell's value
        self.is_formula = self.phonetic = self.has_ended = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if ":" in name:
            name = name.rpartition(":")[2]
        if name == "c":
            if address := attributes.get("r"):
                column = column_index_from_string(address.rstrip("0123456789"))
                self.elements += column <= self.column
                self.column = column
            else:
                self.column += 1
            if self.column > MAX_COLUMNS:
                raise self.budget.refusal(f"{MAX_COLUMNS:,} columns")
            self.cell, self.gathered, self.is_formula, self.length = attributes, None, False, 0
            self.source = ""
        elif name == "v" and self.source != "is":
            self.elements += self.gathered is not None
            self.pieces = self.gathered = []
            self.source = "v"
        elif name == "t" and self.source != "v" and not self.phonetic:
            if self.gathered is None:
                self.gathered = []
            else:
                self.elements += 1
            self.pieces = self.gathered
        elif name == "f" and not self.is_formula:
            self.is_formula = True
        elif name == "row":
            self.row = int(float(attributes["r"])) if "r" in attributes else self.row + 1
            self.column = 0
        elif self.has_ended:
            self._after_cells(name, attributes)
        elif name != "is" or self.cell.get("t") != "inlineStr":
            self.elements += 1
            self.phonetic |= name == "rPh"
        else:
            self.cell["t"] = "str"  # read alike from here on
            self.gathered, self.source = None, "is"

    def end(self, name: str) -> None:
        self.depth -= 1
        self.pieces = None
        if ":" in name:
            name = name.rpartition(":")[2]
        if name == "c":
            if self.gathered is None and not self.is_formula:
                self.empty += 1
            elif (  # most cells of a large sheet, for which the long way would take twice the time
                self.gathered
                and not self.is_formula
                and self.column == len(self.values) + 1
                and self.cell.get("t", "n") == "n"
                and self.cell.get("s", "0") not in self.book.styles
            ):
                self.values.append(float("".join(self.gathered)))
                self.numbers += 1
            else:
                self._end_cell()
        elif name == "row":
            if self.row in self.sheet.rows and self.values:
                raise ValueError("a row is there twice")
            self.elements += not self.values
            self.book.values += len(self.values) - self.values.count(None)
            if self.book.values > self.book.most_values:
                raise self.budget.refusal(f"{self.book.most_values:,} values for a file of its size")
            self.budget.hold(_NUMBER_BYTES * self.numbers)
            self.budget.spend(cells=self.empty)
            self.budget.add(self.sheet, self.row, self.values)
            self.values, self.empty, self.numbers = [], 0, 0
        elif name == "rPh":
            self.phonetic = False
        elif name == "sheetData":
            in_order = sorted(self.sheet.rows.items())
            self.sheet.rows.clear()
            self.sheet.rows.update(in_order)
            self.has_ended = True

    def _after_cells(self, name: str, attributes: dict[str, str]) -> None:
        self.elements += 1
        if (self.depth == 2 and name not in _UP_TO_MERGED) or len(self.sheet.merged) >= MAX_MERGED:
            raise EnoughError
        if name == "mergeCell" and (found := _RANGE.fullmatch(attributes.get("ref", ""))):
            left, right = (column_index_from_string(found[each]) - 1 for each in (1, 3))
            self.sheet.merged.append((int(found[2]), left, int(found[4]), right))
            self.budget.hold(200)

    def _end_cell(self) -> None:
        kind, text = self.cell.get("t", "n"), "".join(self.gathered or ())
        # A formula whose stored result is empty text differs from one that was never calculated.
        value: Value
        value = plain = self._plain(kind, text) if text else "" if kind == "str" else None
        if self.is_formula:
            value = formula_showing(plain)
        if value is None:
            self.empty += 1
            return
        self.budget.keep(value, shared=kind == "s")
        self.empty -= min(
            self.empty, max(self.column - 1 - len(self.values), 0)
        )  # the gap is counted with its row
        gap = self.column - 1 - len(self.values)
        if gap < 0:
            self.elements += 1
            self.values[self.column - 1] = value
        else:
            self.values += [None] * gap
            self.values.append(value)

    def _plain(self, kind: str, text: str) -> Plain:
        if kind == "n":
            return self.book.styles.get(self.cell.get("s", "0"), float)(float(text))
        if kind == "s":
            return self.book.strings[int(text)]
        if kind == "b":
            return Unusable("a truth value", "FALSE" if text.strip() in ("0", "false") else "TRUE")
        if kind == "e":
            return Unusable("an error", text)
        return _moment(from_ISO8601(text)) if kind == "d" else text
