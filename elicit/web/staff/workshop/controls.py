"""The facilitator's buttons, which are the same on her own page and in the projector view."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from elicit.languages import ENGLISH, Language, for_later, phrase, speaking
from elicit.web import widgets
from elicit.workflow.core.access import Caller
from elicit.workflow.workshops import screen
from elicit.workflow.workshops.screen import Screen

REFRESH_SECONDS = 2
ANSWERED = for_later("Experts who have answered: {count}")


def buttons(caller: Caller, study: str, now: Screen) -> None:
    """Each button's key names the question, so a click cannot act on one that has come up since."""
    names = list(now.questionnaire.questions)
    current = now.question.id if now.question else ""
    place = names.index(current) if current else -1

    def show() -> None:
        if note := screen.show_answers(caller, study, current):
            st.session_state["screen note"] = (current, note)
        else:
            st.session_state.pop("screen note", None)

    def go(step: int) -> None:
        screen.put_on_screen(caller, study, names[place + step])

    with st.container(horizontal=True, key="screen-buttons"):
        actions: dict[Callable[[], None], bool] = {
            partial(go, -1): st.button("Previous question", key=f"previous:{current}", disabled=place < 1),
            partial(screen.hide_answers, caller, study) if now.revealed else show: st.button(
                "Hide the answers" if now.revealed else "Show the answers",
                key=f"reveal:{current}:{now.revealed}",
                type="primary",
                disabled=not current,
            ),
            partial(go, 1): st.button(
                "Next question" if current else "First question",
                key=f"next:{current}",
                disabled=place + 1 == len(names),
            ),
        }
    for action, pressed in actions.items():
        if pressed:
            widgets.act(action, "")
    about, note = st.session_state.get("screen note", ("", ""))
    if now.revealed and about == current:
        widgets.text(note, "quiet")


@st.fragment(run_every=REFRESH_SECONDS)
def live_count(
    caller: Caller, study: str, drawn: Screen, *, follow_all: bool, language: Language = ENGLISH
) -> None:
    """Keeps the count up to date, and draws the page again once the screen has changed.

    With `follow_all` it does so after any change to the study, which would disturb someone who is typing.
    """
    with widgets.guarded():
        now = screen.screen_of(caller, study)
        moved = (now.question, now.revealed) != (drawn.question, drawn.revealed)
        if moved or (follow_all and now.version != drawn.version):
            st.rerun()
        if now.question:
            with speaking(language):
                count = widgets.paragraph(phrase(ANSWERED, count=now.answered), "count strong")
            st.html(f'<div role="status">{count}</div>')
