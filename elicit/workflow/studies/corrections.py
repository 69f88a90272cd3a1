"""The record of corrections: writing it, and reading the old wording back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise

from elicit.fields import Nature
from elicit.store.ledger import Correction, Ledger, corrections_of, wordings_of
from elicit.store.tables import Expert, Round, now
from elicit.study.comparison import questionnaire_changes
from elicit.study.correction import renamed_choices
from elicit.study.loading import parse_questionnaire
from elicit.study.question import Question
from elicit.study.questionnaire import Questionnaire
from elicit.workflow.core.access import Caller, reading


@dataclass(frozen=True)
class CorrectedText:
    time: datetime
    actor: str
    rounds: tuple[int, ...]
    place: str
    before: str
    after: str


def record_correction(ledger: Ledger, corrected: Sequence[Questionnaire]) -> None:
    """Give each round its corrected questionnaire. The study's files have been replaced by now."""
    rounds, time = ledger.all(Round), now().isoformat()
    choices = renamed_choices(ledger.questionnaire(rounds[-1]), corrected[-1])
    for round_, questionnaire in zip(rounds, corrected, strict=True):
        key = ledger.keep_text(questionnaire.text)
        # The last round notes every correction, since that tells how the study's present files came.
        if key != wordings_of(round_)[-1] or round_ is rounds[-1]:
            made = Correction(key, ledger.study.questionnaire, ledger.tick, time, ledger.actor)
            round_.corrections = [*round_.corrections, made._asdict()]
    for expert in ledger.all(Expert) if choices else ():
        expert.background = {
            name: choices.get((name, text), text) for name, text in expert.background.items()
        }


def with_earlier_wordings(ledger: Ledger, round_: Round) -> dict[str, Question]:
    """A round's questions, each with its `earlier` wordings."""
    *earlier, current = (parse_questionnaire(ledger.text(key)).questions for key in wordings_of(round_))
    return {
        name: replace(question, earlier=tuple(each[name] for each in earlier)) if earlier else question
        for name, question in current.items()
    }


def corrections(caller: Caller, study: str) -> list[CorrectedText]:
    with reading(caller, study) as ledger:
        return corrected_texts(ledger, ledger.all(Round))


def corrected_texts(ledger: Ledger, rounds: Sequence[Round]) -> list[CorrectedText]:
    """Every text of these rounds that has been corrected, oldest first."""
    found: dict[tuple[int, str, str, str, str, str], list[int]] = {}
    for round_ in rounds:
        versions = (parse_questionnaire(ledger.text(key)) for key in wordings_of(round_))
        for made, (before, after) in zip(corrections_of(round_), pairwise(versions), strict=True):
            for each in questionnaire_changes(before, after):
                if each.nature is Nature.TEXT:
                    key = (made.tick, made.time, made.actor, each.place, each.before, each.after)
                    found.setdefault(key, []).append(round_.number)
    return [
        CorrectedText(datetime.fromisoformat(time), actor, tuple(numbers), place, before, after)
        for (_, time, actor, place, before, after), numbers in sorted(
            found.items(), key=lambda each: each[0][0]
        )
    ]
