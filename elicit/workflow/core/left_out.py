"""Which of a round's answers the exclusions leave out."""

from collections.abc import Mapping
from functools import cache

from elicit.analysis.settings import METHODS_VERSION
from elicit.store.ledger import Ledger
from elicit.store.tables import Exclusion, Round
from elicit.study.questionnaire import Questionnaire
from elicit.workflow.core.history import Counting, counting, exclusions_at, last_asked

_Key = tuple[str, str]  # a pseudonym and a question


def left_out(
    ledger: Ledger,
    round_: Round,
    answers: Mapping[_Key, Counting],
    until: int | None = None,
    settings: Questionnaire | None = None,
    methods: int = METHODS_VERSION,
) -> dict[_Key, Exclusion]:
    """Those of the `answers` that are excluded in this round, each with its exclusion.

    An excluded answer stays out while it is carried, and when the expert gives it again to the same wording.
    """
    rounds = ledger.all(Round)
    asked = last_asked(rounds, round_.number)
    barred: dict[tuple[str, str | None], list[Exclusion]] = {}
    for each in exclusions_at(ledger, until):
        barred.setdefault((each.pseudonym, each.question), []).append(each)

    @cache
    def answers_in(number: int) -> dict[_Key, Counting]:
        return counting(ledger, rounds[number - 1], until, settings)

    def covers(exclusion: Exclusion, key: _Key, found: Counting) -> bool:
        number, question = exclusion.round or 0, key[1]
        if number >= found.asked_in:
            return number <= asked[question]
        if methods < 3:  # until then, any answer in a later round counted
            return False
        last = next(each.number for each in rounds[number:] if question in each.asked) - 1
        excluded = answers_in(last).get(key)
        return (
            excluded is not None
            and excluded.answer.response == found.answer.response
            and ledger.questionnaire(rounds[last - 1], until).questions[question].meaning
            == ledger.questionnaire(round_, until).questions[question].meaning
        )

    excluded = {}
    for key, found in answers.items():
        own = (each for each in barred.get(key, ()) if covers(each, key, found))
        if exclusion := next(iter(barred.get((key[0], None), ())), None) or next(own, None):
            excluded[key] = exclusion
    return excluded
