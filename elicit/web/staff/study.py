"""One study's own page: its preview, its files, its audit trail and its end."""

import streamlit as st

from elicit.web import parts
from elicit.web.expert import fields, sheets
from elicit.web.staff.place import Place
from elicit.web.staff.studies import uploaded_source
from elicit.workflow import assignments, erase, keeping, studies
from elicit.workflow.status import status


def page(place: Place) -> None:
    caller, study = place.caller, place.study
    _leftovers(place)
    look, files, trail, end = st.tabs(["Preview as an expert", "Files", "Audit trail", "Finish"])
    with look:
        parts.text("Nothing that you type here is stored.", "quiet")
        parts.download(
            "Preview the workbook", "preview.xlsx", lambda: assignments.preview_workbook(caller, study)
        )
        fields.save_pending()
        assignment = studies.preview(caller, study)
        sheets.preview(assignment, f"preview:{assignment.questionnaire.version}")
    with files:
        parts.text(
            "The archive holds the whole study, to keep or to load elsewhere. "
            "Until the study is finished, that includes personal data."
        )
        with st.container(horizontal=True):
            parts.download(
                "Questionnaire and model",
                "study-files.zip",
                lambda: assignments.zipped(studies.study_files(caller, study).items()),
            )
            parts.download(
                "Archive of the study", "study-archive.zip", lambda: keeping.archive_bytes(caller, study)
            )
        if not place.info.finished:
            st.header("Replace the files")
            parts.text("Upload all of them again. New wording is used from the next round on.")
            read = uploaded_source("update-files")
            if st.button("Check and replace"):
                parts.act(lambda: studies.update_study(caller, study, read()), "The files are replaced.")
    with trail:
        acts = studies.audit_trail(caller, study)[::-1]
        rows: list[list[object]] = [
            [f"{each.time:%Y-%m-%d %H:%M}", each.actor, each.action, each.expert] for each in acts[:300]
        ]
        parts.text(
            f'The last 300 of {len(acts)} entries. "elicit audit" lists all.' if len(acts) > 300 else "",
            "quiet",
        )
        parts.table((["Time (UTC)", "Who", "What", "Expert"], rows))
    with end:
        if place.info.finished:
            parts.empty(
                f"The study was finished on {place.info.finished:%Y-%m-%d}, and its personal data erased."
            )
            return
        if loose_ends := status(caller, study).loose_ends:
            st.warning(loose_ends)
        parts.text(
            "Finishing erases the contacts, the links, the background details and every comment that was not released. "
            "The answers and the counts by role stay, so all results can still be worked out. "
            "No expert can be reached or answer afterwards, and it cannot be undone."
        )
        if st.button(
            "Finish the study",
            type="primary",
            disabled=not st.checkbox("No expert needs to be reached again"),
        ):
            parts.act(lambda: report_erasure(erase.finish(caller, study)), "The study is finished.")


def report_erasure(erased: erase.Erasure) -> None:
    if erased.marked:
        parts.notify(
            f"These quantifications used the expert's answers, and are now marked: {', '.join(erased.marked)}."
        )
    if erased.leftovers:
        parts.notify('Some files outside the database may still hold the data. "Study" lists them.')


def _leftovers(place: Place) -> None:
    found = erase.leftovers(place.caller, place.study)
    if not found:
        return
    st.warning(
        "These may still hold personal data that was erased here. So may any returned workbooks, "
        "rosters and mail that you keep."
    )
    parts.table((["What", "Where"], [[each.kind.capitalize(), each.place] for each in found]))
    if st.button("I have deleted them"):
        parts.act(lambda: erase.confirm_deleted(place.caller, place.study), "Noted.")
