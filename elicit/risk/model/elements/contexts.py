"""The dimensions by which a model differs, and the confidence in each source. `scope` checks the contexts."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from elicit.errors import Code, quote
from elicit.risk.model.element import Element, ElementSheet, name_column
from elicit.risk.model.structure import CLASSES
from elicit.tables.sheets.columns import Column, Form, Layout
from elicit.yamlfile import KeyPath

if TYPE_CHECKING:
    from elicit.tables.sheets.book import Book
    from elicit.tables.sheets.drafts import Draft
    from elicit.tables.sheets.grid import Grid


def _read_pairs(book: "Book", section: KeyPath, grids: Sequence["Grid"]) -> None:
    for path, row in book.named(section, grids):
        name, column = row.grid.layout.columns
        book.entry(section, row.cell(name))
        book.take_as(path, row, column)
        if not row.cells(column):
            book.fault(row.cell(column), f"{quote(column.heading)} is empty. Fill it in.", Code.MISSING)


def _read_contexts(book: "Book", section: KeyPath, grids: Sequence["Grid"]) -> None:
    _read_pairs(book, section, grids)
    book.set_contexts(book.data.get("contexts", {}))


def _write_pairs(draft: "Draft", pairs: Mapping[str, Any]) -> None:
    for name, value in pairs.items():
        draft.add().set(draft.columns[0], name).set(draft.columns[1], value)


CONTEXT_SHEET = Layout(
    "Model contexts",
    "Cases for which a tree or parameter is repeated. To give a value for one of them, add a column with a heading "
    'such as "Probability @ night". The column with no @ then holds the value for all other contexts.',
    (
        _name := name_column("Dimension", "Such as time."),
        Column("Values", "", Form.NAMES, "Such as day; night"),
    ),
    (_name,),
    "dimensions?",
)

SOURCE_SHEET = Layout(
    "Sources",
    "The confidence in each source, which sets how uncertain its probabilities are in a simulation. "
    "If you list any source, list them all.",
    (
        _name := name_column("Source", "Such as expert or statistics."),
        Column(
            "Confidence", "", Form.NAME, "The confidence in its values.", {word: word for word in CLASSES}
        ),
    ),
    (_name,),
)

CONTEXTS = Element(sheet=ElementSheet(CONTEXT_SHEET, _read_contexts, _write_pairs))
SOURCES = Element(sheet=ElementSheet(SOURCE_SHEET, _read_pairs, _write_pairs))
