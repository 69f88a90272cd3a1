"""The facilitator's first page: what needs doing now."""

import streamlit as st

from elicit.study.briefing import show_day
from elicit.web import widgets
from elicit.web.staff import cache
from elicit.web.staff.context import PageContext, go
from elicit.web.staff.editor.page import remind_of_draft
from elicit.workflow.results.status import Area, last_trend, status

_BUTTONS = {Area.RESULTS: "Export", Area.STUDY: "Study"}


def page(context: PageContext) -> None:
    caller, info = context.caller, context.info
    is_closed = info.rounds and not (info.open or info.finished)
    trend = cache.cached(context, "last trend", lambda: last_trend(caller, info.name)) if is_closed else None
    with st.spinner("Working it out"):
        found = status(caller, info.name, trend)
    remind_of_draft(context)
    st.header("What needs doing now")
    for number, task in enumerate(found.tasks):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            widgets.text(task.text)
            label = f"Go to {_BUTTONS.get(task.area, task.area.capitalize())}"
            st.button(
                label,
                key=f"task-{number}",
                on_click=go,
                args=(task.area.value,),
                type="secondary" if number else "primary",
            )
    st.header(f"Round {found.study.rounds}" if found.study.rounds else "The panel")
    widgets.text(f"The deadline is {show_day(found.deadline)}." if found.deadline else "")
    figures = {
        "Invited": found.invited,
        **({"Not asked": found.not_asked} if found.not_asked else {}),
        "Under way": found.started,
        "Finished": found.finished,
        "Problems": found.problems,
        "Open flags": found.flags,
        "Awaiting reply": found.follow_ups,
    }
    with st.container(horizontal=True):
        for label, number in figures.items():
            st.metric(label, number, border=True, width=140)
