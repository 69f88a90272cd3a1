"""The pages that an expert reads and answers. A facilitator's preview shows the same."""

from collections.abc import Callable, Iterable
from html import escape

import streamlit as st

from elicit.study.answers import State
from elicit.study.assignment import Assignment, Entry
from elicit.study.guidance import BIASES, STEPS, how_to_answer
from elicit.study.questionnaire import Question, Tier, show_number
from elicit.web import parts
from elicit.web.expert import fields

_PRACTICE = Question(
    "practice",
    "",
    premise="Picture 100 throws of an ordinary die.",
    text="In how many of them do you fail to throw a six?",
)


def system_page(assignment: Assignment) -> None:
    file = assignment.questionnaire.file
    parts.prose(file.system.text or f"All the questions belong to the study: {file.title}.")
    for picture in file.system.pictures:
        st.image(assignment.pictures[picture.file], width="stretch")
        parts.text(picture.caption, "quiet")
    parts.text(file.credit, "quiet")


def training_page(assignment: Assignment) -> None:
    file = assignment.questionnaire.file
    st.html(f"<ol>{''.join(f'<li>{escape(step)}</li>' for step in STEPS)}</ol>")
    parts.prose(file.instructions)
    st.header("A worked example")
    parts.text(file.example.premise, "premise")
    parts.text(file.example.text, "strong")
    answer = parts.paragraph(f"{show_number(file.example.answer)} times out of 100", "good")
    st.html(f'<div class="state">{fields.dots(file.example.answer / 100)}{answer}</div>')
    parts.text(file.example.reasoning)
    st.header("Try one yourself")
    parts.text(_PRACTICE.premise, "premise")
    with st.container(border=True, key="question-practice"):
        parts.text(_PRACTICE.text, "strong")
        practice = fields.bind(
            "practice", _PRACTICE, fields.rehearsed("practice", _PRACTICE), fields.rehearse("practice")
        )
        fields.show(practice, None, lambda: parts.text(_coaching(practice.saved), "aside"), "Read as")
    st.header("Five traps when estimating")
    for name, advice in BIASES:
        st.html(parts.paragraph(name, "strong") + parts.paragraph(advice))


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


def questions(
    assignment: Assignment,
    tiers: Iterable[Tier],
    bind: Callable[[Question], fields.Fields],
    changed: Callable[[], None],
    saved_word: str = "Saved",
) -> None:
    for tier in tiers:
        for section in tier.sections:
            if not (lines := [line for line in section.lines if line.asked]):
                continue
            if section.title:
                st.header(parts.literal(section.title))
            shown = None
            for line in lines:
                first = line.asked[0]
                if first.premise != shown:
                    parts.text(shown := first.premise, "premise")
                with st.container(border=True, key=f"question-{line.id}"):
                    explanation = " ".join(filter(None, (first.explanation, how_to_answer(first))))
                    st.html(parts.paragraph(first.text, "strong") + parts.paragraph(explanation, "quiet"))
                    for question in line.asked:
                        fields.show(bind(question), assignment.feedback.get(question.id), changed, saved_word)


def tier_page(
    assignment: Assignment,
    tier: Tier,
    bind: Callable[[Question], fields.Fields],
    changed: Callable[[], None],
    saved_word: str = "Saved",
) -> None:
    parts.prose(tier.background)
    questions(assignment, [tier], bind, changed, saved_word)


def preview(assignment: Assignment, scope: str) -> None:
    file = assignment.questionnaire.file
    pages = ["Consent", file.system.title, "Training", *(tier.title for tier in assignment.tiers)]
    chosen = st.selectbox("Page", range(len(pages)), format_func=pages.__getitem__)
    with st.container(key="expert_page"):
        st.header(parts.literal(pages[chosen]))
        if chosen >= 3:
            tier_page(
                assignment,
                assignment.tiers[chosen - 3],
                lambda question: fields.bind(
                    scope, question, fields.rehearsed(scope, question), fields.rehearse(scope)
                ),
                lambda: None,
                "Read as",
            )
        elif chosen:
            (system_page if chosen == 1 else training_page)(assignment)
        else:
            parts.prose(file.consent)
            parts.text("Then: " + " ".join(detail.label for detail in file.background.values()), "quiet")
