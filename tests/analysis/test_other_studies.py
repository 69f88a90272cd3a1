"""Small studies about what is left over: remainders, and questions asked the other way round. All are simulated."""

from pathlib import Path

import numpy as np
import pytest

from elicit.study.coherence import bounds_of
from elicit.study.loading import parse_questionnaire
from tests.cases import closed_study, doubts, shown

approx = pytest.approx
THREE = {"t.a": [70, 60, 50, 65, 55, 60], "t.b": [15, 20, 30, 20, 25, 20], "t.c": [10, 10, 15, 5, 10, 15]}
DECLINED = {"t.a": [70, 60, 50, 65, 55, 92, 93], "t.b": [25, 30, 40, 30, 40, "", ""]}


def fork(parameters="{}", **branches):
    """Only the remainder is fatal, so PLL is 0.2 times the remainder."""
    written = "".join(
        f"      {name}: {{probability: {each}, scenario: none}}\n" for name, each in branches.items()
    )
    return f"""format: 1
parameters: {parameters}
event_trees:
  e:
    frequency: 0.1
    branches:
{written}      spreads: {{probability: remainder, scenario: fatal}}
scenarios: {{none: {{deaths: 0}}, fatal: {{deaths: 2}}}}
metrics: {{PLL: {{sum: deaths}}}}
"""


