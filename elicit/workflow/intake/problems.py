"""Entries that could not be read: listing them, and settling them with a reason."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from elicit.errors import Code, ElicitError, Remedy, quote, suggest
from elicit.store.ledger import Ledger, StoredAnswer
from elicit.store.tables import Problem, Round, now
from elicit.study.answers import DECLINED, UNANSWERED, is_number, read_answer
from elicit.study.kinds import kind_of
from elicit.study.question import Question
from elicit.tables.cells import fold
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.entries import FORM
from elicit.workflow.core.history import counting, history, last_asked
from elicit.workflow.core.lookup import require_reason
from elicit.workflow.intake.save_answers import finish_if_complete, settle_by_answer
from elicit.workflow.review.follow_up import enter_answer


@dataclass(frozen=True)
class ProblemInfo:
    number: int
    expert: str
    round: int
    question: Question
    place: str
    entries: tuple[str, ...]
    comment: str
    message: str
    settled: bool
    reason: str
    stored: str  # the answer that counts if the entry is dropped, if there is one


def readable_entries(question: Question, typed: Sequence[str]) -> list[str]:
    """For each part of an answer with several, what the expert typed if it is a number, and else nothing."""
    if not 1 < len(typed) == len(question.parts):
        return [""] * len(question.parts)
    kind = kind_of(question)
    return [text if is_number(kind.for_part(question, part), text) else "" for part, text in enumerate(typed)]


def _completed(
    question: Question, typed: Sequence[str], entries: Sequence[str], parts: Mapping[str, str]
) -> Sequence[str]:
    """The facilitator's entries, with the expert's own numbers for the parts that were left out."""
    kept, blank = readable_entries(question, typed), [""] * len(question.parts)
    if parts:
        entries = _by_name(question, parts)
    given = [entry for entry in entries if entry.strip()]
    if len(given) == 1 and read_answer(question, [*given, *blank[1:]]).response == DECLINED:
        return given
    if len(entries) == len(kept):
        return [entry.strip() or own for entry, own in zip(entries, kept, strict=True)]
    if len(entries) == kept.count(""):
        fresh = iter(entries)
        return [own or next(fresh) for own in kept]
    if len(kept) == 1:
        return entries
    names = ", ".join(part.id for part in question.parts)
    raise ElicitError(
        f"The question takes {len(kept)} numbers, and it is not clear which you mean.",
        code=Code.AMBIGUOUS,
        remedy=Remedy(
            f"Give one --value for each, or name the part with --part NAME=ENTRY. The parts are {names}.",
            "Enter one number on each of its lines.",
        ),
    )


def _by_name(question: Question, parts: Mapping[str, str]) -> list[str]:
    known = {fold(name): index for index, part in enumerate(question.parts) for name in (part.label, part.id)}
    entries = [""] * len(question.parts)
    for name, entry in parts.items():
        if fold(name) not in known:
            hint = suggest(name, [part.id for part in question.parts if part.id])
            raise ElicitError(f"The question has no part {quote(name)}. {hint}", code=Code.UNKNOWN_NAME)
        entries[known[fold(name)]] = entry
    return entries


def _stored(ledger: Ledger, round_: Round, problem: Problem) -> str:
    found = counting(ledger, round_, pseudonym=problem.pseudonym, question=problem.question)
    responses = (each.answer.response for each in found.values() if each.answer.response != UNANSWERED)
    return "".join(each.show(ledger.questionnaire(round_).questions[problem.question]) for each in responses)


def problems(caller: Caller, study: str, *, settled: bool = False) -> list[ProblemInfo]:
    """The open problems and, with `settled`, the others too."""
    with reading(caller, study) as ledger:
        rounds = ledger.all(Round)
        questions = {each.number: ledger.questionnaire(each).questions for each in rounds}
        return [
            ProblemInfo(
                number=each.number,
                expert=each.pseudonym,
                round=each.round,
                question=questions[each.round][each.question],
                place="!".join(filter(None, (each.sheet, each.cell))) or "Online form",
                entries=tuple(each.entries),
                comment=each.comment,
                message=each.message,
                settled=each.settled is not None,
                reason=each.reason,
                stored="" if each.settled else _stored(ledger, rounds[each.round - 1], each),
            )
            for each in ledger.all(Problem)
            if settled or each.settled is None
        ]


def settle(
    caller: Caller,
    study: str,
    number: int,
    reason: str,
    entries: Sequence[str] = (),
    *,
    take_comment: bool = False,
    parts: Mapping[str, str] | None = None,
    drop: bool = False,
) -> Sequence[str]:
    """Settle a problem with the answer that was meant ("n/a" declines), or with none to keep what is stored.

    If nothing is stored, the question would be left unanswered, and that needs `drop`.
    Of an answer with several parts, the readable ones stay unless they are given. So `entries` may hold only the
    unreadable parts, or be empty text for the others, and `parts` gives entries by the part's name instead.
    With `take_comment`, the file's comment replaces the stored one. Returns the entries that were stored.
    """
    with changing(caller, study) as ledger:
        problem, reason = ledger.one(Problem, number=number, settled=None), require_reason(reason)
        if problem is None:
            raise ElicitError(
                f"No problem {number} is open.",
                code=Code.UNKNOWN_NAME,
                remedy=Remedy(f'"elicit problems list {study}" shows them.', "Reload the page."),
            )
        rounds, own = ledger.all(Round), {"pseudonym": problem.pseudonym, "question": problem.question}
        round_, comment = rounds[problem.round - 1], problem.comment if take_comment else None
        entries = entries if any(each.strip() for each in entries) else ()
        if drop and (entries or parts):
            raise ElicitError("Either give the answer that was meant, or drop the entry.", code=Code.CONFLICT)
        if entries or parts:
            question = ledger.questionnaire(round_).questions[problem.question]
            entries = _completed(question, problem.entries, entries, parts or {})
        # Stored in an earlier round, an answer would come after, and so replace, a later round's change to it.
        superseded = last_asked(rounds, len(rounds))[problem.question] <= round_.number and any(
            each.round > round_.number for each in ledger.answers(**own)
        )
        if (entries or comment) and superseded:
            raise ElicitError(
                "The expert has changed this answer in a later round. Settle the problem without entering "
                "an answer.",
                code=Code.CONFLICT,
            )
        if not (entries or drop or superseded or _stored(ledger, round_, problem)):
            raise ElicitError(
                f"No answer is stored for this question, so the expert's entry {quote(' / '.join(problem.entries))} "
                "would be lost.",
                code=Code.MISSING,
                remedy=Remedy(
                    "Give the answer that was meant with --value, or add --drop to leave the question unanswered.",
                    "Enter the answer that was meant, or tick that the question stays unanswered.",
                ),
            )
        if entries:
            enter_answer(ledger, round_, problem.pseudonym, problem.question, entries, "facilitator", comment)
        elif comment:
            stored = history(ledger, round_, None, **own)
            response = stored[-1].response if stored else UNANSWERED
            ledger.append(
                [
                    StoredAnswer(
                        problem.pseudonym, round_.number, problem.question, response, comment, "facilitator"
                    )
                ]
            )
        problem.settled, problem.reason = now(), reason
        if entries:
            settle_by_answer(ledger.all(Problem, round=round_.number, **own))
        if problem.channel != FORM and round_.closed is None:  # the file may have lacked nothing else
            finish_if_complete(ledger, round_, problem.pseudonym)
        ledger.record(f"settled problem {number}", problem.pseudonym)
    return entries
