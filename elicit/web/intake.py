"""Taking in uploaded files, and saying what came of each."""

from collections.abc import Sequence

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from elicit.errors import counted
from elicit.report.tables.reading_plan import plan_table
from elicit.web import widgets
from elicit.web.returned_files import ask_about_held, read_uploads
from elicit.workflow.core.access import Caller
from elicit.workflow.intake.collect import Intake
from elicit.workflow.intake.save_answers import FileReport, refusal_lines

_MOST_PROBLEMS, _MOST_NOTES = 20, 8  # lines that are shown at once


def take_in(caller: Caller, study: str, files: Sequence[UploadedFile], intake: Intake | None = None) -> None:
    """Unless it is a dry run, this empties the upload field, so that the files are not kept in the server's memory."""
    uploads = [(file.name, file.getvalue()) for file in files]
    with widgets.guarded(), st.spinner("Reading", show_time=True):
        dry_run = bool(intake and intake.dry_run)
        keep_reports(study, read_uploads(caller, study, uploads, intake), dry_run=dry_run)
        if not dry_run:
            widgets.start_afresh()


def keep_reports(study: str, reports: list[FileReport], *, dry_run: bool = False) -> None:
    """For `show_reports`, on the next run."""
    st.session_state[f"reports:{study}"] = (reports, dry_run)


def show_reports(study: str) -> None:
    """One summary, which leads with what needs attention."""
    reports: list[FileReport]
    reports, dry_run = st.session_state.pop(f"reports:{study}", ([], False))
    if dry_run:
        widgets.empty("This was a trial. Nothing is stored yet.")
    ask_about_held(study)
    if not reports:
        return
    read = [each for each in reports if not each.refused]
    attention = [f"Refused: {line}" for line in refusal_lines(reports)]
    attention += [f"{_named(each)}: {line}" for each in read for line in each.problem_lines()]
    changes = [
        f"{report.file} ({each.expert}): {each.label}: {each.before} is now {each.after}."
        for report in read
        for each in report.changes
    ]
    notes = [f"{_named(each)}: {line}" if read[1:] else line for each in read for line in each.note_lines()]
    with st.container(border=True):
        widgets.text("Needs your attention" * bool(attention), "strong")
        _show_lines(attention, "bad", "problems", _MOST_PROBLEMS)
        if read:
            stored = counted(sum(each.stored for each in read), "answer")
            names = list(dict.fromkeys(map(_named, read)))
            source = counted(len(read), "file") if names[1:] else names[0]
            widgets.text(f"{stored} {'would be ' if dry_run else ''}stored, from {source}.", "good")
        _show_lines(changes, "", "changes", _MOST_NOTES)
        _show_lines(notes, "quiet", "notes", _MOST_NOTES)
        if read[1:] or any(each.plan for each in read):
            with st.expander("How each file was read"):
                for each in read:
                    widgets.text(f"{_named(each)}: {counted(each.stored, 'answer')}.")
                    if each.plan:
                        widgets.table(plan_table(each.plan))


def _named(report: FileReport) -> str:
    """A table may speak of people other than the one whose answers it stored."""
    is_one_experts = len(report.experts) == 1 and report.plan is None
    return f"{report.file} ({report.experts[0]})" if is_one_experts else report.file


def _show_lines(lines: Sequence[str], style: str, what: str, most: int) -> None:
    if lines:
        st.html("".join(widgets.paragraph(line, style) for line in lines[:most]))
    if lines[most:]:
        with st.expander(f"More {what} ({len(lines) - most:,})"):
            st.html("".join(widgets.paragraph(line, style) for line in lines[most:]))
