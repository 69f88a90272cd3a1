"""Panels on which right arithmetic can mislead. All answers are simulated."""

from pathlib import Path

import pytest

from tests.by_commands import WHY, CommandStudy

pytestmark = pytest.mark.slow

QUESTIONNAIRE = """
format: 1
title: Odd panels
analysis: {}
tiers:
  t:
    premise: Imagine 100 fires.
    questions:
      a: {text: "In how many does the pump fail?", feeds: f.a}
      b: {text: "In how many does the valve fail?", compare_with: f.b, feeds: nothing}
"""
MODEL = """
format: 1
confidence: {expert: medium, statistics: high}
fault_trees:
  f:
    top: {and: [a, b]}
    nodes: {a: {probability: 0.5, source: expert}, b: {probability: 0.01, source: statistics}}
"""
TWELVE = [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26]


@pytest.fixture
def study(run):
    return CommandStudy(run, QUESTIONNAIRE, MODEL)


def everywhere(study):
    return study.words("analyse"), study.words("quantification show"), study.report()


def interval(frozen, method):
    found = next(each for each in frozen["uncertainty"] if each["method"] == method)["levels"]
    return next(iter(found.values()))


def test_answers_of_drop_outs_are_carried_and_counted(study):
    study.answer(a=TWELVE)
    study.next_round()
    study.answer(a=[5, "n/a", 9])
    found = study.questions()["t.a"]
    assert (found["n"], found["carried"], found["mean"]) == (
        11,
        9,
        pytest.approx((sum(TWELVE[3:]) + 14) / 1100),
    )
    assert (study.nodes()["f.a"]["carried"], study.nodes()["f.a"]["source"]) == ("9", "panel")
    frozen = study.freeze()
    assert all(
        interval(frozen, each)["p95"] > 1.2 * interval(frozen, each)["p05"] for each in ("spread", "panel")
    )
    assert all("Carried" in text or "9 answers carried" in text for text in everywhere(study))
    last = study.json("round list")["rounds"][-1]
    assert (last["movement"], last["stop"]) == (pytest.approx(0.01), False)


def test_a_study_may_omit_drop_outs(run):
    study = CommandStudy(run, QUESTIONNAIRE.replace("{}", "{dropouts: omit}"), MODEL)
    study.answer(a=TWELVE)
    study.next_round()
    study.answer(a=[5, 7, 9])
    assert (study.questions()["t.a"]["n"], study.nodes()["f.a"]["placeholder"]) == (3, "yes")
    assert "rests on 1 placeholder" in study.words("quantification show")


def test_an_excluded_or_reworded_answer_is_not_carried(study):
    study.answer(a=TWELVE, b=TWELVE)
    highest = max(
        study.json("impact", "--experts")["experts"], key=lambda each: max(each["metrics"].values())
    )
    study("exclusion add", highest["pseudonym"], "--question", "t.a", *WHY)
    study("round close")
    Path("s/questionnaire.yaml").write_text(QUESTIONNAIRE.replace("the valve", "the old valve"))
    study("study update", "s")
    study("round open")
    found = study.questions()
    assert [(found[name]["n"], found[name]["carried"]) for name in ("t.a", "t.b")] == [(11, 11), (0, 0)]


def test_narrowing_after_feedback_is_not_called_evidence(study):
    study.answer(a=[1, 1, 2, 2, 2, 3, 9, 12])
    first = interval(study.freeze("first"), "panel")
    study.next_round()
    study.answer(a=[1.5, 1.5, 2, 2, 2, 2.5, 4, 4.5])
    frozen = study.freeze("second")
    last = interval(frozen, "panel")
    assert [each["value"] for each in frozen["by_round"]] == pytest.approx([4e-4, 2.5e-4])
    assert list(frozen["across_rounds"].values()) == [
        pytest.approx([min(first["p05"], last["p05"]), first["p95"]])
    ]
    assert "not more evidence" in study.report()
    assert "is not met" in (listed := study.words("round list"))
    assert "changed by 37.5 %" in listed


def test_weights_on_one_expert_need_a_reason_and_give_a_warning(study):
    study.answer(a=TWELVE)
    Path("w.csv").write_text("expert,weight\nE0,1000\n" + "".join(f"E{n},1\n" for n in range(1, 12)))
    study("decide weights", "w.csv", *WHY)
    assert "decide evidence s all" in study.words("decide pooling", "weighted", *WHY)
    found = study.questions()["t.a"]
    assert (found["effective_experts"], found["grade"]) == (
        pytest.approx(1011**2 / (1e6 + 11)),
        "insufficient",
    )
    assert study.nodes()["f.a"]["placeholder"] == "yes"
    assert "own answers" in study.words("decide evidence", "t.a", *WHY)
    assert float(study.nodes()["f.a"]["probability"]) == pytest.approx(
        (4000 + sum(TWELVE[1:])) / 101100, rel=1e-5
    )
    assert all("those experts' own answers" in text for text in everywhere(study))


@pytest.mark.parametrize(
    ("answers", "method", "words"),
    [
        ({"a": [0] * 7 + [0.5]}, "geometric_mean", "a value close to it"),
        ({"a": [0] * 7 + [0.5]}, "log_odds", "a value close to it"),
        ({"a": [2, 3, 4, 5, 30, 35, 40, 45]}, "mean", "two camps"),
        ({"a": [0] * 8}, "mean", "Every answer is 0"),
        ({"a": [10] * 8}, "median", "Every answer is the same"),
        ({"a": [1, 2, 1, 2, 1, 2, 1, 90]}, "mean", "One answer alone"),
        ({"a": TWELVE[:5], "b": [50, 55, 60, 65, 70]}, "mean", "by a factor of 60"),
    ],
)
def test_a_remark_reaches_the_terminal_the_export_and_the_report(study, answers, method, words):
    study.answer(**answers)
    study("decide pooling", method, *WHY)
    assert all(words in text for text in (*everywhere(study), study.words("export", "--out", "n.csv")))
    assert study.questions()["t.a"]["pooled"] <= sum(answers["a"]) / len(answers["a"]) / 100 + 1e-12


def test_an_interval_that_has_no_width_says_so(study):
    study.answer(a=[10] * 8)
    assert "(nothing varies)" in study.words("quantification show")
