"""Taking back a round that was opened by mistake."""

import json
from dataclasses import dataclass

from elicit.errors import Code, ElicitError, Remedy, counted, quote
from elicit.store.ledger import Ledger
from elicit.store.tables import (
    ColumnMeaning,
    Exclusion,
    FollowUp,
    FrozenQuantification,
    GivenTiers,
    Message,
    Problem,
    Round,
)
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.decisions_in_force import agreed_at
from elicit.workflow.core.history import last_asked
from elicit.workflow.core.lookup import last_round
from elicit.workflow.rounds.messages import FAILED


@dataclass(frozen=True)
class Cancelled:
    number: int
    mailed: int  # experts who were sent a message about it
    follow_ups: int  # that wait for a reply, in the round before

    @property
    def summary(self) -> list[str]:
        lines = [f"Round {self.number} is cancelled. The next round will have its number."]
        if self.mailed:
            lines.append(
                f"A message about it went to {counted(self.mailed, 'expert')}, so tell them that it is cancelled."
            )
        lines.append(
            "A workbook that was sent for it still counts if the next round asks the questions that the "
            "expert has answered."
        )
        if self.follow_ups:
            lines.append(f"Follow-ups that wait for a reply in round {self.number - 1}: {self.follow_ups}.")
        return lines


def can_cancel(caller: Caller, study: str) -> bool:
    with reading(caller, study) as ledger:
        rounds = ledger.all(Round)
        return bool(rounds) and not ledger.study.finished and _obstacle(ledger, rounds[-1]) is None


def cancel_round(caller: Caller, study: str) -> Cancelled:
    """Take back the last round, if nobody has answered in it. Carried answers belong to earlier rounds."""
    with changing(caller, study) as ledger:
        round_ = last_round(ledger)
        if obstacle := _obstacle(ledger, round_):
            raise obstacle
        number = round_.number
        mailed = {each.pseudonym for each in ledger.all(Message, round=number) if each.state != FAILED}
        _move_back(ledger, number)
        ledger.delete(ColumnMeaning, round=number)
        ledger.delete(Round, number=number)  # and with it its messages, receipts and settled problems
        ledger.record(f"cancelled round {number}")
        return Cancelled(number, len(mailed), len(ledger.all(FollowUp, round=number - 1, outcome=None)))


def _obstacle(ledger: Ledger, round_: Round) -> ElicitError | None:
    cannot = f"so round {round_.number} cannot be cancelled."
    if experts := {each.pseudonym for each in ledger.answers(round=round_.number)}:
        advice = "" if round_.closed else " Close it instead."
        who = f"{counted(len(experts), 'expert')} {'has' if len(experts) == 1 else 'have'}"
        return ElicitError(f"{who} answered, {cannot}{advice}", code=Code.WRONG_STATE)
    if ledger.one(Problem, round=round_.number, settled=None):
        return ElicitError(
            f"An expert has made an entry that could not be read, {cannot}",
            code=Code.WRONG_STATE,
            remedy=Remedy(
                f'Settle it first. "elicit problems list {ledger.study.name}" lists it.',
                'Settle it first, under "Workbooks".',
            ),
        )
    for question, agreed in agreed_at(ledger, round_.number).items():
        if agreed.round == round_.number:
            return ElicitError(
                f"A consensus on {question} was recorded in it, {cannot} Take the consensus back first.",
                code=Code.WRONG_STATE,
            )
    for frozen in ledger.all(FrozenQuantification):
        if json.loads(frozen.content)["round"] == round_.number:
            return ElicitError(
                f"The quantification {quote(frozen.name)} was frozen in it, {cannot} Close it and go on instead.",
                code=Code.WRONG_STATE,
            )
    return None


def _move_back(ledger: Ledger, number: int) -> None:
    """Follow-ups and exclusions in a round with no answers are about earlier answers, so they stay with those."""
    for follow_up in ledger.all(FollowUp, round=number):
        follow_up.round = number - 1
    for given in ledger.all(
        GivenTiers, round=number + 1
    ):  # chosen for the next round, after this one was closed
        ledger.delete(GivenTiers, pseudonym=given.pseudonym, round=number)
        given.round = number
    asked_in = last_asked(ledger.all(Round), number - 1)
    for exclusion in ledger.all(Exclusion, round=number):
        # It bears on the earlier round only from now on, or that round's frozen figures would not confirm.
        exclusion.tick = ledger.tick if exclusion.undone_tick is None else exclusion.undone_tick
        exclusion.round = asked_in[exclusion.question or ""]
