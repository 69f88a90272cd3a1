"""Recording that a table or a chart has left the app."""

from elicit.store.tables import Copy
from elicit.workflow.core.access import STAFF, Caller, changing
from elicit.workflow.review.exposure import DOWNLOADED


def note_download(caller: Caller, study: str, place: str, *, personal: bool = False) -> None:
    """Record a download. If it holds `personal` data, a later erasure lists it among the files to delete."""
    with changing(caller, study, *STAFF, even_finished=True) as ledger:
        if personal:
            ledger.delete(Copy, pseudonym=None, kind="download", place=place, outdated=False)
            ledger.add(Copy(study_id="", kind="download", place=place))
        ledger.record(DOWNLOADED + ", with personal data" * personal)
