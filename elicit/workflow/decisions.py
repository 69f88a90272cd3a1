"""What a person has decided about turning answers into node values. Each decision has a recorded reason."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any

from elicit.errors import ElicitError, quote, suggest
from elicit.risk import Model
from elicit.store.ledger import Ledger
from elicit.store.tables import Contact, Decision, Round
from elicit.study.questionnaire import Questionnaire
from elicit.workflow.access import STAFF, Caller, Role, changing, reading
from elicit.workflow.adjustments import read_groups
from elicit.workflow.identities import Names
from elicit.workflow.lookup import expert_named, question_named, require_reason
from elicit.workflow.panel import load_panel
from elicit.workflow.pooling import make_pooling
from elicit.workflow.studies import model_of

FAMILIES = ("beta", "logit_normal", "lognormal", "triangular", "pert", "uniform", "normal")


class Matter(StrEnum):
    POOLING = "pooling"
    WEIGHTS = "weights"
    ADJUSTMENT = "adjustment"
    OVERRIDE = "override"
    EVIDENCE = "evidence"
    FIT = "fit"


@dataclass(frozen=True)
class Choice:
    value: Any
    reason: str


@dataclass(frozen=True)
class Method:
    """The decisions in force. An adjustment's choice is its target, or None to switch it off."""

    pooling: str = "mean"
    weights: Mapping[str, float] = field(default_factory=dict)
    adjustments: Mapping[str, Choice] = field(default_factory=dict)
    overrides: Mapping[str, Choice] = field(default_factory=dict)
    accepted: Mapping[str, Choice] = field(default_factory=dict)  # questions used despite too few answers
    fits: Mapping[str, Choice] = field(default_factory=dict)


@dataclass(frozen=True)
class DecisionInfo:
    time: datetime
    actor: str
    matter: str
    subject: str
    choice: str
    reason: str
    in_force: bool


def _latest(ledger: Ledger, until: int | None) -> list[Decision]:
    latest = {
        (each.kind, each.subject): each
        for each in ledger.all(Decision)
        if until is None or each.tick <= until
    }
    return [each for each in latest.values() if each.value]  # an empty value takes a decision back


def method_at(ledger: Ledger, questionnaire: Questionnaire, until: int | None = None) -> Method:
    chosen: dict[str, dict[str, Choice]] = {matter: {} for matter in Matter}
    for each in _latest(ledger, until):
        chosen[each.kind][each.subject] = Choice(each.value["choice"], each.reason)
    return Method(
        pooling=chosen[Matter.POOLING].get("", Choice(questionnaire.file.analysis.pooling, "")).value,
        weights=chosen[Matter.WEIGHTS].get("", Choice({}, "")).value,
        adjustments=chosen[Matter.ADJUSTMENT],
        overrides=chosen[Matter.OVERRIDE],
        accepted=chosen[Matter.EVIDENCE],
        fits=chosen[Matter.FIT],
    )


def decide(caller: Caller, study: str, matter: Matter, subject: str, choice: Any, reason: str) -> None:
    """Record a choice. Only a facilitator gives weights, since they name experts."""
    roles = (Role.FACILITATOR,) if matter is Matter.WEIGHTS else STAFF
    with changing(caller, study, *roles, even_finished=True) as ledger:
        _add(ledger, caller, matter, subject, {"choice": _checked(ledger, matter, subject, choice)}, reason)


def take_back(caller: Caller, study: str, matter: Matter, subject: str, reason: str) -> None:
    roles = (Role.FACILITATOR,) if matter is Matter.WEIGHTS else STAFF
    with changing(caller, study, *roles, even_finished=True) as ledger:
        if not any((each.kind, each.subject) == (matter, subject) for each in _latest(ledger, None)):
            raise ElicitError(f'No such decision is in force. "elicit decide list {study}" shows them.')
        _add(ledger, caller, matter, subject, {}, reason)


def _add(
    ledger: Ledger, caller: Caller, matter: Matter, subject: str, value: dict[str, Any], reason: str
) -> None:
    # An analyst's words are not checked against the names, since a refusal would tell who is on the panel.
    contacts = ledger.all(Contact) if caller.role is Role.FACILITATOR else []
    if Names(ledger, contacts).identify(reason):
        raise ElicitError(
            "The reason goes into exports and the report. Write it without an expert's name or pseudonym."
        )
    decision = Decision(
        kind=matter,
        subject=subject,
        value=value,
        reason=require_reason(reason),
        actor=ledger.actor,
        tick=ledger.tick,
    )
    ledger.add(decision)
    ledger.record(f"{'decided on' if value else 'took back the decision on'} {matter} {subject}".strip())


def _checked(ledger: Ledger, matter: Matter, subject: str, choice: Any) -> Any:
    questionnaire = ledger.questionnaire()
    if matter is Matter.POOLING:
        rounds = ledger.all(Round)
        if not rounds:
            raise ElicitError(
                "There are no answers to pool yet. Open a round, or set the method in the questionnaire."
            )
        make_pooling(load_panel(ledger, rounds[-1])[1], choice, method_at(ledger, questionnaire).weights)
    elif matter is Matter.WEIGHTS:
        if not all(math.isfinite(weight) and weight >= 0 for weight in choice.values()) or not any(
            choice.values()
        ):
            raise ElicitError("Weights must be 0 or more, and not all 0. Correct them.")
        return {expert_named(ledger, name).pseudonym: float(weight) for name, weight in choice.items()}
    elif matter in (Matter.EVIDENCE, Matter.FIT):
        question_named(questionnaire, subject)
        if matter is Matter.FIT and choice not in FAMILIES:
            raise ElicitError(
                f"{quote(choice)} is no family that is fitted. {suggest(str(choice), FAMILIES)}"
            )
    else:
        known = _subjects(matter, questionnaire, model_of(ledger))
        if subject not in known:
            what = "node" if matter is Matter.OVERRIDE else "adjustment"
            raise ElicitError(f"The study has no {what} {quote(subject, 200)}. {suggest(subject, known)}")
        if (choice is not None or matter is Matter.OVERRIDE) and not (
            isinstance(choice, int | float) and 0 <= choice <= 1
        ):
            raise ElicitError(
                f"{quote(choice)} is no probability. Give a number from 0 to 1, as 0.05 for 5 %."
            )
    return choice


def _subjects(matter: Matter, questionnaire: Questionnaire, model: Model | None) -> list[str]:
    if model is None:
        return []
    if matter is Matter.OVERRIDE:
        return list(model.nodes)
    return [*questionnaire.file.adjustments, *(group.id for group in read_groups(questionnaire, model)[0])]


def decisions(caller: Caller, study: str) -> list[DecisionInfo]:
    with reading(caller, study, *STAFF) as ledger:
        return decisions_of(ledger)


def decisions_of(ledger: Ledger, until: int | None = None) -> list[DecisionInfo]:
    """Weights are not spelled out: the list goes to analysts, and into the report."""
    in_force = {each.number for each in _latest(ledger, until)}

    def words(each: Decision) -> str:
        choice = each.value.get("choice")
        if not each.value or choice is None:
            return "switched off" if each.value else "taken back"
        if each.kind == Matter.WEIGHTS:
            return f"given for {len(choice)} experts"
        return "used despite few answers" if each.kind == Matter.EVIDENCE else str(choice)

    return [
        DecisionInfo(
            each.time, each.actor, each.kind, each.subject, words(each), each.reason, each.number in in_force
        )
        for each in ledger.all(Decision)
        if until is None or each.tick <= until
    ]
