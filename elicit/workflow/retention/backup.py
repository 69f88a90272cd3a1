"""Backups of the whole database."""

import shutil
import tempfile
from pathlib import Path

from elicit.database_files import is_open, refuse_as_input
from elicit.errors import Code, ElicitError, Fault, InputError, for_the_operator
from elicit.store.copying import back_up, copy_rows
from elicit.store.database import Database, DatabaseError
from elicit.store.ledger import find_one
from elicit.store.tables import Account, Event, Stored, Study, now
from elicit.workflow.core.access import Caller, require, transaction


def back_up_database(caller: Caller, file: Path, place: str | None = None) -> bool:
    """Safe while the server runs. False if the database, being read-only, could not note where the copy went."""
    database = caller.database
    with transaction(caller):
        pass
    with database.explained():
        back_up(database.engine, database.path, file)
    try:
        database.note_backup(place or str(file.resolve()), caller.name, "made a backup")
    except DatabaseError:
        return False
    return True


def backup_bytes(caller: Caller) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        back_up_database(
            caller, file := Path(folder, "backup.sqlite"), f"a download by {caller.name} on {now():%Y-%m-%d}"
        )
        return file.read_bytes()


def restore_database(caller: Caller, file: Path) -> None:
    """Fill an empty database from a backup, which is left as it is."""
    require(caller)
    if not file.is_file():
        raise InputError(Fault(str(file), "There is no such file. Check the name and folder.", Code.NO_FILE))
    if is_open(file) or Path(f"{file.resolve()}-wal").exists():
        raise InputError(
            Fault(str(file), "This database is in use.", Code.DATABASE).with_remedy(
                for_the_operator('Make a backup of it with "elicit backup".', "make a backup of it")
            )
        )
    if file.resolve().name.endswith(("-wal", "-shm", ".secret")):
        refuse_as_input(file)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copyfile(file, Path(folder, "backup.sqlite")))
        if not copy.stat().st_size:
            raise ElicitError("The file is empty. Use another backup.", code=Code.UNREADABLE_FILE)
        with (
            Database(copy, name=str(file)) as source,
            source.read() as old,
            transaction(caller, writes=True) as new,
        ):
            if find_one(new, Study) or find_one(new, Account):
                raise ElicitError(
                    f"Database {caller.database.name} is not empty. Restore into a new one.",
                    code=Code.DATABASE,
                )
            for table in reversed(Stored.metadata.sorted_tables):
                new.connection().execute(table.delete())  # such as a set-up link
            copy_rows(Stored.metadata, old.connection(), new.connection())
            new.add(Event(actor=caller.name, action="restored the database from a backup"))
    caller.database.note_backup(
        str(file.resolve()), caller.name, "noted the backup that it was restored from"
    )
