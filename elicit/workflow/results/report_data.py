"""All that a report says, gathered for one quantification. It holds no pseudonym and no single answer."""

from collections import Counter
from dataclasses import dataclass, field, replace

from elicit.analysis.answers.agreement import TierResult
from elicit.analysis.answers.performance import score_matrix
from elicit.analysis.answers.registers import RegisterResult
from elicit.analysis.answers.results import QuestionResult
from elicit.analysis.answers.summaries import PartResult
from elicit.analysis.answers.trends import RoundTrend
from elicit.analysis.levels.options import OptionOutlook, option_outlook
from elicit.analysis.levels.quantification import Quantification, profile_of
from elicit.analysis.levels.sensitivity import tornado
from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE, FEWEST_FOR_QUARTILES
from elicit.analysis.round_data import RoundData
from elicit.distributions import Percentiles, parse_distribution
from elicit.errors import Channel, ElicitError
from elicit.risk import Model, values_of
from elicit.risk.analyses.importances import Sensitivity
from elicit.risk.analyses.profiles import Profile
from elicit.stats import Score
from elicit.store.tables import Expert, Round
from elicit.study.briefing import Briefing
from elicit.study.loading import parse_questionnaire
from elicit.study.questionnaire import Questionnaire
from elicit.workflow.core.access import STAFF, Caller, changing, reading
from elicit.workflow.core.history import counting, exclusions_at
from elicit.workflow.core.showings import shown_questions
from elicit.workflow.experts.invite import panel_roles
from elicit.workflow.intake import collect_table
from elicit.workflow.results.analyse import tiers_of
from elicit.workflow.results.decisions import DecisionInfo, decisions_of, idle_in, with_effects
from elicit.workflow.results.quantify import moment_of, round_data_of
from elicit.workflow.results.rankings import rankings_in
from elicit.workflow.results.review_record import ReviewRecord, follow_ups_before, outcome_at, review_record
from elicit.workflow.rounds.rounds import trends_of
from elicit.workflow.rounds.tiers import experts_by_tier
from elicit.workflow.studies.briefing import as_written, places_in
from elicit.workflow.studies.corrections import CorrectedText, corrected_texts
from elicit.workflow.studies.studies import pictures_of


@dataclass(frozen=True)
class ReportData:
    quantification: Quantification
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
    concordances: set[str]  # the questions whose agreement is Kendall's W
    shown_questions: int  # whose answers were on a workshop's screen
    corrections: list[CorrectedText]  # of these rounds, also any that came after the quantification
    results: dict[str, QuestionResult]  # as an analyst may see them
    review: ReviewRecord
    pictures: dict[str, bytes]  # of the system, by the name of their file
    options: OptionOutlook | None
    options_failure: str  # why a model's options cannot be weighed
    briefing: Briefing = field(default_factory=Briefing)  # as it stood for this quantification
    paper_places: dict[str, str] = field(default_factory=dict)
    experts_by_tier: dict[str, int] = field(default_factory=dict)  # if not all were given every tier
    scores: list[Score] = field(default_factory=list)  # by Cooke's model, the best first
    registers: list[RegisterResult] = field(default_factory=list)
    all_from_tables: bool = False


