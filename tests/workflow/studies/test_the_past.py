"""No later edit gives a round's answers to something else."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from elicit.analysis.levels.quantify import QUICK
from elicit.authoring.reading.study_files import read_source
from elicit.errors import Code, ElicitError
from elicit.report.tables.changes import effects
from elicit.risk import parse_model
from elicit.store.tables import Round
from elicit.workflow.core.access import reading
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.core.loading import Moment, load_round_data
from elicit.workflow.results import decisions, quantify
from elicit.workflow.results.status import status
from elicit.workflow.review import exclusions
from elicit.workflow.rounds import rounds
from elicit.workflow.studies.studies import update_and_review
from tests.support import BREAKDOWN, POWER, Desk, write_study
from tests.workflow.studies.changing import PUMP, at, edit, not_asked, put, rename, results
from tests.workflow.studies.test_corrections import ANSWERS

GENERATOR = "pump.generator_fails"
REWORD = put(at(POWER, "text"), "In how many of these storms does the generator not start?")
REPOINT = (put(at(POWER, "feeds"), GENERATOR), not_asked(POWER))
DELETE = (put(at(POWER), None), not_asked(POWER))


@pytest.fixture
def desk(caller):
    desk = Desk(caller)
    desk.load(ANSWERS), desk.do(rounds.close_round)
    return desk


def fed(desk, question=POWER):
    return [each.node for each in desk.round_data().questionnaire.questions[question].feeds]


@pytest.mark.parametrize("steps", [[(REWORD, *REPOINT)], [(REWORD,), REPOINT]], ids=["at once", "in turn"])
def test_the_answers_to_an_old_wording_stay_with_its_node(desk, steps):
    before = results(desk)
    for step in steps:
        review = edit(desk, *step)
        assert (review.levels, review.relinked, results(desk), fed(desk)) == ((), (), before, [POWER])
    desk.do(rounds.open_round)
    assert fed(desk) == [GENERATOR]


def test_a_wrong_node_can_be_mended_and_stays_mended(desk):
    desk.do(quantify.freeze, "first", run=QUICK)
    desk.do(rounds.open_round, [BREAKDOWN]), desk.do(rounds.close_round)
    before, review, mended = results(desk), edit(desk, *REPOINT), results(desk)
    assert [(each.round, each.before, each.after) for each in review.levels] == [
        (number, before[number], mended[number]) for number in (2, 1)
    ]
    assert [(each.before, each.after, each.rounds) for each in review.relinked] == [
        ((POWER,), (GENERATOR,), (1, 2))
    ]
    assert "All answers still count." not in effects(review)
    edit(desk, REWORD, put(at(POWER, "feeds"), POWER), not_asked())
    assert (results(desk), fed(desk), desk.do(quantify.confirm, "first")) == (mended, [GENERATOR], [])


def test_a_correction_lets_the_answers_follow_the_mended_node(desk):
    typo = put(at(POWER, "text"), desk.questions[POWER].text.replace("mains", "main"))
    review = edit(desk, typo, *REPOINT, correction=True)
    assert (fed(desk), [each.after for each in review.levels]) == ([GENERATOR], [results(desk)[1]])


def test_a_reworded_seed_question_keeps_its_true_value(desk):
    edit(desk, put(at(POWER, "true_value"), 10))
    edit(desk, REWORD, put(at(POWER, "true_value"), 60))
    assert desk.round_data().questionnaire.questions[POWER].true_value == 0.1


@pytest.mark.parametrize("by_files", [False, True])
def test_a_rename_reaches_a_round_whose_question_is_gone(desk, by_files):
    before = results(desk)
    edit(desk, *DELETE), desk.do(rounds.open_round), desk.do(rounds.close_round)
    for place, name in (((*PUMP, "nodes", "power_cut"), "mains"), (PUMP, "sump")):
        review = edit(desk, rename(place, name), by_files=by_files)
        assert (review.levels, review.relinked, results(desk)[1]) == ((), (), before[1])
    assert review.renamed["pump.mains"] == "sump.mains"


def test_a_rename_of_a_parent_branch_reaches_every_round(caller, tmp_path):
    model = """
format: 1
event_trees:
  leak:
    frequency: 2
    branches:
      small: {probability: 0.7, scenario: none}
      large:
        probability: remainder
        branches:
          burns: {probability: 0.1, source: expert, scenario: much}
          safe: {probability: remainder, scenario: none}
