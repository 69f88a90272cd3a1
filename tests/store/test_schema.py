import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from elicit.errors import ElicitError
from elicit.store import migration
from elicit.store.database import Database, DatabaseError
from elicit.store.ledger import StoredAnswer
from elicit.store.tables import Stored
from elicit.study.answers import Response, State
from elicit.workflow.core.access import changing, command_line
from elicit.workflow.retention import erase
from tests.conftest import ROOT
from tests.release.stored import put_back
from tests.support import ALARM, everything

# It rebuilds a table that others refer to, which in SQLite deletes their rows if foreign keys are on.
LATER = """
import sqlalchemy as sa
from alembic import op
revision, down_revision = "9999", "{last}"
def upgrade():
    with op.batch_alter_table("expert") as table:
        table.alter_column("consent_note", nullable=True, existing_type=sa.String())
    {then}
"""


@pytest.fixture
def later_release(tmp_path, monkeypatch):
    def install(then="pass"):
        folder = shutil.copytree(migration.MIGRATIONS, tmp_path / "migrations")
        (folder / "versions" / "9999_later.py").write_text(
            LATER.format(last=migration.revisions()[-1], then=then)
        )
        monkeypatch.setattr(migration, "MIGRATIONS", folder)

    monkeypatch.chdir(tmp_path)
    return install


def test_the_migrations_give_the_tables_of_the_code(caller):
    with caller.database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Stored.metadata) == []


@pytest.mark.parametrize(
    ("expert", "state", "values"),
    [
        (True, State.ANSWERED, (float("inf"),)),
        (True, State.ANSWERED, (float("nan"),)),
        (True, State.ANSWERED, ()),
        (True, State.DECLINED, (0.5,)),
        (True, State.UNREADABLE, ()),
        (False, State.ANSWERED, (0.5,)),
    ],
)
def test_the_database_itself_refuses_an_impossible_answer(desk, expert, state, values):
    answer = StoredAnswer(
        desk.experts[0] if expert else "E-NOBODY", 1, ALARM, Response(state, values), "Private words", "form"
    )
    with pytest.raises(DatabaseError) as error, changing(desk.caller, desk.study) as ledger:
        ledger.append([answer])
    assert "Private" not in str(error.value)


@pytest.mark.parametrize("number", [1.5, -40.0, 2.125e12, 1e-300])
def test_an_answer_of_one_number_may_hold_any(desk, number):
    desk.load([[number]], [ALARM])
    assert [row.response.values for row in desk.rows()] == [(number,)]


@pytest.fixture
def first_schema(location, tmp_path, monkeypatch):
    """A database as release 0.1.0 left it, with that release's rows."""
    monkeypatch.chdir(tmp_path)
    kept = shutil.copy(ROOT / "tests" / "release" / "0.1.0" / "simulated.db", tmp_path / "kept.db")
    put_back(kept, location)
    return location


def test_the_answers_of_the_first_schema_survive_and_so_does_its_backup(first_schema):
    with closing(sqlite3.connect("kept.db")) as old:
        rows = old.execute("SELECT question, probability, parts FROM answer ORDER BY id").fetchall()
    expected = [(question, tuple(json.loads(parts)) if parts else (one,)) for question, one, parts in rows]
    assert len(expected) > 50
    with Database(first_schema) as migrated, Database(migrated.backup_before_migration) as backup:
        for database in (migrated, backup):
            with changing(command_line(database), "study") as ledger:
                answers = ledger.answers()
                assert [(each.question, each.response.values) for each in answers] == expected
                ledger.append([answers[0]._replace(response=Response(State.ANSWERED, (70.0,)))])
            with pytest.raises(DatabaseError), changing(command_line(database), "study") as ledger:
                ledger.append([answers[0]._replace(response=Response(State.ANSWERED, ()))])


def test_an_older_database_is_backed_up_and_then_migrated(desk, location, later_release):
    desk.answer(0, ALARM, 12)
    before = everything(desk.caller)
    later_release()
    with Database(location) as database:
        backup, after = database.backup_before_migration, everything(command_line(database))
        assert {name for name in before if before[name] != after[name]} == {"copy", "event"}
        erased = erase.withdraw(command_line(database), desk.study, desk.experts[0])
        assert ([each.place for each in erased.leftovers], everything(command_line(database))["answer"]) == (
            [str(backup)],
            [],
        )
    with closing(sqlite3.connect(backup)) as old:
        assert old.execute("SELECT version_num, value FROM alembic_version, answer").fetchall() == [
            (migration.revisions()[-2], 0.12)
        ]
    with Database(location) as database:
        assert database.backup_before_migration is None


def test_a_failed_migration_leaves_the_database_as_it_was(desk, location, later_release):
    before = everything(desk.caller)
    later_release('op.execute("DELETE FROM round"); op.execute("SELECT nonsense FROM expert")')
    with pytest.raises(DatabaseError):
        Database(location)
    after = everything(desk.caller)
    assert {**after, "copy": []} == before
    (note,) = after["copy"]  # of the backup that was made first
    assert "-schema-" in note


def test_a_newer_database_is_refused_untouched(desk, location):
    with desk.caller.database.write() as session:
        session.connection().exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    path = desk.caller.database.path
    desk.caller.database.close()
    before = path.read_bytes() if path else everything(desk.caller)
    with pytest.raises(ElicitError, match="newer release"):
        Database(location)
    assert (path.read_bytes() if path else everything(desk.caller)) == before
