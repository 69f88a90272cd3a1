"""An answer keeps its meaning on its way through forks, adjustments and weights. All answers are simulated."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from elicit import risk
from elicit.analysis.answers.whole_forks import WholeFork
from elicit.stats.pooling_methods import weighted_medians
from tests.cases import CASES, closed_study, doubts, overall, shown

approx = pytest.approx


def level(result):
    return result["levels"][0]["value"]


def with_answers(name, tmp_path, answers):
    folder = shutil.copytree(CASES / "results" / name, tmp_path / "varied")
    (folder / "answers.csv").write_text(answers)
    return folder


def test_experts_who_decline_a_branch_do_not_take_the_remainder_away(run):
    closed_study(run, "remainder-declined")
    result = shown(run)
    assert level(result) == approx(0.00876, rel=0.001)
    assert overall(result) == approx([0.005, 0.013], rel=0.15)
    assert all("rest of its fork" in row["remarks"] for row in result["questions"][1:])
    run("export", "s", "--out", "nodes.csv")
    model = risk.load_model(CASES / "results/remainder-declined/model.yaml")
    again = risk.simulate(model, risk.read_node_table("nodes.csv"), method="overall").metrics["PLL"]
    assert [again.p05, again.p95] == overall(result)
    edited = risk.simulate(
        model, risk.read_node_table("nodes.csv"), method="overall", settings={"e.crew": 0.1}
    )
    assert edited.metrics["PLL"].mean == approx(0.2 * (1 - 605 / 900 - 0.1), rel=0.05)


def test_experts_who_give_more_than_all_cases_are_scaled_and_flagged(run):
    closed_study(run, "remainder-exceeded")
    assert level(shown(run)) == approx(0.00788, rel=0.001)
    flags = run("analyse", "s", "--json").json["flags"]
    assert [(each["kind"], each["question"]) for each in flags] == [("incoherent", "t.crew")] * 2


@pytest.mark.parametrize("pooling", ["mean", "median", "geometric_mean", "log_odds"])
def test_a_remainder_is_never_zero_while_an_expert_leaves_room(run, tmp_path, pooling):
    rows = ["70,30", "60,40", "50,60", "65,35", "55,45", "80,10"]
    answers = "expert,t.self,t.crew\n" + "".join(f"P{index},{row}\n" for index, row in enumerate(rows))
    closed_study(
        run, None, ("pooling", pooling), folder=with_answers("remainder-declined", tmp_path, answers)
    )
    nodes = {row["node"]: row["probability"] for row in shown(run)["nodes"]}
    assert 0.002 < 1 - nodes["e.self"] - nodes["e.crew"] < 0.02


def test_an_overridden_branch_only_takes_room_from_the_others(run):
    closed_study(run, "remainder-declined", ("override", "e.crew", 0.3))
    left = np.maximum(0.7 - np.array([70, 60, 50, 65, 55, 75, 60, 85, 85]) / 100, 0)
    assert level(shown(run)) == approx(0.2 * left.mean() + 0.0001)


def test_if_nobody_gave_every_branch_the_model_s_proportions_are_used():
    fork = WholeFork("e", ("a", "b"), (0, 1), 1.0, (0.7, 0.25, 0.05), (1, 1))
    given = np.array([[0.4, np.nan], [np.nan, 0.25], [np.nan, np.nan]])
    expected = [[0.4, 0.5], [0.7, 0.25], [np.nan, np.nan]]
    assert fork.completed(given, np.ones(3)) == approx(np.array(expected), nan_ok=True)


def test_a_weighted_median_is_the_median_of_repeated_answers():
    random = np.random.default_rng(1)
    values, weights = (
        random.random((50, 7, 1)).round(1),
        random.integers(0, 4, (50, 7, 1)) + np.eye(7, 1, dtype=int),
    )
    expected = [
        np.median(np.repeat(each[:, 0], counts[:, 0])) for each, counts in zip(values, weights, strict=True)
    ]
    assert weighted_medians(values, weights)[:, 0] == approx(expected)


def test_an_adjustment_scales_what_the_panel_s_parameters_give(run, tmp_path):
    rates = [2, 5, 10, 20, 30, 33, 40]
    answers = "expert,t.lam,t.b\n" + "".join(f"P{index},{rate},10\n" for index, rate in enumerate(rates))
    closed_study(run, None, folder=with_answers("adjusted-formula", tmp_path, answers))
    result, a = shown(run), 1 - np.exp(-0.2)
    factor = min(np.roots([-a * 0.1, a + 0.1, -0.3]))
    assert level(result) == approx(0.1 * a * factor) == approx(0.0209, rel=0.01)
    low, high = overall(result)
    assert high > 5 * low  # the experts' spread about the parameter reaches the adjusted node


def test_someone_with_one_seed_sets_neither_a_weight_nor_the_sample_size(run, tmp_path):
    closed_study(run, "one-seed-answered")
    result = shown(run)
    assert level(result) == approx(0.144, rel=0.01)
    assert "fewer than half" in doubts(result, "scoring")[0]["text"]
    with_all = run("score", "s", "--json").json["experts"]
    assert [(each["seeds"], each["weight"]) for each in with_all if each["calibration"] is None] == [(1, 0)]


def test_a_pooled_zero_is_named(run):
    closed_study(run, "median-of-zero")
    (doubt,) = doubts(shown(run), "zero")
    assert (doubt["about"], doubt["serious"]) == (["t.z", "e.large"], True)


def test_a_lifted_share_gets_a_remark(run):
    closed_study(run, "shares-geometric", ("pooling", "geometric_mean"))
    assert 'lifted the rare options "C" and "D"' in shown(run)["questions"][0]["remarks"]


def test_a_decision_that_changes_nothing_says_so(run):
    closed_study(run, "weights-unused")
    said = run(
        "decide", "weights", "s", CASES / "results/weights-unused/weights.csv", "--reason", "Experience"
    )
    assert "has no effect" in said.out + said.err
    assert [each["about"] for each in doubts(shown(run), "unused_decision")] == [["weights"]]
    run("report", "s", "--out", "report.html")
    assert "No effect: the answers are pooled by" in Path("report.html").read_text(encoding="utf-8")
    run("decide", "pooling", "s", "weighted", "--reason", "Experience")
    assert doubts(shown(run), "unused_decision") == []


@pytest.mark.parametrize(
    "decision", [("pooling", "trimmed_mean"), ("pooling", "linear"), ("evidence", "all"), ("lean", 0.5)]
)
def test_other_idle_decisions(run, decision):
    closed_study(run, "three-like-pumps", decision)
    assert len(doubts(shown(run), "unused_decision")) == 1


def test_an_option_on_a_formula_acts_on_the_panel_s_value(run):
    closed_study(run, "option-on-formula")
    option = run("options", "s", "--json").json["options"]["quarterly"]
    assert option["relative_reductions"]["PLL"] == approx(0.735, abs=0.001)


@pytest.mark.parametrize(
    ("name", "words"),
    [("half-a-death", "F(1) is 0.0118, which is above"), ("near-the-line", "verdict is open")],
)
def test_the_report_and_the_exported_table_give_no_false_verdict(run, name, words):
    closed_study(run, name)
    run("report", "s", "--out", "report.html"), run("export", "s", "--out", "nodes.csv")
    printed = run("risk", "evaluate", CASES / "results" / name / "model.yaml", "--values", "nodes.csv").out
    for text in (Path("report.html").read_text(encoding="utf-8"), " ".join(printed.split())):
        assert words in text
        assert "alarp" not in text  # the region of a point
        assert "nowhere exceeds" not in text
