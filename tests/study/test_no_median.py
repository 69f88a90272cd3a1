"""Two percentiles with no median go through every channel. All answers are simulated."""

import pytest
from scipy import special, stats

from elicit.authoring.reading.study_files import read_source
from elicit.report import charts
from elicit.report.charts.screen import screen_charts
from elicit.report.screen import answer_sentences
from elicit.study.spread import spread_of
from elicit.workflow.intake import answering
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse import analyse
from elicit.workflow.results.workshop_consensus import record_consensus
from elicit.workflow.rounds import rounds
from elicit.workflow.workshops import screen
from elicit.workflow.workshops.taking_part import consent_to_screen
from tests.support import Desk, write_study

STUDY = """
format: 1
title: Valves
workshop: true
tiers:
  t:
    questions:
      fails: {text: "In how many does it fail?", kind: quantiles, percentiles: [10, 90], feeds: valve.sticks}
"""
MODEL = """
format: 1
fault_trees: {valve: {top: {or: [sticks]}, nodes: {sticks: {probability: 0.1, source: expert}}}}
"""


def mean_of(low, high):
    odds = special.logit([low, high])
    return stats.norm(odds.mean(), (odds[1] - odds.mean()) / stats.norm.ppf(0.9)).expect(special.expit)


@pytest.fixture
def desk(caller, tmp_path):
    """Answered in a workbook, in the form and in a table."""
    desk = Desk(caller, read_source(write_study(tmp_path / "valves", STUDY, MODEL)), simulated=True)
    assert desk.hand_in(desk.book(0).fill({"t.fails": [5, 30]})).stored == 1
    desk.answer(1, "t.fails", 5, 30)
    table = "\n".join(["expert,t.fails:q10,t.fails:q90", *(f"{name},5,30" for name in desk.experts[2:])])
    assert desk.hand_in(table, "table.csv", consent="By mail").stored == 4
    return desk


def test_the_input_takes_the_mean_and_each_percentile_is_shown_by_itself(desk):
    assert desk.do(quantify.current).levels[0].value == pytest.approx(mean_of(0.05, 0.3), rel=0.005)
    (chart,) = charts.answer_charts(desk.do(analyse).questions)
    pooled = [row["value"] for row in chart["data"]["values"] if row["kind"] == "Pooled value"]
    assert pooled == pytest.approx([5, 30], rel=0.01)
    desk.do(rounds.close_round)
    desk.do(rounds.open_round, ["t.fails"])
    feedback = answering.my_assignment(desk.online(1)).feedback["t.fails"]
    assert feedback.median == pytest.approx([0.05, 0.3])
    assert len(spread_of(desk.questions["t.fails"], feedback).strips) == 2
    assert desk.hand_in(desk.book(1).fill({"t.fails": [10, 20]})).stored == 1


def test_a_workshop_sees_the_pool_and_agrees_on_both(desk):
    for expert in range(6):
        consent_to_screen(desk.online(expert), True)
    desk.do(screen.put_on_screen, "t.fails")
    desk.do(screen.show_answers, "t.fails")
    said = " ".join(answer_sentences(desk.do(screen.shown_on_screen, "t.fails")))
    assert "(mixture)" in said
    assert float(said.partition("Its mean is ")[2].rstrip(".")) == pytest.approx(
        100 * mean_of(0.05, 0.3), abs=0.1
    )
    desk.do(record_consensus, "t.fails", ["10", "40"], "After discussion")
    assert desk.do(quantify.current).levels[0].value == pytest.approx(mean_of(0.1, 0.4), rel=0.005)
    shown = desk.do(screen.shown_on_screen, "t.fails")
    ladder, _ = screen_charts(shown.result, shown.consensus)
    lines = [row["value"] for row in ladder["data"]["values"] if row["kind"] == "line"]
    assert lines == pytest.approx([5, 30, 100 * special.expit(special.logit([0.1, 0.4]).mean())], rel=0.01)
