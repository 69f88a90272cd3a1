"""A panel supplies frequencies and consequences as well as probabilities. All answers are simulated."""

import csv
from pathlib import Path

import numpy as np
import pytest
import yaml

from elicit.analysis.levels.own_results import own_results
from elicit.demo.experts import typical_answers
from elicit.risk import evaluate
from elicit.stats.simulated import simulate_panel
from elicit.workflow.core.access import AccessError
from elicit.workflow.results.analyse import experts_results
from tests.by_commands import WHY, CommandStudy
from tests.support import Desk

pytestmark = pytest.mark.slow

HYDROGEN = Path(__file__).parent / "hydrogen"
HEADER, *ANSWERS = csv.reader((HYDROGEN / "simulated-answers.csv").read_text().splitlines())


def pll(often, undetected, deaths):
    return often / 1000 * (1 - (1 - undetected / 100) * 0.99) * 0.1 * deaths


@pytest.fixture
def hydrogen(run):
    study = CommandStudy(run, HYDROGEN)
    assert study.load(HEADER, ANSWERS)["stored"] == 18
    return study


def test_parameters_go_through_export_values_intervals_and_report(hydrogen, run):
    nodes = hydrogen.nodes()
    assert [float(nodes[name]["probability"]) for name in ("leaks", "deaths_in_explosion")] == pytest.approx(
        [0.07, 4]
    )
    assert {row["placeholder"] for row in nodes.values()} == {"no"}
    model = (HYDROGEN / "model.yaml", "--values", "nodes.csv", "--json")
    assert run("risk", "evaluate", *model).json["metrics"]["PLL"] == pytest.approx(0.003052)
    frozen = hydrogen.freeze()
    assert (frozen["levels"][0]["value"], frozen["methods_version"]) == (pytest.approx(0.003052), 3)
    for each in frozen["uncertainty"]:
        found = each["levels"]["PLL"]
        assert found["p05"] < 0.003052 < found["p95"]
        if each["method"] != "panel":
            alone = run("risk", "simulate", *model, "--method", each["method"], "--trials", 400).json
            assert alone["metrics"]["PLL"]["p95"] == pytest.approx(found["p95"], rel=1e-4)
    assert {each["id"] for each in hydrogen.json("impact")["questions"] if each["share"] > 0.1} == set(
        HEADER[1:]
    )
    assert "is 0.00305 per station-year, and very likely between" in hydrogen.report()


def test_a_parameter_can_be_overridden(hydrogen):
    hydrogen("decide override", "deaths_in_explosion", 8, *WHY)
    assert hydrogen.json("export", "--out", "n.csv")["metrics"]["PLL"] == pytest.approx(2 * 0.003052)
    assert "not a number" in hydrogen("decide override", "leaks", "nan", *WHY, code=1).err
    assert "not a probability" in hydrogen("decide override", "isolation.undetected", 8, *WHY, code=1).err


def test_a_wild_quantity_is_flagged(run):
    study = CommandStudy(run, HYDROGEN)
    study.load(HEADER, [*ANSWERS[:-1], ["F", 100000, 5, 5.875]])
    assert [each["question"] for each in study.json("analyse")["flags"]] == ["leak.often"]


def test_own_results_are_what_each_experts_answers_give(hydrogen):
    found = hydrogen.json("impact", "--experts", "--picture", "own.svg")
    by_hand = sorted(pll(*map(float, row[1:])) for row in ANSWERS)
    assert sorted(each["metrics"]["PLL"] for each in found["experts"]) == pytest.approx(by_hand)
    assert (by_hand[0], by_hand[-1]) == pytest.approx((0.000714, 0.0104))
    highest = max(found["experts"], key=lambda each: each["metrics"]["PLL"])
    assert highest["reasons"][0]["question"] == "leak.undetected"
    spread = hydrogen.freeze()["own_results"]["PLL"]
    assert [spread[key] for key in ("q1", "median", "q3")] == pytest.approx(
        np.quantile(by_hand, [0.25, 0.5, 0.75])
    )
    shared = Path("own.svg").read_text() + hydrogen.report()
    assert "Expert 6" in shared
    assert not any(each["pseudonym"] in shared for each in found["experts"])


def test_four_experts_give_no_spread_of_own_results(run):
    study = CommandStudy(run, HYDROGEN)
    study.load(HEADER, ANSWERS[:4])
    study("decide evidence", "all", *WHY)
    assert (len(study.json("impact", "--experts")["experts"]), study.freeze()["own_results"]) == (4, {})


