"""An expert's own workbook, their data, and withdrawing."""

import json
from dataclasses import asdict
from functools import partial

import streamlit as st

from elicit.report.tables.panel import own_answer_table, own_data_table
from elicit.study.assignment import Assignment
from elicit.web import widgets
from elicit.web.expert.briefing import offline_papers
from elicit.web.expert.navigation import lone_page
from elicit.web.intake import show_reports, take_in
from elicit.workflow.core.access import Caller
from elicit.workflow.intake import answering
from elicit.workflow.retention import erase


def _workbook(caller: Caller, follow_up: bool) -> bytes:
    return answering.my_workbook(caller, follow_up=follow_up).content()


def workbook_page(caller: Caller, assignment: Assignment) -> None:
    widgets.text(
        "Your workbook holds the same questions, and your answers so far. It needs no connection. "
        "Fill it in, save it, and upload it here."
    )
    for follow_up in [False] * assignment.open + [True] * bool(assignment.requests):
        label = "Download the follow-up" if follow_up else "Download my workbook"
        name = answering.my_workbook(caller, follow_up=follow_up).file_name
        widgets.download(label, name, partial(_workbook, caller, follow_up))
    file = st.file_uploader("Upload it again", key=widgets.fresh("own-workbook"), max_upload_size=25)
    if file is not None:
        take_in(caller, caller.study, [file])
    show_reports(caller.study, own=True)
    offline_papers(assignment.briefing)


def data_page(caller: Caller) -> None:
    held = answering.my_data(caller)
    widgets.text("This is all that the study holds about you. Only the facilitators can see it.")
    widgets.table(own_data_table(held))
    if held.answers:
        with st.expander(f"Every answer that you gave ({len(held.answers)})"):
            widgets.table(own_answer_table(held.answers))
    widgets.download(
        "Download a copy",
        "my-data.json",
        lambda: json.dumps(asdict(answering.my_data(caller)), indent=2, default=str).encode(),
    )
    st.header("Withdraw")
    widgets.text(
        "This erases your name, your address and all your answers and comments, and ends your link. "
        "It cannot be undone. Pooled results that were already worked out are kept. "
        "Someone who compares them with later results may be able to work out the answers that were erased."
    )
    if st.button("Withdraw and erase my data", disabled=not st.checkbox("I want to withdraw from the study")):
        erased = erase.withdraw(caller, caller.study)
        st.session_state.clear()
        st.session_state["withdrawn"] = erased
        st.rerun()


def farewell() -> bool:
    """Shown in place of the form, whose link is dead by now."""
    erased: erase.Erasure | None = st.session_state.get("withdrawn")
    if erased is not None:
        lone_page("farewell", "You have withdrawn")
        widgets.text("Your data is erased from the study, and your link no longer works.")
        if erased.leftovers or not erased.scrubbed:
            widgets.text(
                "Some may remain in mail, workbooks or backups. The facilitators are shown which, "
                "and asked to delete them."
            )
    return erased is not None
