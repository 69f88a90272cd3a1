"""Wildcards that the shell has left as they are, as on Windows."""

from pathlib import Path

import pytest

from elicit.bundled import data_folder
from elicit.cli import build_app
from elicit.cli.wildcards import expanded
from tests.support import ALARM, Book

APP = build_app()


def test_returned_workbooks_are_named_by_a_pattern(run):
    run("study", "add", "starter"), run("invite", "starter", "--count", 2), run("round", "open", "starter")
    run("workbooks", "starter", "--out", "sent")
    for number, file in enumerate(Path("sent").iterdir()):
        Book(file.read_bytes()).fill({ALARM: 5}).save(f"round [1]/{number}.xlsx")
    Path("round [1]/~$0.xlsx").write_bytes(b"Excel has it open")
    assert run("ingest", "starter", "--dry-run", "round [1]/*.xlsx", "--json").json["stored"] == 2
    assert "No file matches" in run("ingest", "starter", "round [1]/*.ods", code=1).err


def test_a_command_of_a_group_takes_a_pattern_too(run):
    pattern = data_folder("questionnaires") / "start?r" / "mod*.yaml"
    assert run("risk", "evaluate", pattern, "--json") == run("risk", "evaluate", "starter", "--json")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("ingest s ? --consent-given * --skip ?", "ingest s a b --consent-given * --skip ?"),
        ("--db * ingest s --json * --sheet=*", "--db * ingest s --json ./-x a b --sheet=*"),
        ("problems settle s 1 --value ? --reason *", "problems settle s 1 --value ? --reason *"),
        ("ingest s -- -? c*", "ingest s -- ./-x c*"),
    ],
)
def test_the_values_of_options_are_never_expanded(tmp_path, monkeypatch, typed, meant):
    monkeypatch.chdir(tmp_path)
    for name in ("b", "a", "-x"):
        Path(name).touch()
    assert list(expanded(typed.split(), APP)) == meant.split()
