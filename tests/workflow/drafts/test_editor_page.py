"""The editor's page, with no browser."""

from dataclasses import replace
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from elicit.authoring.editing import model_parts, renaming
from elicit.authoring.editing.content import FAULT_TREES, PARAMETERS, QUESTIONNAIRE, TIERS
from elicit.authoring.editing.places import Part
from elicit.authoring.reading.study_files import read_bundled, read_source
from elicit.risk.formats.workbook.writing import workbook_bytes
from elicit.study.kinds import KINDS
from elicit.web.staff.editor import grids
from elicit.web.staff.editor.workspace import Workspace
from elicit.workflow.drafts import drafts
from elicit.workflow.studies import studies
from tests.support import Desk

POWER = (*TIERS, "pump", "questions", "power_cut")
BREAKDOWN = (*FAULT_TREES, "pump", "nodes", "breakdown")


@pytest.fixture
def location(tmp_path, monkeypatch):
    """The page is the same on any database."""
    monkeypatch.delenv("ELICIT_SECRET", raising=False)
    return str(tmp_path / "elicit.sqlite")


class Tab:
    """One facilitator's browser tab, on the editor of the only study."""

    def __init__(self, caller, part=Part.TEXTS, place=None):
        def script(caller):
            from elicit.web import widgets
            from elicit.web.staff.context import PageContext
            from elicit.web.staff.editor.page import page
            from elicit.workflow.studies.studies import list_studies

            widgets.show_notices()
            page(PageContext(caller, list_studies(caller)[0]))

        self.app = AppTest.from_function(script, args=(caller,), default_timeout=120).run()
        self.go(part, place)

    @property
    def space(self):
        (found,) = (each for each in self.app.session_state.values() if isinstance(each, Workspace))
        return found

    @property
    def content(self):
        return drafts.open_draft(self.space.caller, self.space.seen.id).content

    def go(self, part, place=None):
        self.space.select(place)
        self.app.session_state["at:part"] = part.name.lower()
        return self.run()

    def run(self):
        self.app.run()
        assert not self.app.exception
        assert "went wrong" not in self.shown()
        return self

    def widget(self, label):
        """The last, since the forms that add something come first."""
        app = self.app
        widgets = (*app.text_input, *app.text_area, *app.selectbox, *app.multiselect, *app.radio)
        return [each for each in widgets if each.label == label and not each.form_id][-1]

    def set(self, label, value):
        self.widget(label).set_value(value)
        return self.run()

    def press(self, label):
        next(each for each in self.app.button if each.label == label).click()
        return self.run()

    def grid(self, name, edited=(), added=(), deleted=()):
        """What the browser sends for a grid: all the changes since it was given its rows."""
        (field,) = (each for key, each in self.space.fields.items() if name in key and "grid" in key)
        state = {"edited_rows": dict(edited), "added_rows": list(added), "deleted_rows": list(deleted)}
        field.refusals = []
        field.save(field, {**state, "edited_rows": {str(row): cells for row, cells in dict(edited).items()}})
        return self.run()

    def shown(self):
        alerts = (*self.app.error, *self.app.warning, *self.app.info)
        texts = [*(each.proto.body for each in self.app.get("html")), *(each.value for each in alerts)]
        return " ".join(texts).replace("&quot;", '"').replace("\\", "")


@pytest.fixture(autouse=True)
def own_components():
    """Each AppTest has a registry of components of its own."""
    from elicit.web.expert import fields

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fields, "_component", fields._component.__wrapped__)
        yield


@pytest.mark.parametrize("study", ["cold-store", pytest.param("lashfire-ropax", marks=pytest.mark.slow)])
def test_looking_at_every_part_changes_nothing(caller, study):
    studies.add_study(caller, read_bundled(study))
    tab = Tab(caller)
    for part in Part:
        assert "No faults" in tab.go(part).shown()
    shapes = {tuple(sorted(tab.content.get(each))): each for each in renaming.wordings(tab.content)}
    for place in shapes.values():
        assert tab.go(Part.QUESTIONS, place).widget("Question").value == tab.content.get((*place, "text"))
    numbers = {(place[1], len(place)): place for place in model_parts.inputs(tab.content).values()}
    for place in (each for each in numbers.values() if each[:2] != PARAMETERS):
        assert tab.go(Part[place[1].upper()], place).widget("Short name").value == place[-2]
    assert drafts.draft_of_study(caller, study).version is None


