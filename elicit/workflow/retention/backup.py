"""Backups of the whole database."""

import hashlib
import os
import shutil
import tempfile
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from elicit.database_files import is_open, refuse_as_input
from elicit.errors import Code, ElicitError, Fault, InputError, for_the_operator
from elicit.store.copying import back_up, copy_rows, forget_backup, note_backup
from elicit.store.database import Database, DatabaseError
from elicit.store.ledger import find_one
from elicit.store.tables import Account, Event, Stored, Study, now
from elicit.workflow.core.access import Caller, require, transaction


def back_up_database(caller: Caller, file: Path) -> bool:
    """Safe while the server runs. False if the database, being read-only, could not note where the copy went."""
    database, place, started = caller.database, str(file.resolve()), now()
    with transaction(caller):
        pass
    noted = _note(database, place)
    try:
        with database.explained():
            back_up(database.engine, database.path, file)
    except ElicitError:
        _forget(database, place, started)
        raise
    with suppress(DatabaseError), database.write() as session:
        session.add(Event(actor=caller.name, action="made a backup"))
    return noted


def _note(database: Database, place: str) -> bool:
    try:
        with database.write() as session:
            note_backup(session.connection(), place)
    except DatabaseError:
        return False
    return True


def _forget(database: Database, place: str, since: datetime) -> None:
    with suppress(DatabaseError), database.write() as session:
        forget_backup(session.connection(), place, since)


def backup_bytes(caller: Caller) -> bytes:
    started = now()
    with tempfile.TemporaryDirectory() as folder:
        back_up_database(caller, file := Path(folder, "backup.sqlite").resolve())
        _note(caller.database, f"a download by {caller.name} on {started:%Y-%m-%d}")
        content = file.read_bytes()
    _forget(caller.database, str(file), started)
    return content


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
    started = now()
    prefix = f"elicit-restore-{hashlib.sha256(os.fsencode(file.resolve())).hexdigest()[:12]}-"
    with tempfile.TemporaryDirectory(prefix=prefix) as folder:
        work = Path(folder).resolve()
        copy = Path(shutil.copyfile(file, work / "backup.sqlite"))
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
            if inside := source.backup_before_migration:  # it goes with the working copy
                forget_backup(new.connection(), str(inside), started)
            new.add(Event(actor=caller.name, action="restored the database from a backup"))
            # A restore that was killed has left its working copy, and this one may still do so.
            for place in (file.resolve(), *work.parent.glob(f"{prefix}*")):
                note_backup(new.connection(), str(place))
    _forget(caller.database, str(work), started)
