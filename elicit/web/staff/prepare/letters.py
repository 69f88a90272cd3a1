"""Editing the letters to experts, beside a preview."""

from dataclasses import asdict
from functools import partial

import streamlit as st

from elicit.report.tables.briefing import place_table
from elicit.study.briefing.letters import LetterKind, Template
from elicit.web import widgets
from elicit.web.staff.context import PageContext
from elicit.web.staff.prepare.languages import choose_language
from elicit.web.staff.seen import seen
from elicit.workflow.rounds import letters

_TITLES = {
    LetterKind.INVITATION: "Invitation",
    LetterKind.NEXT_ROUND: "Invitation to a later round",
    LetterKind.REMINDER: "Reminder",
    LetterKind.FOLLOW_UP: "Follow-up",
}


def letter_section(context: PageContext) -> None:
    caller, study = context.caller, context.study
    kind = st.radio("Letter", list(_TITLES), format_func=_TITLES.__getitem__, horizontal=True)
    language = choose_language(context, "Language of the letter", "letter-language")
    saved, name = letters.letter_wording(caller, study, kind, language), f"letter:{study}:{kind}:{language}"
    opened = seen(name, asdict(saved.template), live=True)
    editing, looking = st.columns(2)
    with editing:
        # Text that is not saved yet is kept while the user looks at another letter.
        subject = st.text_input(
            "Subject", opened.shown["subject"], key=opened.key("subject"), persist_state="session"
        )
        text = st.text_area(
            "Text", opened.shown["text"], 430, key=opened.key("text"), persist_state="session"
        )
        template = Template(subject, text)
        with st.container(horizontal=True):
            save = st.button("Save the letter", opened.key("save"), type="primary")
            restore = saved.edited and st.button("Use the standard letter", opened.key("remove"))
        if save:
            opened.save(
                partial(letters.edit_letter, caller, study, kind, template, language), "The letter is saved."
            )
        if restore:
            opened.save(
                partial(letters.edit_letter, caller, study, kind, None, language),
                "The standard letter is back.",
            )
        if asdict(template) != opened.shown:
            widgets.text("Your changes are not saved yet.", "doubt")
    with looking:
        letter_preview(context, kind, template, language)
    with st.expander("What you can write in braces"):
        widgets.table(place_table())


def letter_preview(
    context: PageContext, kind: LetterKind, template: Template | None = None, language: str | None = None
) -> None:
    with widgets.guarded():
        letter = letters.preview_letter(
            context.caller, context.study, kind, template, widgets.own_address(), language
        )
        widgets.text("Preview, for an invented expert", "quiet")
        with st.container(border=True):
            widgets.text(letter.subject, "strong")
            widgets.text(letter.text)
            widgets.text(f"Attached: {', '.join(['their workbook', *letter.papers])}", "quiet")
        widgets.text("\n".join(letter.notes), "doubt")
