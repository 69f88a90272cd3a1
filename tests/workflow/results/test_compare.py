"""Panels side by side, against hand arithmetic. All answers are simulated."""

import numpy as np
import pytest

from elicit.analysis.answers.matching import match_questions
from elicit.authoring.reading.study_files import read_source
from elicit.risk import evaluate
from elicit.store.tables import Expert
from elicit.study.loading import parse_questionnaire
from elicit.workflow.core.access import AccessError, changing
from elicit.workflow.results.compare import compare_groups, compare_studies
from elicit.workflow.rounds import rounds
from tests.support import KINDS, KINDS_MODEL, POWER, Desk, kinds_answers, write_study


@pytest.fixture(autouse=True)
def commands_use_the_same_database(run, location, monkeypatch):
    monkeypatch.setenv("ELICIT_DB", location)


def give_roles(desk, *roles):
    with changing(desk.caller, desk.study) as ledger:
        for expert, role in zip(desk.experts, roles, strict=True):
            ledger.one(Expert, pseudonym=expert).background = {"role": role}


def test_each_group_has_its_own_values_and_level(run, caller):
    desk = Desk(caller, experts=8)
    answers = np.tile([[0.5], [0.1], [0.2], [0.7], [0.3], [0.1], [0.3], [0.9]], len(desk.questions))
    answers[7, list(desk.questions).index(POWER)] = np.nan
    desk.load(answers)
    give_roles(desk, "Pilot", "Master", "master ", "Pilot", "Master", "Master", "Master", "")
    found = run("analyse", "study", "--by", "role", "--json").json
    assert [(each["name"], each["experts"], each["too_small"]) for each in found["groups"]] == [
        ("Master", 5, False),
        ("Pilot", 2, True),
        ("Not stated", 1, True),
    ]
    fed = [feed.node for each in desk.questions.values() for feed in each.feeds]
    for group, mean, power in zip(found["groups"], (0.2, 0.6, 0.9), (0.2, 0.6, 2.2 / 7), strict=True):
        expected = evaluate(desk.source.model, dict.fromkeys(fed, mean) | {POWER: power}).metrics["loss"]
        assert group["levels"][0]["value"] == pytest.approx(expected)
    power = next(each["groups"] for each in found["questions"] if each["question"] == POWER)
    assert [each["value"] for each in power.values()] == [pytest.approx(0.2), pytest.approx(0.6), None]
    desk.do(rounds.close_round)
    with pytest.raises(AccessError):
        compare_groups(desk.analyst, "study", "role")
    run("analyse", "study", "--by", "rank", code=1)


def test_a_group_has_the_figures_that_it_would_have_as_a_study(caller, tmp_path):
    source = read_source(write_study(tmp_path / "kinds", KINDS, KINDS_MODEL))
    whole, part = Desk(caller, source, 6), Desk(caller, source, 5, name="part")
    for desk in (whole, part):
        for expert in range(len(desk.experts)):
            for question, entries in kinds_answers(expert).items():
                desk.answer(expert, question, *entries)
    give_roles(whole, *"AAAAAB")
    groups, studies = whole.do(compare_groups, "role"), compare_studies(caller, ["study", "part"])
    assert [each.figures["A"].value for each in groups.questions] == pytest.approx(
        [each.figures["part"].value for each in studies.questions]
    )


def test_an_analyst_sees_no_more_than_in_each_study(run, caller, desk):
    other = Desk(caller, name="other", experts=2)
    desk.load(np.full((6, len(desk.questions)), 0.25))
    other.load(np.full((2, len(desk.questions)), 0.37))
    desk.do(rounds.close_round)
    with pytest.raises(AccessError):
        compare_studies(desk.analyst, ["study", "other"])
    other.do(rounds.close_round)
    found = compare_studies(desk.analyst, ["study", "other"])
    assert {(each.figures["study"].value, each.figures["other"].value) for each in found.questions} == {
        (0.25, None)
    }
    assert "too small" in run("compare", "study", "other").out


def test_questions_are_matched_by_what_was_asked():
    def asking(**texts):
        lines = "".join(f"      {name}: {{title: T, text: {text}}}\n" for name, text in texts.items())
        return parse_questionnaire(
            f"format: 1\ntitle: T\ntiers:\n  t:\n    premise: P.\n    questions:\n{lines}"
        )

    one = asking(a="Fires", b="Leaks", c="Falls", d="Twin", e="Twin", f="Cuts")
    other = asking(a="Fires", b="Big leaks", x="Falls", y="Twin", f="Cuts, out_of: 1000")
    pairs = [[each.id for each in same.values()] for same in match_questions([one, other]) if len(same) > 1]
    assert pairs == [["t.a", "t.a"], ["t.c", "t.x"]]
