"""Analysing a round of a study."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from elicit.analysis.answers.agreement import TierResult, tier_result
from elicit.analysis.answers.flags import FlagResult
from elicit.analysis.answers.registers import RegisterResult, register_results
from elicit.analysis.answers.results import QuestionResult
from elicit.analysis.inputs.flagging import study_flags
from elicit.analysis.levels.agreed_rows import AgreedRow, agreed_notes, agreed_rows
from elicit.analysis.levels.impact import VarianceShare, leave_out_impacts, variance_shares
from elicit.analysis.levels.own_results import OwnResults, own_disagreement, own_results
from elicit.analysis.levels.sensitivity import NodeSensitivity, node_sensitivities
from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE
from elicit.analysis.round_data import RoundData
from elicit.errors import ElicitError
from elicit.files.answer_table.plan import Plan
from elicit.workflow.core.access import STAFF, Caller, Role, reading
from elicit.workflow.core.loading import load_round_data
from elicit.workflow.core.lookup import visible_round
from elicit.workflow.intake.save_answers import Remark
from elicit.workflow.review.follow_up import flag_states
from elicit.workflow.studies.studies import files_of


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
    plan: Plan | None = None  # of a table that is in no study
    agreed: list[AgreedRow] = field(default_factory=list)  # in workshops
    registers: list[RegisterResult] = field(default_factory=list)


def tiers_of(data: RoundData, metric: str, *, for_all: bool, level: str | None = None) -> list[TierResult]:
    fewest = FEWEST_FOR_A_FIGURE if for_all else 0
    despite = own_disagreement(data) or (level and own_disagreement(data, level)) or ""
    return [
        tier_result(data.matrix, tier.id, tier.title, metric, fewest=fewest, despite=despite)
        for tier in data.questionnaire.tiers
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
        data = load_round_data(ledger, visible_round(ledger, caller, number))
        asked = flag_states(ledger, data.round, data.matrix)
    data = data.with_pooling(pooling) if pooling else data
    notes = []
    try:
        _ = data.pooling
    except ElicitError as error:
        if pooling:
            raise
        notes.append(
            f"The mean is shown, because {data.settings.pooling} cannot be used. {error.on(caller.channel)}"
        )
        data = data.with_pooling("mean")
    notes += filter(None, [data.exposure_warning])
    facilitator, metric = caller.role is Role.FACILITATOR, metric or data.questionnaire.file.analysis.metric
    flags = study_flags(data.matrix, data.questionnaire, data.model) if facilitator else []
    subjects = [flag.subject for flag in flags]
    flags = [
        replace(flag, follow_up=asked.get(subject)) for flag, subject in zip(flags, subjects, strict=True)
    ]
    shares: Iterable[VarianceShare] = ()
    if data.model is not None:
        chosen = level
        try:
            level = data.level(chosen)
            data.mapping.point(data.pooled)
            shares = variance_shares(data, level)
            impacts = leave_out_impacts(data, subjects, level)
            flags = [replace(flag, impact=impact) for flag, impact in zip(flags, impacts, strict=True)]
            flags.sort(key=lambda flag: -abs(flag.impact or 0))
        except ElicitError as error:
            if chosen:
                raise
            notes.append(f"Impacts are not shown. {error.on(caller.channel)}")
    agreed = agreed_rows(data)
    notes += agreed_notes(agreed)
    if data.model is not None and any(each.used for each in agreed):
        notes.append(
            "Where a consensus is used, single answers have no impact on the safety level, and the "
            "question has no share of the variance."
        )
    return Analysis(
        round=data.round,
        experts=len(data.matrix.experts),
        pooling=data.settings.pooling,
        metric=metric,
        questions=list((data.results if facilitator else data.anonymous_results).values()),
        tiers=tiers_of(data, metric, for_all=not facilitator, level=level),
        flags=flags,
        provisional=data.provisional,
        simulated=data.simulated,
        level=level if data.model else None,
        shares={each.question.id: each.share for each in shares},
        notes=notes,
        agreed=agreed,
        registers=register_results(data.questionnaire, data.pooling, for_all=not facilitator),
    )


def split_questions(caller: Caller, study: str) -> list[str]:
    """Every question about the items on which the panel was split in the last round, if the study still has it."""
    with reading(caller, study) as ledger:
        data = load_round_data(ledger, visible_round(ledger, caller))
        current = ledger.questionnaire()
    registers = register_results(data.questionnaire, data.pooling, for_all=False)
    split = {(each.tier, item.id) for each in registers for item in each.split}
    return [each.id for each in current.questions.values() if (each.tier, each.item) in split]


def question_shares(caller: Caller, study: str, level: str | None = None) -> tuple[str, list[VarianceShare]]:
    """The safety level, and each question's share of its variance in the last round."""
    with reading(caller, study, *STAFF) as ledger:
        data = load_round_data(ledger, visible_round(ledger, caller))
    data.mapping.point(data.pooled)
    return data.level(level), variance_shares(data, data.level(level))


def experts_results(
    caller: Caller, study: str, level: str | None = None, number: int | None = None
) -> OwnResults:
    """Each expert's own safety levels. They show single answers, so only facilitators get them."""
    with reading(caller, study) as ledger:
        data = load_round_data(ledger, visible_round(ledger, caller, number))
    return own_results(data, level=level)


def worth_asking(caller: Caller, study: str, level: str | None = None) -> tuple[str, list[NodeSensitivity]]:
    """Before any answer: which nodes move the safety level, and whether the questionnaire asks about them."""
    questionnaire, model = files_of(caller, study)
    return node_sensitivities(questionnaire, model, level) if model else ("", [])
