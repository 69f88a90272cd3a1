"""A table as a file for a spreadsheet. It has the figures as they are shown, and users' text stays text."""

import re
from collections.abc import Sequence

from elicit.report.formatting import NONE
from elicit.report.table import Align, Table
from elicit.tables import excel_limits
from elicit.tables.writing import Content, Scalar, csv_bytes, tidy_workbook, workbook_bytes

_FIGURE = re.compile(
    r"[-+]?(?:0|[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d{0,14})(?P<fraction>(?:\.\d+)?(?:e-?\d{1,3})?)"
)


def _number(text: str) -> Scalar:
    if figure := _FIGURE.fullmatch(text):
        return (float if figure["fraction"] else int)(text.replace(",", ""))
    return None if text == NONE else text


def _content(table: Table) -> Content:
    shown = table.trimmed()
    rows = [
        [
            _number(text) if column.align is Align.RIGHT else text
            for column, text in zip(shown.columns, row, strict=True)
        ]
        for row in shown.rows
    ]
    return [column.heading for column in shown.columns], rows


def table_csv(table: Table) -> bytes:
    return csv_bytes(*_content(table))


def table_workbook(table: Table, notes: Sequence[str] = ()) -> bytes:
    """The title and the notes have a sheet of their own, so that the table can be sorted."""
    lines = [table.title, table.note, *notes, "The figures are rounded as they are on the page."]
    about: Content = (["Notes"], [[excel_limits.cut(line, excel_limits.CELL)] for line in lines if line])
    return workbook_bytes(tidy_workbook({"Table": _content(table), "About": about}))
