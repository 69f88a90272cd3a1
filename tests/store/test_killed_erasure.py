"""Whatever still holds an erased person is listed, even if a program was killed or a replica is behind."""

import os
import signal
import subprocess
from contextlib import contextmanager
from functools import partial
from itertools import count
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import Engine, event

from elicit import outputs
from elicit.errors import ElicitError
from elicit.files.roster import Person
from elicit.store import migration, scrubbing
from elicit.store.database import Database
from elicit.workflow.core.access import command_line
from elicit.workflow.results.single_answers import export_answers
from elicit.workflow.retention import backup, deletion, erase
from elicit.workflow.retention.traces import TRACES, require_scrub
from elicit.workflow.studies.studies import list_studies
from tests.release.stored import put_back
from tests.store.test_concurrency import PROCESSES
from tests.suite import POSTGRESQL, ROOT
from tests.support import Desk, found_in, free_port, rows_of

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGKILL")


def die(*_, **__):
    os.kill(os.getpid(), signal.SIGKILL)


def before_commit(number):
    commits = count(1)
    event.listen(Engine, "commit", lambda _: next(commits) == number and die())


def at(owner, name):
    setattr({"path": Path, "database": Database, "migration": migration, "backup": backup}[owner], name, die)


def work(location, folder, prepare, action, arguments):
    os.chdir(folder)
    backup.tempfile.tempdir = str(folder)
    prepare()
    with Database(location, create=True) as database:
        action(command_line(database), *arguments)


@pytest.fixture
def killed(location, tmp_path):
    """Runs a use case in a process that dies as `prepare` has arranged. Returns whether it did."""

    def killed(prepare, action, *arguments, db=location):
        (process := PROCESSES.Process(target=work, args=(db, tmp_path, prepare, action, arguments))).start()
        process.join()
        assert process.exitcode in (0, -signal.SIGKILL)
        return bool(process.exitcode)

    return killed


@pytest.fixture
def desk(caller):
    desk = Desk(caller, experts=[Person(f"Person{name} Surname{name}") for name in "ABCDEFGH"])
    desk.load([[0.1] * 5] * 8)
    return desk


def listed(desk, kind):
    return [each.place for each in desk.do(erase.leftovers) if each.kind == kind]


def test_an_erasure_that_is_killed_at_any_step_leaves_the_person_in_the_study_or_listed(desk, killed):
    moments = [partial(at, "database", "scrub"), *(partial(before_commit, number) for number in range(1, 7))]
    seen = set()
    for name, expert, moment in zip("ABCDEFGH", desk.experts, moments, strict=False):
        desk.caller.database.engine.dispose()  # reading SQLite's files has dropped this process's locks
        died = killed(moment, erase.withdraw, desk.study, expert)
        in_study = any(each["pseudonym"] == expert for each in rows_of(desk.caller)["expert"])
        on_disk, traces = bool(found_in(desk.caller, [f"Surname{name}"])), bool(listed(desk, TRACES))
        assert in_study or traces or not on_disk
        seen.add((died, in_study, on_disk, traces))
        require_scrub(desk.caller)
        assert (bool(found_in(desk.caller, [f"Surname{name}"])), listed(desk, TRACES)) == (in_study, [])
    # Before the erasure's commit, before the scrub, and never.
    assert seen >= {(True, True, True, False), (True, False, True, True), (False, False, False, False)}
    desk.caller.database.engine.dispose()
    other = Desk(desk.caller, name="other")
    for action, study in ((deletion.delete_study, other.study), (erase.finish, desk.study)):
        assert killed(moments[0], action, study)
        assert listed(desk, TRACES)
        desk.do(erase.confirm_deleted)
        assert not listed(desk, TRACES)


