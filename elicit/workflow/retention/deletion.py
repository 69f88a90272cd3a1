"""Deleting a study that nobody has answered."""

from elicit.errors import Code, ElicitError, Remedy, quote
from elicit.store.ledger import Ledger, find_all
from elicit.store.tables import Answer, Copy, Event, Problem, Study
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.retention.erase import Erasure, leftovers_of
from elicit.workflow.retention.traces import note_traces, scrub_after_erasure


def check_deletable(caller: Caller, study: str) -> None:
    with reading(caller, study) as ledger:
        _check(ledger)


def _check(ledger: Ledger) -> None:
    if ledger.one(Answer) or ledger.one(Problem, settled=None):
        name = ledger.study.name
        raise ElicitError(
            f"Experts have answered in {quote(name, 80)}, so it cannot be deleted.",
            code=Code.WRONG_STATE,
            remedy=None
            if ledger.study.finished
            else Remedy(
                f'"elicit study finish {name}" erases its personal data, and keeps the answers.',
                "Finishing it erases its personal data, and keeps the answers.",
            ),
        )


def delete_study(caller: Caller, study: str) -> Erasure:
    """Erase a study with no answers, with its contacts, links and files. Its leftovers are named only here."""
    with changing(caller, study, even_finished=True) as ledger:
        _check(ledger)
        ledger.blank(Copy, {"outdated": True})
        found = leftovers_of(ledger, traces=False)
        ledger.session.delete(ledger.study)  # and with it every row that is the study's
        ledger.session.add(
            Event(actor=caller.name, action=f"deleted the study {study}, which had no answers")
        )
        ledger.session.flush()
        for other in find_all(ledger.session, Study):  # the deleted one can list nothing any more
            note_traces(ledger.session, other)
    return Erasure(study, scrub_after_erasure(caller.database), found, [])
