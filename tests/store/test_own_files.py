"""A database's own files are never opened as an input, and never written over."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from elicit.authoring.reading.study_files import read_source
from elicit.errors import Code, ElicitError
from elicit.files.batch import from_paths
from elicit.inputs import read_bytes
from elicit.outputs import write_file
from elicit.store.database import Database
from elicit.workflow.core.access import command_line
from elicit.workflow.intake.collect import ingest
from elicit.workflow.retention import archive, backup
from elicit.workflow.rounds import assignments, handing_out
from tests.support import ALARM, Desk

pytestmark = pytest.mark.skipif(os.name != "posix", reason="The locks are those of POSIX.")

SUFFIXES = ("", "-wal", "-shm", ".secret")
VISIT = """
import sqlite3, sys
connection = sqlite3.connect(sys.argv[1])
print(*connection.execute("SELECT count(*) FROM answer").fetchone())
connection.close()
"""


@pytest.fixture
def live(tmp_path, monkeypatch):
    monkeypatch.delenv("ELICIT_SECRET", raising=False)
    with Database(tmp_path / "live" / "elicit.sqlite", create=True) as database:
        yield Desk(command_line(database))


def answers_seen_by_another_process(desk):
    """If it finds no lock of ours when it leaves, it deletes the log that we are still writing to."""
    command = [sys.executable, "-S", "-c", VISIT, desk.caller.database.path]
    return int(subprocess.run(command, capture_output=True, check=True).stdout)


def nothing_is_lost(desk):
    before = answers_seen_by_another_process(desk)
    desk.hand_in(desk.book(5).fill({ALARM: 1}))
    return answers_seen_by_another_process(desk) == before + 1


def test_a_plain_read_of_the_live_file_loses_answers(live):
    """The fault itself, which shows that the other tests can fail."""
    live.caller.database.path.read_bytes()
    assert not nothing_is_lost(live)


def test_ingesting_the_database_s_folder_leaves_its_files_out_and_loses_nothing(live):
    path = live.caller.database.path
    live.book(0).fill({ALARM: 1}).save(path.parent / "a.xlsx")
    (path.parent / "soft.csv").symlink_to(path)
    (path.parent / "hard.zip").hardlink_to(f"{path}-shm")
    (path.parent / "hard.eml").hardlink_to(path)
    assert [(Path(each.file).name, each.stored) for each in live.do(ingest, from_paths([path.parent]))] == [
        ("a.xlsx", 1)
    ]
    assert nothing_is_lost(live)


def test_no_use_case_reads_or_replaces_them_under_any_name(live, tmp_path):
    caller, names = live.caller, []
    prepared = live.do(assignments.workbooks, live.experts[:1])
    for own in (Path(f"{caller.database.path}{suffix}") for suffix in SUFFIXES):
        names.append(own)
        for link in (Path.symlink_to, Path.hardlink_to):
            (folder := tmp_path / f"{link.__name__}{own.name}-links").mkdir()
            for name in ("questionnaire.yaml", prepared[0].file_name):
                link(folder / name, own)
            names.append(folder / "questionnaire.yaml")
            with pytest.raises(ElicitError, match="belongs to a database"):
                read_source(folder)
            with pytest.raises(ElicitError, match="exists"):
                live.do(handing_out.save_workbooks, prepared, folder)
    for name in names:
        assert next(live.do(ingest, from_paths([name]))).problems[0].code is Code.NOT_ALLOWED
        for step, arguments in (
            (archive.load_archive, (caller, name)),
            (backup.restore_database, (caller, name)),
            (backup.back_up_database, (caller, name)),
            (write_file, (name, b"")),
        ):
            with pytest.raises(ElicitError, match=r"belongs to a database|in use|exists already"):
                step(*arguments)
    assert nothing_is_lost(live)


def test_a_command_that_opens_no_database_keeps_off_them_too(run):
    run("study", "add", "starter")
    run("invite", "starter", "--count", "1")
    before = {file: file.read_bytes() for file in Path().glob("elicit.sqlite*")}
    assert len(before) == 2
    for file in before:
        assert "belongs to a database" in run("analyse", file, code=1).err
        assert "belongs to a database" in run("invite", "starter", "--roster", file, code=1).err
        with pytest.raises(ElicitError, match="never written over"):
            write_file(file, b"")
    assert {file: file.read_bytes() for file in before} == before


def test_a_closed_database_is_not_written_over_and_other_files_are(tmp_path):
    with closing(sqlite3.connect(file := tmp_path / "backup")) as connection:
        connection.execute("CREATE TABLE a (b)")
    with pytest.raises(ElicitError, match="never written over"):
        write_file(file, b"")
    for content in (b"1", b"2"):
        write_file(tmp_path / "sea-wal", content)
    assert read_bytes(tmp_path / "sea-wal", 9) == b"2"
