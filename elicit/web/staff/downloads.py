"""What staff can take out of the app: any table or chart, and for facilitators the single answers."""

from functools import partial

import streamlit as st

from elicit.web import widgets
from elicit.web.staff import cache
from elicit.web.staff.context import PageContext
from elicit.workflow.core.access import Caller
from elicit.workflow.results.downloads import note_download
from elicit.workflow.results.single_answers import (
    ONLY_AS_GIVEN,
    PERSONAL,
    SCALE,
    answers_bytes,
    single_answers,
)
from elicit.workflow.studies.studies import StudyInfo

_FORMS = {"A row for each answer": False, "A row for each expert and round": True}


def downloads_of(caller: Caller, info: StudyInfo | None, page: str) -> widgets.Downloads:
    if info is None:
        return widgets.Downloads(page)
    return widgets.Downloads(f"{info.name} {page}", info.simulated, partial(note_download, caller, info.name))


def single_answer_files(context: PageContext) -> None:
    caller, study = context.caller, context.study
    found = cache.cached(context, "single answers", lambda: single_answers(caller, study))
    if not found.answers:
        widgets.empty("There is no answer to export yet.")
        return
    widgets.text(f"{PERSONAL} A new study reads the file under Workbooks.")
    wide = _FORMS[st.radio("Form", list(_FORMS), horizontal=True)]
    with st.container(horizontal=True):
        for label, suffix in (("Answers, xlsx", ".xlsx"), ("Answers, CSV", ".csv")):
            name = f"{'simulated-' * found.simulated}answers{'-wide' * wide}{suffix}"
            widgets.download(label, name, partial(answers_bytes, caller, study, suffix, wide=wide))
    notes = [SCALE, *([ONLY_AS_GIVEN] if wide and len(found.rounds) > 1 else []), *found.notes]
    for note in notes:
        widgets.text(note, "quiet")
