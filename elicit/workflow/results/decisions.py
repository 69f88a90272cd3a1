"""What a person has decided about turning answers into node values. Each decision has a recorded reason."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from elicit.analysis.answers.pooling import make_pooling
from elicit.analysis.inputs.adjustments import resolve_adjustments
from elicit.analysis.inputs.forks import forks_of
from elicit.analysis.inputs.mapping import too_few
from elicit.analysis.levels.earlier_rows import DATE, ORIGIN
from elicit.analysis.levels.idle_decisions import IdleDecision, idle_decisions
from elicit.analysis.levels.node_rows import build_node_table
from elicit.analysis.privacy import FEWEST_FOR_QUARTILES
from elicit.analysis.round_data import RoundData
from elicit.analysis.settings import ALL_QUESTIONS, ANY_EVIDENCE
from elicit.errors import Code, ElicitError, InputError, Remedy, counted, quote, suggest
from elicit.risk import Model, evaluate
from elicit.store.ledger import Ledger
from elicit.store.tables import Contact, Decision, Round
from elicit.study.question import AnswerShape
from elicit.study.questionnaire import Questionnaire
from elicit.workflow.core.access import STAFF, Caller, Role, changing, reading
from elicit.workflow.core.decisions_in_force import (
    DecisionKind,
    agreed_at,
    in_force_among,
    in_force_at,
    settings_at,
)
from elicit.workflow.core.identities import Names
from elicit.workflow.core.loading import load_matrix, load_round_data, model_of
from elicit.workflow.core.lookup import question_named, require_reason, visible_round
from elicit.workflow.core.versions import check_replacement
from elicit.workflow.experts.weights import weights_by_pseudonym

_VERBS = ("decided on", "took back the decision on")  # in the audit trail
FOR_FACILITATORS = (DecisionKind.WEIGHTS, DecisionKind.CONSENSUS, DecisionKind.COMMENTS)
FAMILIES = (
    "beta",
    "logit_normal",
    "lognormal",
    "triangular",
    "pert",
    "uniform",
    "normal",
    "gamma",
    "weibull",
)


@dataclass(frozen=True)
class DecisionInfo:
    time: datetime
    actor: str
    matter: str
    subject: str
    choice: str
    reason: str
    in_force: bool
    no_effect: str = ""  # why it changes nothing, although it is in force


def decide(
    caller: Caller,
    study: str,
    kind: DecisionKind,
    subject: str,
    choice: Any,
    reason: str,
    seen: Mapping[str, Any] | None = None,
) -> str:
    """Record a choice, and return a warning if it calls for one.

    Only a facilitator gives weights, since they name experts, or lets the report quote comments. A consensus has a
    use case of its own.
    """
    roles = _roles(kind)
    with changing(caller, study, *roles, even_finished=True) as ledger:
        add_decision(
            ledger, caller, kind, subject, {"choice": _checked(ledger, kind, subject, choice)}, reason, seen
        )
        about_weights = kind in (DecisionKind.POOLING, DecisionKind.WEIGHTS, DecisionKind.EVIDENCE)
        warning = _weights_warning(ledger, caller) if about_weights else ""
        idle = idle_now(ledger, caller).get((kind, subject))
        return " ".join(filter(None, [idle.text if idle else "", warning]))


def idle_now(ledger: Ledger, caller: Caller) -> dict[tuple[str, str], IdleDecision]:
    with suppress(ElicitError):  # there may be no round yet
        return idle_in(load_round_data(ledger, visible_round(ledger, caller, None)))
    return {}


def idle_in(data: RoundData) -> dict[tuple[str, str], IdleDecision]:
    """By matter and subject, the decisions that change nothing in this round."""
    with suppress(ElicitError):  # with no result, nothing is known of a decision's effect
        if data.settings.methods_version > 2 and data.matrix.experts:
            return {
                (each.matter, each.subject): each for each in idle_decisions(data, build_node_table(data))
            }
    return {}


def with_effects(
    found: Iterable[DecisionInfo], idle: Mapping[tuple[str, str], IdleDecision]
) -> list[DecisionInfo]:
    return [
        replace(each, no_effect=cause.reason)
        if each.in_force and (cause := idle.get((each.matter, each.subject)))
        else each
        for each in found
    ]


def _roles(kind: DecisionKind) -> tuple[Role, ...]:
    return (Role.FACILITATOR,) if kind in FOR_FACILITATORS else STAFF


def _weights_warning(ledger: Ledger, caller: Caller) -> str:
    with suppress(ElicitError):  # with no round or no weights yet, there is nothing to warn of
        data = load_round_data(ledger, visible_round(ledger, caller, None))
        if data.exposure_warning:
            return data.exposure_warning
        held = [
            each
            for each in data.matrix.questions.values()
            if too_few(data.pooling, each, data.settings)
            and data.pooling.counts(each)[0] >= FEWEST_FOR_QUARTILES
        ]
        if held:
            remedy = Remedy(
                f'"elicit decide evidence {ledger.study.name} {ALL_QUESTIONS} --reason ..." lets you use '
                "them anyway.",
                'To use them anyway, choose "All questions" under "Overrides".',
            )
            return (
                "So few experts have most of the weight that the pooled values of "
                f"{counted(len(held), 'question')} are not used. {remedy.on(caller.channel)}"
            )
    return ""


def take_back(
    caller: Caller,
    study: str,
    kind: DecisionKind,
    subject: str,
    reason: str,
    seen: Mapping[str, Any] | None = None,
) -> None:
    roles = _roles(kind)
    with changing(caller, study, *roles, even_finished=True) as ledger:
        subjects = [each.subject for each in in_force_at(ledger, None) if each.kind == kind]
        if kind is DecisionKind.REUSE and not subject and len(subjects) == 1:
            subject = subjects[0]
        if subject not in subjects:
            raise ElicitError(
                "No such decision is in force.",
                code=Code.UNKNOWN_NAME,
                remedy=Remedy(f'"elicit decide list {study}" shows them.', "Reload the page."),
            )
        add_decision(ledger, caller, kind, subject, {}, reason, seen)


def last_decisions(caller: Caller, study: str) -> dict[str, str]:
    """What a form notes when it is opened, and gives back as `seen`. It is not for showing."""
    with reading(caller, study, *STAFF) as ledger:
        return _last_decisions(ledger, caller)


def _last_decisions(ledger: Ledger, caller: Caller) -> dict[str, str]:
    """Only those that the caller may make. Another could be a consensus of the open round."""
    return {
        f"{each.matter} {each.subject}".strip(): f"{each.choice} ({each.time:%Y-%m-%d %H:%M} UTC): {each.reason}"
        for each in decisions_of(ledger)
        if caller.role is Role.FACILITATOR or each.matter not in FOR_FACILITATORS
    }


def add_decision(
    ledger: Ledger,
    caller: Caller,
    kind: DecisionKind,
    subject: str,
    value: dict[str, Any],
    reason: str,
    seen: Mapping[str, Any] | None = None,
) -> None:
    about = f"{kind} {subject}".strip()
    if seen is not None and (last := _last_decisions(ledger, caller).get(about)):
        actions = [f"{verb} {about}" for verb in _VERBS]
        check_replacement(ledger, actions, seen=seen, now={about: last})
    # An analyst's words are not checked against the names, since a refusal would tell who is on the panel.
    contacts = ledger.all(Contact) if caller.role is Role.FACILITATOR else []
    if Names(ledger, contacts).identify(reason):
        raise ElicitError(
            "The reason goes into exports and the report. Write it without an expert's name or pseudonym.",
            code=Code.CONFLICT,
        )
    decision = Decision(
        kind=kind,
        subject=subject,
        value=value,
        reason=require_reason(reason),
        actor=ledger.actor,
        tick=ledger.tick,
    )
    ledger.add(decision)
    ledger.record(f"{_VERBS[not value]} {about}")


def _checked(ledger: Ledger, kind: DecisionKind, subject: str, choice: Any) -> Any:
    questionnaire = ledger.questionnaire()
    if kind is DecisionKind.CONSENSUS:
        raise ElicitError(
            "A consensus cannot be recorded like the other decisions.",
            code=Code.UNSUPPORTED,
            remedy=Remedy("Use record_consensus.", 'Record it under "Workshop".'),
        )
    if kind is DecisionKind.REUSE:
        raise ElicitError(
            "An earlier study's values cannot be recorded like the other decisions.",
            code=Code.UNSUPPORTED,
            remedy=Remedy("Use reuse.", 'Record them under "Earlier studies".'),
        )
    if kind is DecisionKind.COMMENTS:
        return "quoted in the report"
    if kind is DecisionKind.POOLING:
        rounds = ledger.all(Round)
        if not rounds:
            raise ElicitError(
                "There are no answers to pool yet. Open a round, or set the method in the questionnaire.",
                code=Code.WRONG_STATE,
            )
        make_pooling(load_matrix(ledger, rounds[-1])[1], choice, settings_at(ledger, questionnaire).weights)
    elif kind is DecisionKind.WEIGHTS:
        return weights_by_pseudonym(ledger, choice)
    elif kind is DecisionKind.EVIDENCE:
        if subject != ALL_QUESTIONS:
            question_named(questionnaire, subject)
        return ANY_EVIDENCE
    elif kind is DecisionKind.FIT:
        question_named(questionnaire, subject)
        if choice not in FAMILIES:
            raise ElicitError(
                f"The family {quote(choice)} is not among those that elicit fits. {suggest(str(choice), FAMILIES)}",
                code=Code.UNKNOWN_NAME,
            )
        _check_fit(ledger, subject, choice)
    elif kind is DecisionKind.LEAN:
        if not (isinstance(choice, int | float) and 0 <= choice <= 1):
            raise ElicitError(
                f"The correlation {quote(choice)} is out of range. Give a number from 0 to 1.",
                code=Code.OUT_OF_RANGE,
            )
    else:
        model = model_of(ledger)
        known = _subjects(kind, questionnaire, model)
        if subject not in known:
            what = "node or parameter" if kind is DecisionKind.OVERRIDE else "adjustment"
            raise ElicitError(
                f"The study has no {what} {quote(subject, 200)}. {suggest(subject, known)}",
                code=Code.UNKNOWN_NAME,
            )
        if kind is DecisionKind.OVERRIDE and model and subject not in model.nodes:
            if not (isinstance(choice, int | float) and math.isfinite(choice)):
                raise ElicitError(f"{quote(choice)} is not a number.", code=Code.OUT_OF_RANGE)
            _check_parameter(model, subject, choice)
        elif (choice is not None or kind is DecisionKind.OVERRIDE) and not (
            isinstance(choice, int | float) and 0 <= choice <= 1
        ):
            raise ElicitError(
                f"{quote(choice)} is not a probability. Give a number from 0 to 1, as 0.05 for 5 %.",
                code=Code.OUT_OF_RANGE,
            )
    return choice


def families_by_question(caller: Caller, study: str) -> dict[str, list[str]]:
    """The families that a decision could put in use. A question for which there is none is left out."""
    with reading(caller, study, *STAFF) as ledger:
        return {name: each for name, each in _families(ledger).items() if each}


def _families(ledger: Ledger) -> dict[str, list[str]]:
    """All of them until the answers to a question are known, since those of an open round are not for everyone."""
    questions = ledger.questionnaire().questions
    found = {name: list(FAMILIES) * (each.shape is not AnswerShape.RANKS) for name, each in questions.items()}
    if closed := [each for each in ledger.all(Round) if each.closed]:
        data = load_round_data(ledger, closed[-1])
        for name, result in data.anonymous_results.items():
            if name in found and name not in data.agreed and result.n >= FEWEST_FOR_QUARTILES:
                fitted = [each.distribution.family for each in (result.fits.ranked if result.fits else ())]
                found[name] = [each for each in dict.fromkeys(fitted) if each in FAMILIES]
    return found


def _check_fit(ledger: Ledger, name: str, family: str) -> None:
    """Refuse a family that cannot be fitted to the answers so far, since choosing it would change nothing."""
    if family not in (fitted := _families(ledger).get(name, FAMILIES)):
        remedy = f"Choose one of: {', '.join(fitted)}." if fitted else "No other can be chosen for it either."
        raise ElicitError(
            f"A {family} distribution cannot be fitted to the answers to {name}. {remedy}", code=Code.CONFLICT
        )


def _check_parameter(model: Model, name: str, value: float) -> None:
    """Refuse a value that breaks a rule of the model. The branches of a fork are scaled later, and so may be off."""
    if all(name not in fork.inputs for fork in forks_of(model, model.parameters)):
        try:
            evaluate(model, {name: value})
        except InputError as error:
            if error.faults[0].code is not Code.MISSING:  # another input may have no value yet
                raise


def _subjects(kind: DecisionKind, questionnaire: Questionnaire, model: Model | None) -> list[str]:
    if model is None:
        return []
    if kind is DecisionKind.OVERRIDE:
        return [*model.nodes, *model.parameters]
    return [
        *questionnaire.file.adjustments,
        *(adjustment.id for adjustment in resolve_adjustments(questionnaire, model)[0]),
    ]


def decisions(caller: Caller, study: str) -> list[DecisionInfo]:
    with reading(caller, study, *STAFF) as ledger:
        rounds = ledger.all(Round)
        # A consensus is a result, and an analyst sees no result of an open round.
        hidden = caller.role is not Role.FACILITATOR and rounds and rounds[-1].closed is None
        found = decisions_of(ledger, number=len(rounds) - 1 if hidden else None)
        return with_effects(found, idle_now(ledger, caller)) if found else []


def decisions_of(ledger: Ledger, until: int | None = None, number: int | None = None) -> list[DecisionInfo]:
    """Weights are not spelled out: the list goes to analysts, and into the report.

    With `number`, a consensus of a later round is left out.
    """
    agreed = agreed_at(ledger, len(ledger.all(Round)) if number is None else number, until)

    def is_later(each: Decision) -> bool:
        is_consensus = each.kind == DecisionKind.CONSENSUS and bool(each.value)
        return is_consensus and number is not None and each.value["choice"]["round"] > number

    listed = [
        each for each in ledger.all(Decision) if (until is None or each.tick <= until) and not is_later(each)
    ]
    in_force = {each.number for each in in_force_among(listed)}

    def words(each: Decision) -> str:
        choice = each.value.get("choice")
        if not each.value or choice is None:
            return "switched off" if each.value else "taken back"
        if each.kind == DecisionKind.WEIGHTS:
            return f"given for {counted(len(choice), 'expert')}"
        if each.kind == DecisionKind.REUSE:
            rows = [row["provenance"] for row in choice["rows"]]
            origins = dict.fromkeys(f"{row[ORIGIN]}, {row[DATE]}" for row in rows)
            simulated = "simulated " * any(row.get("simulated") for row in rows)
            return f"{counted(len(rows), f'{simulated}value')} from {'; '.join(origins)}"
        if each.kind == DecisionKind.CONSENSUS:
            outdated = each.number in in_force and each.subject in agreed and agreed[each.subject].outdated
            return f"{choice['words']}{', out of date' if outdated else ''}"
        return "used despite few answers" if each.kind == DecisionKind.EVIDENCE else str(choice)

    return [
        DecisionInfo(
            each.time, each.actor, each.kind, each.subject, words(each), each.reason, each.number in in_force
        )
        for each in listed
    ]
