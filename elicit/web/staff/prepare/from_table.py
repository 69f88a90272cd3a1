"""Creating a study from a table of answers alone."""

import streamlit as st

from elicit.authoring.starting.from_table import Table, draft_from_table
from elicit.errors import Channel, ElicitError
from elicit.files.answer_table import TableOptions, plan_answer_table
from elicit.web import widgets
from elicit.web.intake import keep_reports
from elicit.web.staff.collect.layout import LayoutScreen, Seen, Trial
from elicit.web.staff.context import go
from elicit.workflow.core.access import Caller
from elicit.workflow.intake.from_table import create_from_table


def table_section(caller: Caller) -> None:
    file = st.file_uploader("A table of answers, as CSV or a spreadsheet", key=widgets.fresh("new-table"))
    if file is None:
        widgets.text(
            "You get a study with the table's questions and answers, ready for its analysis and report."
        )
        return
    content = file.getvalue()
    unit = st.text_input("The unit of its numbers, unless they are counts or ratings", width=400).strip()

    def try_out(options: TableOptions) -> Trial:
        try:
            draft = draft_from_table(Table(file.name, content, options, unit))
        except ElicitError as refusal:
            return Trial(refusal=str(refusal.on(Channel.APP)))
        return Trial(draft.people, notes=[each.on(Channel.APP) for each in draft.notes])

    def look(options: TableOptions) -> Seen:
        return Seen(plan_answer_table(content, file.name, options), None)

    st.subheader("The columns of a table")
    with st.container(border=True):
        options, settled = LayoutScreen(file.file_id, content, look, try_out, unit).show()
    name = st.text_input("A name for the study of these answers", width=400)
    consent = st.text_input(
        "Where did the experts give their consent?", placeholder="Such as: in the published study"
    )

    def create() -> None:
        made = create_from_table(caller, name, Table(file.name, content, options, unit), consent)
        keep_reports(made.study, made.reports)
        go("workbooks", made.study)

    if st.button("Create the study from the table", type="primary", disabled=not settled):
        widgets.act(
            create,
            'The study is created. You find its analysis under "Answers", and its report under "Export".',
        )
