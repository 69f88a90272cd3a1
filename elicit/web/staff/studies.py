"""Creating a study."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from elicit.errors import ElicitError
from elicit.web import parts
from elicit.web.staff.place import go
from elicit.workflow import authoring, keeping
from elicit.workflow.access import Caller
from elicit.workflow.assignments import zipped
from elicit.workflow.sources import Source, bundled_titles, read_bundled
from elicit.workflow.studies import StudyInfo, add_study


def uploaded_source(key: str) -> Callable[[], Source]:
    files = st.file_uploader(
        "The questionnaire (xlsx or YAML), with any model (YAML or Open-PSA) and pictures",
        accept_multiple_files=True,
        key=parts.fresh(key),
        max_upload_size=25,
    )

    def read() -> Source:
        if not files:
            raise ElicitError("No file is chosen yet. Drop the study's files in the field above.")
        return authoring.read_uploaded({file.name: file.getvalue() for file in files})

    return read


def _template(spreadsheet: bool) -> bytes:
    return zipped(authoring.starter_files(spreadsheet=spreadsheet).items())


def _create(make: Callable[[], StudyInfo]) -> None:
    parts.act(lambda: go("overview", make().name), "The study is created.")


def page(caller: Caller) -> None:
    bundled, own, archived = st.tabs(["From a bundled study", "From your own files", "From an archive"])
    with bundled:
        titles = bundled_titles()
        chosen = st.radio("Study", list(titles), format_func=lambda name: parts.literal(titles[name]))
        name = st.text_input("Its name here", chosen, key=f"name-{chosen}")
        if st.button("Create the study", type="primary"):
            _create(lambda: add_study(caller, read_bundled(chosen), name))
    with own:
        parts.text(
            "Start from the template: a small working study, "
            "with one question to a row and a sheet that explains each column."
        )
        with st.container(horizontal=True):
            for label, spreadsheet in (("Spreadsheet template", True), ("YAML template", False)):
                parts.download(label, "starter.zip", partial(_template, spreadsheet))
        read, own_name = uploaded_source("new-files"), st.text_input("A short name for the study")
        if st.button("Check the files and create the study", type="primary"):
            _create(lambda: add_study(caller, read(), own_name))
    with archived:
        archive = st.file_uploader("A study's archive", type="zip", key=parts.fresh("archive"))
        if st.button("Load the study", type="primary", disabled=archive is None) and archive:
            _create(lambda: keeping.load_archive_bytes(caller, archive.getvalue(), archive.name))
