"""Workbooks out and in, and the problems found in them."""

import streamlit as st

from elicit.web import widgets
from elicit.web.intake import show_reports, take_in
from elicit.web.staff.collect.columns import column_section
from elicit.web.staff.collect.problems import problem_section
from elicit.web.staff.context import PageContext
from elicit.workflow.experts.invite import members
from elicit.workflow.intake.collect import Intake
from elicit.workflow.rounds import handing_out


def page(context: PageContext) -> None:
    caller, study = context.caller, context.study
    if context.info.finished:
        widgets.empty("The study is finished, and takes no more answers.")
        return
    if context.lacks_round():
        return
    st.header("Send out")
    if context.info.open and members(caller, study):
        widgets.text(
            "Each expert has their own workbook, which is named after their pseudonym. The mail drafts "
            'under "Panel" have these attached already. If the download has a folder "papers", send its '
            "PDFs with the workbooks."
        )
        widgets.download(
            "Download all workbooks",
            f"workbooks-round-{context.info.rounds}.zip",
            lambda: handing_out.zipped_workbooks(caller, study),
        )
    else:
        widgets.empty("You can download the workbooks once you have invited the experts and opened a round.")
    st.header("Take in")
    files = st.file_uploader(
        "Returned workbooks, mails (.eml), a zip of them, or a table of answers",
        accept_multiple_files=True,
        key=widgets.fresh("returned"),
    )
    options, settled = column_section(context, files)
    with st.expander("Consent given elsewhere"):
        consent = st.text_input("If a file lacks consent: where was it given?", key=widgets.fresh("consent"))
    with st.container(horizontal=True):
        store, trial = (
            st.button("Store the answers", type="primary", disabled=not (files and settled)),
            st.button("Try without storing", disabled=not files),
        )
    if store or trial:
        take_in(caller, study, files, Intake(trial, consent or None, options))
    show_reports(study)
    problem_section(context)
