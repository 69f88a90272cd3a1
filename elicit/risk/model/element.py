"""What a kind of model element defines: its names, its parts, its checks and its sheet.

Each module in `elements` has the classes of its entries and an `Element`. The annotation of a key in `schema.ModelFile`
names the element, and each function here is then given the value of that key.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from elicit.risk.model.entries import Entry
from elicit.risk.model.scope import Scope
from elicit.risk.model.structure import Part, Structure
from elicit.shapes import Shape
from elicit.tables.sheets.columns import Column, Form, Layout, column_of
from elicit.yamlfile import KeyPath

if TYPE_CHECKING:  # evaluating a model file must not load the readers of spreadsheets
    from elicit.tables.sheets.book import Book
    from elicit.tables.sheets.drafts import Draft
    from elicit.tables.sheets.grid import Grid

A_NAME = "A name starts with a letter, and has only letters, digits, _ and -."
LABEL = column_of(Entry, "label")

TREE = Column(
    "Tree", "", Form.NAME, f"The fault tree that the row belongs to. {A_NAME}", also=("fault tree",)
)


def name_column(heading: str, advice: str, *also: str) -> Column:
    return Column(heading, "", Form.NAME, advice, also=("name", "id", *also))


def read_rows(book: "Book", section: KeyPath, grids: Sequence["Grid"]) -> None:
    """Read one entry from each row. The first column names it."""
    for path, row in book.named(section, grids):
        book.entry(path, row.cell(row.grid.layout.columns[0]))
        book.take(path, row, row.grid.layout.keyed)


def write_rows(draft: "Draft", entries: Mapping[str, Shape]) -> None:
    for name, entry in entries.items():
        draft.add().set(draft.layout.columns[0], name).take(entry, draft.layout.keyed)


class ElementSheet(NamedTuple):
    layout: Layout
    read: Callable[["Book", KeyPath, Sequence["Grid"]], None] = read_rows
    write: Callable[["Draft", Any], None] = write_rows


class Element(NamedTuple):
    """Every element declares its names. Then each expands into parts, in every context. The checks come last."""

    declare: Callable[[Any, Scope], None] = lambda entries, scope: None
    expand: Callable[[Any, Scope], Iterable[Part]] = lambda entries, scope: ()
    check: Callable[[Any, Scope, Structure], None] = lambda entries, scope, structure: None
    sheet: ElementSheet | None = None
