"""Creating a study."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from elicit.authoring.editing import starting
from elicit.authoring.reading.study_files import bundled_titles, read_bundled
from elicit.errors import Code, ElicitError, quote
from elicit.report import formatting
from elicit.web import whereabouts, widgets
from elicit.web.staff.context import go
from elicit.web.staff.editor import page as editor
from elicit.web.staff.editor.numbers import uploaded_model
from elicit.web.staff.prepare.from_table import table_section
from elicit.web.staff.prepare.study_workbook import as_archive, template_downloads, uploaded_source
from elicit.workflow.core.access import Caller
from elicit.workflow.drafts import drafts
from elicit.workflow.retention import archive
from elicit.workflow.studies.studies import StudyInfo, add_study, list_studies

_NO_DRAFT = "none"


def _create(make: Callable[[], StudyInfo]) -> None:
    widgets.act(lambda: go("overview", make().name), "The study is created.")


def _start_a_draft(caller: Caller) -> None:
    studies = {each.name: each for each in list_studies(caller)}
    ways = {
        "Nothing": "You write the questions, and build any risk model, step by step.",
        "A risk model": "You upload it, tick the inputs to ask about, and get drafted questions.",
        "A copy of a study": "You get its questions and its model, but none of its experts or answers.",
    }
    ways = ways if studies else dict(list(ways.items())[:2])
    way = st.radio("Start from", list(ways), captions=list(ways.values()))
    files = uploaded_model("new-model") if way == "A risk model" else None
    original = (
        st.selectbox("The study to copy", list(studies), width=400) if way == "A copy of a study" else None
    )
    name = st.text_input("A short name for the new study", width=400)

    def start() -> None:
        if not name.strip():
            raise ElicitError("The study has no name yet. Type one, such as hydrogen.", code=Code.MISSING)
        if files:
            content = starting.from_model(name, files())
        else:
            content = drafts.content_of_study(caller, original) if original else starting.from_nothing(name)
        widgets.go("draft", drafts.start_draft(caller, name, content).id)
        widgets.go("part", "what_to_ask" if files else "texts")

    if st.button("Open the editor", type="primary"):
        widgets.act(start, "")


def page(caller: Caller) -> None:
    unfinished = drafts.new_drafts(caller)
    choice = whereabouts.Choice(dict.fromkeys([_NO_DRAFT, *unfinished], ""), _NO_DRAFT)
    if (key := whereabouts.locate({"draft": choice})["draft"]) != _NO_DRAFT:
        editor.edit(caller, drafts.open_draft(caller, key), leave=partial(widgets.go, "draft", _NO_DRAFT))
        return
    with st.container():
        for key, (name, version) in unfinished.items():
            with st.container(horizontal=True, vertical_alignment="center", border=True):
                when = f"{formatting.minute(version.time)} UTC"
                widgets.text(
                    f"The draft {quote(name)} is not a study yet. {version.actor} last worked on it, {when}."
                )
                st.button("Go on with it", f"go-on-{key}", on_click=widgets.go, args=("draft", key))
    edited, bundled, own, answered, archived = st.tabs(
        [
            "In the editor",
            "From a bundled study",
            "From your own files",
            "From a table of answers",
            "From an archive",
        ]
    )
    with edited:
        _start_a_draft(caller)
    with bundled:
        titles = bundled_titles()
        chosen = st.radio(
            "Study",
            list(titles),
            list(titles).index("starter"),
            format_func=lambda name: widgets.literal(titles[name]),
        )
        name = st.text_input("Its name here", chosen, key=f"name-{chosen}")
        if st.button("Create the study", type="primary"):
            _create(lambda: add_study(caller, read_bundled(chosen), name))
    with own:
        template_downloads()
        read, own_name = uploaded_source("new-files"), st.text_input("A short name for the study")
        if st.button("Check the files and create the study", type="primary"):
            _create(lambda: add_study(caller, read(), own_name))
    with answered:
        table_section(caller)
    with archived:
        upload = st.file_uploader("A study's archive", type="zip", key=widgets.fresh("archive"))
        if st.button("Load the study", type="primary", disabled=upload is None) and upload:
            _create(
                lambda: archive.load_archive_bytes(
                    caller, as_archive(upload.name, upload.getvalue()), upload.name
                )
            )
