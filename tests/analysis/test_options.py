"""A study's control options: the three intervals, and the questions that could change a verdict."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy import optimize, stats
from streamlit.testing.v1 import AppTest

from elicit.analysis.levels.quantify import Run
from elicit.analysis.settings import ANY_EVIDENCE
from elicit.authoring.reading.study_files import read_source
from elicit.errors import ElicitError
from elicit.report import charts
from elicit.report.charts.pictures import as_svg
from elicit.report.tables.options import option_finding, outlook_tables
from elicit.stats.intervals import expanded_levels, jackknife_quantiles
from elicit.workflow.results import quantify
from elicit.workflow.results.decisions import DecisionKind, decide
from elicit.workflow.results.options import questions_by_verdict, weigh_options
from elicit.workflow.rounds import rounds
from tests.support import Desk, write_study

ENDS = np.array([0.05, 0.5, 0.95])
QUESTIONNAIRE = """
format: 1
title: A tank (invented)
tiers:
  t:
    premise: Picture 100 leaks.
    questions:
      sticks: {text: "In how many does the valve stick?", feeds: valve.sticks}
      unseen: {text: "How many go unseen?", feeds: valve.unseen}
      ignites: {text: "How many ignite?", feeds: valve.ignites}
"""
MODEL = """
format: 1
fault_trees:
  valve:
    top: {and: [sticks, unseen, ignites]}
    nodes:
      sticks: {probability: 0.2, source: expert}
      unseen: {probability: 0.5, source: expert}
      ignites: {probability: 0.5, source: expert}
metrics:
  PLL: {formula: 0.1 * valve, unit: per year}
appraisal: {metric: PLL, years: 10, discount_rate: 0, currency: EUR, limit: 1e6}
costs: {cheap: 100, close: 22000, camera: 1000}
options:
  spare: {label: A spare valve, scale: {valve.sticks: 0.5}, costs: [cheap, close]}
  camera: {label: A camera, set: {valve.unseen: 0.49}, costs: [camera]}
