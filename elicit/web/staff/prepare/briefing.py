"""What experts get besides the questions: the organiser, papers, practice, letters and languages."""

from functools import partial

import streamlit as st

from elicit.report.tables.briefing import practice_table
from elicit.web import widgets
from elicit.web.expert import fields
from elicit.web.expert.briefing import introduction, paper_links, practice_page
from elicit.web.staff.context import PageContext
from elicit.web.staff.prepare.languages import language_section
from elicit.web.staff.prepare.letters import letter_section
from elicit.web.staff.seen import Seen, seen
from elicit.workflow.studies import briefing
from elicit.workflow.studies.briefing import StudyBriefing

_KINDS = {
    "frequency": "A count of cases",
    "quantity": "One number with a unit",
    "rate": "A count in an exposure",
    "range": "Lowest, best and highest",
    "quantiles": "Three quantiles",
    "interval": "A range with a confidence",
}


def page(context: PageContext) -> None:
    fields.save_pending()
    found = briefing.study_briefing(context.caller, context.study)
    if context.info.finished:
        widgets.empty(
            "The study is finished. Its papers and practice questions stay, and its letters are erased."
        )
        widgets.text("\n".join(found.briefing.people))
        st.html(paper_links(found.briefing.papers, context.study) or "<span></span>")
        if found.briefing.exercises:
            widgets.table(practice_table(found.briefing.exercises))
        return
    widgets.text("Experts see a change here at once, even in an open round. No answer is affected.", "quiet")
    organiser, papers, practice, letters, languages = st.tabs(
        ["Organiser", "Papers", "Practice", "Letters", "Languages"]
    )
    with organiser:
        _organiser(context, found)
    with papers:
        _papers(context, found)
    with practice:
        _practice(context, found)
    with letters:
        letter_section(context)
    with languages:
        language_section(context)


def _organiser(context: PageContext, found: StudyBriefing) -> None:
    now = found.briefing
    opened = seen(f"organiser:{context.study}", {"organiser": now.organiser, "contact": now.contact})
    with st.form(opened.key("form")):
        organiser, contact = (
            st.text_input(key.capitalize(), opened.shown[key], key=opened.key(key), placeholder=hint)
            for key, hint in (
                ("organiser", "The body that runs the study"),
                ("contact", "A name, with an address or a phone number"),
            )
        )
        if st.form_submit_button("Save the organiser", type="primary"):
            opened.save(
                partial(briefing.set_organiser, context.caller, context.study, organiser, contact),
                "The organiser and the contact are saved.",
            )
    st.header("Experts are told")
    introduction(now)
    widgets.text('The deadline is set under "Rounds". The time is an estimate from the questions.', "quiet")


def _papers(context: PageContext, found: StudyBriefing) -> None:
    caller, study = context.caller, context.study
    if not found.briefing.papers:
        widgets.empty("There is no background paper yet. Add a PDF or a link.")
    for number, each in enumerate(found.briefing.papers):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.html(
                widgets.paragraph(found.places.get(each.place, each.place), "quiet")
                + paper_links([each], study)
            )
            if st.button("Remove", key=widgets.fresh(f"remove-paper-{number}")):
                widgets.act(
                    partial(briefing.remove_paper, caller, study, each.file or each.link, each.place),
                    "The paper is removed.",
                )
    st.header("Add a paper")
    is_pdf = (
        st.radio("Kind of paper", ["A PDF", "A link"], horizontal=True, label_visibility="collapsed")
        == "A PDF"
    )
    with st.form(widgets.fresh(f"paper:{study}")):
        file = st.file_uploader("The PDF", type="pdf", max_upload_size=25) if is_pdf else None
        link = "" if is_pdf else st.text_input("The link", placeholder="https://")
        title = st.text_input("Title")
        place = st.selectbox("Show it with", list(found.places), format_func=found.places.__getitem__)
        replacing = is_pdf and st.checkbox("It is a new version of a PDF with the same file name")
        if st.form_submit_button("Add the paper", type="primary"):
            pdf = (file.name, file.getvalue()) if file else None
            widgets.act(
                lambda: briefing.add_paper(
                    caller, study, place, title, link=link, pdf=pdf, replacing=replacing
                ),
                "The paper is added.",
            )
    widgets.text(
        "PDFs go with the invitations, the reminders and the workbooks. "
        "An expert who has their workbook already gets a new paper with the next reminder.",
        "quiet",
    )


def _practice(context: PageContext, found: StudyBriefing) -> None:
    caller, study, exercises = context.caller, context.study, found.briefing.exercises
    if exercises:
        widgets.table(practice_table(exercises))
        with st.expander("Try them as an expert"):
            practice_page(found.briefing)
    else:
        widgets.empty(
            "There is no practice question yet. A practice question has a known answer, and is not used in "
            "any result."
        )
    # The list keeps a question that a colleague has removed or reworded, or its form would go with what was typed.
    listed = seen(widgets.fresh(f"practices:{study}"), found.practice)
    titles = {"": "A new practice question"} | {
        name: f"{name}: {each.text}" for name, each in (found.practice | listed.shown).items()
    }
    name = st.selectbox("Edit", list(titles), format_func=titles.__getitem__, key=listed.key("choice"))
    opened = seen(f"practice:{study}:{name}", briefing.practice_entries(found.practice.get(name)))
    with st.form(opened.key("form")):
        keys = _practice_fields(opened)
        with st.container(horizontal=True):
            save = st.form_submit_button("Save the question", type="primary")
            remove = bool(name) and st.form_submit_button("Remove the question")
        if save:
            opened.save(
                partial(briefing.save_practice, caller, study, keys, name or None),
                "The practice question is saved.",
            )
        if remove:
            opened.save(
                partial(briefing.remove_practice, caller, study, name), "The practice question is removed."
            )


def _practice_fields(opened: Seen) -> dict[str, str]:
    def entry(key: str, label: str, placeholder: str = "") -> dict[str, str]:
        return {
            key: st.text_input(label, opened.shown[key], key=opened.key(key), placeholder=placeholder) or ""
        }

    keys = entry("premise", "Premise", "Imagine 100 working days.")
    keys |= entry("text", "Question", "How many of them are a Monday?")
    keys |= entry("explanation", "Explanation of its terms, if needed")
    index = list(_KINDS).index(opened.shown["kind"])
    keys["kind"] = st.selectbox("Experts give", list(_KINDS), index, _KINDS.__getitem__, opened.key("kind"))
    rows = (
        {
            "answer": "Known answer",
            "tolerance": "Tolerance, if not the usual 20 %",
            "out_of": "Out of, if not the study's",
        },
        {
            "unit": "Unit, if it is not a count",
            "minimum": "Minimum, with a unit",
            "maximum": "Maximum, with a unit",
        },
    )
    for row in rows:
        for column, (key, label) in zip(st.columns(len(row)), row.items(), strict=True):
            with column:
                keys |= entry(key, label)
    label = "Reasoning, shown with the known answer"
    return keys | {
        "reasoning": st.text_area(label, opened.shown["reasoning"], key=opened.key("reasoning")) or ""
    }
