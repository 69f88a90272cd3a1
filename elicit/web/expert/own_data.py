"""An expert's own workbook, their data, and withdrawing."""

import json
from dataclasses import asdict
from functools import partial

import streamlit as st

from elicit.languages import phrase, spoken
from elicit.report.tables.panel import own_answer_table, own_data_table
from elicit.study.assignment import Assignment
from elicit.tables.excel_limits import sheet_name
from elicit.tables.writing import Content, tidy_workbook, workbook_bytes
from elicit.web import widgets
from elicit.web.expert.briefing import offline_papers
from elicit.web.expert.language import remember
from elicit.web.expert.navigation import lone_page
from elicit.web.expert.returning import show_reports, take_in
from elicit.workflow.core.access import Caller
from elicit.workflow.intake import answering
from elicit.workflow.retention import erase


def _workbook(caller: Caller, follow_up: bool) -> bytes:
    return answering.my_workbook(caller, follow_up=follow_up).content()


def workbook_page(caller: Caller, assignment: Assignment) -> None:
    widgets.text(
        phrase(
            "Your workbook holds the same questions, and your answers so far. It needs no connection. "
            "Fill it in, save it, and upload it here."
        )
    )
    for follow_up in [False] * assignment.open + [True] * bool(assignment.requests):
        label = phrase("Download the follow-up") if follow_up else phrase("Download my workbook")
        name = answering.my_workbook(caller, follow_up=follow_up).file_name
        widgets.download(label, name, partial(_workbook, caller, follow_up))
    file = st.file_uploader(
        widgets.literal(phrase("Upload it again")), key=widgets.fresh("own-workbook"), max_upload_size=25
    )
    if file is not None:
        take_in(caller, file)
    show_reports(caller, assignment)
    offline_papers(assignment.briefing)


def data_workbook(caller: Caller) -> bytes:
    held, sheets = answering.my_data(caller), dict[str, Content]()
    for table in (own_data_table(held), own_answer_table(held.answers)):
        sheets[sheet_name(table.title, list(sheets))] = ([each.heading for each in table.columns], table.rows)
    book = tidy_workbook(sheets)
    for sheet in book.worksheets:
        sheet.sheet_view.rightToLeft = spoken().right_to_left
    return workbook_bytes(book)


def data_page(caller: Caller) -> None:
    held = answering.my_data(caller)
    widgets.text(
        phrase(
            "This is what the study holds about you. The facilitators can see it. "
            "Ask them if you also want their notes on your answers."
        )
    )
    widgets.table(own_data_table(held))
    if held.answers:
        with st.expander(
            widgets.literal(phrase("Every answer that you gave ({count})", count=len(held.answers)))
        ):
            widgets.table(own_answer_table(held.answers))
    widgets.download(phrase("Download it as a workbook"), "my-data.xlsx", partial(data_workbook, caller))
    widgets.download(
        phrase("Download a copy for programs (JSON)"),
        "my-data.json",
        lambda: json.dumps(asdict(answering.my_data(caller)), indent=2, default=str).encode(),
    )
    st.header(widgets.literal(phrase("Withdraw")))
    widgets.text(
        phrase(
            "This erases your name, your address and all your answers and comments, and ends your link. "
            "It cannot be undone. Pooled results that were already calculated are kept. "
            "Someone who compares them with later results may be able to find the answers that were erased."
        )
    )
    if st.button(
        widgets.literal(phrase("Withdraw and erase my data")),
        disabled=not st.checkbox(widgets.literal(phrase("I want to withdraw from the study"))),
    ):
        erased = erase.withdraw(caller, caller.study)
        st.session_state.clear()
        st.session_state["withdrawn"] = erased
        remember(spoken())
        st.rerun()


def has_withdrawn() -> bool:
    return "withdrawn" in st.session_state


def farewell() -> None:
    """Shown in place of the form, whose link is dead by now."""
    erased: erase.Erasure = st.session_state["withdrawn"]
    lone_page("farewell", phrase("You have withdrawn"))
    widgets.text(phrase("Your data is erased from the study, and your link no longer works."))
    if erased.leftovers or not erased.scrubbed:
        widgets.text(
            phrase(
                "Some may remain in mail, workbooks or backups. The facilitators are shown which, "
                "and asked to delete them."
            )
        )