def test_an_export_that_fails_or_is_killed_hides_no_copy(desk, killed, tmp_path, monkeypatch):
    desk.do(export_answers, file := tmp_path / "answers.csv")
    desk.do(erase.withdraw, desk.experts[0])
    with monkeypatch.context() as patch:
        patch.setattr(outputs, "unfinished_name", lambda path: tmp_path / "no folder" / "file")
        with pytest.raises(ElicitError):
            desk.do(export_answers, file)
    assert listed(desk, "answers") == [str(file)]
    desk.do(export_answers, file)
    assert listed(desk, "answers") == []
    assert killed(partial(at, "path", "replace"), export_answers, desk.study, file)
    assert killed(partial(at, "path", "replace"), backup.back_up_database, tmp_path / "backup.sqlite")
    desk.do(erase.withdraw, desk.experts[1])
    unfinished = set(map(str, tmp_path.glob("*.partial")))
    assert len(unfinished) == 2
    assert unfinished <= {each.place for each in desk.do(erase.leftovers)}


def leftovers_after_finishing(location):
    with Database(location) as database:
        caller = command_line(database)
        study = next(each.name for each in list_studies(caller) if not each.finished)
        return {each.place for each in erase.finish(caller, study).leftovers}


def test_a_killed_migration_hides_no_backup(location, killed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    put_back(ROOT / "tests" / "release" / "0.1.0" / "simulated.db", location)
    assert killed(partial(at, "migration", "_upgrade"), list_studies)
    (first,) = tmp_path.glob("*-schema-*.sqlite")
    assert str(first) in leftovers_after_finishing(location)


def test_a_killed_restore_hides_no_copy(desk, killed, tmp_path):
    backup.back_up_database(desk.caller, file := tmp_path / "backup.sqlite")
    restore = partial(killed, db=(new := str(tmp_path / "new.sqlite")))
    assert restore(partial(at, "backup", "copy_rows"), backup.restore_database, file)
    (working_copy,) = tmp_path.glob("elicit-restore-*")
    assert restore(partial(at, "backup", "_forget"), backup.restore_database, file)
    assert {str(file), str(working_copy)} <= leftovers_after_finishing(new)


@contextmanager
def replica(server, folder):
    """A standby of the tests' own server, on loopback."""
    (data,) = server.execute("SHOW data_directory").fetchone()
    tools = Path(Path(data, "postmaster.opts").read_text().split()[0]).parent
    owner = {"user": Path(data).owner()} if os.geteuid() == 0 else {}
    copy, port = Path(data).with_name(folder), free_port()

    def call(tool, *arguments):
        command = [tools / tool, "-D", copy, *map(str, arguments)]
        subprocess.run(command, check=True, capture_output=True, cwd=copy.parent, **owner)

    call("pg_basebackup", "-h", "127.0.0.1", "-p", server.info.port, "-U", "elicit", "-RN", "-c", "fast")
    options = f"-p {port} -c listen_addresses=127.0.0.1 -k {copy.parent} -c fsync=off"
    call("pg_ctl", "start", "-w", "-l", f"{copy}.log", "-o", options)
    try:
        with psycopg.connect(f"postgres://elicit@127.0.0.1:{port}/postgres", autocommit=True) as connection:
            yield connection
    finally:
        call("pg_ctl", "stop", "-m", "immediate")


@pytest.mark.parametrize("location", [POSTGRESQL], indirect=True)
def test_a_slot_or_a_replica_that_is_behind_is_a_trace(desk, postgres_server, monkeypatch):
    _, server = postgres_server
    server.execute("SELECT pg_create_physical_replication_slot('forgotten', true)")
    try:
        assert not desk.do(erase.withdraw, desk.experts[0]).scrubbed
        assert listed(desk, TRACES)
    finally:
        server.execute("SELECT pg_drop_replication_slot('forgotten')")
    with replica(server, "replica") as standby:
        standby.execute("SELECT pg_wal_replay_pause()")
        with monkeypatch.context() as patch:
            patch.setattr(scrubbing, "REPLICA_WAIT_SECONDS", 0.5)
            assert not desk.do(erase.withdraw, desk.experts[1]).scrubbed
        standby.execute("SELECT pg_wal_replay_resume()")
        require_scrub(desk.caller)
    assert listed(desk, TRACES) == []
