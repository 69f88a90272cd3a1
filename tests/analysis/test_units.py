"""The same beliefs give the same result in any unit. Where units cannot agree, the result says so."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest

from elicit.analysis.settings import AnalysisSettings
from elicit.authoring.checking import check_files
from elicit.authoring.reading.study_files import read_source
from elicit.distributions import multiplied, parse_distribution
from elicit.errors import Code, InputError
from tests.cases import CASES, closed_study, doubts, overall, shown
from tests.conformance.panels import round_data_of

ANSWERS = [3, 4, 4, 5, 5, 6, 6, 7, 9]
TREES = """
event_trees:
  e: {frequency: 1, branches: {ok: {unless: f, scenario: none}, bad: {when: f, scenario: fatal}}}
scenarios: {none: {deaths: 0}, fatal: {deaths: 1}}
metrics: {PLL: {unit: per year, sum: deaths}}
"""


def model_with(parameter, formula):
    tree = f"fault_trees: {{f: {{top: {{or: [a]}}, nodes: {{a: {{probability: '{formula}'}}}}}}}}"
    return f"parameters: {{x: {{{parameter}}}}}\n{tree}{TREES}"


def write_study(name, model, questions, answers):
    (folder := Path(name)).mkdir()
    (folder / "model.yaml").write_text(f"format: 1\n{model}")
    asked = ", ".join(f"{key}: {{text: 'How much is {key}?', {keys}}}" for key, keys in questions.items())
    text = f"format: 1\ntitle: Units\ntiers: {{t: {{premise: Imagine it., questions: {{{asked}}}}}}}"
    (folder / "questionnaire.yaml").write_text(text)
    with (folder / "answers.csv").open("w", newline="") as file:
        rows = ([f"P{index}", *row] for index, row in enumerate(zip(*answers.values(), strict=True)))
        csv.writer(file).writerows([["expert", *answers], *rows])
    return folder


def result_of(run, name, *study):
    folder = write_study(name, *study)
    run("study", "add", folder, "--name", name)
    run("round", "open", name)
    run("ingest", name, folder / "answers.csv", "--consent-given", "Simulated answers need none.")
    run("round", "close", name)
    return run("quantification", "show", name, "--json").json


def figures(result):
    ends = [each["levels"]["PLL"][end] for each in result["uncertainty"] for end in ("p05", "p95")]
    level = result["levels"][0]
    return [level["value"], level["experts_mean"], *ends]


def row_of(result, node):
    return next(each for each in result["nodes"] if each["node"] == node)


@pytest.mark.parametrize(
    ("name", "level", "factor"),
    [("unit-percent", 0.005, 100), ("unit-hours", 0.1 * (1 - math.exp(-0.05)), 1 / 8760)],
)
def test_answers_are_converted_and_every_channel_shows_it(run, name, level, factor):
    assert check_files(str(CASES / "results" / name)).warnings == ()
    closed_study(run, name)
    result = shown(run)
    assert result["levels"][0]["value"] == pytest.approx(level)
    assert not doubts(result, "units") + doubts(result, "far_from_model")
    facts = row_of(result, "x")["provenance"]
    assert facts["pooled"] == facts["mean"] == pytest.approx(0.05 * factor)
    assert facts["conversion"].endswith(f" x {factor:.6g}")
    run("report", "s", "--out", "report.html")
    assert facts["conversion"] in Path("report.html").read_text()
    run("export", "s", "--out", "nodes.csv")
    model = CASES / "results" / name
    again = run("risk", "simulate", model, "--values", "nodes.csv", "--method", "overall", "--json").json
    assert again["notes"] == []
    assert [again["metrics"]["PLL"][end] for end in ("p05", "p95")] == pytest.approx(overall(result), rel=0.1)


@pytest.mark.parametrize(
    ("name", "code"),
    [("unit-reciprocal", "units"), ("unit-mission-time", "units"), ("unit-missing", "far_from_model")],
)
def test_a_study_whose_units_cannot_agree_opens_with_a_warning_and_a_doubt(run, name, code):
    checked = check_files(str(CASES / "results" / name))
    assert [each.code for each in checked.warnings] == [Code.CONFLICT]
    closed_study(run, name)
    (doubt,) = doubts(result := shown(run), code)
    assert doubt["serious"]
    assert doubt["about"][:2] == ["t.x", "x"]
    assert not doubts(result, "model")


@pytest.mark.parametrize(
    ("keys", "parts"),
    [
        ("kind: quantity, minimum: 0", {"": 1}),
        ("kind: quantiles, scale: log", {":q05": 0.5, ":q50": 1, ":q95": 3}),
    ],
)
def test_the_unit_of_a_parameter_changes_no_figure(run, keys, parts):
    questions = {"x": f"{keys}, unit: days, feeds: x"}
    answers = {f"t.x{part}": [each * by for each in ANSWERS] for part, by in parts.items()}
    days = result_of(run, "days", model_with("value: 5, unit: days", "1 - exp(-x / 50)"), questions, answers)
    hours = result_of(
        run, "hours", model_with("value: 120, unit: h", "1 - exp(-x / 1200)"), questions, answers
    )
    assert figures(hours) == pytest.approx(figures(days), rel=1e-6)


def test_options_a_consensus_and_an_edited_table_follow_the_unit(run):
    questions, answers = {"x": "feeds: x"}, {"t.x": ANSWERS}
    found = {}
    for name, parameter, formula, edited in (
        ("plain", "value: 0.05", "x / 1", "0.04"),
        ("percent", "value: 5, unit: '%'", "x / 100", "4"),
    ):
        model = model_with(parameter, formula) + "options: {better: {scale: {x: 0.5}}}"
        result_of(run, name, model, questions, answers)
        run("decide", "consensus", name, "t.x", "8", "--experts", "9", "--reason", "To see")
        agreed = run("quantification", "show", name, "--json").json
        options = run("options", name, "--json").json["uncertainty"]
        run("export", name, "--out", f"{name}.csv")
        with Path(f"{name}.csv").open(encoding="utf-8-sig") as file:
            rows = [row | {"probability": edited} for row in csv.DictReader(file) if row["node"] == "x"]
        with Path("edited.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([rows[0], rows[0].values()])
        drawn = run("risk", "simulate", name, "--values", "edited.csv", "--method", "spread", "--json").json
        reductions = [each["options"]["better"]["reduction"]["p95"] for each in options[1::2]]
        found[name] = [
            agreed["levels"][0]["value"],
            drawn["metrics"]["PLL"]["mean"],
            *overall(agreed),
            *reductions,
        ]
    assert found["percent"][:2] == pytest.approx([0.08, 0.04], rel=0.02)
    assert found["percent"] == pytest.approx(found["plain"], rel=1e-6)


def test_an_earlier_version_of_the_methods_converts_nothing():
    study = read_source(str(CASES / "results" / "unit-percent"))
    for version, value in ((2, 0.05), (3, 5)):
        data = round_data_of(
            study, np.array([ANSWERS[:8]]).T / 100, AnalysisSettings(methods_version=version)
        )
        assert data.mapping.point(data.pooled)[0] == {"x": pytest.approx(value)}


def test_a_fork_is_pooled_alike_in_per_cent_and_in_counts(run):
    model = """
