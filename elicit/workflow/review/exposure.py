"""Two sets of results that differ by one expert give away that expert's answers, by subtraction."""

from datetime import datetime

from elicit.errors import in_a_sentence
from elicit.store.ledger import Ledger, find_all
from elicit.store.tables import Account, Event, FrozenQuantification, Round
from elicit.study.answers import State
from elicit.workflow.core.access import Caller, Role, reading
from elicit.workflow.core.lookup import expert_named

DOWNLOADED = "downloaded a table or a chart"
_WRITTEN_OUT = {
    DOWNLOADED: "a download",
    "exported round": "an export",
    "wrote a report": "a report",
    "showed the answers": "a workshop",
}


def exposure_warning(caller: Caller, study: str, pseudonym: str, question: str | None = None) -> str:
    """What a facilitator should know before these answers are left out, or count again.

    It is empty if nobody else can have seen results since the answers were given.
    """
    with reading(caller, study) as ledger:
        about = {"question": question} if question else {}
        answers = ledger.answers(pseudonym=expert_named(ledger, pseudonym).pseudonym, **about)
        first = next((each for each in answers if each.response.state is State.ANSWERED), None)
        seen = _seen_since(ledger, first.round, first.time) if first and first.time else []
    if not seen:
        return ""
    listed = in_a_sentence(seen)
    what = "this answer" if question else "all of this expert's answers"
    return (
        f"Others may already have seen results, in {listed}. Anyone who compares those with the results "
        f"after this change can work out {what} by subtraction. Give the new results only to people who are "
        "allowed to know that, or who have not seen the old ones."
    )


def _seen_since(ledger: Ledger, number: int, time: datetime) -> list[str]:
    rounds, since = ledger.all(Round), [each for each in ledger.all(Event) if each.time >= time]
    analysts = find_all(ledger.session, Account, role=Role.ANALYST)
    closed = any(each.action.startswith("closed round") for each in since)
    places = {
        **{
            place: any(each.action.startswith(start) for each in since)
            for start, place in _WRITTEN_OUT.items()
        },
        "a frozen quantification": any(each.time >= time for each in ledger.all(FrozenQuantification)),
        "the analysts' pages": closed and bool(analysts),
        "the feedback to the panel": len(rounds) > number,
    }
    return [place for place, holds in places.items() if holds]
