"""A worksheet that is written from top to bottom, with rows high enough for their text."""

import re
import unicodedata
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any, Literal
from weakref import WeakKeyDictionary

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Protection, Side
from openpyxl.styles.numbers import FORMAT_TEXT
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties

from elicit.files.workbook.marks import COLUMN, Tag
from elicit.languages import phrase, spoken
from elicit.tables.cells import clean, column_letters
from elicit.tables.excel_limits import ADVICE, ADVICE_TITLE, ERROR_TEXT, cut, sheet_name
from elicit.tables.writing import Scalar, put

MAX_HEIGHT = 409  # points; Excel's limit
BLUE = "1F4E6B"
_LETTER = re.compile(r"[^\W\d_]")
_MIRRORED = {"left": "right", "center": "center", "right": "left"}


@dataclass(frozen=True)
class Style:
    size: int = 11
    bold: bool = False
    colour: str = "1B1B1B"
    fill: str | None = None
    across: Literal["left", "center", "right"] = "left"
    down: Literal["top", "center"] = "center"
    box: str | None = None
    indent: int = 0


BODY = Style(down="top")
TITLE = Style(16, True, BLUE)
HEADING = Style(13, True, BLUE)
BAND = Style(11, True, "FFFFFF", BLUE, "center")
PREMISE = Style(11, True, BLUE, "E3EEF5")
STRONG = Style(bold=True)
QUIET = Style(10, colour="555555")
UNIT = Style(10, indent=1)
ANSWER = Style(12, True, fill="FFF2B3", across="center", box="8A6D00")
OPTIONAL = Style(10, fill="FFFBE6", box="CFC28A", down="top")
LINKED = Style(11, colour="555555", fill="ECECEC", across="center")

# A workbook numbers its styles, so all its pages can share them.
_STYLED: WeakKeyDictionary[Workbook, dict[tuple[Style, bool, bool, bool], Any]] = WeakKeyDictionary()


def _width(text: str) -> float:
    """In widths of a digit. These err on the wide side of Calibri, and of the fonts that stand in for it."""
    return sum(
        2 if unicodedata.east_asian_width(letter) in "WF"
        else 1.7 if letter in "mwMW@%"
        else 1.3 if letter.isupper() or "\u0590" <= letter <= "\u08ff"  # Hebrew and Arabic often need another font
        else 0.6 if letter in " .,:;'ijltfr"
        else 1.05
        for letter in text
    )  # fmt: skip


def text_height(text: str, width: float, style: Style) -> float:
    room = (width - 2 - 1.5 * style.indent) * 11 / style.size / (1.06 if style.bold else 1)
    lines = 0
    for paragraph in text.split("\n"):
        lines, used = lines + 1, 0.0
        for word in map(_width, re.findall(r"\S+\s*", paragraph)):
            if used and used + word > room:
                lines, used = lines + 1, 0
            more, used = divmod(used + word, room)
            lines += int(more)
    return lines * style.size * 1.33 + 6


def _in_footer(text: str) -> str:
    """There, & starts a command, and both sides together may have 255 characters."""
    return cut(" ".join(clean(text).replace("&", "+").split()), 110)


