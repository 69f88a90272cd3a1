"""Showing how each uploaded table would be read, so that it can be put right before anything is stored."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePath

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from elicit.errors import Channel, ElicitError, counted, quote
from elicit.files.answer_table import Preview, TableOptions
from elicit.files.answer_table.directions import SKIP
from elicit.files.answer_table.plan import PlannedColumn, Shape
from elicit.files.batch import Incoming, from_uploads
from elicit.files.workbook.reading import read_returned
from elicit.report.tables.reading_plan import plan_table, shortened
from elicit.study.question import Question
from elicit.tables.spreadsheets import is_spreadsheet, read_sheets
from elicit.web import widgets
from elicit.web.staff.context import PageContext
from elicit.workflow.intake.collect import TEXT_SUFFIXES
from elicit.workflow.intake.collect_table import preview_table

MOST_SHOWN = 10  # among more tables, those with the same headings share their choices
MOST_ASKED = 25  # at a time

_MEANINGS = {
    SKIP: "Leave it out",
    "expert": "Who answered",
    "consent": "Consent",
    "round": "The round",
    "comment": "Comments",
    "question": "Which question the row answers",
    "value": "The answer to the row's question",
}
_PARTS = {"low": "lowest", "best": "best", "high": "highest"}


@dataclass(frozen=True)
class _Table:
    key: str  # its upload, and its place in that
    name: str
    content: bytes


def column_section(context: PageContext, files: Sequence[UploadedFile]) -> tuple[TableOptions, bool]:
    """Return the user's choices, and whether the meaning of every column is known."""
    tables = [table for file in files if context.info.open for table in _tables_in(file)]
    if not tables:
        return TableOptions(), True
    st.subheader("The columns of a table")
    with st.container(horizontal=True):
        out_of = st.selectbox(
            "A table's values are out of",
            [None, 1, 100, 1000],
            format_func=lambda each: f"{each:,}" if each else "What each question asks",
            key=widgets.fresh("out of"),
        )
        has_sheets = any(is_spreadsheet(table.content) for table in tables)
        sheet = (
            st.text_input("The sheet, if several hold a table", key=widgets.fresh("sheet"))
            if has_sheets
            else ""
        )
    options = TableOptions(out_of=out_of, sheet=sheet or None)
    groups: dict[object, list[_Table]] = {}
    for table in tables:
        is_alone = len(tables) <= MOST_SHOWN
        groups.setdefault(table.key if is_alone else _headings(context, table, options), []).append(table)
    settled = [_table(context, group, options) for group in groups.values()]
    mapped = {
        table.name: replace(options, mapped=dict(chosen))
        for group in groups.values()
        if (chosen := _chosen(group[0]))
        for table in group
    }
    for name in [name for name, count in Counter(each.name for each in tables).items() if count > 1]:
        if name in mapped:  # the choices would be followed in both
            widgets.error(
                f"Two tables are called {quote(name)}. Rename one, or upload them one after the other."
            )
            settled.append(False)
    return replace(options, by_file=mapped), all(settled)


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


def _headings(context: PageContext, table: _Table, options: TableOptions) -> object:
    """A key that is equal for tables with the same columns, so that they can share the user's choices."""
    key = f"headings:{table.key}:{options.sheet}"
    if key not in st.session_state:
        st.session_state[key] = table.key
        with suppress(ElicitError):
            plan = preview_table(context.caller, context.study, table.name, table.content, options)[0].plan
            if plan.shape is Shape.WIDE:
                st.session_state[key] = tuple((each.letter, each.heading, each.use) for each in plan.columns)
    return st.session_state[key]


def _chosen(table: _Table) -> dict[str, str]:
    chosen: dict[str, str] = st.session_state.setdefault(f"columns:{table.key}", {})
    return chosen


def _name(column: PlannedColumn) -> str:
    return f"column {column.letter}" if column.letter else column.heading


def _title(column: PlannedColumn) -> str:
    return ": ".join(
        filter(None, (column.letter and f"Column {column.letter}", shortened(column.heading, 120)))
    )


