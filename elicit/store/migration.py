"""Bringing a database to this release's schema."""

import sqlite3
from contextlib import closing
from itertools import chain, count
from pathlib import Path

from sqlalchemy import Connection, Engine, inspect

from elicit.bundled import data_folder
from elicit.errors import Code, ElicitError
from elicit.store.copying import back_up, forget_backup, note_backup
from elicit.store.tables import now

MIGRATIONS = data_folder("db", "migrations")
LOCK = 0x656C6963  # any number, so long as every process uses the same


def revisions() -> list[str]:
    """Oldest first. They are read from the files' names, so that an up-to-date database needs no Alembic."""
    return sorted(file.name.partition("_")[0] for file in (MIGRATIONS / "versions").glob("[0-9]*.py"))


def bring_up_to_date(engine: Engine, path: Path | None, name: str) -> Path | None:
    """Migrate if needed. Returns the backup that was made first, if there was anything to keep."""
    with engine.connect() as connection:
        if (found := _revision(connection, name)) == revisions()[-1]:
            return None
    if path is not None:
        with closing(sqlite3.connect(path, timeout=60)) as plain:
            plain.execute("PRAGMA journal_mode=WAL")
    started = now()
    stem = f"{path.stem if path else 'elicit'}-schema-{found}-{started:%Y%m%d-%H%M%S}"
    # An attempt that failed within the same second has left a backup of that name.
    names = chain([f"{stem}.sqlite"], (f"{stem}-{number}.sqlite" for number in count(2)))
    folder = path.parent if path else Path.cwd()
    backup = next(folder / each for each in names if not (folder / each).exists())
    place = str(backup.resolve())
    with engine.connect().execution_options(writes=True) as connection:
        if path is not None:
            # Rebuilding a table with foreign keys on would delete the rows that refer to it, and the
            # setting cannot be changed inside a transaction.
            connection.connection.cursor().execute("PRAGMA foreign_keys=OFF")
        if _take_turn(connection, name):
            note_backup(connection, place)
            connection.commit()
        if needed := _take_turn(connection, name):
            back_up(engine, path, backup)
        elif found and not backup.exists():  # another process was first
            forget_backup(connection, place, started)
        _upgrade(connection)
        connection.commit()
    engine.dispose()  # so that no connection with foreign keys off is used again
    return backup if needed else None


def _take_turn(connection: Connection, name: str) -> bool:
    """Wait for any other process that migrates. Returns whether there is still an earlier schema to keep."""
    if connection.dialect.name != "sqlite":
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({LOCK})")
    return _revision(connection, name) not in (None, revisions()[-1])


def _revision(connection: Connection, name: str) -> str | None:
    tables = inspect(connection).get_table_names()
    if not tables:
        return None
    if not {"alembic_version", "study"} <= set(tables):
        raise ElicitError(
            f"Database {name} belongs to another program, and was left as it is. Name another database.",
            code=Code.DATABASE,
        )
    found = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    if found not in revisions():
        raise ElicitError(
            f"Database {name} is from a newer release, and was left as it is. Upgrade elicit.",
            code=Code.NEWER_RELEASE,
        )
    return str(found)


def _upgrade(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")
