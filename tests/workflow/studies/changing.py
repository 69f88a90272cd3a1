"""Changing the starter study as a facilitator would: in the editor, by its files, or in its workbook."""

import io
from dataclasses import replace

from openpyxl import load_workbook

from elicit.analysis.levels.by_round import levels_in
from elicit.authoring.editing.content import QUESTIONNAIRE, TIERS
from elicit.authoring.editing.renaming import rename_in_model
from elicit.store.tables import Round
from elicit.workflow.core.access import reading
from elicit.workflow.core.loading import load_round_data
from elicit.workflow.drafts import drafts
from elicit.workflow.studies.studies import update_study
from elicit.workflow.studies.study_workbook import read_update, workbook_files
from elicit.workflow.studies.updates import review_update

PUMP = ("model", "fault_trees", "pump")


def at(question, *key):
    tier, _, name = question.partition("@")[0].partition(".")
    return (*TIERS, tier, "questions", name, *key)


def put(place, value):
    return lambda content: content.put(place, value)


def rename(place, name):
    return lambda content: rename_in_model(content, place, name)


def not_asked(*nodes):
    return put((*QUESTIONNAIRE, "not_asked"), list(nodes) or None)


def edit(desk, *edits, caller=None, by_files=False, correction=False):
    """Make the edits in the editor, and apply them. Gives the review, which must be of what is then applied."""
    caller = caller or desk.caller
    draft = drafts.draft_of_study(caller, desk.study)
    try:
        for each in edits:
            each(content := draft.content.copy())
            draft = drafts.change_draft(caller, draft, content, "A change")
        source = drafts.source_of(caller, draft)
    finally:
        drafts.end_draft(caller, draft)
    source = replace(source, made_from=None, renamed=None) if by_files else source
    review = review_update(caller, desk.study, source, correction=correction)
    update_study(caller, desk.study, source, correction=correction, based_on=review.version)
    return review


def results(desk):
    """The safety level of each round, by its number. None if it cannot be worked out."""
    with reading(desk.caller, desk.study) as ledger:
        found = {each.number: levels_in(load_round_data(ledger, each)) for each in ledger.all(Round)}
    return {number: levels[0].value if levels else None for number, levels in found.items()}


def workbook(desk):
    return desk.do(workbook_files)["study.xlsx"]


def retyped(content, *changes):
    """A workbook in which each cell that holds an old entry has the new one."""
    book, stream = load_workbook(io.BytesIO(content)), io.BytesIO()
    for old, new in changes:
        cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value == old]
        assert cells, old
        for cell in cells:
            cell.value = new
    book.save(stream)
    return stream.getvalue()


def uploaded(desk, content):
    return desk.do(read_update, {"study.xlsx": content})
