"""Analysing a round of a study, or a table of answers that is in no study."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from elicit.errors import ElicitError
from elicit.files.answer_table import TableOptions, read_answer_table
from elicit.inputs import read_bytes
from elicit.stats import FlagRules
from elicit.tables.cells import MAX_FILE_BYTES
from elicit.workflow.access import FEWEST_FOR_A_FIGURE, STAFF, Caller, Role, reading
from elicit.workflow.basis import Basis, load_basis
from elicit.workflow.decisions import Method
from elicit.workflow.follow_up import flag_states
from elicit.workflow.impact import Share, leave_out_impacts, variance_shares
from elicit.workflow.lookup import visible_round
from elicit.workflow.panel import make_panel
from elicit.workflow.pooling import make_pooling
from elicit.workflow.results import (
    FlagResult,
    QuestionResult,
    TierResult,
    flag_results,
    question_result,
    tier_result,
)
from elicit.workflow.sources import flag_rules
from elicit.workflow.storing import Remark


@dataclass(frozen=True)
class Analysis:
    """Flags are sorted by their impact on `level`, where the study has a model."""

    round: int | None
    experts: int
    pooling: str
    metric: str
    questions: list[QuestionResult]
    tiers: list[TierResult]
    flags: list[FlagResult]
    provisional: bool = False
    simulated: bool = False
    level: str | None = None
    shares: Mapping[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    problems: list[Remark] = field(default_factory=list)


def tiers_of(basis: Basis, metric: str, *, for_all: bool) -> list[TierResult]:
    fewest = FEWEST_FOR_A_FIGURE if for_all else 0
    return [
        tier_result(basis.panel, tier.id, tier.title, metric, fewest=fewest)
        for tier in basis.questionnaire.tiers
    ]


def analyse(
    caller: Caller,
    study: str,
    number: int | None = None,
    *,
    level: str | None = None,
    pooling: str | None = None,
    metric: str | None = None,
) -> Analysis:
    """An analyst gets pooled figures of closed rounds only, and no flags."""
    with reading(caller, study, *STAFF) as ledger:
        basis = load_basis(ledger, visible_round(ledger, caller, number))
        asked = flag_states(ledger, basis.round, basis.panel.asked_in)
    basis = basis.with_pooling(pooling) if pooling else basis
    notes = []
    try:
        _ = basis.pooling
    except ElicitError as error:
        if pooling:
            raise
        notes.append(f"The mean is shown, because {basis.method.pooling} cannot be used. {error}")
        basis = basis.with_pooling("mean")
    facilitator, metric = caller.role is Role.FACILITATOR, metric or basis.questionnaire.file.analysis.metric
    flags = flag_results(basis.panel, flag_rules(basis.questionnaire)) if facilitator else []
    subjects = [flag.subject for flag in flags]
    flags = [
        replace(flag, follow_up=asked.get(subject)) for flag, subject in zip(flags, subjects, strict=True)
    ]
    shares: Iterable[Share] = ()
    if basis.model is not None:
        chosen = level
        try:
            level = basis.level(chosen)
            basis.feeding.point(basis.pooled)
            shares = variance_shares(basis, level)
            impacts = leave_out_impacts(basis, subjects, level)
            flags = [replace(flag, impact=impact) for flag, impact in zip(flags, impacts, strict=True)]
            flags.sort(key=lambda flag: -abs(flag.impact or 0))
        except ElicitError as error:
            if chosen:
                raise
            notes.append(f"Impacts are not shown. {error}")
    return Analysis(
        round=basis.round,
        experts=len(basis.panel.experts),
        pooling=basis.method.pooling,
        metric=metric,
        questions=list((basis.results if facilitator else basis.anonymous_results).values()),
        tiers=tiers_of(basis, metric, for_all=not facilitator),
        flags=flags,
        provisional=basis.provisional,
        simulated=basis.simulated,
        level=level if basis.model else None,
        shares={each.question.id: each.share for each in shares},
        notes=notes,
    )


def question_shares(caller: Caller, study: str, level: str | None = None) -> tuple[str, list[Share]]:
    """The safety level, and each question's share of its variance in the last round."""
    with reading(caller, study, *STAFF) as ledger:
        basis = load_basis(ledger, visible_round(ledger, caller))
    basis.feeding.point(basis.pooled)
    return basis.level(level), variance_shares(basis, basis.level(level))


def analyse_table(
    path: Path, options: TableOptions, pooling: str = "mean", metric: str = "interval"
) -> Analysis:
    table = read_answer_table(read_bytes(path, MAX_FILE_BYTES), str(path), options)
    problems = [Remark.at(stray.cell, stray.message) for stray in table.strays]
    notes, responses = list(table.notes), []
    for expert, answers in table.answers.items():
        if table.consent.get(expert) is False:
            problems.append(
                Remark.at(table.first_cell[expert], "The expert has not consented, and was left out.")
            )
            continue
        for name, sent in answers.items():
            responses.append((expert, name, sent.response))
            notes += [str(Remark.at(sent.cell, note)) for note in sent.notes]
            if sent.problem:
                problems.append(Remark.at(sent.cell, sent.problem))
    panel = make_panel(table.questions, responses)
    notes += [table.doubt] if table.doubt else []
    method = make_pooling(panel, pooling)
    pooled = method.pooled()
    return Analysis(
        round=table.round,
        experts=len(panel.experts),
        pooling=pooling,
        metric=metric,
        questions=[question_result(method, pooled, each, Method()) for each in panel.questions.values()],
        tiers=[
            tier_result(panel, tier, tier, metric)
            for tier in dict.fromkeys(each.tier for each in panel.questions.values())
        ],
        flags=flag_results(panel, FlagRules()),
        notes=notes,
        problems=problems,
    )
