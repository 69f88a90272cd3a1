"""The recorded decisions that hold now, or that held at an earlier moment."""

from collections.abc import Sequence
from datetime import UTC
from enum import StrEnum

from elicit.analysis.settings import Agreed, AnalysisSettings, Choice
from elicit.errors import Code, ElicitError
from elicit.store.ledger import Ledger
from elicit.store.tables import Decision, Round
from elicit.study.questionnaire import Questionnaire
from elicit.workflow.core.stored_reuse import reuse_in

CONSENSUS_FORMAT = 1


class DecisionKind(StrEnum):
    POOLING = "pooling"
    WEIGHTS = "weights"
    ADJUSTMENT = "adjustment"
    OVERRIDE = "override"
    EVIDENCE = "evidence"
    FIT = "fit"
    LEAN = "lean"
    REUSE = "reuse"  # of an earlier study's values
    CONSENSUS = "consensus"  # of a workshop
    COMMENTS = "comments"  # the report may quote them


def in_force_at(ledger: Ledger, until: int | None) -> list[Decision]:
    return in_force_among([each for each in ledger.all(Decision) if until is None or each.tick <= until])


def in_force_among(decisions: Sequence[Decision]) -> list[Decision]:
    """In the order in which they were taken."""
    latest = {(each.kind, each.subject): each for each in decisions}
    # An empty value takes a decision back.
    return [each for each in decisions if each.value and latest[each.kind, each.subject] is each]


def filed_under(decision: Decision) -> list[str]:
    """The names in the study's files that the decision is about."""
    if decision.kind == DecisionKind.REUSE:
        return [row.node for row in reuse_in(decision).rows]
    return [decision.subject]


def asking_of(rounds: Sequence[Round], question: str) -> str:
    """Identify the last round that asked the question by its opening time, as a cancelled round's number is reused."""
    asking = [each for each in rounds if question in each.asked]
    return asking[-1].opened.astimezone(UTC).isoformat() if asking else ""


def agreed_at(ledger: Ledger, number: int, until: int | None = None) -> dict[str, Agreed]:
    """By question, the last workshop consensus that was recorded in this round or before, and not taken back.

    A reworded question is always asked again, so that too makes its consensus out of date.
    """
    standing: dict[str, Decision] = {}
    for each in ledger.all(Decision, kind=DecisionKind.CONSENSUS):
        if until is not None and each.tick > until:
            break
        if not each.value:
            standing.pop(each.subject, None)
        elif each.value["format"] > CONSENSUS_FORMAT:
            raise ElicitError(
                "A consensus was recorded by a newer release. Upgrade elicit.", code=Code.NEWER_RELEASE
            )
        elif each.value["choice"]["round"] <= number:
            standing[each.subject] = each
    rounds = ledger.all(Round)[:number] if standing else []
    found = {}
    for name, each in standing.items():
        choice = each.value["choice"]
        removed = name not in ledger.questionnaire(rounds[-1], until).questions
        found[name] = Agreed(
            values=tuple(choice["values"]),
            levels=tuple(choice["levels"]),
            words=choice["words"],
            experts=choice["experts"],
            round=choice["round"],
            reason=each.reason,
            outdated=removed or choice["asking"] != asking_of(rounds, name),
        )
    return found


def settings_at(ledger: Ledger, questionnaire: Questionnaire, until: int | None = None) -> AnalysisSettings:
    chosen: dict[str, dict[str, Choice]] = {kind: {} for kind in DecisionKind}
    in_force = in_force_at(ledger, until)
    for each in in_force:
        chosen[each.kind][each.subject] = Choice(each.value["choice"], each.reason)
    return AnalysisSettings(
        pooling=chosen[DecisionKind.POOLING].get("", Choice(questionnaire.file.analysis.pooling, "")).value,
        weights=chosen[DecisionKind.WEIGHTS].get("", Choice({}, "")).value,
        adjustments=chosen[DecisionKind.ADJUSTMENT],
        overrides=chosen[DecisionKind.OVERRIDE],
        accepted=chosen[DecisionKind.EVIDENCE],
        fits=chosen[DecisionKind.FIT],
        lean=chosen[DecisionKind.LEAN].get(""),
        point=questionnaire.file.analysis.point,
        reused=tuple(reuse_in(each) for each in in_force if each.kind == DecisionKind.REUSE),
    )
