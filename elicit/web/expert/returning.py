"""What an expert is told about the workbook that they upload.

A facilitator's report exists only in English. In another language, a message with no phrase is told by its code.
"""

from dataclasses import replace

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from elicit.errors import Code
from elicit.languages import for_later, phrase, plural_phrase, tell_or
from elicit.study.assignment import Assignment
from elicit.web import widgets
from elicit.web.returned_files import ask_about_held, read_uploads
from elicit.workflow.core.access import Caller
from elicit.workflow.intake.save_answers import FileReport, Remark

_UNREADABLE = for_later(
    "The file cannot be read. Download your workbook here, fill it in, and upload that one."
)
_NOT_YOURS = for_later(
    "This is not your workbook for this round. Download your own here, and fill in that one."
)
_REFUSALS = {
    Code.NO_CONSENT: for_later("The workbook has no Yes to taking part. Enter it on the first sheet."),
    Code.WRONG_STATE: for_later(
        "The workbook is for a round or a follow-up that is closed. Tell the facilitator."
    ),
    Code.TOO_LARGE: for_later("The file, or a text in it, is too large. Tell the facilitator."),
    Code.NOT_ALLOWED: _NOT_YOURS,
    Code.CONFLICT: _NOT_YOURS,
    Code.UNKNOWN_NAME: _NOT_YOURS,
}
_UNCLEAR = for_later("It is not clear which answer is meant here. Please check this question in the form.")
_NOTED = for_later(
    "Not everything in the file was stored as it stands. Please check your answers in the form."
)


def take_in(caller: Caller, file: UploadedFile) -> None:
    with widgets.guarded(), st.spinner(widgets.literal(phrase("Reading the file"))):
        uploads = [(file.name, file.getvalue())]
        st.session_state[f"reports:{caller.study}"] = (read_uploads(caller, caller.study, uploads), False)
        widgets.start_afresh()


def show_reports(caller: Caller, assignment: Assignment) -> None:
    reports: list[FileReport] = st.session_state.pop(f"reports:{caller.study}", ([], False))[0]
    ask_about_held(caller.study)
    for report in reports:
        with st.container(border=True):
            st.html("".join(widgets.paragraph(*line) for line in report_lines(report, assignment)))


def report_lines(report: FileReport, assignment: Assignment) -> list[tuple[str, str]]:
    """Each line with its style."""

    def told(remarks: list[Remark], otherwise: str) -> list[Remark]:
        return list(
            dict.fromkeys(replace(each, message=tell_or(each.message, otherwise)) for each in remarks)
        )

    if report.refused:
        cause = phrase(_REFUSALS.get(report.problems[0].code or Code.INVALID, _UNREADABLE))
        refusal = told(report.problems, cause)[0]
        return [(report.file, "quiet"), (phrase("Refused."), "bad"), (str(refusal), "bad")]
    lines = [
        (report.file, "quiet"),
        (plural_phrase("{count} answer stored.", "{count} answers stored.", report.stored), "good"),
        *((str(each), "bad") for each in told(report.problems, phrase(_UNCLEAR))),
    ]
    for change in report.changes:
        question = assignment.questionnaire.questions.get(change.question)
        before, after = (
            phrase(each) if each.isalpha() else assignment.language.decimal(each)
            for each in (change.before, change.after)
        )
        label = question.label if question else change.label
        lines.append(
            (phrase("{question}: {before} is now {after}.", question=label, before=before, after=after), "")
        )
    lines += [(str(each), "quiet") for each in told(report.notes, phrase(_NOTED))]
    if report.comments:
        said = plural_phrase(
            "The file also has {count} comment with no new answer.",
            "The file also has {count} comments with no new answer.",
            report.comments,
        )
        lines.append((said, "quiet"))
    return lines
