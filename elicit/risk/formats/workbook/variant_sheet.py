"""The sheet "Variants", with one row for each entry that a variant changes."""

from collections.abc import Mapping, Sequence
from typing import Any

from elicit.errors import InputError
from elicit.risk.model.element import ElementSheet, name_column
from elicit.tables import nested
from elicit.tables.sheets.book import Book
from elicit.tables.sheets.columns import Column, Form, Layout
from elicit.tables.sheets.drafts import Draft
from elicit.tables.sheets.grid import Grid, is_filled
from elicit.yamlfile import KeyPath

VARIANT = name_column("Variant", "A named set of changes to the model.")
WHERE = Column(
    "Where", "", Form.NAME, "The steps to the entry, such as parameters > leaks > value", widest=70
)
NEW_VALUE = Column("Value", "", Form.VALUE, "The new value, or (removed).")
LAYOUT = Layout(
    "Variants",
    "One row for each change that a variant makes.",
    (VARIANT, WHERE, NEW_VALUE),
    (VARIANT,),
    rare=True,
)


def _read(book: Book, section: KeyPath, grids: Sequence[Grid]) -> None:
    for name, row in book.grouped(grids, VARIANT):
        entry = book.entry(path := (*section, name), row.cell(VARIANT))
        where, cell = row.cell(WHERE), row.cell(NEW_VALUE)
        row.mark_read(WHERE)
        row.mark_read(NEW_VALUE)
        if is_filled(where) or is_filled(cell):
            try:
                nested.insert(entry, steps := nested.read_steps(where), nested.read_value(cell), where.place)
            except InputError as error:
                book.add_faults(*error.faults)
            else:
                book.places[(*path, *steps)] = cell.place


def _write(draft: Draft, variants: Mapping[str, Mapping[str, Any]]) -> None:
    for name, changes in variants.items():
        for where, entry in nested.flattened(changes) if changes else [(None, None)]:
            draft.add().set(VARIANT, name).write(WHERE, where).write(NEW_VALUE, entry)


SHEET = ElementSheet(LAYOUT, _read, _write)
