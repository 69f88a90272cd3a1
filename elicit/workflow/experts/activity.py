"""When each expert was last active."""

from datetime import datetime, timedelta

from elicit.store.ledger import Ledger
from elicit.store.tables import Expert, FollowUp, Problem, now
from elicit.workflow.core.access import Caller, Role, changing, reading
from elicit.workflow.core.lookup import expert_named

BETWEEN_VISITS = timedelta(minutes=5)
_OWN_CHANNELS = (
    "form",
    "workbook",
    "phone",
)  # a table, or a problem that is settled, is the facilitator's work


def note_visit(caller: Caller) -> None:
    """Remember that the expert has the form open. Before their consent, nothing is kept."""
    with reading(caller, caller.study, Role.EXPERT) as ledger:
        expert = expert_named(ledger, caller.name)
        recent = expert.visited is not None and now() - expert.visited < BETWEEN_VISITS
        if recent or expert.consented is None or ledger.study.finished:
            return
    with changing(caller, caller.study, Role.EXPERT) as ledger:
        expert_named(ledger, caller.name).visited = now()


def last_active(ledger: Ledger, **equal: str) -> dict[str, datetime]:
    """By pseudonym: the last visit, entry or reply. A workbook counts when it is taken in."""
    if ledger.study.finished:
        return {}
    times = [(each.pseudonym, each.visited) for each in ledger.all(Expert, **equal)]
    times += ledger.columns(FollowUp, "pseudonym", "replied", **equal)
    entries = [
        *ledger.last_answer_times(**equal),
        *ledger.columns(Problem, "pseudonym", "channel", "time", **equal),
    ]
    times += [(pseudonym, time) for pseudonym, channel, time in entries if channel in _OWN_CHANNELS]
    latest: dict[str, datetime] = {}
    for pseudonym, time in times:
        if time is not None:
            latest[pseudonym] = max(time, latest.get(pseudonym, time))
    return latest
