"""A kind whose answer has several parts and is converted needs one module and one registration."""

import numpy as np
import pytest

from elicit.authoring.reading.study_files import read_source
from elicit.demo.opinions import simulate
from elicit.errors import Code, InputError
from elicit.fields import Nature
from elicit.report import charts
from elicit.report.charts.screen import screen_charts
from elicit.report.document import render_report
from elicit.report.screen import answer_sentences
from elicit.study.answers import State, read_answer
from elicit.study.comparison import questionnaire_changes
from elicit.study.kinds import KINDS, kind_of
from elicit.study.kinds.kind import Kind
from elicit.study.spread import spread_of
from elicit.web.expert import markup
from elicit.workflow.intake import answering
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse import analyse
from elicit.workflow.results.report_data import report_data
from elicit.workflow.results.workshop_consensus import record_consensus
from elicit.workflow.rounds import rounds
from elicit.workflow.studies.study_workbook import workbook_download
from elicit.workflow.workshops import screen
from elicit.workflow.workshops.taking_part import consent_to_screen
from tests.study.tally_kind import Tally
from tests.support import KINDS as EVERY_KIND
from tests.support import KINDS_MODEL, Desk, write_study

STUDY = """
format: 1
title: Repairs
workshop: true
tiers:
  t:
    questions:
      days: {text: "How long?", kind: tally, unit: days, steps: [1, 5, 20], feeds: days, at_most: t.most}
      most: {text: "How long does the worst last?", kind: quantity, unit: days, feeds: nothing}
"""
MODEL = """
format: 1
parameters: {days: {value: 3, unit: days, source: expert}}
metrics: {downtime: {formula: 2 * days}}
"""
TALLIES = [[10, 0, 0], [5, 5, 0], [0, 10, 0], [5, 0, 5], [2, 4, 4], [0, 0, 10]]
MEANS = [1, 3, 5, 10.5, 10.2, 20]


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(KINDS, "tally", Tally())


@pytest.fixture
def desk(caller, tmp_path):
    """Answered in a workbook, in the form and in a table."""
    desk = Desk(caller, read_source(write_study(tmp_path / "repairs", STUDY, MODEL)), simulated=True)
    assert desk.hand_in(desk.book(0).fill({"t.days": TALLIES[0]})).stored == 1
    assert desk.answer(1, "t.days", 5, 5, 5).problem == "Share out ten cases."
    desk.answer(1, "t.days", *TALLIES[1])
    rows = [
        f"{name},{','.join(map(str, row))}" for name, row in zip(desk.experts[2:], TALLIES[2:], strict=True)
    ]
    table = "\n".join(["expert,t.days:at1,t.days:at5,t.days:at20", *rows])
    assert desk.hand_in(table, "table.csv", consent="By mail").stored == 4
    return desk


def test_the_model_and_the_report_get_the_converted_answers(desk):
    assert sorted(list(row.response.values) for row in desk.rows()) == sorted(TALLIES)
    found = desk.do(analyse).questions[0]
    (chart,) = charts.answer_charts([found])
    assert {row["value"] for row in chart["data"]["values"] if "expert" in row} == set(MEANS)
    made = desk.do(quantify.current)
    assert made.levels[0].value == pytest.approx(2 * np.mean(MEANS))
    assert f"{np.mean(MEANS):.3g}" in render_report(report_data(desk.caller, made))


def test_the_form_shows_the_conversion_and_checks_a_pair_by_it(desk):
    assert "Cases that last 20" in markup.questions(answering.my_assignment(desk.online(1)).tiers, {})
    saved = desk.answer(1, "t.days", 0, 5, 5)
    assert "That is 12.5 on average." in markup.answer_status(desk.questions["t.days"], saved, True, "", ())
    desk.answer(1, "t.most", 12)
    assert [flag.expert for flag in desk.do(analyse).flags if flag.kind == "incoherent"] == [desk.experts[1]]


def test_the_next_round_shows_the_panel_s_converted_answers(desk):
    desk.do(rounds.close_round)
    desk.do(rounds.open_round, ["t.days"])
    feedback = answering.my_assignment(desk.online(1)).feedback["t.days"]
    assert feedback.median == pytest.approx([np.median(MEANS)])
    (strip,) = spread_of(desk.questions["t.days"], feedback).strips
    assert "Your last answer is 3." in strip.description
    assert desk.hand_in(desk.book(1).fill({"t.days": [0, 0, 10]})).stored == 1


def test_a_workshop_sees_the_converted_answers_and_agrees_on_one_value(desk):
    for expert in range(6):
        consent_to_screen(desk.online(expert), True)
    desk.do(screen.put_on_screen, "t.days")
    desk.do(screen.show_answers, "t.days")
    shown = desk.do(screen.shown_on_screen, "t.days")
    assert {values for _, values in shown.result.answers} == {(each,) for each in MEANS}
    assert screen_charts(shown.result)
    assert "days" in next(answer_sentences(shown))
    desk.do(record_consensus, "t.days", ["14"], "After discussion")
    assert desk.do(quantify.current).levels[0].value == 28


def test_a_change_to_its_own_key_is_a_change_of_structure(tmp_path):
    before, after = (
        read_source(write_study(tmp_path / name, text, MODEL)).questionnaire
        for name, text in (("a", STUDY), ("b", STUDY.replace("5, 20]", "5, 30]")))
    )
    assert [each.nature for each in questionnaire_changes(before, after)] == [Nature.STRUCTURE]


def test_its_own_key_survives_the_study_s_workbook(desk, tmp_path):
    (file := tmp_path / "study.xlsx").write_bytes(desk.do(workbook_download))
    assert read_source(file).questionnaire.questions["t.days"].parts == desk.questions["t.days"].parts


@pytest.mark.parametrize(
    ("study", "model"), [(STUDY, MODEL), (EVERY_KIND, KINDS_MODEL)], ids=["tally", "ours"]
)
def test_a_kind_accepts_its_own_simulated_answers(tmp_path, study, model):
    source = read_source(write_study(tmp_path, study, model))
    for name, rows in simulate(source.questionnaire, source.model, 8, 1, {}).answers().items():
        question = source.questionnaire.questions[name]
        for row in rows:
            typed = [kind_of(question).for_part(question, part).show(each) for part, each in enumerate(row)]
            assert read_answer(question, typed).response.state is State.ANSWERED


def test_a_kind_feeds_nothing_unless_it_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(Tally, "feeds", Kind.feeds)
    with pytest.raises(InputError) as error:
        read_source(write_study(tmp_path, STUDY, MODEL))
    assert (error.value.code, error.value.faults[0].place[-2:]) == (Code.WRONG_TYPE, ":8")


def test_several_parts_are_never_taken_for_one_number(tmp_path, monkeypatch):
    monkeypatch.setattr(Tally, "analysed", Kind.analysed)
    with pytest.raises(TypeError, match="do not have the shape NUMBER"):
        read_source(write_study(tmp_path, STUDY.replace("Repairs", "Others"), MODEL))