def _table(context: PageContext, group: Sequence[_Table], options: TableOptions) -> bool:
    file, chosen = group[0], _chosen(group[0])
    with st.container(border=True):
        more = f", and {len(group) - 1:,} more with the same columns" if group[1:] else ""
        widgets.text(f"{file.name}{more}", "strong")
        try:
            preview, questions = preview_table(
                context.caller, context.study, file.name, file.content, replace(options, mapped=chosen)
            )
        except ElicitError as refusal:
            widgets.error(refusal.on(Channel.APP))
            if chosen:
                st.button("Undo my choices", key=f"undo:{file.key}", on_click=chosen.clear)
            return not chosen  # a file that is refused anyway must not hold up the others
        plan = plan_table(preview.plan, preview.samples)
        widgets.text(f"{plan.title}. Nothing is stored yet.", "quiet")
        widgets.table(plan, personal=True)
        if preview.fault:
            widgets.error(preview.fault.on(Channel.APP).message)
        _ask(file, preview, questions)
    return not preview.plan.unsure


def _ask(file: _Table, preview: Preview, questions: Mapping[str, Question]) -> None:
    chosen, unsure = _chosen(file), preview.plan.unsure
    if unsure:
        widgets.empty(f"Say what {counted(len(unsure), 'column')} of this table should be read as.")
    waiting = {_name(each) for each in unsure[:MOST_ASKED]}
    asked = [each for each in preview.plan.columns if _name(each) in waiting or _name(each) in chosen]
    for column in asked:
        _choose(file, column, _title(column), _meanings(column, preview, questions))
    rest = {_name(each): SKIP for each in unsure if each.letter not in preview.consent_codes}
    if rest and len(unsure) > 1:
        st.button("Leave out the rest", key=f"rest:{file.key}", on_click=chosen.update, args=(rest,))
    others = {_name(each): each for each in preview.plan.columns if each not in asked}
    name = st.selectbox(
        "Correct another column",
        list(others),
        index=None,
        format_func=lambda each: _title(others[each]),
        placeholder="Choose a column",
        key=f"other:{file.key}:{len(chosen)}",
    )
    if name in others:
        _choose(file, others[name], _title(others[name]), _meanings(others[name], preview, questions))


def _meanings(column: PlannedColumn, preview: Preview, questions: Mapping[str, Question]) -> dict[str, str]:
    shape, codes = preview.plan.shape, preview.consent_codes.get(column.letter, ())
    meanings = {f"consent:{code.lower()}": f"Consent, where {code} is Yes" for code in codes}
    meanings |= _MEANINGS if column.letter else {SKIP: _MEANINGS[SKIP]}
    if column.letter and shape is Shape.EXPERTS_IN_COLUMNS:
        return {SKIP: _MEANINGS[SKIP], "expert": "One expert's answers", "question": _MEANINGS["question"]}
    if column.letter and shape is Shape.LONG:
        return meanings | {
            part: f"The {word} estimate for the row's question" for part, word in _PARTS.items()
        }
    for name, question in questions.items():
        for part in question.parts:
            title = ", ".join(filter(None, (question.label, part.label)))
            meanings[f"{name}:{part.id}" if part.id else name] = (
                f"{title}: {shortened(question.text)} [{name}]"
            )
        if not column.letter and len(question.parts) > 1:
            meanings[name] = f"{question.label}, all its numbers [{name}]"
    return meanings


def _choose(file: _Table, column: PlannedColumn, label: str, meanings: Mapping[str, str]) -> None:
    chosen, name = _chosen(file), _name(column)
    key, listed = f"meaning:{file.key}:{name}", list(meanings)

    def keep() -> None:
        chosen.pop(name, None)
        if st.session_state[key]:
            chosen[name] = st.session_state[key]

    st.session_state[key] = chosen[name] if chosen.get(name) in meanings else None
    st.selectbox(
        widgets.literal(label),
        listed,
        index=None,
        format_func=meanings.__getitem__,
        placeholder="Choose what it holds",
        key=key,
        on_change=keep,
    )
