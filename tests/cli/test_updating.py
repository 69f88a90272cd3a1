"""`elicit study update`, from the dry run to the correction."""

from pathlib import Path

import pytest

from tests.support import ALARM, BREAKDOWN, DAY, NIGHT, POWER

FILE = Path("s", "questionnaire.yaml")


def edit(old, new):
    FILE.write_text(FILE.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


@pytest.fixture
def study(run, prepared):
    prepared(lambda: answer_and_edit(run))


def answer_and_edit(run):
    run("init", "s"), run("study", "add", "s"), run("round", "open", "s")
    Path("a.csv").write_text(f"expert,{ALARM}\nAda,5\nBo,7\n")
    run("ingest", "s", "a.csv", "--consent-given", "By mail")
    edit("stay silent", "remain silent")


def test_a_dry_run_shows_the_change_and_its_version_guards_the_update(run, study):
    printed = run("study", "update", "s", "s", "--dry-run").out
    assert all(words in printed for words in ("stay silent", "Answers so far: 2", "add --correction"))
    found = run("study", "update", "s", "s", "--dry-run", "--correction", "--json").json
    assert (found["updated"], found["corrected"][0]["question"], found["reworded"]) == (False, ALARM, [])
    update = ("study", "update", "s", "s", "--correction", "--based-on", found["version"])
    assert run(*update).out.endswith("Corrected s.\n")
    assert "have changed since" in run(*update, code=1).err
    assert "Nothing differs" in run("study", "update", "s", "s", "--dry-run").out
    assert run("study", "update", "s", "s").out == "Nothing differs from the study as it is.\n"
    edit("remain silent", "keep silent")
    assert run("study", "update", "s", "s").out.endswith("take effect in the next round.\n")


def test_a_doubtful_correction_warns_and_an_impossible_one_is_refused(run, study):
    edit("remain silent", "not remain silent")
    assert 'such as "not"' in run("study", "update", "s", "s", "--correction").err
    edit("out_of: 1000", "out_of: 500")
    for more in ([], ["--dry-run"]):
        assert "its scale" in run("study", "update", "s", "s", "--correction", *more, code=1).err
    assert "Reworded since round 1" in run("study", "update", "s", "s").out


def test_an_older_folder_removes_what_was_added_in_place_only_after_a_dry_run(run, study):
    Path("notes.pdf").write_bytes(b"%PDF-1.7 notes")
    run("paper", "add", "s", "notes.pdf"), run("study", "organiser", "s", "--name", "Port Office")
    run("practice", "save", "s", "--text", "In how many does it rain?", "--answer", "30")
    run("language", "sheet", "s", "sv", "--out", "sv.xlsx"), run("language", "add", "s", "sv.xlsx")
    lost = ['the paper "notes.pdf"', 'the practice question "p1"', 'the translation "sv"', "the organiser"]
    refusal = run("study", "update", "s", "s", code=1).err
    assert [each for each in [*lost, "Nothing was updated", "--dry-run"] if each not in refusal] == []
    assert len(run("paper", "list", "s", "--json").json["papers"]) == 1
    # The way that the refusal advises loses nothing.
    run("study", "workbook", "s", "--out", "now/s.xlsx")
    assert run("study", "update", "s", "now/s.xlsx", "--json").json["dropped"] == []
    review = run("study", "update", "s", "s", "--dry-run", "--json").json
    assert (review["dropped"], "notes.pdf" in review["warnings"][0]["message"]) == (lost, True)
    run("study", "update", "s", "s", "--based-on", review["version"])
    assert run("paper", "list", "s", "--json").json["papers"] == []


def test_the_status_gives_both_the_experts_who_finished_and_when_the_study_did(run, study):
    assert run("study", "status", "s", "--json").json["finished"] == 0  # each has answered one question
    Path("b.csv").write_text(f"expert,{DAY},{NIGHT},{POWER},{BREAKDOWN}\nAda,10,30,20,8\nBo,5,25,15,10\n")
    run("ingest", "s", "b.csv", "--consent-given", "By mail")
    before = run("study", "status", "s", "--json").json
    run("round", "close", "s"), run("study", "finish", "s", "--yes")
    after = run("study", "status", "s", "--json").json
    assert (before["finished"], before["finished_at"], after["finished"]) == (2, None, 2)
    assert after["finished_at"] == run("study", "list", "--json").json["studies"][0]["finished"] is not None
