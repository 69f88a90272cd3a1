"""Opening a database, and transactions on it."""

import os
import secrets
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlmodel import Session

from elicit import database_files
from elicit.errors import Code, ElicitError, for_the_operator
from elicit.store import migration
from elicit.store.location import database_url, not_understood
from elicit.store.scrubbing import scrub_postgresql, scrub_sqlite
from elicit.store.tables import Event

DEFAULT_FILE = "elicit.sqlite"
WAIT_SECONDS = 60
MIN_SECRET = 32

_SQLITE_FAULTS = {
    sqlite3.SQLITE_FULL: "The disk is full. Free some space and try again.",
    sqlite3.SQLITE_IOERR: "The disk refused a write or a read. Check that it has room and try again.",
    sqlite3.SQLITE_READONLY: "It is read-only. Allow writing to the file and to its folder.",
    sqlite3.SQLITE_CANTOPEN: "It cannot be opened. Allow reading and writing the file and its folder.",
    sqlite3.SQLITE_CORRUPT: "It is damaged. Keep the file as it is, and restore a backup.",
    sqlite3.SQLITE_NOTADB: "It is damaged, or it is not a database. Check the name, or restore a backup.",
    sqlite3.SQLITE_BUSY: "Another program keeps it locked. Close that program and try again.",
}


class DatabaseError(ElicitError):
    """The database failed, through no fault of the input."""

    code = Code.DATABASE


class Database:
    """A SQLite file or a PostgreSQL database, brought to this release's schema when it is opened."""

    def __init__(self, location: str | Path | None = None, *, create: bool = False, name: str = "") -> None:
        """`name` is what messages call it, if that is not its location."""
        self.url = database_url(location or os.environ.get("ELICIT_DB") or DEFAULT_FILE)
        self.path = Path(self.url.database or "") if self.url.get_backend_name() == "sqlite" else None
        self.name = name or str(
            self.path or URL.create("postgresql", host=self.url.host, database=self.url.database)
        )
        if self.path is not None:
            _find_file(self.path, create)
        self.engine = _engine(self.url)
        self._writer = threading.Lock()
        if self.path is not None:
            database_files.opened(self, self.path)
        try:
            with self.explained():
                self.backup_before_migration = migration.bring_up_to_date(self.engine, self.path, self.name)
            if self.backup_before_migration:
                with self.write() as session:
                    session.add(Event(actor="elicit", action="backed up the database, then migrated it"))
        except BaseException:
            self.close()
            raise

    def scrub(self) -> bool:
        """Overwrite what deleted rows have left in the files. False if that could not be done in time."""
        with self.explained():
            return scrub_sqlite(self.path) if self.path else scrub_postgresql(self.engine)

    def close(self) -> None:
        self.engine.dispose()
        database_files.closed(self)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def read(self) -> AbstractContextManager[Session]:
        """A transaction that sees one moment of the data, and holds nobody up."""
        return self._transaction({} if self.path else {"isolation_level": "REPEATABLE READ"})

    @contextmanager
    def write(self, *, alone: bool = False) -> Iterator[Session]:
        """With `alone`, such transactions take turns on PostgreSQL too, as all writers do on SQLite."""
        # SQLite lets waiting writers poll, so a busy one can starve the rest. Within a process they queue here.
        queued = self.path is not None and self._writer.acquire(timeout=WAIT_SECONDS)
        try:
            with self._transaction({"writes": True}) as session:
                if alone and self.path is None:
                    session.connection().exec_driver_sql(f"SELECT pg_advisory_xact_lock({migration.LOCK})")
                yield session
        finally:
            if queued:
                self._writer.release()

    @contextmanager
    def _transaction(self, options: dict[str, Any]) -> Iterator[Session]:
        with self.explained(), Session(self.engine, expire_on_commit=False) as session, session.begin():
            session.connection(execution_options=options)
            yield session

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error) as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            reason = _SQLITE_FAULTS.get(getattr(cause, "sqlite_errorcode", 0) & 0xFF)
            if reason is None:
                # Only the first line: PostgreSQL's further lines quote the values of a row.
                said = str(cause).partition("\n")[0]
                reason = f"It reports: {said}. Check the database and try again."
            raise DatabaseError(f"Database {self.name}: {reason} This step changed nothing.") from None

    @cached_property
    def secret(self) -> bytes:
        """The key behind personal links. It lies outside the database, so a copy of that yields no link."""
        given, file = os.environ.get("ELICIT_SECRET", ""), None
        if not given and self.path:
            given = _secret_in(file := self.path.with_name(f"{self.path.name}.secret"))
        if len(given) < MIN_SECRET:
            raise DatabaseError(
                f"The secret behind the experts' links is {'too short' if given else 'missing'}.",
                remedy=for_the_operator(
                    f"{file or '$ELICIT_SECRET'} must hold at least {MIN_SECRET} random characters. "
                    "See docs/deploy.md.",
                    "set one",
                ),
            )
        return given.encode()


def _find_file(path: Path, create: bool) -> None:
    try:
        if path.exists():
            return
        if not create:
            raise DatabaseError(
                f"There is no database {path}.",
                remedy=for_the_operator(
                    'Name it with --db, or start with "elicit study add".',
                    "check where it is",
                    python='Name it with the argument db, or start with "elicit study add".',
                ),
            )
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
    except OSError as error:
        raise DatabaseError(
            f"Database {path} cannot be made ({error.strerror}). Choose another place."
        ) from None


def _secret_in(file: Path) -> str:
    try:
        if not file.exists():
            # Of two processes that get here at once, only one can give its file the name.
            fresh = file.with_name(f".{secrets.token_hex(6)}.partial")
            fresh.touch(mode=0o600)
            fresh.write_text(secrets.token_hex(32), encoding="ascii")
            with suppress(FileExistsError):
                (os.rename if os.name == "nt" else os.link)(fresh, file)
            fresh.unlink(missing_ok=True)
        return file.read_text(encoding="latin-1").strip()
    except OSError as error:
        raise DatabaseError(
            f"{file} cannot be used ({error.strerror}).",
            remedy=for_the_operator("Set $ELICIT_SECRET instead.", "check that file"),
        ) from None


def _engine(url: URL) -> Engine:
    if url.get_backend_name() != "sqlite":
        try:
            return create_engine(url, hide_parameters=True, pool_pre_ping=True, pool_timeout=WAIT_SECONDS)
        except ArgumentError:  # such as a port that is not a number
            raise not_understood() from None
        except ImportError:
            raise DatabaseError(
                "The driver for PostgreSQL is not installed.",
                remedy=for_the_operator('Run: pip install "psycopg[binary]"', "install it"),
            ) from None
    engine = create_engine(url, hide_parameters=True, max_overflow=-1, connect_args={"timeout": WAIT_SECONDS})

    @event.listens_for(engine, "connect")
    def prepare(connection: sqlite3.Connection, record: object) -> None:
        connection.isolation_level = None  # the driver's own BEGIN comes too late, and loses updates
        connection.execute("PRAGMA foreign_keys=ON")
        connection.execute("PRAGMA secure_delete=ON")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        writes = connection.get_execution_options().get("writes")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")

    return engine
