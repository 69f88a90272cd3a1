"""The model's records: typed into a grid, or taken from a table."""

from functools import partial

import streamlit as st

from elicit.authoring.editing import records, typed
from elicit.authoring.editing.content import RECORDS, Content
from elicit.errors import Code, ElicitError
from elicit.report.tables.drafts import subject_table
from elicit.web import widgets
from elicit.web.staff.editor import grids
from elicit.web.staff.editor.fields import Editor


def show(editor: Editor) -> None:
    with editor.wide:  # the grid has too many columns for a part of the page
        _grid(editor)
    with st.expander("Add records from a table"):
        _upload(editor)
    if model := editor.checked.model:
        with st.expander("The names of the model's parts"):
            widgets.table(subject_table(model))


def _grid(editor: Editor) -> None:
    widgets.text(
        "A record is a count from real cases, or another study's figure, for one part of the model. Give its "
        "events with either cases or an exposure, or else give a value. The results are compared with it. "
        "It changes no answer and no safety level."
    )
    widgets.text(
        "If you give a count a weight above 0, updated figures are shown beside the panel's. Do so only if "
        "the cases are like yours and none went unreported, and write the reason.",
        "quiet",
    )
    column = partial(grids.column_of, editor.content, RECORDS)
    columns = [
        column("of", width=170),
        column("events", read=typed.read_whole, width=80),
        column("cases", read=typed.read_whole, width=80),
        column("exposure", read=typed.read_number, width=95),
        column("value", read=typed.read_formula, width=80),
        column("source", width=130),
        column("weight", read=typed.read_formula, width=80),
        column("reason", width=130),
        column("note", width=130),
        column("status", width=85),
        column("label", width=130),
    ]
    grids.entries(editor, RECORDS, columns)
    widgets.text(grids.HOW, "quiet")


def _upload(editor: Editor) -> None:
    file = st.file_uploader(
        "A workbook or a CSV file, with a row for each record",
        key=widgets.fresh("draft-records"),
        max_upload_size=25,
        disabled=editor.locked,
    )
    widgets.download("Template of the table", "records.xlsx", records.template)
    replacing = st.checkbox("Replace records that have the same name")
    left_out: list[str] = []

    def take(content: Content) -> None:
        if file is None:
            raise ElicitError("No file is chosen yet. Drop the table in the field above.", code=Code.NO_FILE)
        left_out.extend(records.take_records(content, file.getvalue(), file.name, replacing=replacing))

    def add() -> None:
        editor.space.change(take, "Took records from a table")
        editor.space.notes = left_out

    if st.button("Add the records", disabled=editor.locked):
        widgets.act(add, "")
