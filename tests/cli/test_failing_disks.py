"""A full disk, and a database that is read-only, damaged or not ours."""

import resource
import signal
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import event

from elicit.store.database import DatabaseError
from tests.support import ALARM, Desk, everything, free_port


def elicit(*arguments, before="pass"):
    code = (
        "import os, sys; from elicit.cli import main; import elicit.workflow.intake.collect, "
        f"elicit.workflow.retention.backup, elicit.tables.xlsx; {before}; main(sys.argv[1:])"
    )
    done = subprocess.run([sys.executable, "-c", code, *map(str, arguments)], capture_output=True, text=True)
    assert "Traceback" not in done.stderr
    return done


@pytest.fixture
def large(caller, tmp_path):
    desk = Desk(caller, "lashfire-ropax", 1)
    book = desk.book(0).fill(dict.fromkeys(desk.questions, 5))
    for name in desk.questions:
        book.cell(name, "comment").value = "long " * 700
    desk.file = book.save(tmp_path / "a.xlsx")
    return desk


def test_a_full_database_refuses_the_whole_file(large):
    before, engine = everything(large.caller), large.caller.database.engine

    def no_room(connection, *_):
        connection.execute("PRAGMA max_page_count = 1")  # SQLite then fails just as it does on a full disk

    event.listen(engine, "checkout", no_room)
    with pytest.raises(DatabaseError, match="The disk is full"):
        large.hand_in(large.file.read_bytes())
    event.remove(engine, "checkout", no_room)
    engine.dispose()
    assert everything(large.caller) == before
    assert large.hand_in(large.file.read_bytes()).stored == 61


@pytest.mark.slow
def test_writes_that_the_system_cuts_short_harm_nothing(large, location, tmp_path):
    before = everything(large.caller)
    large.caller.database.close()
    limit = (
        f"import signal, resource; signal.signal({signal.SIGXFSZ}, signal.SIG_IGN); "
        f"resource.setrlimit({resource.RLIMIT_FSIZE}, (60_000, 60_000))"
    )
    (tmp_path / "out").mkdir()
    for command in (["ingest", "study", large.file], ["backup", tmp_path / "out" / "backup.sqlite"]):
        done = elicit(*command, "--db", location, before=limit)
        assert (done.returncode, "disk" in done.stderr) == (1, True), done.stderr
    assert (everything(large.caller), list((tmp_path / "out").iterdir())) == (before, [])


def test_a_read_only_database(desk, location, tmp_path):
    desk.caller.database.close()
    path = desk.caller.database.path
    before = path.read_bytes()
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, "elicit.sqlite")).write_bytes(before)
        copy.chmod(0o444)
        Path(folder).chmod(0o777)
        # Root may write to anything, so it gives that up, once all that it needs is loaded.
        drop = (
            f"from elicit.store import database, migration; database.Database({location!r}).close(); "
            "import elicit.workflow.rounds; known = migration.revisions(); "
            "migration.revisions = lambda: known; os.geteuid() or os.setuid(65534)"
        )
        done = elicit("round", "close", "study", "--db", copy, before=drop)
        assert (done.returncode, "read-only" in done.stderr, copy.read_bytes()) == (1, True, before), (
            done.stderr
        )


@pytest.mark.parametrize("damage", ["header", "pages", "cut short"])
def test_a_damaged_database_is_left_as_it_is(run, desk, location, damage):
    desk.answer(0, ALARM, 1)
    desk.caller.database.close()
    path = desk.caller.database.path
    good = path.read_bytes()
    bad = {
        "header": b"x" * 100 + good[100:],
        "pages": good[:8192] + b"\xff" * (len(good) - 8192),
        "cut short": good[:20_000],
    }[damage]
    path.write_bytes(bad)
    for command in (["analyse", "study"], ["invite", "study", "--count", 1], ["backup", "copy.sqlite"]):
        assert "damaged" in run(*command, "--db", location, code=1).err
    assert (path.read_bytes(), path.with_name("copy.sqlite").exists()) == (bad, False)


def test_another_program_s_database_and_a_missing_one(run, tmp_path):
    with closing(sqlite3.connect(other := tmp_path / "other.db")) as connection:
        connection.execute("CREATE TABLE theirs (x)")
    before = other.read_bytes()
    assert "another program" in run("study", "add", "starter", "--db", other, code=1).err
    assert "There is no database" in run("study", "list", code=1).err
    assert (other.read_bytes(), sorted(each.name for each in tmp_path.iterdir())) == (before, ["other.db"])


def test_the_database_and_its_secret_are_private(run, tmp_path):
    run("study", "add", "starter"), run("invite", "starter", "--count", 1)
    assert {each.name: each.stat().st_mode & 0o777 for each in tmp_path.iterdir()} == {
        "elicit.sqlite": 0o600,
        "elicit.sqlite.secret": 0o600,
    }


def test_a_password_in_the_database_s_address_is_never_shown(run):
    outcome = run("study", "list", "--db", f"postgres://fay:hunter2@127.0.0.1:{free_port()}/elicit", code=1)
    assert ("127.0.0.1" in outcome.err, "hunter2" in outcome.err) == (True, False)
