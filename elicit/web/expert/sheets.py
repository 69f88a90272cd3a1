"""The pages that an expert reads and answers. A facilitator's preview shows the same."""

from collections.abc import Callable, Sequence
from html import escape

import streamlit as st

from elicit.study.answers import State
from elicit.study.assignment import Assignment, Entry, OwnLevel
from elicit.study.briefing import practice
from elicit.study.guidance import BIASES, has_counts, shows_example, steps
from elicit.study.question import Question, show_number
from elicit.study.questionnaire import Tier
from elicit.study.workshops.consent import consent_text
from elicit.web import widgets
from elicit.web.expert import briefing, fields, markup

_PRACTICE = Question(
    "practice",
    "",
    premise="Picture 100 throws of an ordinary die.",
    text="In how many of them do you fail to throw a six?",
)


def system_page(assignment: Assignment) -> None:
    file = assignment.questionnaire.file
    widgets.prose(file.system.text or f"All the questions belong to the study: {file.title}.")
    briefing.show_papers(assignment.briefing)
    for picture in file.system.pictures:
        st.image(assignment.pictures[picture.file], width="stretch", alt=picture.caption or file.system.title)
        widgets.text(picture.caption, "quiet")
    widgets.text(file.credit, "quiet")


def training_page(assignment: Assignment) -> None:
    questionnaire, file = assignment.questionnaire, assignment.questionnaire.file
    counts = has_counts(questionnaire.questions.values())
    st.html(f"<ol>{''.join(f'<li>{escape(step)}</li>' for step in steps(questionnaire))}</ol>")
    widgets.prose(file.instructions)
    if shows_example(questionnaire):
        st.header("A worked example")
        widgets.text(file.example.premise, "premise")
        widgets.text(file.example.text, "strong")
        answer = widgets.paragraph(show_number(file.example.answer) + " times out of 100" * counts, "good")
        st.html(f'<div class="state">{markup.dots(file.example.answer / 100) * counts}{answer}</div>')
        widgets.text(file.example.reasoning)
    if counts:
        _practice()
    st.header("Five traps when estimating")
    for name, advice in BIASES:
        st.html(widgets.paragraph(name, "strong") + widgets.paragraph(advice))


def _practice() -> None:
    st.header("Try one yourself")
    widgets.text(_PRACTICE.premise, "premise")
    sheet = fields.sheet("practice")
    fields.show(
        sheet,
        markup.card(_PRACTICE.text, markup.field(_PRACTICE)),
        [_PRACTICE],
        lambda: widgets.text(_coaching(sheet.entry(_PRACTICE)), "aside"),
    )


def _coaching(entry: Entry) -> str:
    if entry.problem or entry.response.state is not State.ANSWERED:
        return "This is only practice, and is not stored. Type a number, then press Enter."
    count = entry.response.values[0] * 100
    if 75 <= count <= 90:
        return "Good. Five faces in six are not a six, so about 83 throws in 100 fail."
    if 10 <= count <= 25:
        return "That is how often you do throw a six. The question asks how often you fail to: about 83."
    if 0 < count < 1:
        return (
            "That looks like a fraction, and would mean less than one throw in 100. Count throws: about 83."
        )
    return "Five faces in six are not a six, so about 83 throws in 100 fail. Try again."


def own_level_page(level: OwnLevel) -> None:
    widgets.text(level.introduction)
    st.html(markup.own_level(level))
    widgets.text(level.comparison, "premise")
    for note in level.notes:
        widgets.text(note)


def questions(
    assignment: Assignment,
    tiers: Sequence[Tier],
    sheet: fields.Sheet,
    changed: Callable[[], None],
    *,
    keep: bool = True,
) -> None:
    asked = [question for tier in tiers for question in tier.questions]
    sheet.assignment = assignment
    papers = briefing.question_papers(assignment.briefing)
    fields.show(sheet, markup.questions(tiers, assignment.feedback, keep=keep, papers=papers), asked, changed)


def tier_page(assignment: Assignment, tier: Tier, sheet: fields.Sheet, changed: Callable[[], None]) -> None:
    widgets.prose(tier.background)
    briefing.show_papers(assignment.briefing, tier.id)
    questions(assignment, [tier], sheet, changed)


def preview(assignment: Assignment, scope: str) -> None:
    file = assignment.questionnaire.file
    pages = ["Consent", file.system.title, "Training", *(tier.title for tier in assignment.tiers)]
    chosen = st.selectbox("Page", range(len(pages)), format_func=pages.__getitem__)
    with st.container(key="expert_page"):
        st.header(widgets.literal(pages[chosen]))
        if chosen >= 3:
            tier_page(assignment, assignment.tiers[chosen - 3], fields.sheet(scope), lambda: None)
        elif chosen:
            (system_page if chosen == 1 else training_page)(assignment)
            if chosen == 2 and assignment.briefing.exercises:
                st.header(practice.TITLE)
                briefing.practice_page(assignment.briefing)
        else:
            briefing.introduction(assignment.briefing)
            widgets.prose(consent_text(file))
            widgets.text("Then: " + " ".join(detail.label for detail in file.background.values()), "quiet")