def test_each_kind_gets_the_fields_of_its_own_keys(desk):
    tab = Tab(desk.caller, Part.QUESTIONS, POWER)
    labels = {}
    for kind in KINDS:
        app = tab.set("Kind of answer", kind).app
        labels[kind] = {each.label for each in (*app.text_input, *app.selectbox)}
    assert labels["rate"] - labels["frequency"] == {"Unit", "Scale"}
    assert labels["quantity"] - labels["rate"] == {"Minimum", "Maximum"}
    assert labels["interval"] - labels["quantiles"] == {"Coverage, in percent"}
    tab.grid("points", added=[{"Point": "1", "Label": "Never; hardly"}, {"Point": "2"}])
    tab.grid("values", added=[{"Point": "1", "Value": "0,001"}, {"Point": "2", "Value": "0.5"}])
    assert "No faults" in tab.set("At least", "2").set("Feeds", ["pump.power_cut"]).shown()
    question = drafts.source_of(desk.caller, desk.do(drafts.draft_of_study)).questionnaire.questions[
        "pump.power_cut"
    ]
    assert (question.points, question.point_values) == (((1, "Never; hardly"), (2, "")), (0.001, 0.5))
    assert "No faults" in tab.set("At least", "").shown()


def test_a_histogram_is_built_from_its_edges(desk):
    tab = Tab(desk.caller, Part.QUESTIONS, POWER).set("Kind of answer", "histogram")
    assert "out of order" in tab.set("Edges of the bins", "0; 20; 5").shown()
    assert "No faults" in tab.set("Edges of the bins", "0; 2,5; 20").set("Chips", "10").shown()
    question = drafts.source_of(desk.caller, desk.do(drafts.draft_of_study)).questionnaire.questions[
        "pump.power_cut"
    ]
    assert (question.edges, question.chips) == ((0, 0.025, 0.2), 10)


def test_a_question_is_weighted_by_another(desk):
    tab = Tab(desk.caller, Part.QUESTIONS, POWER)
    assert "No faults" in tab.set("Weight by", "breakdown").shown()
    questions = drafts.source_of(desk.caller, desk.do(drafts.draft_of_study)).questionnaire.questions
    assert questions["pump.power_cut"].weight_by == "pump.breakdown"


def test_a_number_is_saved_as_meant_or_stays_in_its_field(desk):
    tab, place = Tab(desk.caller, Part.FAULT_TREES, BREAKDOWN), (*BREAKDOWN, "probability")
    assert (tab.set("Probability", "0,5").widget("Probability").value, tab.content.get(place)) == ("0.5", 0.5)
    assert 'Not saved. "0.1-0.2" is a range' in tab.set("Probability", "0.1-0.2").shown()
    assert (tab.widget("Probability").value, tab.content.get(place)) == ("0.1-0.2", 0.5)
    assert '"0.1-0.2" is a range' in tab.go(Part.TEXTS).run().shown()
    assert tab.press("Undo").content.get(place) == 0.008
    assert tab.go(Part.FAULT_TREES).widget("Probability").value == "0.008"


def test_a_colleagues_change_is_shown_and_never_overwritten(desk):
    fay, bo = (Tab(replace(desk.caller, name=name), Part.QUESTIONS, POWER) for name in ("fay", "bo"))
    bo.set("Question", "Bo's question?")
    told = fay.set("Question", "Fay's question?").shown()
    assert "bo has changed this since you saw it" in told
    assert "Fay's question?" in told
    assert fay.widget("Question").value == fay.content.get((*POWER, "text")) == "Bo's question?"
    assert "Not saved" not in fay.press("Dismiss").shown()
    fay.set("Question", "Fay's question?")
    assert "fay has changed this since you saw it" in bo.press("Remove").shown()
    fay.set("Explanation", "Explained.")
    assert "fay has made a change since" in bo.press("Undo").shown()
    fay.set("Premise", "Picture 100 floods.")
    assert "fay worked on this draft just now" in bo.set("Title, for lists and reports", "Bo's title").shown()
    assert [bo.content.get((*POWER, key)) for key in ("text", "explanation", "premise", "title")] == [
        *("Fay's question?", "Explained.", "Picture 100 floods.", "Bo's title")
    ]


