"""What the experts state of their own uncertainty reaches the result. All answers are simulated."""

import shutil

import pytest

from elicit import risk
from elicit.authoring.reading.study_files import read_source
from elicit.figures import figure
from elicit.workflow.results import quantify
from elicit.workflow.rounds import rounds
from tests.cases import CASES, closed_study, doubts, overall, shown
from tests.support import Desk

approx = pytest.approx


def figures(result):
    (level,) = result["levels"]
    return level


def parts(result):
    return {row["part"]: row for row in result["questions"]}


def varied(name, tmp_path, file, old, new):
    folder = shutil.copytree(CASES / "results" / name, tmp_path / "varied")
    text = (folder / file).read_text()
    assert old in text
    (folder / file).write_text(text.replace(old, new))
    return folder


def test_a_panel_that_states_the_model_s_distributions_gets_its_level(run):
    closed_study(run, "own-distributions")
    result = shown(run)
    level = figures(result)
    assert (level["value"], level["model"], level["at_medians"]) == approx((0.142, 0.142, 0.0198), rel=0.01)
    assert overall(result) == approx([0.00075, 0.52], rel=0.1)
    assert (result["doubts"], result["notes"]) == ([], [])
    assert [each["method"] for each in result["uncertainty"]] == ["confidence", "spread", "panel", "overall"]


def test_the_exported_table_gives_the_study_s_interval(run):
    closed_study(run, "long-tail")
    result = shown(run)
    assert (figures(result)["value"], parts(result)["q50"]["pooled"]) == approx((9.3, 2.28), rel=0.01)
    assert overall(result) == approx([0, 37], abs=0.3)
    run("export", "s", "--out", "nodes.xlsx")
    model = risk.load_model(CASES / "results/long-tail/model.yaml")
    again = risk.simulate(model, risk.read_node_table("nodes.xlsx", model), method="overall").metrics["y"]
    assert [again.p05, again.p95] == overall(result)


def test_a_chosen_family_takes_effect_or_is_refused(run):
    closed_study(run, "long-tail", ("fit", "t.x", "normal"))
    result = shown(run)
    assert result["nodes"][0]["distribution"].startswith("normal(")
    assert doubts(result, "poor_fit")[0]["serious"]
    assert (
        run("decide", "fit", "s", "t.x", "gamma", "--reason", "Why", "--json", code=1).json["code"]
        == "conflict"
    )


def test_one_expert_s_tail_is_not_given_to_the_others(run):
    closed_study(run, "one-wide-expert")
    result = shown(run)
    rows = parts(result)
    assert (rows["q95"]["pooled"], rows["q50"]["value"]) == approx((12.8, 20), rel=0.03)
    assert "supplies most of the pool's mean of 20" in rows["q50"]["remarks"]
    assert doubts(result, "tail")[0]["about"] == ["t.x"]
    run("decide", "pooling", "s", "linear", "--reason", "As published")
    result = shown(run)
    assert parts(result)["q95"]["pooled"] == approx(320, rel=0.001)
    assert "tails" in parts(result)["q50"]["remarks"]


def test_the_width_of_a_range_counts(run):
    closed_study(run, "wide-ranges")
    result = shown(run)
    assert figures(result)["value"] == approx(0.51**2)
    assert overall(result) == approx([0.0097, 0.73], rel=0.1)


def test_a_lower_coverage_widens_a_range(run, tmp_path):
    folder = varied("wide-ranges", tmp_path, "questionnaire.yaml", "kind: range", "kind: range, coverage: 50")
    closed_study(run, None, folder=folder)
    assert risk.read_node_table(export(run))[0].distribution.quantile([0.25, 0.75]) == approx([0.05, 0.95])


def export(run):
    run("export", "s", "--out", "nodes.csv")
    return "nodes.csv"


def test_equal_weights_change_nothing(run):
    closed_study(run, "equal-weights")
    plain = shown(run)
    run("decide", "weights", "s", CASES / "results/equal-weights/weights.csv", "--reason", "All alike")
    run("decide", "pooling", "s", "weighted", "--reason", "All alike")
    weighted = shown(run)
    assert figures(plain)["value"] == approx(0.095, rel=0.01)
    assert figures(weighted)["value"] == approx(figures(plain)["value"])
    assert overall(weighted) == approx(overall(plain))
    assert len({round(each["PLL"], 6) for each in plain["by_pooling"].values()}) > 5


