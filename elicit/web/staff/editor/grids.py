"""Tables that are edited as in a spreadsheet. Every column is text, since a number column changes "0,5" unasked.

A grid keeps the rows that it was first given, so that it keeps its cursor while each change is saved.
"""

import copy
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd
import streamlit as st

from elicit.authoring.editing import typed
from elicit.authoring.editing.content import Content, Place, new_name
from elicit.authoring.editing.described import about_at
from elicit.authoring.editing.places import describe
from elicit.errors import Channel, Code, ElicitError, in_a_sentence, quote
from elicit.web import widgets
from elicit.web.staff.editor.fields import SHORT_NAME, Editor, fingerprint, show_refusals
from elicit.web.staff.editor.workspace import Field

Row = dict[str, Any]  # a text under each column's heading. Any other key is the row's own, and is not shown
# Stores a changed row. It takes the old and the new row, either of which may be None, and may return the row's name.
WriteRow = Callable[[Content, Row | None, Row | None], str | None]

BY_CONTEXT = "(by context)"
HOW = (
    "Click the last line to add a row. You can paste rows from a spreadsheet. "
    "To remove a row, tick it at its left edge and press Delete."
)
_STORED = "stored as"  # in a row whose name was made or tidied
_UNTOUCHED: dict[str, Any] = {"edited_rows": {}, "added_rows": [], "deleted_rows": []}


@dataclass(frozen=True)
class Column:
    """`key` names the value inside each entry that the column shows. If it is None, the entry itself is shown."""

    heading: str
    key: str | None = None
    read: Callable[[str], Any] = typed.read_text
    width: Literal["small", "medium", "large"] | int | None = None
    help: str | None = None
    choices: Sequence[str] | None = None
    fixed: bool = False


def column_of(content: Content, section: Place, key: str, **more: Any) -> Column:
    """The column for a key of a section's entries, with the key's label and help."""
    about = about_at(content, (*section, "", key))
    return Column(about.editor_label, key, **{"help": about.help or None, **more})


@dataclass
class _Memory:
    first: list[Row]
    saved: list[Row | None]  # each of the first rows and of the added ones, as the draft has it
    added: list[Row]


def grid(
    editor: Editor,
    place: Place,
    columns: Sequence[Column],
    read: Callable[[Content], list[Row]],
    write: WriteRow,
    *,
    grows: bool = True,
    name: str = "",
) -> None:
    rows, change = read(editor.content), f"Changed {describe(editor.content, place)}"
    headings, first = [column.heading for column in columns], columns[0].heading

    def save(field: Field, state: Mapping[str, Any]) -> None:
        memory: _Memory = field.memory
        now = _rows_now(memory, state, headings)
        content, saved = field.seen.content.copy(), list(memory.saved)
        # Removals come first, so that a name which they free can be used at once.
        for index in sorted(range(len(now)), key=lambda each: now[each] is not None):
            row, before = now[index], saved[index]
            if row and before and row[first] == before[first] and _STORED in before:
                row = row | {_STORED: before[_STORED]}
            if row == before:
                continue
            try:
                name = write(attempt := content.copy(), _as_stored(before, first), _as_stored(row, first))
            except ElicitError as error:
                words = next(filter(None, ((row or {}).get(each) for each in headings)), "")
                field.refusals.append(f"The row {quote(words)} is not saved. {error.on(Channel.APP)}")
            else:
                is_made = row and name not in (None, row[first])
                content, saved[index] = attempt, row | {_STORED: name} if row and is_made else row
        if editor.space.store_field(field, content, change):
            memory.saved, field.shown = saved, read(content)
            if _as_read([_as_stored(each, first) for each in saved], headings) != _as_read(
                field.shown, headings
            ):
                field.shown = None  # another row has followed the change, which the grid must show
                editor.space.errors += field.refusals

    field = editor.space.bind(
        repr((place, name, "grid")),
        rows,
        save,
        held=_UNTOUCHED,
        look=fingerprint([(column.heading, column.choices) for column in columns]),
    )
    field.memory = field.memory or _Memory(rows, list(rows), [])
    with st.container(key=f"grid-{name or place[-1]}", gap="xsmall"):
        st.data_editor(
            pd.DataFrame(field.memory.first, columns=headings, dtype="string"),
            column_config={column.heading: _config(column) for column in columns},
            hide_index=True,
            num_rows="dynamic" if grows and not editor.locked else "fixed",
            height="content" if len(field.memory.first) < 16 else 600,
            placeholder="",
            **editor.options(field),
        )
        show_refusals(field)
        if made := [row[_STORED] for row in field.memory.saved if row and _STORED in row]:
            widgets.text(
                f"Saved under the short {'names' if made[1:] else 'name'} {in_a_sentence(made)}.", "quiet"
            )