def test_own_results_equal_a_study_of_each_expert_alone(caller):
    """With adjustments and refusals. Five copies of an expert make a panel that pools to that expert's answers."""
    desk = Desk(caller, "lashfire-ropax", 7)
    answers = simulate_panel(typical_answers(desk.source.questionnaire, desk.source.model), 7, 3)
    answers[2, ::4] = np.nan
    desk.load(answers)
    data = desk.round_data()
    found = {each.expert: each.levels["PLL"] for each in own_results(data).experts}
    for number in (0, 2):
        alone = Desk(caller, "lashfire-ropax", 5, name=f"alone{number}")
        alone.load([np.where(np.isnan(answers[number]), np.nanmean(answers, axis=0), answers[number])] * 5)
        copy = alone.round_data()
        assert found[desk.experts[number]] == pytest.approx(
            evaluate(copy.model, copy.mapping.point(copy.pooled)[0]).metrics["PLL"]
        )
    with pytest.raises(AccessError):
        experts_results(desk.analyst, desk.study)


def test_unasked_parameters_are_called_placeholders_everywhere(run):
    questionnaire = yaml.safe_load((HYDROGEN / "questionnaire.yaml").read_text())
    for name in ("often", "deaths"):
        del questionnaire["tiers"]["leak"]["questions"][name]
    study = CommandStudy(run, yaml.safe_dump(questionnaire), (HYDROGEN / "model.yaml").read_text())
    study.load(["expert", "leak.undetected"], [row[::2] for row in ANSWERS])
    assert {name for name, row in study.nodes().items() if row["placeholder"] == "yes"} == {
        "leaks",
        "deaths_in_explosion",
    }
    checked, evaluated = run("check", "s"), run("risk", "evaluate", "s/model.yaml", "--values", "nodes.csv")
    assert "placeholder" in checked.out + checked.err
    for text in (
        study.words("export", "--out", "n.xlsx"),
        study.words("quantification show"),
        study.report(),
        evaluated.err,
    ):
        assert "PLL rests on 2 placeholders" in text
    assert study.freeze()["levels"][0]["value"] == pytest.approx(0.003052 / 14)


def test_a_model_of_formulas_takes_quantiles_and_ratings(run):
    study = CommandStudy(
        run,
        """
format: 1
title: Formulas
tiers:
  t:
    questions:
      hours: {text: "How long?", kind: quantiles, unit: h, minimum: 0, feeds: hours}
      often: {text: Rate., kind: rating, points: {1: Rare, 3: Often}, values: {1: 0.1, 2: 1, 3: 10}, feeds: often}
""",
        """
format: 1
parameters: {hours: {value: 1, unit: h, source: expert}, often: {value: 1, source: expert}}
metrics: {down: {formula: hours * often}}
""",
    )
    rows = [
        [f"E{n}", f"t.hours:{part}", value * (n + 1)]
        for n in range(5)
        for part, value in (("q05", 1), ("q50", 2), ("q95", 9))
    ]
    rows += [[f"E{n}", "t.often", point] for n, point in enumerate(["rare", 2, 2, 2, "OFTEN"])]
    study.load(["expert", "question", "value"], rows)
    assert "Value (mean of the pool)" in study.words("analyse")
    assert study.questions()["t.often"]["counts"] == {"1": 1, "2": 3, "3": 1}
    study("decide pooling", "quantile_mean", *WHY)
    assert study.freeze()["levels"][0]["value"] == pytest.approx(6 * 13.1 / 5)
    assert "Sensitivity When one kind of input is 10 % lower" in study.report()


def test_the_sequences_are_the_levels_of_a_model_with_nothing_else(run):
    study = CommandStudy(
        run,
        "{format: 1, title: T, tiers: {t: {premise: Imagine 100., questions: {a: {text: How many, feeds: e.bad}}}}}",
        """
format: 1
event_trees:
  e:
    frequency: 2
    branches: {bad: {probability: 0.5, source: expert}, good: {probability: remainder}}
""",
    )
    study.answer(a=[5, 10, 10, 15, 20])
    frozen = study.freeze()
    assert [each["value"] for each in frozen["levels"]] == pytest.approx([0.12, 0.88])
    assert all(len(each["levels"]) == 2 for each in frozen["uncertainty"])
    assert "given its initiating event (e.bad) is 0.12, and very likely between" in study.report()
