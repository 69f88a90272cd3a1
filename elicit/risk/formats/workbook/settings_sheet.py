"""The sheet "Model", with one row for each setting of the model and of its single sections."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from elicit.errors import Code, Fault, InputError, quote, suggest
from elicit.fields import hints_of, schema_in
from elicit.risk.formats.workbook.values import read_value, write_value
from elicit.risk.model.element import LABEL, ElementSheet
from elicit.risk.model.schema import ModelFile
from elicit.tables.cells import Cell, fold
from elicit.tables.sheets.book import Book
from elicit.tables.sheets.columns import Column, Form, Layout, columns_of, plain_words
from elicit.tables.sheets.drafts import Draft
from elicit.tables.sheets.grid import Grid, Row, is_filled
from elicit.yamlfile import UPGRADE, KeyPath

FORMAT = 1

SETTING = Column("Setting", "", Form.NAME)
SETTING_VALUE = Column("Value", "", Form.VALUE, width=48)
MEANING = Column("Meaning", "", Form.PROSE, widest=70)
LAYOUT = Layout(
    "Model",
    "The title and other settings. An empty value takes the default.",
    (SETTING, SETTING_VALUE, MEANING),
    (SETTING, SETTING_VALUE),
    "model settings?",
)
WORKBOOK_FORMAT = Column("Workbook format", "", Form.NUMBER, "Leave this as it is.", also=("format",))
MODEL_NOTE = Column("Note", "notes", Form.PROSE, "Shown with every result. Add a row for each note.")


def _section(key: str, shape: type) -> tuple[Column, ...]:
    title = key.replace("_", " ").capitalize()
    listed = columns_of(shape, ..., replace(LABEL, rare=True, also=()))
    return tuple(replace(column, heading=f"{title}: {column.heading.lower()}") for column in listed)


SETTINGS: dict[tuple[str, ...], tuple[Column, ...]] = {
    (): columns_of(ModelFile, without=("format", MODEL_NOTE.key)),
    **{
        (key,): _section(key, shape)
        for key, hint in hints_of(ModelFile).items()
        if (shape := schema_in(hint))
    },
}


def _read(book: Book, _section: KeyPath, grids: Sequence[Grid]) -> None:
    listed = [(section, column) for section, columns in SETTINGS.items() for column in columns]
    listed += [((), WORKBOOK_FORMAT), ((), MODEL_NOTE)]
    known = {plain_words(words): each for each in listed for words in (each[1].heading, *each[1].also)}
    book.headings |= {(*section, column.key): column.heading for section, column in listed}
    empty, seen = dict[KeyPath, str](), set[KeyPath]()
    for row in (row for grid in grids for row in grid.rows):
        row.mark_read(MEANING)
        name, cell = book.name(row, SETTING), row.cell(SETTING_VALUE)
        row.mark_read(SETTING_VALUE)
        if name is None:
            continue
        if plain_words(name) not in known:
            _unknown_setting(book, row, name, [column.heading for _, column in listed])
            continue
        section, column = known[plain_words(name)]
        path = (*section, column.key)
        if not is_filled(cell):
            empty[path] = cell.place
        elif path in seen and column is not MODEL_NOTE:
            book.fault(cell, f"{quote(name)} is set twice. Remove one of the rows.", Code.DUPLICATE)
        else:
            seen.add(path)
            _setting(book, path, column, cell)
    book.places = empty | book.places


def _unknown_setting(book: Book, row: Row, name: str, headings: list[str]) -> None:
    cell = row.cell(SETTING)
    if get_close_matches(fold(name)[:100], map(fold, headings), cutoff=0.82):
        book.fault(cell, f"{quote(name)} is not a setting. {suggest(name, headings)}", Code.UNKNOWN_NAME)
    else:
        message = f"{quote(name)} is not a setting of a model, and its row is left out."
        book.left_out.append(Fault(cell.place, message, Code.UNKNOWN_NAME))


def _setting(book: Book, path: KeyPath, column: Column, cell: Cell) -> None:
    try:
        value = read_value(column, cell)
    except InputError as error:
        book.add_faults(*error.faults)
        return
    if column is MODEL_NOTE:
        book.data.setdefault("notes", []).append(value)
    elif column is not WORKBOOK_FORMAT:
        book.put(path, value, cell)
    elif value > FORMAT:
        message = f"The workbook has format {value:g}, but this release reads only up to format {FORMAT}."
        raise InputError(Fault(cell.place, message, Code.NEWER_RELEASE).with_remedy(UPGRADE))


def _write(draft: Draft, file: ModelFile) -> None:
    def add(column: Column, value: Any) -> None:
        if value is not None or not column.rare:
            line = draft.add().write(SETTING, column.heading).write(MEANING, column.advice, look="faint")
            line.write(SETTING_VALUE, None if value is None else write_value(column, value))

    for section, columns in SETTINGS.items():
        entry = getattr(file, section[0]) if section else file
        for column in columns:
            value = getattr(entry, column.key, None)
            add(column, None if value == getattr(type(entry), column.key, None) else value)
        for note in () if section else file.notes or [""]:
            add(MODEL_NOTE, note if file.notes else None)
    add(WORKBOOK_FORMAT, FORMAT)


def has_only_the_format(grid: Grid) -> bool:
    filled = [row for row in grid.rows if row.cells(SETTING_VALUE)]
    return all(row.cell(SETTING).text == WORKBOOK_FORMAT.heading for row in filled)


SHEET = ElementSheet(LAYOUT, _read, _write)
