"""Leaving an answer or an expert out of the results. It takes a reason, deletes nothing, and can be undone."""

from dataclasses import dataclass, replace

from elicit.errors import Code, ElicitError, Remedy
from elicit.store.ledger import Ledger
from elicit.store.tables import Exclusion, FollowUp, Round
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.history import counting, last_asked
from elicit.workflow.core.left_out import left_out
from elicit.workflow.core.lookup import expert_named, last_round, question_named, require_reason
from elicit.workflow.review.exposure import exposure_warning
from elicit.workflow.review.follow_up import WAIVED


@dataclass(frozen=True)
class ExclusionInfo:
    number: int
    expert: str
    question: str | None
    label: str
    round: int | None
    reason: str
    undone: bool
    undo_reason: str
    # If the expert has since given another answer in a later round, that one. The exclusion does not cover it.
    new_answer: str = ""
    undecided: bool = False  # whether the new answer counts, and no facilitator has looked at it


def exclude(caller: Caller, study: str, pseudonym: str, question: str | None, reason: str) -> int:
    """An answer stays out until the expert changes it in a later round. An expert stays out of every round."""
    with changing(caller, study) as ledger:
        expert, round_, asked_in = expert_named(ledger, pseudonym).pseudonym, last_round(ledger), None
        same = None
        if question is not None:
            question_named(ledger.questionnaire(round_), question)
            if not (found := counting(ledger, round_, pseudonym=expert, question=question)):
                raise ElicitError(
                    f"{expert} has no answer to that question in round {round_.number}. Check both names.",
                    code=Code.MISSING,
                )
            asked_in = last_asked(ledger.all(Round), round_.number)[question]
            same = next((each for each in left_out(ledger, round_, found).values() if each.question), None)
        if same := same or ledger.one(
            Exclusion, pseudonym=expert, question=question, round=asked_in, undone_tick=None
        ):
            raise ElicitError(f"Exclusion {same.number} already leaves this out.", code=Code.DUPLICATE)
        added = ledger.add(
            Exclusion(
                pseudonym=expert,
                round=asked_in,
                question=question,
                reason=require_reason(reason),
                tick=ledger.tick,
            )
        )
        ledger.record(
            f"excluded {'an answer' if question else 'an expert'} (exclusion {added.number})", expert
        )
        return added.number


def undo_warning(caller: Caller, study: str, number: int) -> str:
    """What a facilitator should know before this exclusion is undone, if anything."""
    with reading(caller, study) as ledger:
        about = [
            (each.pseudonym, each.question)
            for each in ledger.all(Exclusion)
            if each.number == number and each.undone_tick is None
        ]
    return exposure_warning(caller, study, *about[0]) if about else ""


def undo_exclusion(caller: Caller, study: str, number: int, reason: str) -> None:
    with changing(caller, study) as ledger:
        exclusion = ledger.one(Exclusion, number=number, undone_tick=None)
        if exclusion is None:
            raise ElicitError(
                f"No exclusion {number} is in force.",
                code=Code.UNKNOWN_NAME,
                remedy=Remedy(f'"elicit exclusion list {study}" shows them.', "Reload the page."),
            )
        exclusion.undone_tick, exclusion.undo_reason = ledger.tick, require_reason(reason)
        ledger.record(f"undid exclusion {number}", exclusion.pseudonym)


def exclusions(caller: Caller, study: str) -> list[ExclusionInfo]:
    with reading(caller, study) as ledger:
        return exclusions_of(ledger)


def exclusions_of(ledger: Ledger) -> list[ExclusionInfo]:
    rounds, rows = ledger.all(Round), ledger.all(Exclusion)
    questions = {each.number: ledger.questionnaire(each).questions for each in rounds}
    answers = counting(ledger, rounds[-1]) if any(each.question for each in rows) else {}
    out = left_out(ledger, rounds[-1], answers) if answers else {}
    passed = {(each.pseudonym, each.question): each.tick for each in ledger.all(FollowUp, outcome=WAIVED)}

    def described(row: Exclusion) -> ExclusionInfo:
        info = ExclusionInfo(
            number=row.number,
            expert=row.pseudonym,
            question=row.question,
            label=questions[row.round][row.question].label if row.question and row.round else "All answers",
            round=row.round,
            reason=row.reason,
            undone=row.undone_tick is not None,
            undo_reason=row.undo_reason,
        )
        found = answers.get(key := (row.pseudonym, row.question or ""))
        if info.undone or found is None or key in out or not found.answer.response.values:
            return info
        shown = found.answer.response.show(questions[len(rounds)][key[1]])
        return replace(info, new_answer=shown, undecided=passed.get(key, 0) < found.answer.tick)

    return list(map(described, rows))
