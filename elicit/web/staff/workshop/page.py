"""The facilitator's own page during a workshop. It names nobody, in case the room can see it."""

from functools import partial
from urllib.parse import urlencode

import streamlit as st

from elicit.errors import Channel
from elicit.report import formatting
from elicit.web import widgets
from elicit.web.staff.context import PageContext
from elicit.web.staff.workshop import consensus, controls, projector
from elicit.workflow.core.access import Caller
from elicit.workflow.workshops import cards, screen
from elicit.workflow.workshops.screen import FEWEST_SHOWN, NOT_IN_THE_CONSENT, Screen


def page(context: PageContext) -> None:
    if context.info.finished:
        widgets.empty('The study is finished. Any consensus is listed under "Method".')
        return
    on_screen, agreeing, printing = st.tabs(["Screen", "Consensus", "Cards"])
    with printing:
        _cards(context)
    if not context.info.rounds:
        for tab in (on_screen, agreeing):
            with tab:
                context.lacks_round()
        return
    now = screen.screen_of(context.caller, context.study)
    questions = now.questionnaire.questions
    labels = {name: formatting.question_name(each) for name, each in questions.items()}
    with on_screen:
        _screen(context, now, labels)
    with agreeing:
        current = now.question.id if now.question else next(iter(labels))
        name = st.selectbox(
            "Question that was discussed",
            list(labels),
            list(labels).index(current),
            labels.__getitem__,
            key=f"discussed:{context.study}:{current}",
        )
        with widgets.guarded():
            consensus.record(context, questions[name])
        st.header("Recorded so far")
        with widgets.guarded():
            consensus.recorded(context)


def _screen(context: PageContext, now: Screen, labels: dict[str, str]) -> None:
    caller, study = context.caller, context.study
    st.link_button(
        "Open the projector view",
        f"?{urlencode({projector.PARAMETER: study})}",
        icon=":material/open_in_new:",
    )
    _consents(caller, study)
    names, current = ["", *labels], now.question.id if now.question else ""
    chosen = st.selectbox(
        "Question on the screen",
        names,
        names.index(current),
        lambda name: labels.get(name, "None"),
        key=widgets.fresh(f"on screen:{study}:{current}"),
    )
    if chosen != current:
        widgets.act(partial(screen.put_on_screen, caller, study, chosen or None), "")
    if now.question:
        widgets.text(now.question.premise, "premise")
        widgets.text(now.question.text, "strong")
    controls.live_count(caller, study, now, follow_all=False)
    controls.buttons(caller, study, now)


@st.fragment(run_every=2 * controls.REFRESH_SECONDS)
def _consents(caller: Caller, study: str) -> None:
    with widgets.guarded():
        consents = screen.screen_consents(caller, study)
        if consents.in_the_text:
            widgets.text(
                f"Experts who have agreed to the screen: {consents.agreed}. Said no: {consents.refused}. "
                f"Not yet replied: {consents.no_reply}. Only the answers of those who have agreed are "
                f"shown, and only once there are at least {FEWEST_SHOWN}.",
                "quiet",
            )
        else:
            st.warning(widgets.literal(NOT_IN_THE_CONSENT))


def _cards(context: PageContext) -> None:
    base = widgets.own_address()
    widgets.text(
        "Each card has one expert's name, and their personal link as a QR code. Open the file in a browser, "
        "print it and cut the cards out. Give each card to its expert alone, and delete the file."
    )
    if warning := cards.address_warning(base, Channel.APP):
        st.warning(widgets.literal(warning))
    if screen.screen_consents(context.caller, context.study).invited:
        widgets.download(
            "Download the cards",
            cards.FILE_NAME,
            lambda: cards.cards_file(context.caller, context.study, base=base)[0],
            primary=True,
        )
    else:
        widgets.empty('Nobody is invited yet. Invite the experts under "Panel".')