scenarios: {none: {cost: 0}, much: {cost: 1000}}
metrics: {loss: {sum: cost}}
"""
    questions = """
format: 1
title: Leaks
tiers:
  t:
    premise: Picture 100 leaks.
    questions: {a: {text: "How many burn?", feeds: leak.large.burns}, b: {text: "How many smell?", feeds: nothing}}
"""
    desk = Desk(caller, read_source(write_study(tmp_path / "leaks", questions, model)))
    desk.load([[0.5, 0.5]] * 6), desk.do(rounds.close_round)
    edit(desk, put(at("t.a"), None), not_asked("leak.large.burns"))
    edit(desk, rename(("model", "event_trees", "leak", "branches", "large"), "big"), by_files=True)
    assert results(desk) == {1: pytest.approx(2 * 0.3 * 0.5 * 1000)}


def test_a_node_that_may_be_another_one_gets_no_answers_and_the_review_says_so(desk):
    edit(desk, *DELETE)
    changes = (
        rename((*PUMP, "nodes", "power_cut"), "hose"),
        put((*PUMP, "nodes", "hose", "label"), "Hose bursts"),
    )
    review = edit(desk, *changes, by_files=True)
    assert ([each.after for each in review.relinked], fed(desk)) == ([()], [])
    assert [each.after for each in review.levels] == [results(desk)[1]] != [None]


def test_the_editor_knows_a_rename_that_comes_with_other_changes(desk):
    edit(desk, *DELETE)
    edit(
        desk,
        rename((*PUMP, "nodes", "power_cut"), "mains"),
        put((*PUMP, "nodes", "mains", "label"), "No mains"),
    )
    assert fed(desk) == ["pump.mains"]


def test_an_override_follows_a_rename_in_the_files(desk):
    desk.do(decisions.decide, DecisionKind.OVERRIDE, GENERATOR, 0.5, "It is old")
    before, model = results(desk), parse_model(desk.source.model.text().replace("generator_fails", "diesel"))
    _, review = desk.do(update_and_review, replace(desk.source, model=model))
    in_force = [(each.subject, each.reason) for each in desk.do(decisions.decisions) if each.in_force]
    assert (review.levels, results(desk), in_force) == ((), before, [("pump.diesel", "It is old")])


def flags_page(caller):
    from elicit.web.staff.context import PageContext
    from elicit.web.staff.review.flags import page
    from elicit.workflow.studies.studies import list_studies

    page(PageContext(caller, list_studies(caller)[0]))


def test_a_kept_answer_stays_excluded_and_a_changed_one_is_put_before_the_facilitator(desk):
    def waiting():
        tasks = [each.text for each in desk.do(status).tasks if "exclusion" in each.text]
        return len(tasks), [(each.new_answer, each.undecided) for each in desk.do(exclusions.exclusions)]

    desk.do(exclusions.exclude, desk.experts[5], POWER, "Misread")
    desk.do(rounds.open_round, [POWER]), desk.answer(5, POWER, 24, number=2)
    assert (results(desk)[2], desk.round_data().matrix.excluded) == (results(desk)[1], {POWER: 1})
    assert waiting() == (0, [("", False)])
    with pytest.raises(ElicitError) as error:
        desk.do(exclusions.exclude, desk.experts[5], POWER, "Again")
    assert error.value.code is Code.DUPLICATE
    with reading(desk.caller, desk.study) as ledger:  # as a quantification of release 0.2.0 is confirmed
        then = Moment(ledger.study.tick, ledger.study.questionnaire, ledger.study.model, 2)
        assert not load_round_data(ledger, ledger.all(Round)[1], then).matrix.excluded

    desk.answer(5, POWER, 9, number=2)
    assert (desk.round_data().matrix.excluded, waiting()) == ({}, (1, [("9", True)]))
    app = AppTest.from_function(flags_page, args=(desk.caller,), default_timeout=60).run()
    next(each for each in app.button if each.label == "Let the new answer stand").click().run()
    assert waiting() == (0, [("9", False)])


def test_the_same_number_to_a_new_wording_is_a_new_answer(desk):
    desk.do(exclusions.exclude, desk.experts[5], POWER, "Misread")
    edit(desk, REWORD), desk.do(rounds.open_round, [POWER]), desk.answer(5, POWER, 24, number=2)
    assert (desk.round_data().matrix.excluded, desk.do(exclusions.exclusions)[0].undecided) == ({}, True)
