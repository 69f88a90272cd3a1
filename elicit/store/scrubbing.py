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
REPLICA_WAIT_SECONDS = 12  # a replica reports every 10 seconds, and waiting for it holds nobody up

_LOCK_NOT_AVAILABLE = "55P03"
_FILES = "SELECT relfilenode FROM pg_class WHERE relname = ANY(%s) AND pg_table_is_visible(oid)"
# The server keeps deleted rows for older readers of this database, and for older writers of any database.
_OLDER_TRANSACTIONS = """
    SELECT 1 FROM pg_stat_activity
    WHERE pid <> pg_backend_pid() AND usesysid IS NOT NULL AND (
        age(backend_xid) > age(%(now)s::xid)
        OR (datname = current_database() AND age(backend_xmin) > age(%(now)s::xid))
    )
    UNION ALL SELECT 1 FROM pg_prepared_xacts WHERE age(transaction) > age(%(now)s::xid)
"""
# It also keeps them for a replica's readers. Each row says whether the replica is connected.
_OLDER_REPLICAS = """
    SELECT active FROM pg_replication_slots WHERE age(xmin) > age(%(now)s::xid)
    UNION ALL SELECT true FROM pg_stat_activity WHERE datname IS NULL AND age(backend_xmin) > age(%(now)s::xid)
"""
# A replica has its old files until it has replayed the rewriting, and a slot keeps the log that it has not passed
# on. A position that the user may not see counts as behind.
_REPLICAS_BEHIND = """
    SELECT active FROM pg_replication_slots
    WHERE coalesce(database, current_database()) = current_database()
        AND coalesce(confirmed_flush_lsn, restart_lsn) < %(now)s::pg_lsn
    UNION ALL SELECT true FROM pg_stat_replication JOIN pg_stat_activity USING (pid)
    WHERE coalesce(datname, current_database()) = current_database()
        AND coalesce(replay_lsn, flush_lsn, '0/0') < %(now)s::pg_lsn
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
        if not before.isdisjoint(connection.exec_driver_sql(_FILES, (names,)).scalars()):
            return False
        position = connection.exec_driver_sql("SELECT pg_current_wal_lsn()::text").scalar_one()
        return _comes_to_nothing(connection, _REPLICAS_BEHIND, position, REPLICA_WAIT_SECONDS)


def _older_transactions_end(connection: Connection) -> bool:
    """Until they do, VACUUM FULL would copy the erased rows into the new files, and report no fault."""
    now = connection.exec_driver_sql("SELECT mod(txid_current(), 4294967296)::text").scalar_one()
    waits = (_OLDER_TRANSACTIONS, POSTGRESQL_WAIT_SECONDS), (_OLDER_REPLICAS, REPLICA_WAIT_SECONDS)
    return all(_comes_to_nothing(connection, query, now, seconds) for query, seconds in waits)


def _comes_to_nothing(connection: Connection, query: str, now: str, seconds: float) -> bool:
    """Wait until the query finds no row. A row that is false stands for something that will not move by itself."""
    deadline = time.monotonic() + seconds
    while found := connection.exec_driver_sql(query, {"now": now}).scalars().all():
        if not all(found) or time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True
