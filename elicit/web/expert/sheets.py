"""The pages that an expert reads and answers. A facilitator's preview shows the same."""

from collections.abc import Callable, Sequence
from html import escape

import streamlit as st

from elicit.languages import joined, phrase, speaking
from elicit.pictures import for_showing
from elicit.study.answers import State
from elicit.study.assignment import Assignment, Entry, OwnLevel
from elicit.study.briefing import practice
from elicit.study.guidance import BIASES, has_counts, shows_example, steps
from elicit.study.question import Question, figure
from elicit.study.questionnaire import Tier
from elicit.study.workshops.consent import consent_text
from elicit.web import widgets
from elicit.web.expert import briefing, fields, markup

_WIDEST_PICTURE = 1460  # pixels. Streamlit would shrink a wider one itself, and fails on a very flat one


def system_page(assignment: Assignment) -> None:
    file = assignment.questionnaire.file
    widgets.prose(
        file.system.text or phrase("All the questions belong to the study: {title}.", title=file.title)
    )
    briefing.show_papers(assignment.briefing)
    for picture in file.system.pictures:
        content = for_showing(assignment.pictures[picture.file], widest=_WIDEST_PICTURE)
        st.image(content, width="stretch", alt=picture.caption or file.system.title)
        widgets.text(picture.caption, "quiet")
    widgets.text(file.credit, "quiet")


def training_page(assignment: Assignment) -> None:
    questionnaire, file = assignment.questionnaire, assignment.questionnaire.file
    counts = has_counts(questionnaire.questions.values())
    st.html(f"<ol>{''.join(f'<li>{escape(step)}</li>' for step in steps(questionnaire))}</ol>")
    widgets.prose(file.instructions)
    if shows_example(questionnaire):
        st.header(widgets.literal(phrase("A worked example")))
        widgets.text(file.example.premise, "premise")
        widgets.text(file.example.text, "strong")
        unit = phrase("times out of {cases}", cases=100) if counts else ""
        answer = widgets.paragraph(joined(" ", figure(file.example.answer), unit), "good")
        st.html(f'<div class="state">{markup.dots(file.example.answer / 100) * counts}{answer}</div>')
        widgets.text(file.example.reasoning)
    if counts:
        _practice()
    st.header(widgets.literal(phrase("Five traps when estimating")))
    for name, advice in BIASES:
        st.html(widgets.paragraph(phrase(name), "strong") + widgets.paragraph(phrase(advice)))


def _practice() -> None:
    question = Question(
        "practice",
        "",
        premise=phrase("Imagine 100 throws of an ordinary die."),
        text=phrase("In how many of them do you fail to throw a six?"),
    )
    st.header(widgets.literal(phrase("Try one yourself")))
    widgets.text(question.premise, "premise")
    sheet = fields.sheet("practice")
    fields.show(
        sheet,
        markup.card(question.text, markup.field(question)),
        [question],
        lambda: widgets.text(_coaching(sheet.entry(question)), "aside"),
    )


def _coaching(entry: Entry) -> str:
    if entry.problem or entry.response.state is not State.ANSWERED:
        return phrase("This is only practice, and is not stored. Type a number, then press Enter.")
    count = entry.response.values[0] * 100
    if 75 <= count <= 90:
        return phrase("Good. Five faces in six are not a six, so about 83 throws in 100 fail.")
    if 10 <= count <= 25:
        return phrase(
            "That is how often you do throw a six. The question asks how often you fail to: about 83."
        )
    if 0 < count < 1:
        return phrase(
            "That looks like a fraction, and would mean less than one throw in 100. Count throws: about 83."
        )
    return phrase("Five faces in six are not a six, so about 83 throws in 100 fail. Try again.")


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
    html = markup.questions(tiers, assignment.feedback, keep=keep, papers=papers, records=assignment.records)
    fields.show(sheet, html, asked, changed)


def tier_page(assignment: Assignment, tier: Tier, sheet: fields.Sheet, changed: Callable[[], None]) -> None:
    widgets.prose(tier.background)
    briefing.show_papers(assignment.briefing, tier.id)
    questions(assignment, [tier], sheet, changed)


def preview(assignment: Assignment, scope: str) -> None:
    with speaking(assignment.language):
        _preview(assignment, scope)


def _preview(assignment: Assignment, scope: str) -> None:
    file = assignment.questionnaire.file
    pages = ["Consent", file.system.title, "Training", *(tier.title for tier in assignment.tiers)]
    chosen = st.selectbox("Page", range(len(pages)), format_func=pages.__getitem__)
    if assignment.language.right_to_left:
        st.html("<style>.st-key-expert_page { direction: rtl; }</style>")
    with st.container(key="expert_page"):
        st.header(widgets.literal(pages[chosen]))
        if chosen >= 3:
            tier_page(assignment, assignment.tiers[chosen - 3], fields.sheet(scope), lambda: None)
        elif chosen:
            (system_page if chosen == 1 else training_page)(assignment)
            if chosen == 2 and assignment.briefing.exercises:
                st.header(widgets.literal(phrase(practice.TITLE)))
                briefing.practice_page(assignment.briefing)
        else:
            briefing.introduction(assignment.briefing)
            widgets.prose(consent_text(file))
            widgets.text("Then: " + " ".join(detail.label for detail in file.background.values()), "quiet")
