"""Creating a study."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from elicit.errors import Channel, Code, ElicitError
from elicit.web import widgets
from elicit.web.staff.context import go
from elicit.workflow.core.access import Caller
from elicit.workflow.retention import archive
from elicit.workflow.rounds.assignments import zipped
from elicit.workflow.studies import authoring
from elicit.workflow.studies.studies import StudyInfo, add_study
from elicit.workflow.studies.study_files import Source, bundled_titles, read_bundled


def uploaded_source(key: str) -> Callable[[], Source]:
    files = st.file_uploader(
        "The questionnaire (xlsx or YAML), with any model (YAML or Open-PSA), pictures and PDFs",
        accept_multiple_files=True,
        key=widgets.fresh(key),
        max_upload_size=25,
    )

    def read() -> Source:
        if not files:
            raise ElicitError(
                "No file is chosen yet. Drop the study's files in the field above.", code=Code.NO_FILE
            )
        source = authoring.read_uploaded({file.name: file.getvalue() for file in files})
        for warning in source.warnings:
            widgets.notify(f"Warning: {warning.on(Channel.APP)}", good=False)
        return source

    return read


def _template(spreadsheet: bool) -> bytes:
    return zipped(authoring.starter_files(spreadsheet=spreadsheet).items())


def _create(make: Callable[[], StudyInfo]) -> None:
    widgets.act(lambda: go("overview", make().name), "The study is created.")


def page(caller: Caller) -> None:
    bundled, own, archived = st.tabs(["From a bundled study", "From your own files", "From an archive"])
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
        widgets.text(
            "Start from the template: a small working study, "
            "with one question to a row and a sheet that explains each column."
        )
        with st.container(horizontal=True):
            for label, spreadsheet in (("Spreadsheet template", True), ("YAML template", False)):
                widgets.download(label, "starter.zip", partial(_template, spreadsheet))
        read, own_name = uploaded_source("new-files"), st.text_input("A short name for the study")
        if st.button("Check the files and create the study", type="primary"):
            _create(lambda: add_study(caller, read(), own_name))
    with archived:
        upload = st.file_uploader("A study's archive", type="zip", key=widgets.fresh("archive"))
        if st.button("Load the study", type="primary", disabled=upload is None) and upload:
            _create(lambda: archive.load_archive_bytes(caller, upload.getvalue(), upload.name))
