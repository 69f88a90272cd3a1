"""Copying a whole database while it is in use."""

import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path

from sqlalchemy import CheckConstraint, Connection, Engine, Integer, MetaData, NullPool, create_engine, select
from sqlalchemy.engine import URL

from elicit.database_files import is_open, refuse_as_output
from elicit.errors import Code, ElicitError
from elicit.outputs import unfinished_name
from elicit.store.tables import Stored, now


def note_backup(connection: Connection, place: str) -> None:
    """Remember a backup in every study, so that an erasure can name it. It works on every release's schema.

    Commit the note before the backup is written. A note without a file is harmless, and the reverse is not.
    """
    studies, copies = (Stored.metadata.tables[name] for name in ("study", "copy"))
    for study in connection.execute(select(studies.c.id)).scalars().all():
        connection.execute(
            copies.insert().values(study_id=study, kind="backup", place=place, outdated=False, time=now())
        )


def forget_backup(connection: Connection, place: str, since: datetime) -> None:
    """Take back a note. One from an earlier time is about another file of that name."""
    copies = Stored.metadata.tables["copy"]
    connection.execute(copies.delete().filter_by(kind="backup", place=place).where(copies.c.time >= since))


def back_up(engine: Engine, path: Path | None, target: Path) -> None:
    """Write one moment of the database to a new SQLite file, wholly or not at all."""
    partial = unfinished_name(target)
    try:
        if target.exists():
            raise ElicitError(
                f"{target} exists already, and was left as it is. Choose a new name.", code=Code.DUPLICATE
            )
        if is_open(target):  # such as a secret that has not been made yet
            refuse_as_output(target)
        target.parent.mkdir(parents=True, exist_ok=True)
        partial.touch(mode=0o600)
        try:
            _copy(engine, path, partial)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise ElicitError(
            f"{target} cannot be written ({error.strerror}). Choose another place.", code=Code.CANNOT_WRITE
        ) from None


def _copy(engine: Engine, path: Path | None, target: Path) -> None:
    if path is not None:
        with closing(sqlite3.connect(path, timeout=60)) as source, closing(sqlite3.connect(target)) as copy:
            source.backup(copy)
            if copy.execute("PRAGMA quick_check").fetchone() != ("ok",):
                raise ElicitError(
                    f"Database {path} is damaged, so no backup was made. Restore an earlier one.",
                    code=Code.DATABASE,
                )
        return
    file = create_engine(URL.create("sqlite", database=str(target)), poolclass=NullPool, hide_parameters=True)
    with (
        engine.connect().execution_options(isolation_level="REPEATABLE READ") as server,
        file.begin() as local,
    ):
        server.exec_driver_sql("SET LOCAL TIME ZONE 'UTC'")  # SQLite keeps no zone
        schema = _portable_schema(server)
        schema.create_all(local)
        copy_rows(schema, server, local)


def _portable_schema(server: Connection) -> MetaData:
    """The schema as it stands, which may be an older release's, without PostgreSQL's own types."""
    schema = MetaData()
    schema.reflect(server)
    for table in schema.tables.values():
        for column in table.columns:
            column.type, column.server_default = column.type.as_generic(), None
        # PostgreSQL reports its checks in a dialect of its own, so ours take their place.
        ours = Stored.metadata.tables.get(table.name)
        written = {each.name: each for each in (ours.constraints if ours is not None else ())}
        for check in [each for each in table.constraints if isinstance(each, CheckConstraint)]:
            table.constraints.remove(check)
            if isinstance(original := written.get(check.name), CheckConstraint):
                table.append_constraint(CheckConstraint(str(original.sqltext), name=check.name))
    return schema


def copy_rows(schema: MetaData, source: Connection, target: Connection) -> None:
    """Copy every row. Counted ids are counted anew, in the same order; nothing refers to them."""
    for table in schema.sorted_tables:
        columns = [
            each for each in table.columns if not (each.name == "id" and isinstance(each.type, Integer))
        ]
        query = table.select().with_only_columns(*columns).order_by(*table.primary_key)
        for rows in source.execute(query).mappings().partitions(5000):
            target.execute(table.insert(), [dict(row) for row in rows])
