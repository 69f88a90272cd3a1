"""All that a report says, gathered for one quantification. It holds no pseudonym and no single answer."""

from collections import Counter
from dataclasses import dataclass, replace

from elicit.risk import Model, risk_profile, sensitivity, values_of
from elicit.risk.importances import Sensitivity
from elicit.risk.profiles import Profile
from elicit.store.tables import Expert, FollowUp, Round
from elicit.study.questionnaire import Questionnaire
from elicit.workflow import collect_table
from elicit.workflow.access import FEWEST_FOR_A_FIGURE, STAFF, Caller, changing, reading
from elicit.workflow.analyse import tiers_of
from elicit.workflow.decisions import DecisionInfo, decisions_of
from elicit.workflow.follow_up import WAIVED
from elicit.workflow.invite import panel_roles
from elicit.workflow.panel import exclusions_at, history, standing
from elicit.workflow.quantification import Quantified
from elicit.workflow.quantify import basis_of
from elicit.workflow.results import QuestionResult, TierResult
from elicit.workflow.rounds import RoundTrend, trends_of
from elicit.workflow.studies import files_of


@dataclass(frozen=True)
class Dossier:
    made: Quantified
    questionnaire: Questionnaire
    model: Model | None
    invited: int
    roles: dict[str, int]
    rounds: list[RoundTrend]
    tiers: list[TierResult]
    follow_ups: dict[str, int]
    excluded_experts: int
    excluded_answers: int
    decisions: list[DecisionInfo]
    anchors_shown: bool
    collected_elsewhere: int
    profile: Profile | None
    sensitivity: tuple[Sensitivity, Sensitivity] | None
    fit_verdicts: dict[str, str]
    asked_nodes: set[str]


@dataclass(frozen=True)
class Lever:
    """A kind of node, and how far -10 % in it moves the safety level."""

    kind: str
    label: str
    source: str
    change: float
    key: bool
    asked: bool


def dossier(caller: Caller, made: Quantified) -> Dossier:
    with changing(caller, made.study, *STAFF, even_finished=True) as ledger:
        ledger.record(f"wrote a report on round {made.round}")
    with reading(caller, made.study, *STAFF) as ledger:
        basis, rounds = basis_of(ledger, made), ledger.all(Round)[: made.round]
        trends = trends_of(ledger, rounds, made.tick, fewest=FEWEST_FOR_A_FIGURE)
        asked = [
            each
            for each in ledger.all(FollowUp)
            if each.tick <= made.tick and each.round <= made.round and each.outcome != WAIVED
        ]
        outcomes = Counter(
            each.outcome if each.outcome and each.replied and each.replied <= made.time else "no reply"
            for each in asked
        )
        excluded = sum(each.question is None for each in exclusions_at(ledger, made.tick))
        anchors = any(
            each.anchor is not None for of in rounds for each in ledger.questionnaire(of).questions.values()
        )
        invited, roles, decided = (
            len(ledger.all(Expert)),
            panel_roles(ledger),
            decisions_of(ledger, made.tick),
        )
        counted = standing(history(ledger, rounds[-1], made.tick)).values()
        elsewhere = sum(each.channel == collect_table.CHANNEL for each in counted)
    model = basis.model
    values = values_of(model, made.node_values()) if model else {}
    return Dossier(
        made=made,
        questionnaire=basis.questionnaire,
        model=model,
        invited=invited,
        roles=roles,
        rounds=[replace(each, moves=()) for each in trends],
        tiers=tiers_of(basis, basis.questionnaire.file.analysis.metric, for_all=True),
        follow_ups={name: outcomes[name] for name in ("changed", "clarified", "kept", "no reply")},
        excluded_experts=excluded,
        excluded_answers=sum(basis.panel.excluded.values()),
        decisions=[each for each in decided if each.in_force],
        anchors_shown=anchors,
        collected_elsewhere=elsewhere,
        profile=risk_profile(model, values) if model else None,
        sensitivity=both_ways(model, values, made.level) if model else None,
        fit_verdicts={
            name: _verdict(each, name in basis.method.fits) for name, each in basis.anonymous_results.items()
        },
        asked_nodes=set(basis.feeding.asked) if model else {row.node for row in made.nodes},
    )


def both_ways(model: Model, values: dict[str, float], level: str | None) -> tuple[Sensitivity, Sensitivity]:
    """The effect of each kind of node at 10 % less, and at 10 % more."""
    return sensitivity(model, values, output=level), sensitivity(model, values, output=level, factor=1.1)


def _verdict(result: QuestionResult, decided: bool) -> str:
    verdict = "acceptable" if result.fit_is_acceptable else "poor"
    return f"{verdict}, chosen by decision" if decided else verdict


def worth_asking(caller: Caller, study: str, level: str | None = None) -> tuple[str, list[Lever]]:
    """Before any answer: which nodes move the safety level, and whether the questionnaire asks about them."""
    questionnaire, model = files_of(caller, study)
    if model is None:
        return "", []
    level = (
        level or questionnaire.file.analysis.level or [*model.metrics, *model.top_events, *model.sequences][0]
    )
    asked = {
        feed.node.partition("@")[0]
        for question in questionnaire.questions.values()
        for feed in question.feeds
    }
    sources: dict[str, dict[str, None]] = {}
    for node in model.nodes.values():
        sources.setdefault(node.kind, {})[node.source.replace("_", " ")] = None
    return level, [
        Lever(
            each.kind,
            ": ".join(filter(None, (model.tiers.get(each.kind.partition(".")[0]), each.label or each.kind))),
            ", ".join(sources[each.kind]),
            each.change,
            each.key,
            each.kind in asked,
        )
        for each in sensitivity(model, output=level).nodes
    ]