def study(run, model, questions, answers, *decisions):
    folder = Path("study").resolve()
    folder.mkdir()
    if model:
        (folder / "model.yaml").write_text(model)
    wordings = "".join(
        f"      {name}: {{text: 'How many {name}?', {keys}}}\n" for name, keys in questions.items()
    )
    head = "format: 1\ntitle: Study\ntiers:\n  t:\n    premise: Imagine the cases.\n    questions:\n"
    (folder / "questionnaire.yaml").write_text(head + wordings)
    rows = [
        ["expert", *answers],
        *([f"P{index}", *row] for index, row in enumerate(zip(*answers.values(), strict=True))),
    ]
    (folder / "answers.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    closed_study(run, None, *decisions, folder=folder)
    return shown(run)


def three_branches(run, *decisions):
    return study(
        run, fork(a=0.6, b=0.2, c=0.1), {each: f"feeds: e.{each}" for each in "abc"}, THREE, *decisions
    )


def codes(result):
    return [each["code"] for each in result["doubts"]]


@pytest.mark.parametrize(
    ("decision", "value", "code"),
    [("override", "0.8", "zero"), ("consensus", "75", "zero"), ("consensus", "30", "remainder")],
)
def test_a_decision_on_one_branch_does_not_move_the_remainder_unnoticed(run, decision, value, code):
    result = three_branches(run, (decision, "e.a" if decision == "override" else "t.a", value))
    [doubt] = doubts(result, code)
    assert doubt["serious"]
    assert {"e.a", "e.spreads"} <= {*doubt["about"]}
    # The experts give 40 in 100 to the other outcomes, and 7.5 of those to the remainder.
    room = 1 - float(value) / (100 if decision == "consensus" else 1)
    assert f" {0.2 * room * 7.5 / 40:.2g}." in doubt["text"]
    if decision == "override":
        assert codes(result) == ["zero"]
    else:
        [other] = doubts(result, "nonlinear")
        assert other["about"] == ["t.a", "e.a"]
        assert "consensus" in other["text"]
        assert "e-1" not in other["text"]


@pytest.mark.parametrize("decisions", [(), [("consensus", "t.a", "61")]])
def test_a_sound_fork_raises_no_doubt(run, decisions):
    assert {*codes(three_branches(run, *decisions))} <= {"consensus"}


def test_a_branch_of_the_model_does_not_take_the_remainder_unnoticed(run):
    result = study(run, fork(a=0.6, b=0.3), {"a": "feeds: e.a"}, {"t.a": [75, 80, 72, 85, 78, 90]})
    assert [each["serious"] for each in doubts(result, "zero")] == [True]


@pytest.mark.parametrize(
    ("model", "feeds", "room"),
    [
        (fork("{a: {value: 60, unit: '%'}, b: {value: 30, unit: '%'}}", a="a / 100", b="0.01 * b"), "", 100),
        (fork("{k: 0.02}", a=0.6, b=0.3, c="0.5 * k"), "e.", 99),
    ],
)
def test_a_fork_with_formulas_is_pooled_as_a_whole(run, model, feeds, room):
    result = study(run, model, {each: f"feeds: {feeds}{each}" for each in "ab"}, DECLINED)
    left = room - np.array([95, 90, 90, 95, 95])
    shared = (room - np.array([92, 93])) * left.sum() / (left.sum() + 165)
    assert result["levels"][0]["value"] == approx(0.2 * np.mean([*left, *shared]) / 100)


@pytest.mark.parametrize(
    ("answers", "decisions"), [([100] * 6, ()), ([100, 100, 100, 100, 90, 80, 95], [("pooling", "median")])]
)
@pytest.mark.parametrize(
    "model", [fork(a=0.9), "format: 1\nparameters: {a: 0.9}\nmetrics: {L: {formula: 1.001 - a}}"]
)
def test_all_the_cases_is_doubted_as_zero_is(run, model, answers, decisions):
    result = study(run, model, {"a": f"feeds: {'e.' * ('PLL' in model)}a"}, {"t.a": answers}, *decisions)
    assert [(each["about"][0], each["serious"]) for each in doubts(result, "zero")] == [("t.a", True)]
    assert "all_equal" not in codes(result)


def test_one_expert_who_decides_the_other_outcome_is_a_tail(run):
    answers = {"t.a": [999, 998, 999, 997, 999, 600]}
    [doubt] = doubts(study(run, fork(a=0.9), {"a": "feeds: e.a, out_of: 1000"}, answers), "tail")
    assert doubt["serious"]
    assert "3.00e-4" in doubt["text"]


@pytest.mark.parametrize(("formula", "value"), [("a + 0.001", "0"), ("1.001 - a", "100")])
def test_a_consensus_on_none_or_all_of_the_cases_is_doubted(run, formula, value):
    model = f"format: 1\nparameters: {{a: 0.5}}\nmetrics: {{L: {{formula: {formula}}}}}"
    result = study(run, model, {"a": "feeds: a"}, {"t.a": THREE["t.a"]}, ("consensus", "t.a", value))
    assert [each["serious"] for each in doubts(result, "zero")] == [True]


def test_a_fork_that_shares_an_input_with_another_says_what_became_of_its_remainder(run):
    other = """  d:
    frequency: 1e-9
    branches:
      a: {probability: a, scenario: none}
      b: {probability: 0.01, scenario: none}
      c: {probability: remainder, scenario: none}
"""
    model = fork("{a: 0.6}", a="a", b=0.3).replace("event_trees:\n", f"event_trees:\n{other}")
    answers = {**DECLINED, "t.a": [70, 60, 50, 65, 55, 82, 83]}
    [doubt] = doubts(study(run, model, {"a": "feeds: a", "b": "feeds: e.b"}, answers), "remainder")
    assert doubt["serious"]
    assert " 0.014." in doubt["text"]  # the five experts who gave both branches leave 7 in 100


def flags(run):
    return [(each["kind"], each["question"]) for each in run("analyse", "s", "--json").json["flags"]]


@pytest.mark.parametrize(
    ("first", "second", "flagged"), [((80, 85, 90), (1, 8, 70), 6), ((30, 90, 99), (9, 11, 13), 0)]
)
def test_the_flag_on_a_fork_adds_the_means_that_are_pooled(run, first, second, flagged):
    """The medians add up to 93 and to 101, but the long tails take the means to the other side of 100."""
    answers = {
        f"t.{name}_{part}": [value] * 6
        for name, values in (("a", first), ("b", second))
        for part, value in zip(("q05", "q50", "q95"), values, strict=True)
    }
    result = study(
        run, fork(a=0.6, b=0.3), {each: f"feeds: e.{each}, kind: quantiles" for each in "ab"}, answers
    )
    assert [kind for kind, _ in flags(run)] == ["incoherent"] * flagged
    assert len(doubts(result, "zero")) == bool(flagged)


def test_percentiles_without_a_median_are_judged_by_the_median_that_they_imply(run):
    """Every median is 50 on `a` and 30 on `b`, apart from the last expert's 60. Only the widths differ."""
    keys = "kind: quantiles, unit: kg, percentiles: [10, 90]"
    answers = {"t.a_q10": [20] * 4 + [48] * 4, "t.a_q90": [80] * 4 + [52] * 4}
    answers |= {"t.b_q10": [28] * 7 + [30], "t.b_q90": [32] * 7 + [90]}
    result = study(run, None, {"a": keys, "b": f"{keys}, at_most: a"}, answers)
    assert flags(run) == [("incoherent", "t.b")]
    assert "camps" not in codes(result)


@pytest.mark.parametrize(("percentiles", "is_compared"), [("[10, 90]", False), ("[5, 60]", True)])
def test_an_expert_is_not_warned_for_a_number_above_a_low_percentile(percentiles, is_compared):
    questions = f"a: {{text: A, kind: quantiles, percentiles: {percentiles}}}, b: {{text: B, at_most: a}}"
    text = f"format: 1\ntitle: Study\ntiers: {{t: {{premise: Imagine., questions: {{{questions}}}}}}}"
    assert bool(bounds_of(parse_questionnaire(text))) == is_compared