event_trees:
  e:
    frequency: 1
    branches:
      a: {probability: 0.5, scenario: none}
      b: {probability: 0.3, scenario: none}
      c: {probability: remainder, scenario: fatal}
scenarios: {none: {deaths: 0}, fatal: {deaths: 1}}
metrics: {PLL: {unit: per year, sum: deaths}}
"""
    answers = {"t.a": [50, 60, 55, 70, 40, 45, 80], "t.b": [30, 25, "", 20, 35, 40, 30]}
    counts = result_of(run, "counts", model, {"a": "feeds: e.a", "b": "feeds: e.b"}, answers)
    per_cent = "kind: quantity, unit: '%', minimum: 0, maximum: 100"
    mixed = result_of(run, "mixed", model, {"a": f"{per_cent}, feeds: e.a", "b": "feeds: e.b"}, answers)
    assert figures(mixed) == pytest.approx(figures(counts), rel=1e-6)
    for name in ("counts", "mixed"):
        flags = run("analyse", name, "--json").json["flags"]
        assert sum(each["kind"] == "incoherent" for each in flags) == 1


def test_shares_in_per_cent_add_up_in_every_draw(run):
    model = (
        "parameters: {a: {value: 60, unit: '%'}, b: {value: 40, unit: '%'}}\nmetrics: {PLL: {formula: a + b}}"
    )
    questions = {"x": "kind: shares, options: {a: A, b: B}, feeds: {a: a, b: b}"}
    answers = {"t.x:a": [50, 60, 70, 80, 40, 65], "t.x:b": [50, 40, 30, 20, 60, 35]}
    assert overall(result_of(run, "s", model, questions, answers)) == pytest.approx([100, 100])


def test_a_check_on_the_model_is_compared_in_the_question_s_unit(run):
    questions = {"x": "kind: quantity, unit: days, feeds: nothing, compare_with: x"}
    result = result_of(
        run, "s", model_with("value: 120, unit: hours", "x / 1200"), questions, {"t.x": ANSWERS}
    )
    assert result["questions"][0]["model_value"] == pytest.approx(5)
    assert not doubts(result, "far_from_model")


@pytest.mark.parametrize(("hours", "code"), [(5, "cross_check"), (1, "far_from_model")])
def test_only_a_check_that_is_off_by_over_100_suggests_another_unit(run, hours, code):
    questions = {"x": "kind: quantity, unit: days, feeds: nothing, compare_with: x"}
    model = model_with(f"value: {hours}, unit: hours", "x / 1200")
    found = result_of(run, "s", model, questions, {"t.x": ANSWERS})["doubts"]
    assert [each["code"] for each in found if each["about"] == ["t.x", "x"]] == [code]


def test_the_values_of_a_rating_are_in_the_input_s_unit(run):
    questions = {"x": "kind: rating, points: {1: Low, 2: High}, values: {1: 2, 2: 8}, feeds: x"}
    result = result_of(run, "s", model_with("value: 5, unit: '%'", "x / 100"), questions, {"t.x": [1, 2] * 3})
    assert result["levels"][0]["value"] == pytest.approx(0.05)
    assert not doubts(result, "units")


def test_per_cent_can_feed_a_node_only_within_its_limits(tmp_path):
    questions = {"x": "kind: quantity, unit: '%', feeds: f.a"}
    with pytest.raises(InputError) as refusal:
        check_files(str(write_study(tmp_path / "s", model_with("value: 1", "0.1"), questions, {})))
    assert [each.code for each in refusal.value.faults] == [Code.WRONG_TYPE]


def test_per_cent_into_a_fraction_with_no_unit_is_doubted(run):
    questions = {"x": "kind: quantity, unit: '%', feeds: x"}
    result = result_of(run, "s", model_with("value: 0.1", "x / 20"), questions, {"t.x": ANSWERS})
    assert [each["about"] for each in doubts(result, "units")] == [["t.x", "x"]]


@pytest.mark.parametrize(
    "text",
    [
        "constant(value=2)",
        "uniform(minimum=1, maximum=2)",
        "beta(alpha=2, beta=5)",
        "triangular(minimum=0, mode=1, maximum=4)",
        "pert(minimum=0, mode=1, maximum=4)",
        "normal(mu=1, sigma=2, minimum=0)",
        "lognormal(mu=-1, sigma=1, maximum=1)",
        "logit_normal(mu=-1, sigma=1)",
        "gamma(shape=2, scale=3, minimum=1)",
        "weibull(shape=2, scale=3)",
        "percentiles(p5=1, p50=4, p95=30)",
    ],
)
def test_a_multiplied_distribution_has_multiplied_quantiles(text):
    before, levels = parse_distribution(text), np.array([0.01, 0.3, 0.9])
    after = parse_distribution(str(multiplied(before, 24)))
    assert after.quantile(levels) == pytest.approx(24 * before.quantile(levels))
    assert after.mean() == pytest.approx(24 * before.mean())
    assert after.cdf(12) == pytest.approx(before.cdf(0.5))
