"""The projector view: one question, with no menu. It needs a facilitator's sign-in, and names nobody."""

from dataclasses import replace
from html import escape
from pathlib import Path

import streamlit as st

from elicit.languages import for_later, phrase, speaking, spoken
from elicit.report.charts.screen import screen_charts
from elicit.report.screen import answer_sentences, consensus_sentences
from elicit.study.assignment import SIMULATED
from elicit.study.question import Question
from elicit.study.translation.translating import translated
from elicit.web import widgets
from elicit.web.staff.workshop import controls
from elicit.workflow.core.access import Caller
from elicit.workflow.studies.translations import study_language
from elicit.workflow.workshops import screen
from elicit.workflow.workshops.screen import Screen, Shown

PARAMETER = "screen"
PLACE = for_later("Question {number} of {total} · {tier} · {name}")
UNIT = for_later("Unit of the answer: {unit}")
WELCOME = for_later(
    "Scan the code on your card with your phone. The first question will appear here, and on your phone."
)
TOO_FEW = for_later("The answers can no longer be shown.")


def view(caller: Caller, study: str) -> None:
    """It is in the study's own language, unless the address names another. The facilitator's buttons are in English."""
    with speaking(study_language(caller, study, st.query_params.get("language"))):
        _view(caller, study)


def _view(caller: Caller, study: str) -> None:
    st.html(f"<style>{Path(__file__).with_name('projector.css').read_text(encoding='utf-8')}</style>")
    now = screen.screen_of(caller, study)
    shown = screen.shown_on_screen(caller, study, now.question.id) if now.question else Shown(None, None)
    with st.container(key="projector"):
        st.html(_head(now, waiting=shown.result is None))
        # A container of its own keeps the last question's answers from standing under the next one.
        with st.container(key="shown-answers" if shown.result else "waiting-count"):
            if shown.result:
                charts = screen_charts(shown.result, shown.consensus)
                for column, chart in zip(st.columns(len(charts), gap="large"), charts, strict=True):
                    with column:
                        widgets.chart(chart)
            else:
                controls.live_count(caller, study, now, follow_all=True, language=spoken())
            said = widgets.paragraph(
                phrase(TOO_FEW) if now.revealed and not shown.result else "\n".join(answer_sentences(shown))
            )
            if shown.consensus:
                said += widgets.paragraph("\n".join(consensus_sentences(shown.consensus)), "agreed")
            if said:
                st.html(said)
        with st.container(key="projector-foot", horizontal=True, vertical_alignment="center"):
            with st.container():
                controls.buttons(caller, study, now)
            if shown.result:
                with st.container(width="content"):
                    controls.live_count(caller, study, now, follow_all=True, language=spoken())


def _head(now: Screen, *, waiting: bool) -> str:
    language = spoken()
    shown = translated(now.questionnaire.text, language)
    now = replace(now, questionnaire=shown, question=now.question and shown.questions[now.question.id])
    parts = widgets.paragraph(phrase(SIMULATED) if now.simulated else "", "quiet bad")
    if (question := now.question) is None:
        parts += f"<h1>{escape(now.questionnaire.file.title)}</h1>{widgets.paragraph(phrase(WELCOME))}"
    else:
        parts += widgets.paragraph(_place(now, question), "quiet")
        parts += widgets.paragraph(question.case_label, "strong")
        parts += widgets.paragraph(question.premise, "premise")
        parts += f"<h1>{escape(question.text)}</h1>"
        if waiting:
            parts += widgets.paragraph(question.explanation)
            parts += widgets.paragraph(question.unit_label and phrase(UNIT, unit=question.unit_label))
    return f'<div class="{"waiting" * waiting}" lang="{escape(language.code)}" dir="{language.direction}">{parts}</div>'


def _place(now: Screen, question: Question) -> str:
    names = list(now.questionnaire.questions)
    tier = next(each.title for each in now.questionnaire.tiers if each.id == question.tier)
    return phrase(
        PLACE,
        number=names.index(question.id) + 1,
        total=len(names),
        tier=tier,
        name=question.title or question.id,
    )