def test_rows_of_a_grid_are_added_renamed_and_removed(desk):
    def parameters():
        return {
            name: tab.content.get((*PARAMETERS, name, "value"))
            for name in list(tab.content.entries(PARAMETERS))[1:]
        }

    tab = Tab(desk.caller, Part.PARAMETERS)
    a, b, c = (
        {"Short name": name, "Value": value} for name, value in (("a", "1"), ("b", "2,5"), ("c", "b * 2"))
    )
    tab.grid("parameters", added=[a, {}, b | {"Value": "1,000"}])
    assert ("thousands or as a decimal" in tab.shown(), parameters()) == (True, {"a": 1})
    tab.grid("parameters", added=[a, {}, b, c])
    tab.grid("parameters", added=[b, c])
    assert parameters() == {"b": 2.5, "c": "b * 2"}
    tab.grid("parameters", {0: {"Short name": "rain"}}, [b | {"Short name": "d"}, c])
    assert (parameters(), "No faults" in tab.shown()) == ({"d": 2.5, "c": "d * 2"}, True)
    assert list(tab.app.get("dataframe")[0].value["Value"]) == [grids.BY_CONTEXT, "2.5", "d * 2"]
    tab.grid("parameters", deleted=[2])
    assert parameters() == {"d": 2.5}

    # The grid stays as it is while she types along a row, or the next cell would be lost.
    key, unnamed = tab.app.get("dataframe")[0].key, {"Description": "People inside"}
    tab.grid("parameters", added=[{"Short name": "wind speed"}, unnamed], deleted=[2])
    tab.grid(
        "parameters",
        added=[{"Short name": "wind speed", "Value": "3"}, unnamed | {"Value": "4"}],
        deleted=[2],
    )
    assert (parameters(), tab.app.get("dataframe")[0].key) == (
        {"d": 2.5, "wind_speed": 3, "people_inside": 4},
        key,
    )
    assert "Saved under the short names wind_speed and people_inside." in tab.shown()


def test_a_fault_in_a_part_that_is_not_shown_is_no_dead_end(caller):
    studies.add_study(caller, read_bundled("cold-store"))
    tab = Tab(caller, Part.FAULT_TREES, (*FAULT_TREES, "isolation", "nodes", "by_hand")).press("Remove")
    assert 'Risk control option "Let the technician' in tab.shown()
    assert "Risk control option" not in tab.press("Remove it").shown()
    assert list(tab.content.get(("model", "options"))) == ["quarterly_tests"]


def test_a_new_study_from_a_models_workbook_with_drafted_questions(caller):
    def script(caller):
        from elicit.web.staff.prepare.new_study import page

        page(caller)

    (tab := Tab.__new__(Tab)).app = AppTest.from_function(script, args=(caller,), default_timeout=120).run()
    workbook = workbook_bytes(read_source(Path(__file__).parents[2] / "analysis" / "hydrogen").model)
    tab.set("Start from", "A risk model").app.file_uploader[0].set_value(
        [("Model.XLSX", workbook, "text/plain")]
    )
    tab.set("A short name for the new study", "hydrogen").press("Open the editor")
    assert list(tab.app.get("dataframe")[0].value["Ask"]) == [False, True, True, True, False]
    tab.press("Draft questions for 3 inputs").go(Part.FINISH).press("Create the study")
    questionnaire, model = studies.files_of(caller, "hydrogen")
    assert {each.feeds[0].node: each.kind for each in questionnaire.questions.values()} == {
        "leaks": "rate",
        "isolation.undetected": "frequency",
        "deaths_in_explosion": "quantity",
    }
    assert (questionnaire.file.title, drafts.new_drafts(caller)) == (model.title, {})


def test_a_typo_is_corrected_through_the_review_and_the_answers_stay(caller):
    (desk := Desk(caller)).load([[0.1] * 5] * 6)
    tab, text = Tab(caller, Part.QUESTIONS, POWER), "What is the probability that the mains power is cut?"
    assert "It asks for a probability" in tab.set("Question", text).shown()
    assert "answers are filed under" in tab.set("Short name", "mains").shown()
    tab.go(Part.FINISH).set("What are the changed texts?", "A correction").press("Apply the changes")
    data = desk.round_data()
    assert (data.questionnaire.questions["pump.power_cut"].text, len(desk.rows())) == (text, 30)
    assert (desk.do(drafts.unapplied), "Nothing has been changed" in tab.shown()) == (None, True)


def test_the_studys_own_change_is_taken_in_before_the_draft_is_applied(desk):
    tab = Tab(desk.caller).set("Title of the study", "From the draft")
    (other := desk.do(drafts.content_of_study)).put((*QUESTIONNAIRE, "organiser"), "The town")
    desk.do(studies.update_study, drafts.check(other).source)
    assert "The study has changed since this draft began: Texts, Organiser." in tab.go(Part.FINISH).shown()
    assert "Apply the changes" not in [each.label for each in tab.app.button]
    tab.press("Take these changes into the draft")
    if any(each.label == "What are the changed texts?" for each in tab.app.radio):
        tab.set("What are the changed texts?", "A correction")
    file = tab.press("Apply the changes") and desk.do(studies.files_of)[0].file
    assert (file.title, file.organiser) == ("From the draft", "The town")