class Page:
    """Row 1, and every column to the right of `widths`, is hidden and holds the marks."""

    def __init__(self, book: Workbook, title: str, widths: Sequence[float], ticket: str) -> None:
        self.sheet: Any = book.create_sheet(sheet_name(title, book.sheetnames))
        self.widths = widths
        self.row = 1
        self._hidden: dict[str, int] = {}
        self._kept: dict[tuple[Scalar, ...], str] = {}
        self._kept_rows = 1
        self._validations: dict[object, DataValidation] = {}
        self._styled = _STYLED.setdefault(book, {})
        for column, width in enumerate(widths):
            self.sheet.column_dimensions[column_letters(column)].width = width
        put(self.sheet["A1"], ticket)
        self.sheet.row_dimensions[1].hidden = True
        self.sheet.sheet_view.showGridLines = False
        self._mirrored = spoken().right_to_left
        self.sheet.sheet_view.rightToLeft = self._mirrored or None

    def address(self, column: int) -> str:
        return f"{column_letters(column)}{self.row}"

    def next_row(self, height: float = 18) -> None:
        self.row += 1
        self.sheet.row_dimensions[self.row].height = height

    def write(self, column: int, value: Scalar, style: Style, *, span: int = 1, entry: bool = False) -> Any:
        cell = self.sheet[self.address(column)]
        # Words from a formula run as the sheet does. A number never runs backwards, or its minus would move.
        backwards = self._mirrored and not entry and style is not LINKED
        if isinstance(value, str) and (first := _LETTER.search(value)):
            backwards = unicodedata.bidirectional(first[0]) in ("R", "AL")
        self._style(cell, style, entry, backwards)
        put(cell, value)
        if span > 1:
            self.sheet.merge_cells(f"{self.address(column)}:{self.address(column + span - 1)}")
        if isinstance(value, str):
            self.fit(value, column, style, span)
        return cell

    def _style(self, cell: Any, style: Style, entry: bool, backwards: bool) -> None:
        # openpyxl hashes a style each time that one is set, which took most of the time to write a workbook.
        key = (style, entry, backwards, self._mirrored)
        if key in self._styled:
            cell._style = copy(self._styled[key])
            return
        cell.font = Font(name="Calibri", size=style.size, bold=style.bold, color=style.colour)
        cell.alignment = Alignment(
            horizontal=_MIRRORED[style.across] if self._mirrored else style.across,
            vertical=style.down,
            wrap_text=True,
            indent=style.indent,
            readingOrder=2 if backwards else 0,
        )
        cell.protection = Protection(locked=not entry)
        if style.fill:
            cell.fill = PatternFill("solid", fgColor=style.fill)
        if style.box:
            side = Side("thin", style.box)
            cell.border = Border(side, side, side, side)
        self._styled[key] = copy(cell._style)

    def prose(self, text: str, style: Style = BODY) -> None:
        """Text across the page, a paragraph to a row. A long paragraph goes on in the next row."""
        for paragraph in filter(str.strip, text.split("\n")):
            for piece in re.findall(r"\S.{0,899}(?=\s|$)|\S{1,900}", paragraph):
                self.next_row()
                self.write(0, piece, style, span=len(self.widths))

    def heading(self, text: str) -> None:
        self.next_row(8)
        self.prose(text, HEADING)

    def rule(self) -> None:
        self.next_row(6)
        for column in range(len(self.widths)):
            self.sheet[self.address(column)].border = Border(bottom=Side("thin", "BBBBBB"))
        self.next_row(6)

    def hidden_column(self, purpose: str) -> int:
        if purpose not in self._hidden:
            self._hidden[purpose] = len(self.widths) + len(self._hidden)
            self.sheet.column_dimensions[column_letters(self._hidden[purpose])].hidden = True
        return self._hidden[purpose]

    def keep(self, *values: Scalar) -> str:
        """Put values in hidden cells, and return their address. So a formula can use a text without holding it."""
        if values not in self._kept:
            letters, first = column_letters(self.hidden_column("kept")), self._kept_rows + 1
            for value in values:
                self._kept_rows += 1
                put(self.sheet[f"{letters}{self._kept_rows}"], value)
            last = f":${letters}${self._kept_rows}" if len(values) > 1 else ""
            self._kept[values] = f"${letters}${first}{last}"
        return self._kept[values]

    def work_out(self, formula: str) -> str:
        """Put a formula in a hidden cell, and return its address."""
        self._kept_rows += 1
        address = f"${column_letters(self.hidden_column('kept'))}${self._kept_rows}"
        self.sheet[address] = f"={formula}"
        return address

    def fit(self, text: str, column: int, style: Style, span: int = 1) -> None:
        """Make the row high enough for a text."""
        row = self.sheet.row_dimensions[self.row]
        needed = text_height(text, sum(self.widths[column : column + span]), style)
        row.height = min(max(row.height, needed), MAX_HEIGHT)

    def tag(self, column: int, tag: Tag) -> None:
        name = column_letters(column).lower()
        put(self.sheet.cell(1, column + 1), COLUMN + name)
        put(self.sheet[self.address(self.hidden_column(name))], str(replace(tag, column=name)))

    def entry(self, column: int, value: Scalar, style: Style, tag: Tag, *, number: bool = False) -> Any:
        """An unlocked cell, with the tag that lets it be read back. Unless it takes a `number`, it takes text."""
        self.tag(column, tag)
        cell = self.write(column, value, style, entry=True)
        if not number:  # in the format General, 5-9 would become a date, and a leading minus a formula
            cell.number_format = FORMAT_TEXT
        return cell

    def validate(self, cell: Any, *, prompt: str, error: str, **rule: Any) -> None:
        """With no `error`, any entry is let in."""
        key = (prompt, error, *rule.items())
        if key not in self._validations:
            self._validations[key] = DataValidation(
                allow_blank=True,
                showErrorMessage=bool(error),
                showInputMessage=bool(prompt),
                errorTitle=cut(phrase("Please check this entry"), ADVICE_TITLE),
                error=cut(clean(error), ERROR_TEXT),
                prompt=cut(clean(prompt), ADVICE) or None,
                **rule,
            )
            self.sheet.add_data_validation(self._validations[key])
        self._validations[key].add(cell)

    def offer(self, cell: Any, choices: Sequence[str]) -> None:
        """Give a cell a drop-down list. A list written inline cannot hold commas or much text."""
        if all(re.fullmatch(r"[A-Za-z ]+", choice) for choice in choices) and len(",".join(choices)) < 250:
            source = f'"{",".join(choices)}"'
        else:
            column = self.hidden_column(f"choices for {cell.coordinate}")
            for row, choice in enumerate(choices, 2):
                put(self.sheet.cell(row, column + 1), choice)
            letters = column_letters(column)
            source = f"${letters}$2:${letters}${len(choices) + 1}"
        self.validate(
            cell,
            prompt="",
            error=phrase("Choose from the list: {choices}.", choices=", ".join(choices)),
            type="list",
            formula1=source,
        )

    def finish(self, footer: str) -> None:
        sheet = self.sheet
        if self._mirrored:  # or the text of a hidden cell would run on into the visible cells to its right
            away = Alignment(horizontal="right")
            for row in sheet.iter_rows(min_col=len(self.widths) + 1):
                for cell in (each for each in row if each.value is not None):
                    cell.alignment = away
        sheet.print_area = f"A2:{self.address(len(self.widths) - 1)}"
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_setup.orientation = "landscape" if sum(self.widths) > 115 else "portrait"
        sheet.page_setup.fitToHeight = 0
        sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.5
        sheet.page_margins.bottom = 0.8
        sheet.oddFooter.left.text = _in_footer(footer)
        pages = _in_footer(phrase("Page {page} of {pages}"))
        sheet.oddFooter.right.text = pages.replace("{page}", "&P").replace("{pages}", "&N")
        # A guard against slips, not against intent, so it has no password. Rows can still be made taller.
        sheet.protection.sheet = True
        sheet.protection.formatRows = False
