"""Making one expert of two who are the same person.

No answer changes. Each keeps its first pseudonym, so a result from before the merge can be worked out again.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from elicit.errors import Code, ElicitError, Remedy
from elicit.store import tables
from elicit.store.ledger import Ledger, Merge, StoredAnswer
from elicit.store.tables import Contact, Decision, Expert, ReleasedComment, Round, Submission
from elicit.study.answers import State
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.decisions_in_force import DecisionKind, in_force_at
from elicit.workflow.core.history import exclusions_at
from elicit.workflow.core.identities import alias, aliases_of
from elicit.workflow.core.lookup import expert_named

_HANDED_OVER = (
    *(tables.Answer, tables.Exclusion, tables.Problem, tables.FollowUp, tables.Message),
    *(tables.Copy, tables.Event, Submission, ReleasedComment),
)


@dataclass(frozen=True)
class TwoAnswers:
    """Both experts answered this question in this round, and differently."""

    round: int
    question: str
    counts: str
    replaced: str


@dataclass(frozen=True)
class Merged:
    expert: str
    into: str
    answers: int  # that the first expert brings
    differences: list[TwoAnswers]


def preview_merge(caller: Caller, study: str, expert: str, into: str) -> Merged:
    with reading(caller, study) as ledger:
        return _outcome(ledger, *_checked(ledger, expert, into))


def merge_experts(caller: Caller, study: str, expert: str, into: str) -> Merged:
    """The person keeps the pseudonym, the link and the tiers of `into`. Of two answers, the later one counts."""
    with changing(caller, study) as ledger:
        going, staying = _checked(ledger, expert, into)
        outcome, expert, into = _outcome(ledger, going, staying), going.pseudonym, staying.pseudonym
        meant = [counts for counts, _ in _pairs(ledger, expert, into)]
        _join_details(going, staying)
        staying.merges = [*staying.merges, *going.merges, Merge(expert, into, ledger.tick)._asdict()]
        _join_contacts(ledger, expert, into)
        _join_weights(ledger, expert, into)
        _drop_doubles(ledger, expert, into)
        for kind in _HANDED_OVER:
            ledger.hand_over(kind, expert, into)
        ledger.delete(Expert, pseudonym=expert)
        latest = {(each.round, each.question): each for each in ledger.answers(pseudonym=into)}
        again = (each for each in meant if latest[each.round, each.question].response != each.response)
        ledger.append(each._replace(pseudonym=into) for each in again)
        # A dot that vanished from a workshop's screen would be known as theirs.
        for round_ in ledger.all(Round):
            round_.revealed = False
        ledger.record("merged another expert into this one", into)
        return outcome


def _checked(ledger: Ledger, expert: str, into: str) -> tuple[Expert, Expert]:
    going, staying = expert_named(ledger, expert), expert_named(ledger, into)
    if going is staying:
        raise ElicitError("These are one expert already. Name two experts.", code=Code.DUPLICATE)
    _check_exclusions(ledger, going.pseudonym, staying.pseudonym)
    weights = _weights(ledger)
    given = weights.value["choice"] if weights else {}
    if len({given[each.pseudonym] for each in (going, staying) if each.pseudonym in given}) > 1:
        raise ElicitError(
            "The two experts have different weights. Give them the same weight, and then merge them.",
            code=Code.CONFLICT,
        )
    return going, staying


def _check_exclusions(ledger: Ledger, *experts: str) -> None:
    """An exclusion that was meant for one expert's answers must not come to cover the other's."""
    exclusions = exclusions_at(ledger)
    wholly = {each.pseudonym for each in exclusions if each.question is None}
    for own, other in (experts, experts[::-1]):
        answered = set() if other in wholly else {each.question for each in ledger.answers(pseudonym=other)}
        for each in exclusions:
            if each.pseudonym == own and answered and each.question in {None, *answered}:
                raise ElicitError(
                    f"Exclusion {each.number} is about {own}, and would then leave out answers of {other} too.",
                    code=Code.CONFLICT,
                    remedy=Remedy(
                        'Undo it first, with "elicit exclusion undo".', 'Undo it first, under "Flags".'
                    ),
                )


def _pairs(ledger: Ledger, *experts: str) -> Iterator[tuple[StoredAnswer, StoredAnswer]]:
    """The answer that will count, and the other one, wherever the two experts differ. A blank replaces no answer."""
    latest: dict[tuple[int, str], dict[str, StoredAnswer]] = {}
    for each in ledger.answers():
        if each.pseudonym in experts:
            both = latest.setdefault((each.round, each.question), {})
            both.pop(each.pseudonym, None)  # so that the later answer comes last
            both[each.pseudonym] = each
    for both in latest.values():
        if len({each.response for each in both.values()}) > 1:
            other, counts = sorted(both.values(), key=_is_a_reply)
            yield counts, other


def _is_a_reply(answer: StoredAnswer) -> bool:
    return answer.response.state is not State.UNANSWERED


def _outcome(ledger: Ledger, going: Expert, staying: Expert) -> Merged:
    questions = {each.number: ledger.questionnaire(each).questions for each in ledger.all(Round)}
    differences = []
    for counts, other in _pairs(ledger, going.pseudonym, staying.pseudonym):
        if _is_a_reply(other):
            asked = questions[counts.round][counts.question]
            shown = (each.response.show(asked) for each in (counts, other))
            differences.append(TwoAnswers(counts.round, asked.id, *shown))
    latest = {(each.round, each.question): each for each in ledger.answers(pseudonym=going.pseudonym)}
    return Merged(going.pseudonym, staying.pseudonym, sum(map(_is_a_reply, latest.values())), differences)


def _join_details(going: Expert, staying: Expert) -> None:
    if staying.consented is None:
        staying.consented, staying.consent_note = going.consented, going.consent_note
    if going.workshop_tick > staying.workshop_tick:
        staying.workshop_consent, staying.workshop_tick = going.workshop_consent, going.workshop_tick
    staying.background = going.background | staying.background
    staying.visited = max(filter(None, (going.visited, staying.visited)), default=None)
    staying.language = staying.language or going.language


def _join_contacts(ledger: Ledger, expert: str, into: str) -> None:
    """A later table may have either name, either address or the former pseudonym."""
    going = ledger.one(Contact, pseudonym=expert) or Contact(pseudonym=expert)
    staying = ledger.one(Contact, pseudonym=into) or ledger.add(Contact(pseudonym=into))
    staying.alias = " ".join(
        sorted({*staying.alias.split(), *aliases_of(ledger, going), alias(ledger, expert)})
    )
    staying.name, staying.email = staying.name or going.name, staying.email or going.email
    staying.code = ", ".join(filter(None, (staying.code, going.code)))


def _weights(ledger: Ledger) -> Decision | None:
    return next((each for each in in_force_at(ledger, None) if each.kind == DecisionKind.WEIGHTS), None)


def _join_weights(ledger: Ledger, expert: str, into: str) -> None:
    """The earlier decision stays as it is, since frozen results were made under it."""
    if (earlier := _weights(ledger)) and expert in earlier.value["choice"]:
        joined = {into if name == expert else name: each for name, each in earlier.value["choice"].items()}
        ledger.add(
            Decision(
                kind=earlier.kind,
                subject=earlier.subject,
                value={"choice": dict(sorted(joined.items()))},
                reason=earlier.reason,
                actor=ledger.actor,
                tick=ledger.tick,
            )
        )


def _drop_doubles(ledger: Ledger, expert: str, into: str) -> None:
    """An expert has only one of these rows for a round or a question."""
    for each in ledger.all(Submission, pseudonym=into):
        ledger.delete(Submission, pseudonym=expert, round=each.round)
    for comment in ledger.all(ReleasedComment, pseudonym=into):
        same = {"pseudonym": expert, "round": comment.round, "question": comment.question}
        if other := ledger.one(ReleasedComment, **same):
            comment.text = "\n".join(dict.fromkeys((comment.text, other.text)))
            ledger.delete(ReleasedComment, **same)
