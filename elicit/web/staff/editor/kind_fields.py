"""The fields of a question's kind. They follow from the kind's own keys and their types, so a new kind has them too."""

from typing import Any, get_args, get_origin

import streamlit as st

from elicit.authoring.editing import described, questions, typed
from elicit.authoring.editing.content import Place
from elicit.fields import alternatives, fields_of, schema_in
from elicit.study.kinds import KINDS
from elicit.web import widgets
from elicit.web.staff.editor import grids, plain_fields
from elicit.web.staff.editor.fields import Editor
from elicit.web.staff.editor.grids import Column


def titles() -> dict[str, str]:
    return {name: kind.title for name, kind in KINDS.items()}


def show(editor: Editor, place: Place, *, rare: bool) -> None:
    """Either the usual keys or the rare ones.

    A key that does not apply keeps its field for as long as it has a value, so that it can be cleared.
    """
    left = questions.keys_of_any_kind().intersection(editor.content.entries(place))
    classes = [*(kind.wording for kind in KINDS.values()), described.schema_at(editor.content, place)]
    owners = {key: schema for schema in classes for key in fields_of(schema)}
    keys = [*questions.keys_of_kind(editor.content, place), *sorted(left)]
    _fields(editor, place, {key: owners[key] for key in keys if fields_of(owners[key])[key].rare == rare})


def _fields(editor: Editor, place: Place, owners: dict[str, Any]) -> None:
    """`owners` has the class that describes each key."""
    types = {key: plain_fields.type_of(schema, key) for key, schema in owners.items()}
    tables = [
        key
        for key, kind in types.items()
        if isinstance(editor.content.get((*place, key)), dict) or get_origin(kind) is dict or schema_in(kind)
    ]
    wide = [key for key in owners if key not in tables and fields_of(owners[key])[key].refers_to]
    for key in wide:
        plain_fields.field(editor, (*place, key), owners[key])
    small = [key for key in owners if key not in (*tables, *wide)]
    for start in range(0, len(small), 2):
        for column, key in zip(st.columns(2), small[start : start + 2], strict=False):
            with column:
                plain_fields.field(editor, (*place, key), owners[key])
    for key in tables:
        about, kind = fields_of(owners[key])[key], types[key]
        widgets.text(about.editor_label, "strong")
        widgets.text(about.help, "quiet")
        if group := schema_in(kind):
            _fields(editor, (*place, key), dict.fromkeys(fields_of(group), group))
            continue
        names, values = (alternatives(each)[0] for each in get_args(kind) or (str, kind))
        heading, second = about.headings or ("Context", about.editor_label)
        grids.entries(
            editor,
            (*place, key),
            [Column(second, read=typed.read_text if values is str else typed.read_number)],
            heading=heading,
            name_of=typed.read_point if names is int else None if key == "options" else str,
            rename=questions.rename_option if key == "options" else None,
        )
