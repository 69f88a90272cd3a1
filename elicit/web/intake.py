"""Taking in uploaded files, and saying what came of each."""

from collections.abc import Sequence

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from elicit.errors import counted
from elicit.report.tables.reading_plan import plan_table
from elicit.web import widgets
from elicit.web.returned_files import ask_about_held, read_uploads, without_many_refusals
from elicit.workflow.core.access import Caller
from elicit.workflow.intake.collect import Intake
from elicit.workflow.intake.save_answers import FileReport


def take_in(caller: Caller, study: str, files: Sequence[UploadedFile], intake: Intake | None = None) -> None:
    """Unless it is a dry run, this empties the upload field, so that the files are not kept in the server's memory."""
    uploads = [(file.name, file.getvalue()) for file in files]
    with widgets.guarded(), st.spinner("Reading", show_time=True):
        dry_run = bool(intake and intake.dry_run)
        st.session_state[f"reports:{study}"] = (read_uploads(caller, study, uploads, intake), dry_run)
        if not dry_run:
            widgets.start_afresh()


def show_reports(study: str) -> None:
    reports: list[FileReport]
    reports, dry_run = st.session_state.pop(f"reports:{study}", ([], False))
    if dry_run:
        widgets.empty("This was a trial. Nothing is stored yet.")
    ask_about_held(study)
    for report in without_many_refusals(reports):
        with st.container(border=True):
            outcome = (
                "Refused."
                if report.refused
                else f"{counted(report.stored, 'answer')} {'would be ' if dry_run else ''}stored."
            )
            whose = "" if len(report.experts) != 1 else f" ({report.experts[0]})"
            lines = [
                widgets.paragraph(f"{report.file}{whose}", "quiet"),
                widgets.paragraph(outcome, "bad" if report.refused else "good"),
            ]
            lines += [widgets.paragraph(line, "bad") for line in report.problem_lines()]
            lines += [
                widgets.paragraph(f"{each.label}: {each.before} is now {each.after}.")
                for each in report.changes
            ]
            lines += [widgets.paragraph(line, "quiet") for line in report.note_lines()]
            st.html("".join(lines))
            if report.plan and not dry_run:
                with st.expander("How the table was read"):
                    widgets.table(plan_table(report.plan))
