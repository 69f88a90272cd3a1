"""The doubtful matches of erased names: showing them before an erasure, and deciding on them after it."""

import streamlit as st

from elicit.report.tables.records import mention_table
from elicit.web import widgets
from elicit.web.staff.context import PageContext
from elicit.workflow.retention import erase, mentions


def show_mentions_ahead(context: PageContext, expert: str | None = None) -> None:
    if found := erase.mentions_ahead(context.caller, context.study, expert):
        widgets.text(
            "These words may be a name, or may mean something else. They stay as they are until you decide on "
            'them, on the page "Study".'
        )
        widgets.table(mention_table(found), personal=True)


def decide_on_mentions(context: PageContext) -> None:
    caller, study = context.caller, context.study
    if not (found := mentions.list_mentions(caller, study)):
        return
    st.warning("These words may be an erased expert's name. Tick those that are. This cannot be undone.")
    # The key changes with the list, so that a press never decides on a match that was not shown.
    with st.form(widgets.fresh(f"mentions:{study}:{hash(tuple(found))}")):
        ticked = [
            each.id
            for each in found
            if st.checkbox(widgets.literal(f"{each.context} ({each.place})"), key=f"mention:{each.id}")
        ]
        pressed = st.form_submit_button("Erase the ticked words, and keep the rest", type="primary")

    def decide() -> None:
        shown = [each.id for each in found]
        if not mentions.decide_mentions(caller, study, ticked, keep=shown).scrubbed:
            report_traces()

    if pressed:
        widgets.act(decide, "The doubtful matches are decided.")


def report_traces() -> None:
    widgets.notify(
        "Traces of the erased data remain in the database's files, which were in use. "
        "Ask the person who runs this app to scrub the database.",
        good=False,
    )
