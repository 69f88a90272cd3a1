"""What is called agreement, an outlier or a split, and when a study may stop. All answers are simulated."""

import csv

import numpy as np
import pytest

from elicit.stats import krippendorff_alpha
from tests.by_commands import CommandStudy
from tests.cases import CASES, closed_study

CONSENT = ("--consent-given", "Simulated answers need none.")
TENFOLD = "differ by a factor of ten or more"


def study_of(run, name, questions=""):
    """A case's study with round 1 open, and any further lines at the end of its questionnaire."""
    folder = CASES / "results" / name
    return CommandStudy(
        run, (folder / "questionnaire.yaml").read_text() + questions, (folder / "model.yaml").read_text()
    )


def last_round(run):
    return run("round", "list", "s", "--json").json["rounds"][-1]


def test_a_high_alpha_is_no_agreement_while_own_results_differ(run):
    closed_study(run, "false-agreement")
    (tier,), last = run("analyse", "s", "--json").json["tiers"], last_round(run)
    assert tier["alpha"] > 0.9
    assert not last["stop"]
    # The clause holds no figure, so it tells an analyst no expert's result.
    assert last["disagreement"] == f"the experts' own results for PLL {TENFOLD}"
    assert last["disagreement"] in tier["explanation"]
    assert last["disagreement"] in last["verdict"]
    assert "agree well" not in run("analyse", "s").out


def test_answers_that_differ_tenfold_are_no_agreement_without_a_model(run):
    folder = CASES / "results" / "false-agreement"
    with (folder / "answers.csv").open() as file:
        counts = np.array([row[1:] for row in csv.reader(file)][1:], dtype=float)
    for answers in (counts, counts / 100, 1 - counts / 100):
        assert TENFOLD in krippendorff_alpha(answers).explanation
    study = CommandStudy(run, (folder / "questionnaire.yaml").read_text().replace("feeds: f.", "title: "))
    study("ingest", folder / "answers.csv", *CONSENT)
    assert not last_round(run)["stop"]


@pytest.mark.parametrize("seed", range(6))
def test_the_rule_is_met_by_alpha_only_if_own_results_are_close(run, seed):
    random = np.random.default_rng(seed)
    a, b = np.round(np.exp(random.normal(0, (0.2, 0.9)[seed % 2], (2, 9))), 2) + 0.01
    c = random.integers(45, 56, 9)
    study = study_of(run, "false-agreement")
    study.answer(a=a, b=b, c=c)
    (tier,), close = study.json("analyse")["tiers"], (a * b * c).max() < 10 * (a * b * c).min()
    assert tier["alpha"] > 0.9
    assert (last_round(run)["stop"], "agree well" in tier["explanation"]) == (close, close)


@pytest.mark.parametrize("asked", [("--question", "t.b"), ()])
def test_a_round_on_what_does_not_matter_settles_nothing(run, asked):
    closed_study(run, "idle-round")
    run("round", "open", "s", *asked)
    run("ingest", "s", CASES / "results" / "idle-round" / "round-2.csv", *CONSENT)
    last = last_round(run)
    assert (last["stop"], last["share_asked"]) == (False, pytest.approx(0.003, abs=0.001))


def test_a_round_on_what_matters_settles_it_although_little_variance_is_left_there(run):
    study = study_of(run, "idle-round")
    study.answer(a=[10, 20, 30, 40, 50], b=[45, 50, 55, 50, 50])
    study("round close")
    study("round open", "--question", "t.a")
    study.answer(a=[30] * 5)
    assert last_round(run)["stop"]


def test_a_rare_outlier_is_flagged_out_of_100(run):
    closed_study(run, "rare-outliers")
    assert len(run("analyse", "s", "--json").json["flags"]) == 2


def test_the_middle_half_holds_no_outlier_and_95_against_100_is_no_split(run):
    closed_study(run, "flag-in-middle-half")
    found = run("analyse", "s", "--json").json
    assert {each["reason"].split()[1] for each in found["flags"] if each["question"] == "t.x"} == {"25", "30"}
    assert "camps" not in str(found["questions"][1])


@pytest.mark.parametrize(("other", "split"), [(2, False), (3, True)])
def test_neighbouring_ratings_are_not_two_camps(run, other, split):
    rating = (
        "{text: How often, kind: rating, points: {1: Never, 3: Often}, values: {1: 0.001, 2: 0.01, 3: 0.1}}"
    )
    study = CommandStudy(
        run, f"format: 1\ntitle: T\ntiers: {{t: {{premise: P, questions: {{r: {rating}}}}}}}"
    )
    study.answer(r=[1] * 5 + [other] * 4)
    found = study.questions()["t.r"]
    assert ["camps" in str(found[key]) for key in ("remarks", "fit_explanation")] == [split, split]


@pytest.mark.slow
def test_the_report_names_the_disagreement_that_matters(run):
    aside = """
  u:
    title: Aside
    premise: Imagine.
    questions: {x: {text: X, feeds: nothing}, y: {text: Y, feeds: nothing}}
"""
    study, rare = study_of(run, "false-agreement", aside), [0.01, 0.1, 0.5, 2, 6]
    rows = [[f"E{row}", each, each, 50, 20 * row, 80 - 20 * row] for row, each in enumerate(rare)]
    study.load(["expert", "t.a", "t.b", "t.c", "u.x", "u.y"], rows, "--out-of", 100)
    study("round close")
    report = study.report()
    assert report.count(f"The experts' own results for PLL {TENFOLD}") >= 2
    assert report.count("” (50") >= 4
    assert "“Aside”" not in report
    assert "“X”" not in report  # although its middle half is the widest
