"""A study's files in the app: the templates, the study as a workbook, and the field that takes them back."""

from collections.abc import Callable

import streamlit as st

from elicit.authoring.reading import uploads
from elicit.authoring.reading.study_files import Source
from elicit.authoring.starting import new_files as authoring
from elicit.errors import Channel, Code, ElicitError, Fault, InputError
from elicit.web import widgets
from elicit.web.staff.context import PageContext
from elicit.workflow.rounds.handing_out import zipped
from elicit.workflow.studies import study_workbook


def template_downloads() -> None:
    widgets.text(
        "Start from the template. It is a small working study in one workbook, with the questions on its green "
        "sheets and the risk model on its blue ones. Change it into your own, and drop it in the field below."
    )
    with st.container(horizontal=True):
        widgets.download("Spreadsheet template", "study.xlsx", authoring.study_template)
        widgets.download("Template of a model alone", "model.xlsx", authoring.model_template)
        widgets.download("YAML template", "starter.zip", lambda: zipped(authoring.starter_files().items()))


def workbook_download(context: PageContext) -> None:
    caller, study = context.caller, context.study
    widgets.download(
        "The study as a workbook",
        study_workbook.download_name(caller, study),
        lambda: study_workbook.workbook_download(caller, study),
    )


def uploaded_source(key: str, context: PageContext | None = None) -> Callable[[], Source]:
    """A field for a study's files, and what reads them. With `context`, they are to replace that study's."""
    files = st.file_uploader(
        "The study's workbook (xlsx or ods), or its separate files: the questionnaire, any model, pictures and PDFs",
        accept_multiple_files=True,
        key=widgets.fresh(key),
        max_upload_size=uploads.MAX_ZIP_BYTES // 10**6,
    )

    def read() -> Source:
        if not files:
            message = "No file is chosen yet. Drop the study's files in the field above."
            raise ElicitError(message, code=Code.NO_FILE)
        contents = {file.name: file.getvalue() for file in files}
        if context:
            source = study_workbook.read_update(context.caller, context.study, contents)
        else:
            source = authoring.read_uploaded(contents)
        for warning in source.warnings:
            widgets.notify(f"Warning: {warning.on(Channel.APP)}", good=False)
        return source

    return read


def as_archive(name: str, content: bytes) -> bytes:
    """Check an uploaded archive. A zip of a study's files is refused, since it belongs in another field."""
    if uploads.is_zipped_study(content):
        message = 'These are a study\'s files, and not its archive. Drop them under "From your own files".'
        raise InputError(Fault(name, message, Code.MISPLACED))
    return content


def as_model(files: dict[str, bytes]) -> dict[str, bytes]:
    """Check an uploaded model. A whole study is refused, and other sheets in its workbook give a warning."""
    for name, content in files.items():
        if uploads.is_archive(content) or uploads.is_zipped_study(content):
            tab = "From an archive" if uploads.is_archive(content) else "From your own files"
            message = f'This holds a whole study, and not just a model. Drop it under "New study", "{tab}".'
            raise InputError(Fault(name, message, Code.MISPLACED))
        for fault in uploads.left_out_of_model(name, content):
            widgets.notify(f"Warning: {fault}", good=False)
    return files