def report_data(caller: Caller, quantification: Quantification) -> ReportData:
    quantification = quantification.for_others()  # a report is passed on, whoever wrote it
    with changing(caller, quantification.study, *STAFF, even_finished=True) as ledger:
        ledger.record(f"wrote a report on round {quantification.round}")
    with reading(caller, quantification.study, *STAFF) as ledger:
        data, rounds = round_data_of(ledger, quantification), ledger.all(Round)[: quantification.round]
        trends = trends_of(ledger, rounds, moment_of(quantification), fewest=FEWEST_FOR_A_FIGURE)
        outcomes = Counter(
            outcome_at(each, quantification) for each in follow_ups_before(ledger, quantification)
        )
        review = review_record(ledger, quantification, data)
        excluded = sum(each.question is None for each in exclusions_at(ledger, quantification.tick))
        anchors = any(
            each.anchor is not None
            for round_ in rounds
            for each in ledger.questionnaire(round_).questions.values()
        )
        invited, roles, decided = (
            len(ledger.all(Expert)),
            panel_roles(ledger),
            decisions_of(ledger, quantification.tick, quantification.round),
        )
        corrections = corrected_texts(ledger, rounds)
        counted = counting(ledger, rounds[-1], quantification.tick, data.questionnaire).values()
        shown = shown_questions(ledger, quantification.round, quantification.tick)
        elsewhere = sum(each.answer.channel == collect_table.CHANNEL for each in counted)
        files = parse_questionnaire(ledger.text(moment_of(quantification).questionnaire))
        given, pictures = experts_by_tier(ledger, rounds[-1]), pictures_of(ledger)
    model = data.model
    values = values_of(model, quantification.node_values()) if model else {}
    options, failure = None, ""
    try:
        options = option_outlook(data, quantification) if model and model.options else None
    except (
        ElicitError
    ) as error:  # the levels themselves are sound, so the rest of the report must not be lost
        failure = error.on(Channel.APP)
    return ReportData(
        quantification=quantification,
        questionnaire=data.questionnaire,
        model=model,
        invited=invited,
        roles=roles,
        rounds=[replace(each, moves=()) for each in trends],
        tiers=tiers_of(data, data.questionnaire.file.analysis.metric, for_all=True),
        follow_ups={name: outcomes[name] for name in ("changed", "clarified", "kept", "no reply")},
        excluded_experts=excluded,
        excluded_answers=sum(data.matrix.excluded.values()),
        decisions=with_effects((each for each in decided if each.in_force), idle_in(data)) if decided else [],
        anchors_shown=anchors,
        briefing=as_written(files),
        paper_places=places_in(files),
        experts_by_tier=given,
        scores=[] if quantification.after_withdrawal else _scores(data),
        registers=rankings_in(data, quantification),
        corrections=corrections,
        results=_as_frozen(data.anonymous_results, quantification)
        if quantification.after_withdrawal
        else data.anonymous_results,
        review=review,
        pictures=pictures,
        options=options,
        options_failure=failure,
        collected_elsewhere=elsewhere,
        all_from_tables=0 < elsewhere == len(counted),
        shown_questions=len(shown),
        profile=profile_of(model, quantification) if model else None,
        sensitivity=tornado(model, values, quantification.level) if model else None,
        fit_verdicts={
            name: _verdict(each, name in data.settings.fits) for name, each in data.anonymous_results.items()
        },
        concordances={name for name, each in data.anonymous_results.items() if each.concordance},
        asked_nodes={name for name, each in data.mapping.asked.items() if not each.question.is_rating}
        if model
        else {row.node for row in quantification.nodes},
    )


def _scores(data: RoundData) -> list[Score]:
    """Sorted, so that their order does not tell whose they are."""
    if not (data.pooling.method.performance and data.matrix.experts):
        return []
    experts = score_matrix(data.matrix, data.settings.methods_version)[1].experts
    scored = [each for each in experts if each.combined is not None]
    return sorted(scored, key=lambda each: -(each.combined or 0)) * (len(scored) >= FEWEST_FOR_QUARTILES)


def _as_frozen(results: dict[str, QuestionResult], frozen: Quantification) -> dict[str, QuestionResult]:
    """After a withdrawal, figures from the remaining answers would give that expert's away, by subtraction."""
    rows = {(row.question, row.part): row for row in frozen.questions}
    pools = {
        row.draw: row.distribution
        for row in frozen.node_values()
        if isinstance(row.distribution, Percentiles)
    }

    def restored(name: str, part: PartResult) -> PartResult:
        row = rows[name, part.id]
        summary = replace(
            part.summary, n=row.answers, mean=row.mean, q1=row.q1, median=row.median, q3=row.q3, sd=None
        )
        spread = parse_distribution(row.distribution) if row.distribution else None
        return replace(part, summary=summary, pooled=row.pooled, spread=spread, linear=None)

    return {
        name: replace(
            each,
            parts=tuple(restored(name, part) for part in each.parts),
            fits=None,
            pool=pools.get(name),
            value=main.value if main.value_by else main.pooled,
            counts=None,
            consensus=main.consensus,
        )
        for name, each in results.items()
        for main in [rows[name, each.main.id]]
    }


def _verdict(result: QuestionResult, decided: bool) -> str:
    verdict = "acceptable" if result.fit_is_acceptable else "poor"
    return f"{verdict}, chosen by decision" if decided else verdict