def _as_stored(row: Row | None, first: str) -> Row | None:
    return row and row | {first: row.get(_STORED, row[first])}


def _as_read(rows: Sequence[Row | None], headings: Sequence[str]) -> list[list[str]]:
    """The rows in a standard form, so that 0,5 and 0.5 compare as equal."""

    def cell(text: str) -> str:
        with suppress(ElicitError):
            return typed.show(typed.read_value(typed.read_source(text) or ""))
        return text

    return sorted([cell(row[heading]) for heading in headings] for row in rows if row)


def _config(column: Column) -> Any:
    common: dict[str, Any] = {"width": column.width, "help": column.help, "disabled": column.fixed or None}
    if column.choices is None:
        return st.column_config.TextColumn(**common)
    return st.column_config.SelectboxColumn(options=list(column.choices), **common)


def _rows_now(memory: _Memory, state: Mapping[str, Any], headings: Sequence[str]) -> list[Row | None]:
    """The grid's rows, each at the place that it has in `memory.saved`. An empty or a deleted row is None."""

    def texts(cells: Mapping[str, Any]) -> Row:
        return {key: str(cells[key] or "").strip() for key in headings if key in cells}

    rows: list[Row | None] = [
        None if index in state["deleted_rows"] else row | texts(state["edited_rows"].get(str(index), {}))
        for index, row in enumerate(memory.first)
    ]
    added = [dict.fromkeys(headings, "") | texts(cells) for cells in state["added_rows"]]
    earlier, memory.added = memory.added, added
    kept = memory.saved[len(rows) :][: len(earlier)]
    gone = [each for each in memory.saved[len(rows) + len(earlier) :] if each]
    if len(added) < len(earlier):
        # The browser closes the gap of an added row that is deleted. That row moves to the end here.
        waiting, staying = list(added), []
        for row, saved in zip(earlier, kept, strict=True):
            if waiting and row == waiting[0]:
                staying.append(saved)
                waiting.pop(0)
            elif saved:
                gone.append(saved)
        kept = staying
    memory.saved = [*memory.saved[: len(rows)], *kept, *[None] * (len(added) - len(kept)), *gone]
    listed = [*rows, *added, *[None] * len(gone)]
    return [row if row and any(row[key] for key in headings) else None for row in listed]


def entries(
    editor: Editor,
    place: Place,
    columns: Sequence[Column],
    *,
    heading: str = SHORT_NAME,
    taken: Callable[[Content], set[str]] | None = None,
    rename: Callable[[Content, Place, str], Place] | None = None,
    name_of: Callable[[str], str] | None = None,
    usual: Mapping[str, Any] | None = None,
    names: Sequence[str] | None = None,
) -> None:
    """A grid of named entries. With `name_of`, the names are not short names, and that function reads them.

    The `usual` entries hold for as long as the draft has none of its own. With `names`, a name is chosen from those.
    """

    def with_usual(content: Content) -> Content:
        if usual and content.get(place) is None:
            content.put(place, copy.deepcopy(usual))
        return content

    def at(name: str, column: Column) -> Place:
        return (*place, name, column.key) if column.key else (*place, name)

    def read(content: Content) -> list[Row]:
        content = with_usual(content.copy()) if usual else content
        return [
            {heading: name, **{column.heading: shown(content.get(at(name, column))) for column in columns}}
            for name in content.entries(place)
        ]

    def write(content: Content, before: Row | None, after: Row | None) -> str | None:
        others = set(with_usual(content).entries(place)) | (taken(content) if taken else set())
        old = before[heading] if before else None
        if after is None:
            content.put((*place, old), None)
            content.put(place, content.entries(place) or ({} if usual else None))
            return None
        name: str = after[heading]
        if name != old and (old is None or rename is None):
            name = name_of(name) if name_of else new_name(name, after[columns[0].heading], others)
            if name in others:
                raise ElicitError(f"{quote(name)} has a row already. Change that one.", code=Code.DUPLICATE)
        if old is None:
            content.put(place, content.entries(place) | {name: {} if columns[0].key else None})
        elif name != old:
            name = (rename or Content.rekey)(content, (*place, old), name)[-1]
        for column in columns:
            if before is None or before[column.heading] != after[column.heading]:
                value = column.read(after[column.heading])
                if column.key:
                    content.put(at(name, column), value)
                else:
                    content.put(place, content.entries(place) | {name: value})
        return name

    choices = None if names is None else list(dict.fromkeys([*names, *editor.content.entries(place)]))
    grid(editor, place, [Column(heading, choices=choices, width=140), *columns], read, write)


def shown(value: Any) -> str:
    return BY_CONTEXT if isinstance(value, dict) else typed.show(value)
