"""One study's own page: its preview, its files, its audit trail and its end."""

import streamlit as st

from elicit.errors import Code, ElicitError
from elicit.report.tables.changes import correction_table
from elicit.report.tables.records import audit_table, leftover_table
from elicit.web import widgets
from elicit.web.expert import fields, sheets
from elicit.web.staff.context import PageContext, go
from elicit.web.staff.prepare.advice import show_advice
from elicit.web.staff.prepare.changes import review_and_apply
from elicit.web.staff.prepare.languages import choose_language
from elicit.web.staff.prepare.mentions import decide_on_mentions, report_traces, show_mentions_ahead
from elicit.web.staff.prepare.study_workbook import uploaded_source, workbook_download
from elicit.workflow.results.status import loose_ends
from elicit.workflow.retention import archive, deletion, erase
from elicit.workflow.rounds import assignments, handing_out
from elicit.workflow.studies import studies
from elicit.workflow.studies.corrections import corrections

_LATEST = 300


def page(context: PageContext) -> None:
    caller, study = context.caller, context.study
    decide_on_mentions(context)
    _leftovers(context)
    look, advice, files, trail, end = st.tabs(
        ["Preview as an expert", "Wording and time", "Files", "Audit trail", "Finish"]
    )
    with look:
        widgets.text("Nothing that you type here is stored.", "quiet")
        language = choose_language(context, "Language", "preview-language")
        widgets.download(
            "Preview the workbook",
            "preview.xlsx",
            lambda: assignments.preview_workbook(caller, study, language),
        )
        fields.save_pending()
        assignment = studies.preview(caller, study, language)
        sheets.preview(assignment, f"preview:{assignment.questionnaire.version}:{language}")
    with advice:
        show_advice(assignment.questionnaire)
    with files:
        widgets.text(
            "The archive holds the whole study, to keep or to load elsewhere. "
            "Until the study is finished, that includes personal data."
        )
        with st.container(horizontal=True):
            workbook_download(context)
            widgets.download(
                "Questionnaire and model",
                "study-files.zip",
                lambda: handing_out.zipped(studies.study_files(caller, study).items()),
            )
            widgets.download(
                "Archive of the study", "study-archive.zip", lambda: archive.archive_bytes(caller, study)
            )
        if not context.info.finished:
            _replace_files(context)
    with trail:
        if corrected := corrections(caller, study):
            st.header("Corrections of the wording")
            widgets.table(correction_table(corrected))
            st.header("Everything that was done")
        acts = studies.audit_trail(caller, study)[::-1]
        everything = len(acts) <= _LATEST or st.toggle(
            f"All {len(acts):,} entries, not only the last {_LATEST}"
        )
        widgets.table(audit_table(acts if everything else acts[:_LATEST]))
    with end:
        _deletion(context)
        if context.info.finished:
            widgets.empty(
                f"The study was finished on {context.info.finished:%Y-%m-%d}, and its personal data erased."
            )
            return
        if warning := loose_ends(caller, study):
            st.warning(warning)
        widgets.text(
            "Finishing erases the contacts, the links, the background details, the experts' languages and "
            "every comment that was not released. The answers and the counts by role stay, so all results "
            "can still be worked out. Afterwards you cannot contact the experts through elicit, and they "
            "cannot answer. This cannot be undone."
        )
        if sure := st.checkbox("No expert needs to be reached again"):
            show_mentions_ahead(context)
        if st.button("Finish the study", type="primary", disabled=not sure):
            widgets.act(lambda: report_erasure(erase.finish(caller, study)), "The study is finished.")


def _replace_files(context: PageContext) -> None:
    st.header("Replace the files")
    widgets.text(
        "Upload the workbook, or all the files. You then see what changes, and what that does to the answers."
    )
    read, key = uploaded_source("update-files", context), f"uploaded:{context.study}"
    if st.button("Check and compare"):
        st.session_state.pop(key, None)
        with widgets.guarded():
            st.session_state[key] = read()
            st.rerun()  # so that any warnings on the files show
    if (source := st.session_state.get(key)) is not None:
        with widgets.guarded():
            review_and_apply(context, source, "update", on_applied=lambda: st.session_state.pop(key))
        st.button("Discard these files", on_click=st.session_state.pop, args=(key, None))


def _deletion(context: PageContext) -> None:
    try:
        deletion.check_deletable(context.caller, context.study)
    except ElicitError as refusal:
        if refusal.code is Code.WRONG_STATE:
            return
        raise
    with st.container(border=True):
        widgets.text(
            "Nobody has answered, so this study can be deleted. That erases its files, its contacts and its links, "
            'and it cannot be undone. You can download its files first, under "Files".'
        )
        sure = st.checkbox("This study is no longer needed", key=widgets.fresh(f"delete:{context.study}"))
        if st.button("Delete the study", disabled=not sure):
            widgets.act(lambda: _delete(context), "The study is deleted.")


def _delete(context: PageContext) -> None:
    erased = deletion.delete_study(context.caller, context.study)
    go("overview")
    if erased.leftovers:  # no page is left that could list them later
        places = (f"{each.kind}: {each.place}" for each in erased.leftovers)
        widgets.notify(
            "\n".join(["These may still hold its personal data. Delete them:", *places]), good=False
        )
    if not erased.scrubbed:
        report_traces()


def report_erasure(erased: erase.Erasure) -> None:
    if erased.marked:
        widgets.notify(
            f"These quantifications used the expert's answers, and are now marked: {', '.join(erased.marked)}."
        )
    if erased.leftovers:
        widgets.notify('Some files outside the database may still hold the data. "Study" lists them.')
    if erased.mentions:
        widgets.notify('Some words may be an erased name. Decide on them under "Study".')
    if not erased.scrubbed:
        report_traces()


def _leftovers(context: PageContext) -> None:
    found = erase.leftovers(context.caller, context.study)
    if not found:
        return
    st.warning(
        "These may still hold personal data that was erased here. So may any returned workbooks, "
        "rosters and mail that you keep."
    )
    widgets.table(leftover_table(found))
    if st.button("I have deleted them"):
        widgets.act(lambda: erase.confirm_deleted(context.caller, context.study), "Noted.")
