"""Opening the database for a command."""

from collections.abc import Iterator
from contextlib import contextmanager

from elicit.cli.arguments import database_named
from elicit.cli.output import warn
from elicit.store.database import Database
from elicit.workflow.core.access import Caller, command_line


@contextmanager
def facilitator(db: str | None, *, create: bool = False) -> Iterator[Caller]:
    with Database(database_named(db), create=create) as database:
        if database.backup_before_migration:
            warn(
                f"The database was migrated. Its earlier state is kept in {database.backup_before_migration}."
            )
        yield command_line(database)
