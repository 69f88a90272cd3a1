"""A round's deadline. It is a day that experts are told. Passing it closes nothing, and refuses no answer."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from elicit.errors import Code, ElicitError, quote
from elicit.store.ledger import Ledger
from elicit.store.tables import Round, now
from elicit.study.briefing import show_day
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.lookup import open_round_of
from elicit.workflow.core.versions import checked_change


def read_deadline(text: str | None) -> date | None:
    if text is None:
        return None
    with suppress(ValueError):
        return date.fromisoformat(text.strip())
    raise ElicitError(
        f"The deadline {quote(text)} is not a date. Write year, month and day, like {now():%Y}-12-31.",
        code=Code.SYNTAX,
    )


def earliest_deadline() -> date:
    """Today's date in the westernmost time zone, so that "today" is accepted everywhere."""
    return (now() - timedelta(hours=12)).date()


def keep_deadline(ledger: Ledger, round_: Round, deadline: date | None) -> None:
    if deadline == round_.deadline:
        return
    if deadline is not None and deadline < earliest_deadline():
        raise ElicitError(
            f"The deadline {show_day(deadline)} has passed. Choose today or a later day.",
            code=Code.OUT_OF_RANGE,
        )
    round_.deadline = deadline
    ledger.record(
        f"set the deadline of round {round_.number} to {deadline}"
        if deadline
        else f"removed the deadline of round {round_.number}"
    )


def set_deadline(
    caller: Caller, study: str, deadline: date | None, seen: Mapping[str, Any] | None = None
) -> None:
    """Change the open round's deadline or, with None, remove it."""
    with changing(caller, study) as ledger:
        round_ = open_round_of(ledger)
        mine, stored = ({"deadline": each and each.isoformat()} for each in (deadline, round_.deadline))
        actions = ("set the deadline", "removed the deadline")
        chosen = checked_change(ledger, actions, seen=seen, mine=mine, now=stored)
        keep_deadline(ledger, round_, read_deadline(chosen["deadline"]))


def current_deadline(caller: Caller, study: str) -> date | None:
    with reading(caller, study) as ledger:
        return open_round_of(ledger).deadline