"""
# Simulated. The experts differ most on the first question, and hardly on the last.
ANSWERS = (
    np.array(
        [[5, 10, 15, 20, 20, 25, 30, 40], [40, 55, 45, 60, 50, 35, 65, 48], [50, 51, 49, 50, 50, 51, 49, 50]]
    ).T
    / 100
)


def reductions(pooled):
    sticks, unseen, ignites = np.transpose(pooled)
    return 0.05 * sticks * unseen * ignites, 0.1 * sticks * (unseen - 0.49) * ignites


@pytest.fixture
def tank(caller, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path / "tank", QUESTIONNAIRE, MODEL)), experts=8)
    desk.load(ANSWERS)
    desk.do(rounds.close_round)
    return desk


def test_each_method_uses_the_draws_of_the_level_and_panel_agrees_with_brute_force(tank):
    frozen = tank.do(quantify.freeze, "a", run=Run(seed=5, trials=800, panels=600))
    outlook = weigh_options(tank.analyst, frozen)
    for ours, level in zip(outlook.uncertainty, frozen.uncertainty, strict=True):
        interval = level.levels["PLL"]
        assert ours.method == level.method
        assert astuple(ours.base) == pytest.approx((interval.p05, interval.p50, interval.p95))
        assert astuple(ours.options["spare"].reduction) == pytest.approx(np.array(astuple(ours.base)) / 2)

    panel = outlook.uncertainty[2].options
    value = reductions(ANSWERS.mean(axis=0))[0]
    left_out = reductions([np.delete(ANSWERS, expert, 0).mean(axis=0) for expert in range(8)])[0]
    level = optimize.brentq(
        lambda at: jackknife_quantiles(value, left_out, 8, np.array([at]))[0] - 0.0022, 0.01, 0.99
    )
    assert panel["spare"].appraisals[1].share_effective == pytest.approx(1 - level, abs=0.001)

    # Without some experts the camera adds risk, so whole panels are drawn again.
    in_order = ANSWERS[np.lexsort(ANSWERS.T)]  # the draws do not depend on the pseudonyms
    drawn = reductions(in_order[np.random.default_rng(5).integers(8, size=(600, 8))].mean(axis=1))[1]
    expected = np.quantile(drawn, expanded_levels(8, ENDS)).tolist()
    assert astuple(panel["camera"].reduction) == pytest.approx(expected)
    widened = stats.t(7).cdf(stats.norm.ppf((drawn <= 1e-15).mean()) / math.sqrt(8 / 7))
    assert panel["camera"].share_without_reduction == pytest.approx(widened, abs=0.01)
    assert panel["camera"].appraisals[0].gcaf.p95 == math.inf
    assert tank.do(quantify.confirm, "a") == []


def test_the_questions_that_could_change_a_verdict_are_named_with_the_value_that_does(tank):
    outlook = weigh_options(tank.analyst, quantify.current(tank.analyst, "study"))
    sticks, unseen, ignites = ANSWERS.mean(axis=0)
    found = {(each.cost, each.question): each.tipping for each in outlook.questions}
    assert found["close", "t.sticks"] == pytest.approx(0.0022 / (0.05 * unseen * ignites))
    assert found["close", "t.unseen"] == pytest.approx(0.0022 / (0.05 * sticks * ignites))
    assert found["camera", "t.unseen"] == pytest.approx(0.49 + 1e-4 / (0.1 * sticks * ignites))
    assert not [key for key in found if key[0] == "cheap" or key[1] == "t.ignites"]
    assert sorted(tank.do(questions_by_verdict)) == ["t.sticks", "t.unseen"]

    verdicts, _, _, questions = outlook_tables(outlook)
    assert [row[-1] for row in verdicts.rows[:2]] == [
        "Below the limit, firmly",
        "Below the limit, but open",
    ]
    assert questions.rows[0][-2:] == ("20.6 out of 100", "17.7 out of 100")
    assert option_finding(outlook.comparison, outlook.uncertainty, outlook.to_ask_again()) == (
        "Below the limit of 1,000,000 EUR: 2 of 3 measures. The verdict is open for 2. "
        "New answers to 2 questions could change a verdict."
    )
    for chart in (charts.option_chart, charts.reduction_chart):
        assert b"A camera" in as_svg(chart(outlook.comparison, outlook.uncertainty), 700)


def test_a_question_with_too_few_answers_to_fit_is_said_to_narrow_the_spread(caller, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path / "tank", QUESTIONNAIRE, MODEL)), experts=8)
    desk.load(np.column_stack([ANSWERS[:, :2], [*ANSWERS[:4, 2], *[np.nan] * 4]]))
    made = desk.do(quantify.current)
    assert [each.about for each in made.doubts if each.code == "placeholders"] == [["valve.ignites"]]
    assert weigh_options(caller, made).notes == []  # the doubt has said it
    desk.do(decide, DecisionKind.EVIDENCE, "t.ignites", ANY_EVIDENCE, "There is no other source")
    outlook = weigh_options(caller, desk.do(quantify.current))
    assert (outlook.notes, "hold fixed 1 asked input" in outlook.uncertainty[1].notes[-1]) == ([], True)


def test_after_a_withdrawal_only_the_node_table_is_used(tank):
    withdrawn = replace(tank.do(quantify.current), after_withdrawal=True)
    outlook = weigh_options(tank.caller, withdrawn)
    assert ([len(each.options) for each in outlook.uncertainty], outlook.questions) == ([2, 2, 0, 2], [])


@pytest.mark.parametrize(
    ("change", "words"), [((", limit: 1e6", ""), "sets no limit"), (("1e6", "1"), "No question could change")]
)
def test_a_round_by_verdict_is_refused_if_there_is_nothing_to_ask(caller, tmp_path, change, words):
    desk = Desk(caller, read_source(write_study(tmp_path / "tank", QUESTIONNAIRE, MODEL.replace(*change))), 8)
    desk.load(ANSWERS)
    with pytest.raises(ElicitError, match=words):
        desk.do(questions_by_verdict)


def test_the_terminal_names_the_questions_and_opens_a_round_on_them(tank, run, location):
    found = run("options", "study", "--db", location, "--json").json
    assert [each["method"] for each in found["uncertainty"]] == ["confidence", "spread", "panel", "overall"]
    assert (found["limit"], sorted(found["to_ask_again"])) == (1e6, ["t.sticks", "t.unseen"])
    assert "--by-verdict" in run("options", "study", "--db", location).out
    assert run("round", "open", "study", "--by-verdict", "--db", location, "--json").json["asked"] == 2


def test_the_app_offers_the_questions_for_the_next_round(tank):
    def script(caller):
        from elicit.web.staff.collect import rounds
        from elicit.web.staff.context import PageContext
        from elicit.workflow.studies.studies import list_studies

        rounds.page(PageContext(caller, list_studies(caller)[0]))

    app = AppTest.from_function(script, args=(tank.caller,), default_timeout=60).run()
    choice = next(each for each in app.radio if each.label == "Questions to ask again")
    choice.set_value("Those that could change a verdict").run()
    next(each for each in app.button if each.label == "Open round 2").click().run()
    assert (list(app.exception), tank.do(rounds.trends)[-1].asked) == ([], 2)
