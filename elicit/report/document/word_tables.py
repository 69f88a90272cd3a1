"""A table in Word. It is written as XML in one piece, since cell by cell a long one would take seconds."""

import re
from collections.abc import Sequence
from xml.sax.saxutils import escape

from docx.oxml.xmlchemy import BaseOxmlElement

from elicit.report.document.word_styles import CELL_MARGIN, CELL_STYLES, TABLE_STYLE, element
from elicit.report.drawings.text import width_of
from elicit.report.table import Align, Table

_FORBIDDEN = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_NARROWER = 0.95  # Calibri, against the Arial that `width_of` measures
_SHORT = 16  # letters: a cell up to this long stays on one line
_LONGEST_WORD, _LEAST_PROSE = 20, 9  # in units of the font's size. A longer word, such as an id, is broken


def storable(text: str) -> str:
    """Without the control codes that XML cannot hold."""
    return _FORBIDDEN.sub(" ", text)


def _indent(table: Table, index: int) -> int:
    """In points. Text would else run on from the figures in the column before it."""
    return 5 * (
        [each.align for each in table.columns[max(index - 1, 0) : index + 1]] == [Align.RIGHT, Align.LEFT]
    )


def _widths(table: Table, size: int) -> tuple[list[float], list[float]]:
    """For each column, the points that it needs so that no word or figure is broken, and so that no line is."""
    least, most = [], []
    for index, column in enumerate(table.columns):
        cells = {row[index] for row in table.rows}
        whole = {each for each in cells if len(each) <= _SHORT * (1.5 if column.align is Align.RIGHT else 1)}
        words = {word for each in cells - whole for word in each.split()}
        heading = max((width_of(word, 1) for word in column.heading.split()), default=0) * 1.04  # it is bold
        unbroken = max(heading, *(width_of(each, 1) for each in {"", *whole, *words}))
        line = max(width_of(column.heading, 1) * 1.04, *(width_of(each, 1) for each in cells))
        needed = min(max(unbroken, min(line, _LEAST_PROSE) if words else 0), _LONGEST_WORD)
        margins = 2 * CELL_MARGIN + 1 + _indent(table, index)
        least.append(needed * size * _NARROWER + margins)
        most.append(min(line, 80) * size * _NARROWER + margins)
    return least, most


def _fitted(table: Table, room: float) -> tuple[int, list[float]]:
    """The largest letters with which the table fits, and its columns' widths."""
    for size in CELL_STYLES:
        least, most = _widths(table, size)
        if sum(least) <= 0.92 * room or sum(most) <= room:
            break
    if sum(most) <= room or sum(least) >= room:
        widths = most if sum(most) <= room else least
        return size, [each * room / sum(widths) for each in widths]
    share = (room - sum(least)) / (sum(most) - sum(least))
    return size, [low + share * (high - low) for low, high in zip(least, most, strict=True)]


def word_table(table: Table, room: float, *, together: bool) -> BaseOxmlElement:
    """`room` is the width of the text, in points. The heading row is repeated on each page."""
    table = table.trimmed()
    size, points = _fitted(table, room)
    widths, style = [int(each * 20) for each in points], CELL_STYLES[size].replace(" ", "")
    placings = [
        '<w:jc w:val="right"/>'
        if column.align is Align.RIGHT
        else f'<w:ind w:left="{20 * _indent(table, index)}"/>'
        for index, column in enumerate(table.columns)
    ]

    def row(cells: Sequence[str], *, heading: bool, keep: bool) -> str:
        written = []
        for placing, width, text in zip(placings, widths, cells, strict=True):
            lines = (f'<w:t xml:space="preserve">{escape(each)}</w:t>' for each in storable(text).split("\n"))
            low = '<w:vAlign w:val="bottom"/>' * heading
            written.append(
                f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{low}</w:tcPr>'
                f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" * keep}{placing}</w:pPr>'
                f"<w:r>{'<w:br/>'.join(lines)}</w:r></w:p></w:tc>"
            )
        whole = "<w:cantSplit/>" * (sum(map(len, cells)) < 1000)  # a row may be higher than a page
        return f"<w:tr><w:trPr>{whole}{'<w:tblHeader/>' * heading}</w:trPr>{''.join(written)}</w:tr>"

    last = len(table.rows) - (not table.note)
    return element(
        "tbl",
        inside=f'<w:tblPr><w:tblStyle w:val="{TABLE_STYLE}"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        '<w:tblLayout w:type="fixed"/><w:tblLook w:val="0620" w:firstRow="1"/></w:tblPr><w:tblGrid>'
        + "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        + "</w:tblGrid>"
        + row([column.heading for column in table.columns], heading=True, keep=True)
        + "".join(
            row(each, heading=False, keep=together and at < last) for at, each in enumerate(table.rows)
        ),
    )
