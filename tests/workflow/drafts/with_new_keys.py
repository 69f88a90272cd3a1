"""The checks that `test_new_keys.py` runs in a copy of elicit whose schemas have three more keys."""

import io
import json

import pytest
from openpyxl import load_workbook

from elicit.authoring.editing import model_parts, questions, renaming
from elicit.authoring.editing.checking import check
from elicit.authoring.editing.content import FAULT_TREES, MODEL, QUESTIONNAIRE, TIERS, Content
from elicit.authoring.editing.places import Part, describe
from elicit.authoring.reading.study_files import read_source
from elicit.bundled import bundled_files
from elicit.fields import Nature
from elicit.files.question_sheet import write_study_workbook
from elicit.study.comparison import model_changes, questionnaire_changes
from elicit.yamlfile import parse_document, read_document
from tests.workflow.drafts.test_editor_page import BREAKDOWN, POWER, Tab, location, own_components  # noqa: F401

LATE = (*FAULT_TREES, "gate", "nodes", "caretaker_late")
BREAKS = (*TIERS, "pump", "questions", "breakdown")


def starter():
    data = {
        part: read_document(bundled_files(f"{part}.yaml")["starter"], part).data
        for part in ("questionnaire", "model")
    }
    return Content(json.loads(json.dumps(data)))


@pytest.fixture
def content():
    made = starter()
    made.put((*BREAKDOWN, "owner"), "The plumber")
    made.put((*LATE, "owner"), {"day": "The porter", "night": "The guard"})
    made.put((*POWER, "scaled_by"), "breakdown")
    made.put((*QUESTIONNAIRE, "analysis", "centre"), "median")
    assert not check(made).faults
    return made


def below(sheet, heading):
    """The values in the column that has this heading."""
    (column,) = (list(each) for each in sheet.iter_cols(values_only=True) if heading in each)
    return set(filter(None, column[column.index(heading) + 1 :]))


def test_they_survive_the_workbook_in_cells_of_their_own(content, tmp_path):
    content.put((*LATE, "owner"), "The porter")
    written = write_study_workbook(content.get(QUESTIONNAIRE), check(content).model, {})
    book = load_workbook(io.BytesIO(written))
    assert "More settings" not in book
    assert below(book["Fault trees"], "Owner") == {"The plumber", "The porter"}
    assert below(book["Questions"], "scaled_by") == {"breakdown"}
    assert "analysis_centre" in below(book["Study"], "setting")

    (file := tmp_path / "study.xlsx").write_bytes(written)
    source = read_source(file)
    assert source.questionnaire.file.analysis.centre == "median"
    assert source.questionnaire.file.tiers["pump"].questions["power_cut"].scaled_by == "breakdown"
    found = Content({"model": parse_document(source.model.text(), "model", "model").data})
    assert [found.get((*node, "owner")) for node in (BREAKDOWN, LATE)] == ["The plumber", "The porter"]


def test_the_editor_shows_and_saves_them(desk):
    tab = Tab(desk.caller, Part.FAULT_TREES, BREAKDOWN)
    assert tab.widget("Owner").help == "Who answers for it."
    assert tab.set("Owner", "The plumber").content.get((*BREAKDOWN, "owner")) == "The plumber"
    assert describe(tab.content, (*BREAKDOWN, "owner")).endswith('basic event "Pump breaks down", Owner')

    tab.go(Part.QUESTIONS, POWER)
    assert "Pump breaks down" in tab.widget("Scaled by").options
    assert tab.set("Scaled by", "breakdown").content.get((*POWER, "scaled_by")) == "breakdown"
    assert "No faults" in tab.shown()


def test_they_follow_a_rename(content):
    moved = renaming.rename_in_model(content, BREAKDOWN, "seizure")
    assert content.get((*moved, "owner")) == "The plumber"
    renaming.rename_context(content, "night", "dark")
    assert content.get((*LATE, "owner")) == {"day": "The porter", "dark": "The guard"}

    renamed = questions.rename(content, BREAKS, "seizes")
    assert content.get((*POWER, "scaled_by")) == "seizes"
    questions.move_to_tier(content, renamed, "gate")
    assert content.get((*POWER, "scaled_by")) == "gate.seizes"

    model_parts.forget_context(content, "dark")
    assert content.get((*LATE, "owner")) == {"day": "The porter"}


def test_a_comparison_finds_them(content):
    before = starter()
    changes = questionnaire_changes(check(before).questionnaire, check(content).questionnaire)
    assert [(each.place, each.after, each.nature) for each in changes] == [
        ("Pump, Power cut: scaled by", "breakdown", Nature.STRUCTURE),
        ("Analysis, centre", "median", Nature.SETTING),
    ]
    assert {each.place: each.after for each in model_changes(before.get(MODEL), content.get(MODEL))} == {
        "Model: fault trees, gate, nodes, caretaker late, owner": "day: The porter, night: The guard",
        "Model: fault trees, pump, nodes, breakdown, owner": "The plumber",
    }
