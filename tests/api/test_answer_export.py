"""The single answers load into a new study with the same results."""

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from elicit import Code, ElicitError, open_study
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.results.decisions import decide
from elicit.workflow.results.single_answers import export_answers, single_answers
from elicit.workflow.retention import erase
from elicit.workflow.review.exclusions import exclude
from elicit.workflow.rounds import rounds
from tests.api.studies import AGAIN, answered, new_study, source_in


@pytest.fixture
def desk(caller, tmp_path):
    return answered(caller, source_in(tmp_path / "source"))


def given(study):
    return study.answers().query("state != 'unanswered'").reset_index(drop=True)


def replay(caller, study, table):
    for asked in (AGAIN, None, "end"):
        assert not study.ingest(table, "In the first study").problems
        if asked != "end":
            rounds.close_round(caller, study.name), rounds.open_round(caller, study.name, asked)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("form", "dropouts"),
    [
        *((each, "carry") for each in ("frame", "long.csv", "long.xlsx", "wide.csv", "wide.xlsx")),
        ("wide.csv", "omit"),
        ("frame", "omit"),
    ],
)
def test_every_round_comes_back(caller, location, tmp_path, form, dropouts):
    source = source_in(tmp_path / "source", f"analysis: {{dropouts: {dropouts}}}\n")
    desk, old = answered(caller, source), open_study("study", location)
    table = old.answers() if form == "frame" else tmp_path / form
    if form != "frame":
        desk.do(export_answers, table, wide=form.startswith("wide"))
    replay(caller, new := open_study(new_study(caller, source), location), table)
    assert_frame_equal(given(new), given(old), check_exact=True)
    assert_frame_equal(new.questions(), old.questions(), check_exact=True)
    if form == "frame":
        assert_frame_equal(new.nodes(round=2), old.nodes(round=2), check_exact=True)


def test_the_rows_of_a_round_are_what_is_pooled(desk, location):
    study = open_study("study", location)
    answers = study.answers()
    assert list(answers) == ["expert", "round", "question", "part", "value", "state"]

    def row(expert, number, question):
        found = (
            answers.set_index(["expert", "round", "question"])
            .sort_index()
            .loc[[(desk.experts[expert], number, question)]]
        )
        return found["state"].iloc[0], found["value"].dropna().tolist()

    assert row(4, 1, "t.leaks") == ("answered", [1.5])
    assert row(0, 1, "t.late") == ("answered", [0, 0.01, 0.005, 80])
    assert row(1, 1, "t.late") == row(1, 2, "t.leaks") == ("declined", [])
    assert row(5, 2, "t.ignites") == ("carried", [0.15])
    means = answers.query("round == 2").groupby(["question", "part"])["value"].mean()
    pooled = study.questions(round=2).set_index(["question", "part"])["mean"]
    for name in ("t.ignites", "t.leaks", "t.rare", "t.tiny", "t.depth"):
        assert means[name, ""] == pytest.approx(pooled[name, ""])
    assert study.ingest(answers).stored == 0
    assert_frame_equal(study.answers(), answers)


def test_another_rule_for_drop_outs_is_pointed_out(caller, location, tmp_path):
    answered(caller, source_in(tmp_path / "omit", "analysis: {dropouts: omit}\n"))
    answers = open_study("study", location).answers()
    new = open_study(new_study(caller, source_in(tmp_path / "carry")), location)
    assert "results may differ" not in " ".join(new.ingest(answers, "In the first study").notes)
    rounds.close_round(caller, new.name), rounds.open_round(caller, new.name, AGAIN)
    assert "results may differ" in " ".join(new.ingest(answers).notes)


def test_one_round_can_start_a_new_study(desk, caller, location):
    old, new = open_study("study", location), open_study(new_study(caller, desk.source), location)
    notes = " ".join(new.ingest(old.answers(round=3), "In the first study").notes)
    assert "read into round 1" in notes
    assert "could not carry" in notes
    assert_frame_equal(new.levels(), old.levels())
    assert_frame_equal(new.questions()[["answers", "pooled"]], old.questions()[["answers", "pooled"]])
    with pytest.raises(ElicitError, match="Open round 2 first"):
        new.ingest(old.answers(round=2))


def test_an_export_that_was_turned_into_counts_is_refused(desk, caller, location):
    answers = (
        open_study("study", location).answers().query("round == 1 and question in ('t.tiny', 't.ignites')")
    )
    new = open_study(new_study(caller, desk.source), location)
    for table, options, code in (
        (answers.assign(value=answers["value"] * 100), {}, Code.AMBIGUOUS),
        (answers, {"out_of": 100}, Code.AMBIGUOUS),
        (answers.drop(columns="state"), {}, Code.AMBIGUOUS),
        (answers.assign(state="declined"), {}, Code.CONFLICT),
        (answers.assign(answers_format=2), {}, Code.NEWER_RELEASE),
    ):
        with pytest.raises(ElicitError) as refusal:
            new.ingest(table, "In the first study", **options)
        assert refusal.value.code is code
    assert new.answers().empty


def test_the_command_says_what_does_not_travel_and_erasure_names_the_file(desk, run, tmp_path):
    assert not any("exclu" in note or "decisions" in note for note in desk.do(single_answers).notes)
    desk.do(exclude, desk.experts[0], None, "Simulated reason")
    desk.do(decide, DecisionKind.POOLING, "", "median", "Simulated reason")
    printed = " ".join(run("export", "study", "--answers", "--out", "a.csv").out.split())
    for said in ("1 exclusion", "the choice of the pooling method", "comments", ", ".join(AGAIN), "3 rounds"):
        assert said in printed
    assert set(pd.read_csv("a.csv")["expert"]) == set(desk.experts)
    assert (tmp_path / "a.csv").stat().st_mode & 0o077 == 0
    assert (
        run("export", "study", "--answers", "--wide", "--round", 2, "--out", "b.csv", "--json").json[
            "answers"
        ]
        == 4
    )
    for wrong in (["--wide", "--out", "c.csv"], ["--answers", "--questions", "--out", "c.csv"]):
        run("export", "study", *wrong, code=2)
    assert ".csv or .xlsx" in run("export", "study", "--answers", "--out", "c.json", code=1).err
    leftovers = desk.do(erase.withdraw, desk.experts[6]).leftovers
    assert {each.place for each in leftovers} == {str(tmp_path / "a.csv"), str(tmp_path / "b.csv")}
    assert (
        "If the expert has withdrawn"
        in run("ingest", "study", "a.csv", "--consent-given", "Form", code=1).out
    )
    assert desk.experts[6] not in set(open_study("study").answers()["expert"])


def test_an_unreadable_entry_is_no_missing_answer(desk, location):
    desk.hand_in(f"expert,t.tiny\n{desk.experts[6]},5-10\n", "a.csv")
    answers = open_study("study", location).answers(round=3)
    assert answers.query("state == 'unreadable'")["question"].tolist() == ["t.tiny"]
    assert any("1 answer that could not be read" in note for note in answers.attrs["notes"])
