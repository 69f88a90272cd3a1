"""Sheets that are made to be worked in: with advice at each heading, drop-down lists and indented names."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any

from elicit.tables import excel_limits
from elicit.tables.cells import Sheet, clean, column_letters
from elicit.tables.writing import Scalar, put, workbook_bytes

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

DEEPEST_LEVEL = 15  # deeper levels are not indented any further
_SPARE_ROWS = 500  # empty rows below the table that have the drop-down lists too
_BLUE, _PALE, _GREY, _LINE = "1F4E6B", "DDEBF3", "808080", "D0D7DC"


@dataclass(frozen=True)
class Heading:
    text: str
    advice: str = ""
    choices: Sequence[str] = ()
    choices_from: str = ""  # the title of a page, whose first column holds them
    is_text: bool = False  # so that a spreadsheet does not turn 1-2 into a date
    is_centred: bool = False
    width: int = 0  # the least
    widest: int = 48


@dataclass(frozen=True)
class Page:
    title: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Scalar]]
    colour: str = _BLUE  # of its tab
    frozen: int = 1  # columns that stay in view
    looks: Mapping[tuple[int, int], str] = field(
        default_factory=dict
    )  # bold, faint or band, by row and column
    outline: tuple[int, int] | None = None  # the column of levels, and the one that they indent
    pictures: Mapping[int, bytes] = field(default_factory=dict)  # by row, shown in the last column

    def as_sheet(self, file: str) -> Sheet:
        """What a reader finds in the page once it is written."""
        rows = [[heading.text for heading in self.headings], *self.rows]
        return Sheet(
            file,
            self.title,
            {
                number: [float(value) if isinstance(value, int) else value for value in row]
                for number, row in enumerate(rows, 1)
            },
        )


def pages_bytes(pages: Sequence[Page]) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    for page in pages:
        sheet = book.create_sheet(page.title)
        _fill(sheet, page)
        _add_lists(sheet, page, {each.title for each in pages})
        if page.outline:
            _indent_by_level(sheet, page, *page.outline)
        if page.pictures:
            _add_pictures(sheet, page)
        sheet.sheet_properties.tabColor = page.colour
        sheet.freeze_panes = sheet.cell(2, page.frozen + 1).coordinate
        sheet.print_title_rows = "1:1"
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
    return workbook_bytes(book)


def _indentation(level: int) -> str:
    return " " * 4 * (min(level, DEEPEST_LEVEL) - 1)


def _indented_format(level: int) -> str:
    return f'"{_indentation(level)}"@' if level > 1 else "@"


def _shown(page: Page, row: Sequence[Scalar], column: int) -> str:
    level = row[page.outline[0]] if page.outline and column == page.outline[1] else None
    before = _indentation(level)[::2] if isinstance(level, int) else ""  # a space is half as wide as a letter
    return before + ("" if row[column] is None else str(row[column]))


def _lines(text: str, width: int) -> int:
    width += 2 + width // 16  # a width counts digits, and most letters are narrower
    if len(text) <= width and "\n" not in text:
        return 1
    return sum(len(textwrap.wrap(line, width)) or 1 for line in text.split("\n"))


def _widths(page: Page) -> list[int]:
    return [
        max(
            heading.width,
            *(len(word) + 2 for word in heading.text.split()),
            min(len(heading.text) + 1, 16),
            min(max((len(_shown(page, row, column)) for row in page.rows), default=0), heading.widest),
        )
        for column, heading in enumerate(page.headings)
    ]


def _fill(sheet: "Worksheet", page: Page) -> None:
    from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

    line = Side("thin", color=_LINE)
    # Numbers stand at the left too, as most columns mix them with formulas and words.
    wrapped = [Alignment(side, "top", wrap_text=True) for side in ("left", "center")]

    @cache
    def style(look: str, number_format: str, is_centred: bool) -> Any:
        """Setting a style is slow, so each one is made once, on a cell that is no part of the sheet."""
        from openpyxl.cell import WriteOnlyCell

        cell = WriteOnlyCell(sheet)
        colour = {"heading": "FFFFFF", "faint": _GREY}.get(look, "000000")
        cell.font = Font(name="Calibri", size=11, bold=look in ("heading", "band", "bold"), color=colour)
        if look in ("heading", "band"):
            cell.fill = PatternFill("solid", fgColor=page.colour if look == "heading" else _PALE)
        cell.alignment, cell.number_format, cell.border = (
            wrapped[is_centred],
            number_format,
            Border(line, line, line, line),
        )
        return cell._style  # type: ignore[attr-defined]

    widths = _widths(page)
    for index, row in enumerate([[heading.text for heading in page.headings], *page.rows], -1):
        for column, value in enumerate(row):
            number_format = (
                "@" if page.headings[column].is_text and isinstance(value, str | None) else "General"
            )
            if isinstance(value, int | float) and 1e4 <= value < 1e15 and value == int(value):
                number_format = "[>=10000]#,##0;General"  # a small number typed over it is not rounded
            if page.outline and column == page.outline[1] and isinstance(level := row[page.outline[0]], int):
                number_format = _indented_format(level)
            look = "heading" if index < 0 else page.looks.get((index, column), "")
            cell: Any = sheet.cell(index + 2, column + 1)
            cell._style = (made := style(look, number_format, page.headings[column].is_centred)).__class__(
                made
            )
            put(cell, value)
        # LibreOffice does not fit a row's height to its text when it opens a file.
        if (lines := max(map(_lines, (str(value or "") for value in row), widths))) > 1:
            sheet.row_dimensions[index + 2].height = min(15 * lines + 2, 409)
    for column, (heading, width) in enumerate(zip(page.headings, widths, strict=True)):
        dimension = sheet.column_dimensions[column_letters(column)]
        dimension.width, dimension.alignment = width + 2, wrapped[heading.is_centred]
        if heading.is_text:
            dimension.number_format = "@"


def _add_lists(sheet: "Worksheet", page: Page, titles: set[str]) -> None:
    """A list only offers its choices. What is typed is checked when the workbook is read."""
    from openpyxl.worksheet.datavalidation import DataValidation

    for column, heading in enumerate(page.headings):
        letter = column_letters(column)
        if heading.advice:
            prompt = textwrap.shorten(heading.advice, excel_limits.ADVICE, placeholder=" ...")
            advice = DataValidation(
                showInputMessage=True,
                promptTitle=excel_limits.cut(clean(heading.text), excel_limits.ADVICE_TITLE),
                prompt=excel_limits.cut(prompt, excel_limits.ADVICE),
            )
            advice.add(f"{letter}1")
            sheet.add_data_validation(advice)
        if heading.choices or heading.choices_from in titles:
            source = f'"{",".join(heading.choices)}"'
            if not heading.choices:
                source = f"'{heading.choices_from}'!$A$2:$A${_SPARE_ROWS}"
            offer = DataValidation(type="list", formula1=source, allow_blank=True)
            offer.add(f"{letter}2:{letter}{len(page.rows) + _SPARE_ROWS}")
            sheet.add_data_validation(offer)


def _indent_by_level(sheet: "Worksheet", page: Page, levels: int, names: int) -> None:
    """Add conditional formats, so that a name is indented as soon as its level is typed."""
    from openpyxl.formatting.rule import Rule
    from openpyxl.styles.differential import DifferentialStyle
    from openpyxl.styles.numbers import NumberFormat

    cells = f"{column_letters(names)}2:{column_letters(names)}{len(page.rows) + _SPARE_ROWS}"
    for level in range(1, DEEPEST_LEVEL + 1):
        look = DifferentialStyle(numFmt=NumberFormat(300 + level, _indented_format(level)))
        test = f"${column_letters(levels)}2={level}"
        sheet.conditional_formatting.add(cells, Rule("expression", dxf=look, formula=[test]))


def _add_pictures(sheet: "Worksheet", page: Page) -> None:
    import io

    from openpyxl.drawing.image import Image

    from elicit.pictures import for_showing, within_the_limits

    for index, content in page.pictures.items():
        # The workbook is read back as the study's files, so a picture that is saved anew must still fit.
        picture = Image(io.BytesIO(within_the_limits(for_showing(content, keep_notes=True))))
        scale = min(1.0, 480 / picture.width, 320 / picture.height)
        picture.width, picture.height = (
            max(1, int(picture.width * scale)),
            max(1, int(picture.height * scale)),
        )
        sheet.add_image(picture, f"{column_letters(len(page.headings) - 1)}{index + 2}")
        sheet.row_dimensions[index + 2].height = max(picture.height * 0.75 + 12, 60)  # pixels to points
