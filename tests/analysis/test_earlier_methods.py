"""What release 0.1.0 stored keeps the rules that made it."""

import shutil

import pytest

from tests.release.record import SECRET
from tests.suite import ROOT


@pytest.fixture
def stored(run, monkeypatch):
    shutil.copy(ROOT / "tests" / "release" / "0.1.0" / "simulated.db", "elicit.sqlite")
    monkeypatch.setenv("ELICIT_SECRET", SECRET)
    return lambda command, *more: run(*command.split(), "study", *more, "--json").json


def test_its_quantification_is_marked_and_a_new_one_has_the_present_methods(stored):
    old = stored("quantification show", "first")
    new = stored("quantification freeze", "again", "--round", 1, "--trials", 50)
    assert (old["methods_version"], new["methods_version"]) == (1, 3)
    assert [each["code"] for each in old["doubts"]] == ["earlier_methods"]
    moved = [
        one["node"]
        for one, other in zip(old["nodes"], new["nodes"], strict=True)
        if one["probability"] != pytest.approx(other["probability"])
    ]
    assert moved == ["fire.valve"]  # the only input that is asked for as quantiles
    assert "version 1 of the methods" in " ".join(
        stored("export", "--quantification", "first", "--out", "a.xlsx")["notes"]
    )
    stored("report", "--quantification", "first", "--out", "a.html")


def test_its_open_round_carries_no_answers(stored):
    def answers(number):
        return {
            each["id"]: (each["n"], each["carried"])
            for each in stored("analyse", "--round", number)["questions"]
        }

    assert (answers(1)["t.ignites"], answers(2)["t.ignites"]) == ((7, 0), (1, 0))
