"""What the terminal says about returned workbooks, and about many faults."""

import time
from pathlib import Path

from elicit.authoring.reading.study_files import read_source
from elicit.cli import output
from elicit.errors import Code, Fault, InputError
from tests.support import ALARM, DAY, KINDS, NIGHT, Desk, plain_study, write_study


def test_a_held_workbook_exits_with_1_and_names_the_flags_that_work(run, desk):
    book = desk.book(0)
    book.save("blank.xlsx")
    for name, value in (("own", 1), ("colleague", 2), ("member", 3), ("again", 4)):
        book.fill(dict.fromkeys((ALARM, DAY, NIGHT), value)).save(f"{name}.xlsx")
    run("ingest", "study", "own.xlsx")
    assert "--replace" in run("ingest", "study", "blank.xlsx", code=1).err
    assert "--as-new-expert" in run("ingest", "study", "colleague.xlsx", code=1).err
    run("ingest", "study", "colleague.xlsx", "--as-new-expert", "--replace", code=2)
    assert "a new expert" in run("ingest", "study", "colleague.xlsx", "--as-new-expert").out
    run("ingest", "study", "member.xlsx", "--as-expert", desk.experts[1])
    assert (desk.stored(0)[DAY], desk.stored(1)[DAY]) == ("1", "3")
    assert "1 is now 4" in run("ingest", "study", "again.xlsx", "--replace").out


def test_a_part_is_settled_by_its_name(run, caller, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path, KINDS)), 1)
    desk.hand_in(desk.book(0).fill({"t.spreads": [1, "5-10", 20]}))
    settle = ("problems", "settle", "study", 1, "--reason", "Phoned", "--part")
    run(*settle, "best", code=2)
    assert run(*settle, "best=7").out == "Problem 1 is settled. The answer is 1 / 7 / 20.\n"


def test_many_like_faults_are_one_line_and_json_keeps_them_all(run, caller, tmp_path):
    desk = Desk(caller, plain_study(tmp_path / "plain", 40), 1)
    rows = "".join(f"p{expert},{name},5-10\n" for expert in range(3) for name in desk.questions)
    Path("a.csv").write_text(f"expert,question,value\n{rows}p4,t.q0,5\np5,t.q0,6\n")
    questions = "".join(f"      q{number}: {{text: Text {number}, knd: x}}\n" for number in range(120))
    write_study("bad", f"format: 1\ntitle: T\ntiers:\n  t:\n    premise: P.\n    questions:\n{questions}")
    for command, key in (
        ("ingest study a.csv --consent-given Mail --dry-run", "problems"),
        ("analyse a.csv", "problems"),
        ("check bad", "faults"),
    ):
        said = run(*command.split(), code=1)
        lines = [line for line in (said.out + said.err).splitlines() if "5-10" in line or "knd" in line]
        assert len(lines) == 1, command
        assert f"120 {key} of one kind" in lines[0]
        assert len(run(*command.split(), "--json", code=1).json[key]) == 120


def test_many_refused_files_are_one_line(run, desk):
    Path("in").mkdir()
    for number in range(30):
        Path("in", f"{number}.pdf").write_text("x")
    (line,) = run("ingest", "study", "in", code=1).err.splitlines()
    assert line.startswith("30 refusals of one kind")


def test_a_rare_fault_keeps_its_own_line_among_the_many():
    many = [Fault(f"a:{line}", "Too high.", Code.OUT_OF_RANGE) for line in range(1000)]
    error = InputError(*many[:500], Fault("b", "Missing.", Code.MISSING), *many[500:])
    assert str(error).splitlines() == [
        "1,000 faults of one kind. Three examples: (1) a:0: Too high. (2) a:500: Too high. (3) a:999: Too high.",
        "b: Missing.",
    ]
    assert len(error.faults) == 1001


def test_a_long_run_tells_a_log_how_far_it_is(capsys, monkeypatch):
    monkeypatch.setattr(output, "LOG_SECONDS", 0.01)
    said, deadline = "", time.monotonic() + 20
    with output.progress("Reading files", logged=True) as advance:
        advance(3, 10)
        while "3 of 10" not in said and time.monotonic() < deadline:
            said += capsys.readouterr().err
    assert "Reading files: 3 of 10 done." in said
