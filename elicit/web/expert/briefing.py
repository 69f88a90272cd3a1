"""What an expert sees besides the questions: who asks and by when, the background papers, and the practice."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from html import escape
from urllib.parse import urlsplit

import streamlit as st

from elicit.languages import for_later, phrase
from elicit.store.database import DatabaseError
from elicit.study.answers import State
from elicit.study.briefing import NOTHING_ASKED, Briefing, papers, practice
from elicit.study.briefing.papers import PlacedPaper
from elicit.study.briefing.practice import Exercise
from elicit.study.guidance import how_to_answer
from elicit.study.kinds import kind_of
from elicit.web import widgets
from elicit.web.expert import fields, markup
from elicit.web.paper_route import paper_address
from elicit.workflow.core.access import Caller
from elicit.workflow.experts.activity import note_visit
from elicit.workflow.studies.briefing import my_briefing

_PDF = for_later("PDF, {megabytes} MB")
_LINK = for_later("Link to {host}")
_OFFLINE = for_later("Download these background papers too, so that you can read them with no connection.")


def note_presence(caller: Caller) -> None:
    with suppress(DatabaseError):  # a database that is busy or read-only must not keep the form from opening
        note_visit(caller)


def welcome(caller: Caller) -> None:
    """Before the first round, an expert can already read the papers."""
    found = my_briefing(caller)
    widgets.text(found.title, "strong")
    introduction(found)
    if links := paper_links(found.papers):
        st.html(widgets.paragraph(phrase(papers.TITLE), "strong") + links)


def introduction(briefing: Briefing) -> None:
    """Who asks, by when, and how long it takes."""
    if sentences := briefing.sentences:
        st.html(f'<div class="briefing">{"".join(map(widgets.paragraph, sentences))}</div>')


def footer(briefing: Briefing) -> None:
    widgets.text("\n".join(filter(None, [briefing.time_needed, *briefing.people])), "quiet")


def paper_links(listed: Sequence[PlacedPaper], study: str = "") -> str:
    """The address of this page holds the expert's link, so no other site is told where a visitor came from."""
    items = []
    for each in listed:
        address = each.link or paper_address(each.file, study)
        about = (
            phrase(_LINK, host=urlsplit(each.link).hostname or "")
            if each.link
            else phrase(_PDF, megabytes=each.megabytes)
        )
        items.append(
            f'<li><a href="{escape(address)}" target="_blank" rel="noopener noreferrer">{escape(each.title)}</a> '
            f'<span class="quiet">{escape(about)}</span></li>'
        )
    return (
        f'<ul class="papers" aria-label="{escape(phrase(papers.TITLE))}">{"".join(items)}</ul>'
        if items
        else ""
    )


def show_papers(briefing: Briefing, place: str = papers.STUDY) -> None:
    if links := paper_links(briefing.papers_at(place)):
        st.html(widgets.paragraph(phrase(papers.TITLE), "strong") + links)


def question_papers(briefing: Briefing) -> dict[str, str]:
    """By place, the links to show with a question."""
    return {each.place: paper_links(briefing.papers_at(each.place)) for each in briefing.papers}


def offline_papers(briefing: Briefing) -> None:
    if briefing.files:
        st.html(widgets.paragraph(phrase(_OFFLINE)) + paper_links(briefing.files))


def nothing_asked() -> None:
    widgets.text(phrase(NOTHING_ASKED))


def practice_page(briefing: Briefing) -> None:
    widgets.text(phrase(practice.INTRODUCTION))
    for number, (exercise, premise) in enumerate(practice.with_premises(briefing.exercises)):
        question = exercise.question
        # A question that the facilitator has changed starts empty again.
        sheet = fields.sheet(f"practice:{hashlib.sha256(repr(exercise).encode()).hexdigest()[:16]}")
        widgets.text(premise, "premise")
        explanation = "".join(
            widgets.paragraph(text, "quiet") for text in (question.explanation, how_to_answer(question))
        )
        card = markup.card(question.text, explanation + markup.field(question))
        with st.container(key=f"practice-{number}"):
            fields.show(sheet, card, [question], partial(_feedback, exercise, sheet))


def _feedback(exercise: Exercise, sheet: fields.Sheet) -> None:
    question, entry, said = exercise.question, sheet.entry(exercise.question), ""
    if entry.done:
        if entry.response.state is State.ANSWERED:
            outcome = exercise.outcome(
                [
                    kind_of(question).for_part(question, part).shown(value)
                    for part, value in enumerate(entry.response.values)
                ]
            )
            said = widgets.paragraph(phrase(outcome.value), "good" if outcome.is_good else "strong")
        said += widgets.paragraph(exercise.known_answer) + widgets.paragraph(exercise.reasoning)
    st.html(f'<div role="status" class="{"briefing" * bool(said)}">{said}</div>')
