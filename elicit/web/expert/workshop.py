"""An expert's pages in a workshop: the question on the screen, and whether their numbers may be shown there."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from elicit.languages import for_later, phrase, speaking
from elicit.study.assignment import Assignment
from elicit.study.workshops.consent import SCREEN_CONSENT, SCREEN_QUESTION
from elicit.web import widgets
from elicit.web.expert import briefing, fields, navigation, sheets
from elicit.workflow.core.access import Caller
from elicit.workflow.workshops import taking_part
from elicit.workflow.workshops.taking_part import MyWorkshop

_CONSENT_STEP = "screen-consent"
_REPLIES = {
    True: for_later("You have agreed. You can change your mind here at any time."),
    False: for_later(
        "You have said no, so your numbers are not shown. You can change your mind here at any time."
    ),
}
# Seconds between two looks at the screen: while a question is on it, and before that.
_OFTEN, _SELDOM = 3, 10

Page = tuple[str, str, Callable[[], None]]  # a step's id, its title, and what draws it


def _step_of(question: str) -> str:
    return f"screen:{question}"


class Workshop:
    """The phone never turns the page by itself, since that could lose what is being typed."""

    def __init__(
        self, caller: Caller, assignment: Assignment, sheet: fields.Sheet, changed: Callable[[], None]
    ) -> None:
        self.caller, self.assignment, self.sheet, self.changed = caller, assignment, sheet, changed
        self.state = (
            taking_part.my_workshop(caller) if assignment.consented else MyWorkshop(False, None, None)
        )

    def pages(self, usual: str) -> list[Page]:
        """`usual` is the step that the expert would start at, were there no workshop."""
        pages: list[Page] = []
        if question := self._question(self.state):
            pages.append(
                (
                    _step_of(question),
                    phrase("The question on the screen"),
                    partial(self._answer, question, usual),
                )
            )
        if self.state.shows_answers or self.state.consent:
            onwards = _step_of(question) if question else usual
            pages.append((_CONSENT_STEP, phrase("The workshop's screen"), partial(self._consent, onwards)))
        return pages

    def landing(self) -> str | None:
        """A follow-up comes first, since its letter leads here and a question may stay on the screen for days."""
        return None if self.assignment.requests else self._due(self.state)[0] or None

    def signpost(self, step: str) -> None:
        """A button to the question on the screen, which appears by itself. Other studies send no such requests."""
        if self.state.shows_answers or self._question(self.state):
            st.fragment(self._signpost, run_every=_OFTEN if self.state.question else _SELDOM)(step)

    def _signpost(self, step: str) -> None:
        with speaking(self.assignment.language), widgets.guarded():
            target, label = self._due(taking_part.my_workshop(self.caller), step)
            button = navigation.button(label, target, "primary") if target not in ("", step) else ""
            st.html(f'<div class="signpost" role="status">{button}</div>')
        widgets.redraw_if_due()

    def _question(self, state: MyWorkshop) -> str | None:
        return state.question if self.assignment.open else None

    def _due(self, state: MyWorkshop, step: str = "") -> tuple[str, str]:
        """The step that the workshop calls for, and the label of a button to it."""
        if state.shows_answers and state.consent is None and (state.question or not step):
            return _CONSENT_STEP, phrase("Say whether your numbers may be shown")
        question = self._question(state)
        if not question:
            return "", ""
        at_another = step.startswith(_step_of(""))
        return _step_of(question), phrase("Go to the new question on the screen") if at_another else phrase(
            "Go to the question on the screen"
        )

    def _answer(self, question: str, usual: str) -> None:
        if any(each.id == question for each in self.assignment.questions):
            (tier,) = tiers = self.assignment.questionnaire.asking(frozenset([question]))
            widgets.text(phrase("Your answer is saved when you press Enter or leave its field."), "quiet")
            sheets.questions(self.assignment, tiers, self.sheet, self.changed)
            briefing.show_papers(self.assignment.briefing, tier.id)
            if tier.background:
                with st.expander(widgets.literal(phrase("Background to this question"))):
                    widgets.prose(tier.background)
        else:
            widgets.text(
                phrase("You are not asked this question in this round. Please wait for the next one.")
            )
        button = navigation.button(phrase("Go to the whole questionnaire"), usual, "plain")
        st.html(f'<div class="onwards">{button}</div>')

    def _consent(self, onwards: str) -> None:
        widgets.text(phrase(SCREEN_CONSENT))
        widgets.text(phrase(SCREEN_QUESTION), "strong")
        if self.state.consent is not None:
            widgets.text(phrase(_REPLIES[self.state.consent]), "aside")
        with st.container(horizontal=True):
            pressed = {
                True: st.button(widgets.literal(phrase("Yes, show my numbers"))),
                False: st.button(widgets.literal(phrase("No, do not show them"))),
            }
        for agrees in (reply for reply, chosen in pressed.items() if chosen):
            taking_part.consent_to_screen(self.caller, agrees)
            widgets.go("step", onwards)
            st.rerun()
