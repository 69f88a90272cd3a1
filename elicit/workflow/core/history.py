"""Which of the stored answers and exclusions apply to a round."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from elicit.store.ledger import Ledger, StoredAnswer
from elicit.store.tables import Exclusion, Round
from elicit.study.answers import State
from elicit.study.questionnaire import Questionnaire


def last_asked(rounds: Sequence[Round], number: int) -> dict[str, int]:
    """For each question, the last round up to `number` that asked it. Earlier answers are carried forward."""
    return {question: each.number for each in rounds[:number] for question in each.asked}


def history(ledger: Ledger, round_: Round, until: int | None = None, **equal: str) -> list[StoredAnswer]:
    """The answers that were given since each question was last asked, up to this round, oldest first."""
    asked = last_asked(ledger.all(Round) if round_.number > 1 else [round_], round_.number)
    return _since(ledger, round_, asked, until, equal)


def _since(
    ledger: Ledger, round_: Round, first: dict[str, int], until: int | None, equal: dict[str, str]
) -> list[StoredAnswer]:
    known = ledger.questionnaire(round_).questions
    return [
        answer
        for answer in ledger.answers(until, **equal)
        if answer.question in known
        and first.get(answer.question, 0) <= answer.round <= round_.number
        and (until is None or answer.tick <= until)
    ]


def carries(round_: Round, settings: Questionnaire) -> bool:
    """Whether an expert who does not reply in this round keeps their last answer."""
    return (settings.file.analysis.dropouts or round_.dropouts) == "carry"


@dataclass(frozen=True)
class Counting:
    """An answer that counts in a round. `asked_in` is the round that asked for it.

    It is `carried` if its question has been asked again since, and the expert has not replied.
    """

    answer: StoredAnswer
    asked_in: int
    carried: bool


def counting(
    ledger: Ledger,
    round_: Round,
    until: int | None = None,
    settings: Questionnaire | None = None,
    **equal: str,
) -> dict[tuple[str, str], Counting]:
    """Each expert's answer to each question, by pseudonym and question, before any exclusion."""
    rounds = ledger.all(Round)[: round_.number] if round_.number > 1 else [round_]
    settings = settings or ledger.questionnaire()
    # The rounds that asked each question, back to the last one that did not carry answers into it.
    askings: dict[str, list[int]] = {}
    meanings: dict[str, object] = {}
    for each in rounds:
        questions = ledger.questionnaire(each, until).questions
        for name in each.asked:
            unbroken = carries(each, settings) and meanings.get(name) == questions[name].meaning
            askings[name] = [*(askings[name] if unbroken else []), each.number]
        meanings = {name: question.meaning for name, question in questions.items()}
    latest: dict[tuple[str, str], dict[int, StoredAnswer]] = {}
    for answer in _since(ledger, round_, {name: each[0] for name, each in askings.items()}, until, equal):
        asked_in = max(number for number in askings[answer.question] if number <= answer.round)
        latest.setdefault((answer.pseudonym, answer.question), {})[asked_in] = answer
    found = {}
    for key, answers in latest.items():
        # A comment alone does not count as a reply. "Cannot say" does, so it withdraws an earlier number.
        replies = [number for number, each in answers.items() if each.response.state is not State.UNANSWERED]
        asked_in = max(replies or answers)
        found[key] = Counting(answers[asked_in], asked_in, asked_in != askings[key[1]][-1])
    return found


def standing(answers: Iterable[StoredAnswer]) -> dict[tuple[str, str], StoredAnswer]:
    return {(answer.pseudonym, answer.question): answer for answer in answers}


def exclusions_at(ledger: Ledger, until: int | None = None) -> list[Exclusion]:
    moment = ledger.study.tick if until is None else until
    then = ledger.pseudonyms_at(moment)
    return [
        Exclusion.model_validate(each.model_dump() | {"pseudonym": then(each.first_pseudonym)})
        if each.first_pseudonym
        else each
        for each in ledger.all(Exclusion)
        if each.tick <= moment and (each.undone_tick is None or each.undone_tick > moment)
    ]
