"""Answers that are weighted by the same expert's answer to another question."""

from pathlib import Path

import numpy as np
import pytest

from elicit import open_study
from elicit.errors import Code
from elicit.study.loading import build
from elicit.yamlfile import parse_document
from tests.by_commands import WHY, CommandStudy
from tests.repair import REPAIR, figures_of, repair_answers, repair_desk
from tests.suite import scaled

STUDY = """
format: 1
title: Invented repairs
tiers:
  t:
    premise: Imagine 100 repairs.
    questions:
      late: {text: "In how many does a part come late?", weight_by: sure, feeds: late}
      sure: {text: "How well do you know the suppliers?", kind: rating, points: {0: Not, 5: Well}, feeds: nothing}
"""
MODEL = "format: 1\nparameters: {late: 0.1}\nmetrics: {delay: {formula: 10 * late}}\n"
LATE, SURE = [10, 20, 40, 10, 30, 10], [5, 4, 3, 4, 3, 5]


def late_of(study):
    return study.questions()["t.late"]


def test_the_weights_reach_the_input_and_the_evidence(run):
    study = CommandStudy(run, REPAIR)
    study("ingest", REPAIR / "answers.csv", "--consent-given", "by mail")
    found = late_of(study)
    assert (found["pooled"], found["effective_experts"]) == pytest.approx((4.3 / 24, 24**2 / 100))
    study("round close")
    assert study.freeze()["levels"][0]["value"] == pytest.approx(21.375)


def test_the_repair_study_comes_back_through_libreoffice(caller, tmp_path, office):
    desk = repair_desk(caller, tmp_path / "s")
    books = [desk.book(n).fill(each).save(tmp_path / f"{n}.xlsx") for n, each in enumerate(repair_answers())]
    for file in office("xlsx", *books):
        desk.hand_in(file.read_bytes())
    assert figures_of(desk) == pytest.approx([0.3, 0.5, 0.2, 4.3 / 24, 21.375])


@pytest.mark.parametrize("seed", range(scaled(5)))
def test_ratings_weigh_as_the_same_weights_of_experts_do(run, seed):
    random = np.random.default_rng(seed)
    late, sure = random.integers(1, 60, 9), random.integers(1, 6, 9) if seed % 2 else np.full(9, 3)
    study = CommandStudy(run, STUDY, MODEL)
    study.answer(late=late, sure=sure)
    by_ratings = study.freeze()
    assert by_ratings["levels"][0]["value"] == pytest.approx(np.average(late, weights=sure) / 10)
    Path("s/questionnaire.yaml").write_text(STUDY.replace("weight_by: sure, ", ""))
    study("study update", "s")
    experts = open_study("s").answers().query("question == 't.sure'")
    experts.rename(columns={"value": "weight"})[["expert", "weight"]].to_csv("weights.csv", index=False)
    study("decide weights", "weights.csv", *WHY), study("decide pooling", "weighted", *WHY)
    [level] = open_study("s").levels().itertuples()
    [overall] = (each["levels"]["delay"] for each in by_ratings["uncertainty"] if each["method"] == "overall")
    assert level.value == pytest.approx(by_ratings["levels"][0]["value"])
    assert (level.p05, level.p95) == pytest.approx((overall["p05"], overall["p95"]), rel=0.2)


@pytest.mark.parametrize(
    ("sure", "pooling", "pooled", "remarks"),
    [
        ([5, 1, ""], "mean", (5 * 0.1 + 0.2 + 3 * 0.6) / 9, 1),
        ([0, 1, 1], "mean", 0.4, 1),
        ([0, 0, ""], "mean", 0.3, 1),
        ([1, 1, 5], "median", 0.6, 0),
        ([1, 1, 2], "geometric_mean", 0.375, 1),
    ],
)
def test_odd_weights_and_other_methods(run, sure, pooling, pooled, remarks):
    study = CommandStudy(run, f"{STUDY}analysis: {{pooling: {pooling}}}\n", MODEL)
    study.answer(late=[10, 20, 60], sure=sure)
    found = late_of(study)
    assert found["pooled"] == pytest.approx(pooled)
    assert sum(each["kind"] == "weights" for each in found["remarks"]) == remarks


def test_the_weights_can_be_chosen_after_the_answers_are_in(run):
    study = CommandStudy(run, STUDY.replace("weight_by: sure, ", ""), MODEL)
    study.answer(late=LATE, sure=SURE)
    Path("s/questionnaire.yaml").write_text(STUDY)
    study("study update", "s")
    assert late_of(study)["pooled"] == pytest.approx(4.3 / 24)


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("{0: Not", "{-1: Not", Code.OUT_OF_RANGE),
        ("by: sure", "by: certain", Code.UNKNOWN_NAME),
        ("by: sure", "by: late", Code.UNKNOWN_NAME),
        ("rating, points: {0: Not, 5: Well}", "range", Code.WRONG_TYPE),
    ],
)
def test_what_cannot_be_a_weight_is_refused(old, new, code):
    [fault] = build(parse_document(STUDY.replace(old, new), "q.yaml", "questionnaire"))[1]
    assert fault.code is code
    assert fault.place == "q.yaml:8"