@pytest.mark.parametrize(
    ("pooling", "point", "same_as"), [("mean", "median", "at_medians"), ("median", "mean", "value")]
)
def test_the_study_can_choose_the_point(run, tmp_path, pooling, point, same_as):
    chosen = f"analysis: {{pooling: {pooling}, point: {point}}}\ntiers:"
    closed_study(run, None, folder=varied("long-tail", tmp_path, "questionnaire.yaml", "tiers:", chosen))
    result = shown(run)
    assert figures(result)["value"] == approx({"at_medians": 2.277, "value": 9.308}[same_as], rel=0.001)
    assert any("not an expected value" in each["text"] for each in result["doubts"]) == (point == "median")


@pytest.mark.parametrize(
    ("name", "value", "key", "other", "question"),
    [
        ("time-between-failures", 0.000407, "experts_mean", 0.0025, "t.x"),
        ("stated-time-between", 0.0038, "overall_mean", 0.027, "t.gap"),
        ("three-like-pumps", 0.000216, "experts_mean", 0.00116, "t.p"),
    ],
)
def test_a_model_that_is_not_linear_says_so_and_gives_the_other_figure(
    run, name, value, key, other, question
):
    closed_study(run, name)
    result = shown(run)
    assert (figures(result)["value"], figures(result)[key]) == approx((value, other), rel=0.03)
    (doubt,) = doubts(result, "nonlinear")
    assert (doubt["about"][0], doubt["serious"]) == (question, True)
    assert figure(other, 2) in doubt["text"]


def test_an_analyst_sees_two_digits_of_the_experts_mean(caller):
    desk = Desk(caller, read_source(CASES / "results/three-like-pumps"), experts=9)
    desk.load([[each / 100] for each in (1, 1, 2, 2, 3, 5, 8, 12, 20)])
    desk.do(rounds.close_round)
    made = quantify.freeze(desk.analyst, desk.study, "a", run=quantify.Run(0, 50, 20))
    seen = [
        made,
        quantify.current(desk.analyst, desk.study),
        *quantify.quantifications(desk.analyst, desk.study),
    ]
    assert [each.levels[0].experts_mean for each in seen] == [0.0012] * 3
    assert desk.do(quantify.frozen_quantification, "a").levels[0].experts_mean == approx(0.001157, rel=1e-3)
    assert quantify.confirm(desk.analyst, desk.study, "a") == desk.do(quantify.confirm, "a") == []


def test_a_parameter_is_drawn_by_its_class_or_named_as_fixed(run, tmp_path):
    closed_study(run, "unsure-parameter")
    low, high = overall(result := shown(run))
    assert (high > 10 * low, doubts(result, "held_fixed")) == (True, [])
    certain = varied("unsure-parameter", tmp_path, "model.yaml", "statistics: low", "statistics: none")
    run("study", "update", "s", certain)
    low, high = overall(result := shown(run))
    assert (high < 1.5 * low, doubts(result, "held_fixed")[0]["about"]) == (True, ["s"])


def test_percentiles_need_no_median(run, tmp_path):
    folder = varied(
        "stated-time-between",
        tmp_path,
        "questionnaire.yaml",
        "scale: log",
        "scale: log, percentiles: [5, 95]",
    )
    rows = "".join(f"P{expert},t.gap,10,1000\n" for expert in range(6))
    (folder / "answers.csv").write_text(f"expert,question,q05,q95\n{rows}")
    closed_study(run, None, folder=folder)
    result = shown(run)
    assert (figures(result)["value"], figures(result)["at_medians"]) == approx((0.003764, 0.01), rel=0.001)
    assert overall(result) == approx([0.001, 0.1], rel=0.01)


def test_a_division_by_a_drawn_zero_leaves_the_interval(run, tmp_path):
    folder = varied("stated-time-between", tmp_path, "questionnaire.yaml", "scale: log, ", "")
    rows = "".join(f"P{expert},t.gap,20,100,180\n" for expert in range(6))
    (folder / "answers.csv").write_text(f"expert,question,q05,q50,q95\n{rows}")
    closed_study(run, None, folder=folder)
    result = shown(run)
    assert overall(result) == approx([1 / 180, 1 / 20], rel=0.02)
    assert (figures(result)["overall_mean"], "not finite" in doubts(result, "nonlinear")[0]["text"]) == (
        None,
        True,
    )
