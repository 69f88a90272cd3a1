"""The fields for a round's deadline."""

from datetime import date
from functools import partial

import streamlit as st

from elicit.study.briefing import show_day
from elicit.web import widgets
from elicit.web.staff.context import PageContext
from elicit.web.staff.seen import seen
from elicit.workflow.rounds import deadlines


def deadline_field(
    label: str = "Deadline, if there is one", chosen: date | None = None, key: str | None = None
) -> date | None:
    # The field has no earliest day: if an earlier one were typed, Streamlit would silently keep the old value.
    return st.date_input(label, chosen, key=key, format="YYYY-MM-DD", width=260)


def deadline_section(context: PageContext) -> None:
    """For the open round."""
    caller, study = context.caller, context.study
    now = deadlines.current_deadline(caller, study)
    opened = seen(widgets.fresh(f"deadline:{study}"), {"deadline": now and now.isoformat()})
    deadline = deadlines.read_deadline(opened.shown["deadline"])
    with st.form(opened.key("form")):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            chosen = deadline_field("Deadline", deadline, opened.key("deadline"))
            save = st.form_submit_button("Save the deadline")
            remove = deadline is not None and st.form_submit_button("Remove it")
        widgets.text(
            "Experts see it at once. They can still answer after it, until you close the round.", "quiet"
        )
        if save or remove:
            chosen = None if remove else chosen
            opened.save(
                partial(deadlines.set_deadline, caller, study, chosen),
                f"The deadline is {show_day(chosen)}." if chosen else "The round has no deadline.",
            )
