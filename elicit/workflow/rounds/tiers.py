"""Giving an expert only the tiers that they know."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np

from elicit.errors import Code, ElicitError, Remedy, counted, in_a_sentence
from elicit.store.ledger import Ledger
from elicit.store.tables import Exclusion, Expert, Round, Submission
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.given_tiers import (
    asked_of,
    keep_tiers,
    tier_titles,
    tiers_in,
    tiers_named,
    within,
)
from elicit.workflow.core.history import last_asked
from elicit.workflow.core.loading import load_matrix
from elicit.workflow.core.lookup import expert_named, require_reason
from elicit.workflow.core.versions import checked_change
from elicit.workflow.review.exposure import exposure_warning


class EarlierAnswers(StrEnum):
    """What becomes of an expert's answers in a tier that is taken from them. They stay on record either way."""

    KEEP = "keep"
    EXCLUDE = "exclude"


@dataclass(frozen=True)
class ExpertTiers:
    titles: dict[str, str]  # of every tier, by its id
    given: list[str]
    answered: dict[str, list[str]]  # by tier, the questions to which an answer of the expert's counts

    def in_words(self, tiers: Collection[str]) -> dict[str, str]:
        return {
            "tiers": ", ".join(title for tier, title in self.titles.items() if not tiers or tier in tiers)
        }

    def at_stake(self, tiers: Sequence[str]) -> list[str]:
        """The answered questions that the expert would no longer be asked."""
        taken = [tier for tier in self.given if tiers and tier not in tiers]
        return [name for tier in taken for name in self.answered.get(tier, [])]


@dataclass(frozen=True)
class TierChange:
    tiers: list[str]
    kept: int
    excluded: int
    notes: list[str]


def _expert_tiers(ledger: Ledger, pseudonym: str) -> ExpertTiers:
    titles = tier_titles(ledger)
    answered: dict[str, list[str]] = {}
    for last in ledger.all(Round)[-1:]:
        matrix = load_matrix(ledger, last)[1]
        for question in matrix.questions.values() if pseudonym in matrix.experts else ():
            if not np.isnan(matrix.of(question)[matrix.experts.index(pseudonym), 0]):
                answered.setdefault(question.tier, []).append(question.id)
    given = tiers_in(ledger, pseudonym=pseudonym).get(pseudonym, titles)
    return ExpertTiers(titles, [tier for tier in titles if tier in given], answered)


def study_tiers(caller: Caller, study: str) -> dict[str, str]:
    """The titles of the tiers that can be given, by id."""
    with reading(caller, study) as ledger:
        return tier_titles(ledger)


def expert_tiers(caller: Caller, study: str, pseudonym: str) -> ExpertTiers:
    with reading(caller, study) as ledger:
        return _expert_tiers(ledger, expert_named(ledger, pseudonym).pseudonym)


def exclusion_warning(caller: Caller, study: str, pseudonym: str, tiers: Sequence[str]) -> str:
    """What a facilitator should know before the expert's answers outside these tiers are excluded, if anything."""
    with reading(caller, study) as ledger:
        expert = expert_named(ledger, pseudonym).pseudonym
        at_stake = _expert_tiers(ledger, expert).at_stake(tiers_named(ledger, tiers))
    warning = exposure_warning(caller, study, expert, at_stake[0]) if at_stake else ""
    return warning and f"{warning} The same holds for each answer that you exclude."


def give_tiers(
    caller: Caller,
    study: str,
    pseudonym: str,
    tiers: Sequence[str] = (),
    earlier: EarlierAnswers | None = None,
    reason: str = "",
    seen: Mapping[str, Any] | None = None,
) -> TierChange:
    """Ask an expert only these tiers or, with none, all of them. It holds at once, and for later rounds.

    If they have answered in a tier that is taken from them, `earlier` must say what becomes of those answers.
    """
    with changing(caller, study) as ledger:
        expert, chosen = expert_named(ledger, pseudonym).pseudonym, tiers_named(ledger, tiers)
        before, rounds = _expert_tiers(ledger, expert), ledger.all(Round)
        mine, now = before.in_words(chosen), before.in_words(before.given)
        checked_change(ledger, ["gave an expert"], seen=seen, mine=mine, now=now)
        at_stake, notes = before.at_stake(chosen), []
        if at_stake and earlier is None:
            where = in_a_sentence(dict.fromkeys(before.titles[each.partition(".")[0]] for each in at_stake))
            raise ElicitError(
                f"{expert} has {counted(len(at_stake), 'answer')} in {where}, and would no longer be asked there.",
                code=Code.CONFLICT,
                remedy=Remedy(
                    "Let the answers count with --keep-answers, or leave them out with --exclude-answers --reason.",
                    "Choose whether the answers still count.",
                ),
            )
        excluded = at_stake if earlier is EarlierAnswers.EXCLUDE else []
        if excluded:
            _exclude(ledger, rounds[-1], expert, excluded, require_reason(reason))
        elif at_stake and ledger.questionnaire().file.analysis.dropouts == "omit":
            notes.append(
                "In this study, an answer is not carried into a round that asks its question again. So "
                "each answer that you keep counts only until its question is asked again."
            )
        open_round = ledger.one(Round, closed=None)
        asked = asked_of(ledger, open_round, expert) if open_round else frozenset()
        keep_tiers(ledger, expert, chosen)
        if open_round and (added := within(open_round.asked, chosen) - asked):
            # With new questions they have not finished, and so reminders reach them.
            ledger.delete(Submission, pseudonym=expert, round=open_round.number)
            notes.append(
                f"The expert has {counted(len(added), 'more question')} in this round. "
                "If they have a workbook, send them a new one."
            )
        questions = ledger.questionnaire().questions.values()
        if chosen and any(each.true_value is not None and each.tier not in chosen for each in questions):
            notes.append("The expert is not asked all seed questions, which affects weights by performance.")
        ledger.record(f"gave an expert {counted(len(chosen), 'tier') if chosen else 'all tiers'}", expert)
        return TierChange(chosen or list(before.titles), len(at_stake) - len(excluded), len(excluded), notes)


def _exclude(ledger: Ledger, round_: Round, pseudonym: str, questions: Sequence[str], reason: str) -> None:
    asked_in = last_asked(ledger.all(Round), round_.number)
    for name in questions:
        row = Exclusion(
            pseudonym=pseudonym, round=asked_in[name], question=name, reason=reason, tick=ledger.tick
        )
        ledger.record(f"excluded an answer (exclusion {ledger.add(row).number})", pseudonym)


def experts_by_tier(ledger: Ledger, round_: Round | None = None) -> dict[str, int]:
    """By its title, how many experts each tier is given to. It is empty if all experts are given every tier."""
    if not (given := tiers_in(ledger, round_)):
        return {}
    others = len(ledger.all(Expert)) - len(given)
    return {
        tier.title: others + sum(tier.id in each for each in given.values())
        for tier in ledger.questionnaire(round_).tiers
    }
