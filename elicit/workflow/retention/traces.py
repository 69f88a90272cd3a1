"""What erased rows leave in the database's own files.

An erasure records its traces in its own transaction, and they stay among the leftovers until a scrub has
succeeded. So they are still listed if the program is killed in between.
"""

from contextlib import suppress

from sqlmodel import Session

from elicit.errors import for_the_operator, sentences
from elicit.store.database import Database, DatabaseError
from elicit.store.ledger import find_all
from elicit.store.tables import Copy, Study
from elicit.workflow.core.access import Caller, transaction

TRACES = "traces"


def note_traces(session: Session, study: Study) -> None:
    session.add(Copy(study_id=study.id, kind=TRACES, place="the database's own files", outdated=True))


def require_scrub(caller: Caller) -> None:
    with transaction(caller):
        pass
    if not _scrub(caller.database):
        refusal = (
            "The traces could not be overwritten. Close any other program that is reading the database, and "
            "try again."
        )
        on_a_server = for_the_operator(
            "Let each replica catch up, and drop any replication slot that is no longer used. The database "
            "user must own the tables, and needs the role pg_read_all_stats to see how far a replica is.",
            "check the database's replicas, and the rights of its user",
        )
        raise DatabaseError(refusal if caller.database.path else sentences(refusal, on_a_server))


def scrub_after_erasure(database: Database) -> bool:
    """The erasure is committed by now, so a failure here is no failure of the whole."""
    with suppress(DatabaseError):
        return _scrub(database)
    return False


def _scrub(database: Database) -> bool:
    # Another erasure may commit while the files are rewritten. Its traces stay listed.
    with database.read() as session:
        covered = {(each.id, each.time) for each in find_all(session, Copy, kind=TRACES)}
    if not database.scrub():
        return False
    with database.write(alone=True) as session:
        for each in find_all(session, Copy, kind=TRACES):
            if (each.id, each.time) in covered:
                session.delete(each)
    return True
