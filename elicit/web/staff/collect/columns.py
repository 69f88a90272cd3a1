"""Showing how each uploaded table would be read, so that it can be put right before anything is stored."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePath

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from elicit.errors import ElicitError, quote
from elicit.files.answer_table import TableOptions
from elicit.files.answer_table.plan import Shape
from elicit.files.batch import Incoming, from_bytes, from_uploads
from elicit.files.workbook.reading import read_returned
from elicit.tables.spreadsheets import is_spreadsheet, read_sheets
from elicit.web import widgets
from elicit.web.staff.collect.layout import LayoutScreen, Seen, Trial
from elicit.web.staff.context import PageContext
from elicit.workflow.intake.collect import TEXT_SUFFIXES, Intake, ingest
from elicit.workflow.intake.collect_table import preview_table

MOST_SHOWN = 10  # among more tables, those with the same headings share their choices


@dataclass(frozen=True)
class _Table:
    key: str  # its upload, and its place in that
    name: str
    content: bytes


def column_section(context: PageContext, files: Sequence[UploadedFile]) -> tuple[TableOptions, bool]:
    """Return the user's choices, and whether nothing is left to ask."""
    tables = [table for file in files if context.info.open for table in _tables_in(file)]
    if not tables:
        return TableOptions(), True
    st.subheader("The columns of a table")
    groups: dict[object, list[_Table]] = {}
    for table in tables:
        groups.setdefault(table.key if len(tables) <= MOST_SHOWN else _headings(context, table), []).append(
            table
        )
    mapped, settled = dict[str, TableOptions](), []
    for group in groups.values():
        options, is_settled = _table(context, group)
        mapped |= {table.name: options for table in group if options != TableOptions()}
        settled.append(is_settled)
    for name in [name for name, count in Counter(each.name for each in tables).items() if count > 1]:
        if name in mapped:  # the choices would be followed in both
            widgets.error(
                f"Two tables are called {quote(name)}. Rename one, or upload them one after the other."
            )
            settled.append(False)
    return TableOptions(by_file=mapped), all(settled)


def _tables_in(file: UploadedFile) -> Iterator[_Table]:
    """The tables in an upload, also inside a zip or a mail. Between runs, only their positions are kept."""
    upload, key = [(file.name, file.getvalue())], f"tables:{file.file_id}"
    if key not in st.session_state:
        with st.spinner("Looking for tables", show_time=True):
            st.session_state[key] = {
                place for place, each in enumerate(from_uploads(upload)) if _is_table(each)
            }
    for place, each in enumerate(from_uploads(upload) if st.session_state[key] else ()):
        if place in st.session_state[key]:
            yield _Table(f"{file.file_id}:{place}", each.name, each.read())


def _is_table(file: Incoming) -> bool:
    try:
        content = file.read()
        if is_spreadsheet(content):
            return read_returned(read_sheets(content, file.name), file.name) is None
    except ElicitError:  # handing it in gives the reason
        return False
    return PurePath(file.name).suffix.lower() in TEXT_SUFFIXES


def _headings(context: PageContext, table: _Table) -> object:
    """A key that is equal for tables with the same columns, so that they can share the user's choices."""
    key = f"headings:{table.key}"
    if key not in st.session_state:
        st.session_state[key] = table.key
        with suppress(ElicitError):
            plan = preview_table(context.caller, context.study, table.name, table.content, TableOptions())[
                0
            ].plan
            if plan.shape is Shape.WIDE:
                st.session_state[key] = tuple((each.letter, each.heading, each.use) for each in plan.columns)
    return st.session_state[key]


def _table(context: PageContext, group: Sequence[_Table]) -> tuple[TableOptions, bool]:
    caller, study, file = context.caller, context.study, group[0]

    def look(options: TableOptions) -> Seen:
        return Seen(*preview_table(caller, study, file.name, file.content, options))

    def try_out(options: TableOptions) -> Trial:
        # Consent is asked for further down the page, and must not hide the other questions.
        trial = Intake(dry_run=True, consent="a trial", table=options)
        (report,) = ingest(caller, study, from_bytes(file.name, file.content), trial)
        if report.refused:
            return Trial(refusal=report.problems[0].message)
        return Trial(report.plan.people if report.plan else ())

    with st.container(border=True):
        more = f", and {len(group) - 1:,} more with the same columns" if group[1:] else ""
        widgets.text(f"{file.name}{more}", "strong")
        return LayoutScreen(file.key, file.content, look, try_out).show()
