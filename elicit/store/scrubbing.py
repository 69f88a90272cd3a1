"""Overwriting what deleted rows have left in a database's files. Each function says whether it succeeded."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, Engine
from sqlalchemy.exc import OperationalError

from elicit.store.tables import Stored

SQLITE_WAIT_SECONDS = 20
# While VACUUM FULL waits for a table, everyone else who wants that table waits behind it.
POSTGRESQL_WAIT_SECONDS = 2

_LOCK_NOT_AVAILABLE = "55P03"
_FILES = "SELECT relfilenode FROM pg_class WHERE relname = ANY(%s) AND pg_table_is_visible(oid)"
# The server keeps deleted rows for older readers of this database, and for older writers of any database.
_OLDER_TRANSACTIONS = """
    SELECT count(*) FROM pg_stat_activity
    WHERE pid <> pg_backend_pid() AND usesysid IS NOT NULL AND (
        age(backend_xid) > age(%(now)s::xid)
        OR (datname = current_database() AND age(backend_xmin) > age(%(now)s::xid))
    )
"""


def scrub_sqlite(path: Path) -> bool:
    # secure_delete alone misses old copies of pages, and VACUUM alone leaves them in the WAL.
    with closing(sqlite3.connect(path, timeout=SQLITE_WAIT_SECONDS, isolation_level=None)) as plain:
        plain.execute("PRAGMA secure_delete=ON")
        plain.execute("VACUUM")
        return not plain.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]


def scrub_postgresql(engine: Engine) -> bool:
    names = list(Stored.metadata.tables)
    tables = ", ".join(f'"{name}"' for name in names)
    with engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        if not _older_transactions_end(connection):
            return False
        before = set(connection.exec_driver_sql(_FILES, (names,)).scalars())
        connection.exec_driver_sql(f"SET lock_timeout = {round(POSTGRESQL_WAIT_SECONDS * 1000)}")
        try:
            connection.exec_driver_sql(f"VACUUM (FULL, ANALYZE) {tables}")
        except OperationalError as error:
            if getattr(error.orig, "sqlstate", None) == _LOCK_NOT_AVAILABLE:
                return False
            raise
        finally:
            if not connection.invalidated:
                connection.exec_driver_sql("RESET lock_timeout")  # the connection goes back to the pool
        # It passes over a table that the user does not own, with no more than a warning.
        return before.isdisjoint(connection.exec_driver_sql(_FILES, (names,)).scalars())


def _older_transactions_end(connection: Connection) -> bool:
    """Until they do, VACUUM FULL would copy the erased rows into the new files, and report no fault."""
    now = connection.exec_driver_sql("SELECT mod(txid_current(), 4294967296)::text").scalar()
    deadline = time.monotonic() + POSTGRESQL_WAIT_SECONDS
    while connection.exec_driver_sql(_OLDER_TRANSACTIONS, {"now": now}).scalar():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True
