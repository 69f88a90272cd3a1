"""A release's recorded database, as that release would have left it in SQLite or in PostgreSQL."""

import shutil
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from sqlalchemy import MetaData, NullPool, create_engine

from elicit.store import migration
from elicit.store.copying import copy_rows
from elicit.store.database import Database


def connect(file):
    return create_engine(f"sqlite:///{file}", poolclass=NullPool).connect()


def schema_of(connection):
    schema = MetaData()
    schema.reflect(connection)
    schema.remove(schema.tables["alembic_version"])
    return schema


def put_back(file, location):
    """Fill the empty database at `location` with the tables and rows of `file`, and migrate it no further."""
    if "://" not in location:
        shutil.copy(file, location)
        return
    with connect(file) as old, TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        revision = old.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
        later = shutil.ignore_patterns(*(f"{each}_*" for each in migration.revisions() if each > revision))
        patch.setattr(
            migration, "MIGRATIONS", shutil.copytree(migration.MIGRATIONS, Path(folder, "old"), ignore=later)
        )
        with Database(location) as database, database.engine.begin() as new:
            new.exec_driver_sql("SET LOCAL TIME ZONE 'UTC'")  # SQLite keeps no zone
            copy_rows(schema_of(old), old, new)


def recorded_rows(file):
    """By table, the rows of a recorded database. They are read with none of elicit's own tables."""

    def plain(value):
        return value.replace(tzinfo=UTC) if isinstance(value, datetime) else value

    with connect(file) as connection:
        return {
            name: [
                {key: plain(value) for key, value in row.items() if key != "id" or name == "study"}
                for row in connection.execute(table.select().order_by(*table.primary_key)).mappings()
            ]
            for name, table in schema_of(connection).tables.items()
        }
