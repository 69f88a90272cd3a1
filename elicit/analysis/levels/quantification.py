"""A quantification: node values and safety levels, with how each was reached. It names no expert."""

import math
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from elicit.analysis.answers.results import QuestionResult
from elicit.analysis.answers.trends import RoundLevel
from elicit.analysis.levels.agreed_rows import AgreedRow
from elicit.analysis.levels.intervals import Interval
from elicit.analysis.levels.node_rows import AdjustmentResult, ForkResult, Provenance
from elicit.analysis.levels.own_results import OwnSpread
from elicit.analysis.levels.uncertainty import Uncertainty
from elicit.analysis.settings import METHODS_VERSION
from elicit.distributions import parse_distribution
from elicit.doubts import Doubt
from elicit.errors import Code, ElicitError
from elicit.risk import Model, NodeValue, Profile, RecordCheck, risk_profile, values_of
from elicit.risk.analyses.fn_curves import BAND_TRIALS
from elicit.risk.analyses.simulation import KEPT_TRIALS
from elicit.stats.pooling_methods import METHODS

FORMAT = 1
MIXTURE = "mixture"  # what made a row whose pooled value is a quantile of the experts' mixed distributions


@dataclass(frozen=True)
class Level:
    """`model` is the level with the model's own values, and `published` the one that the model cites.

    `placeholders` are those that the level rests on, with the ones that move it most first. `at_medians` is the
    level if each asked input takes its pool's median. `overall_mean` is the mean of the overall draws, and
    `experts_mean` that of the experts' own results.
    """

    name: str
    label: str
    unit: str
    value: float | None
    model: float | None
    published: float | None
    placeholders: list[str] = field(default_factory=list)
    at_medians: float | None = None
    overall_mean: float | None = None
    experts_mean: float | None = None


@dataclass(frozen=True)
class NodeRow:
    node: str
    tier: str
    probability: float
    source: str
    distribution: str
    draw: str
    factor: float
    confidence: str
    provenance: Provenance
    lean_correlation: float = 0.0
    share_of: str = ""
    parameter_limits: tuple[float | None, float | None] | None = None  # JSON has no infinity
    fitted_to: float = 0.0
    remainder: str = ""

    @classmethod
    def of(cls, row: NodeValue) -> "NodeRow":
        written, (low, high) = str(row.distribution or ""), row.limits
        return cls(
            row.node,
            row.tier,
            row.probability,
            row.source,
            written,
            row.draw,
            row.factor,
            row.confidence,
            dict(row.provenance),
            row.lean_correlation,
            row.share_of,
            row.parameter_limits
            and (low if math.isfinite(low) else None, high if math.isfinite(high) else None),
            row.fitted_to,
            str(row.remainder or ""),
        )

    @property
    def is_agreed(self) -> bool:
        """Whether its value comes from a workshop's consensus, directly or through an adjustment."""
        return self.provenance.get("agreed") is not None

    def value(self) -> NodeValue:
        low, high = self.parameter_limits or (None, None)
        distribution = parse_distribution(self.distribution) if self.distribution else None
        return NodeValue(
            self.node,
            self.tier,
            self.probability,
            self.source,
            distribution,
            self.draw,
            self.factor,
            self.confidence,
            self.provenance,
            lean_correlation=self.lean_correlation,
            share_of=self.share_of,
            fitted_to=self.fitted_to,
            remainder=parse_distribution(self.remainder) if self.remainder else None,
            parameter_limits=self.parameter_limits
            and (-math.inf if low is None else low, math.inf if high is None else high),
        )


@dataclass(frozen=True)
class QuestionRow:
    """One part of one question. Frequencies are probabilities; other figures are in `unit`."""

    question: str
    part: str
    tier: str
    label: str
    kind: str
    unit: str
    round: int | None
    answers: int
    declined: int
    unreadable: int
    excluded: int
    pooled: float | None
    mean: float | None
    q1: float | None
    median: float | None
    q3: float | None
    grade: str
    distribution: str
    fit: str
    model_value: float | None
    variance_share: float | None
    carried: int = 0
    effective_experts: float | None = None
    pooled_by: str = ""
    counts: str = ""  # of a rating, such as "1: 0; 2: 5; 3: 7"
    consensus: bool | None = None  # by a rating's rule
    remarks: str = ""
    agreed: float | None = None  # in a workshop
    # Of stated quantiles, in the central part's row: what an input takes, by which method, and from which point.
    value: float | None = None
    value_by: str = ""
    point: str = ""


def question_rows(result: QuestionResult, share: float | None) -> list[QuestionRow]:
    question = result.question
    of_a_pool = question.states_distribution and bool(result.point)
    return [
        QuestionRow(
            question=question.id,
            part=part.id,
            tier=question.tier,
            label=f"{question.label}: {part.label}" if part.id else question.label,
            kind=question.kind,
            unit=question.stored_unit,
            round=result.round,
            answers=result.n,
            declined=result.declined,
            unreadable=result.unreadable,
            excluded=result.excluded,
            pooled=part.pooled,
            mean=part.summary.mean,
            q1=part.summary.q1,
            median=part.summary.median,
            q3=part.summary.q3,
            grade=part.summary.grade,
            distribution=str(part.spread or ""),
            fit=(result.concordance.explanation if result.concordance else result.fit_note)
            if part is result.main
            else "",
            model_value=result.model_value if part is result.main else None,
            variance_share=share if part is result.main else None,
            carried=result.carried,
            effective_experts=round(result.effective, 1),
            pooled_by=MIXTURE
            if of_a_pool and not METHODS[result.pooled_by].is_published
            else result.pooled_by,
            counts="; ".join(f"{point}: {count}" for point, count in (result.counts or {}).items()),
            consensus=result.consensus,
            remarks=" ".join(each.text for each in result.remarks if part is result.main),
            agreed=part.agreed,
            value=result.value if of_a_pool and part is result.main else None,
            value_by=result.pooled_by if of_a_pool and part is result.main else "",
            point=result.point if part is result.main else "",
        )
        for part in result.parts
    ]


@dataclass(frozen=True)
class Quantification:
    """With no `name`, it is the study as it stands, and not frozen. `tick` is the moment that it shows."""

    study: str
    name: str | None
    time: datetime
    tick: int
    round: int
    provisional: bool
    simulated: bool
    product_version: str
    questionnaire_hash: str
    settings_hash: str
    model_hash: str | None
    seed: int
    trials: int
    panels: int
    pooling: str
    experts: int
    level: str | None
    nodes: list[NodeRow]
    questions: list[QuestionRow]
    adjustments: list[AdjustmentResult]
    notes: list[str]
    levels: list[Level] = field(default_factory=list)
    uncertainty: list[Uncertainty] = field(default_factory=list)
    by_pooling: dict[str, dict[str, float]] = field(default_factory=dict)
    after_withdrawal: bool = False
    format: int = FORMAT
    methods_version: int = 1  # release 0.1.0 did not store this field
    forks: list[ForkResult] = field(default_factory=list)
    by_round: list[RoundLevel] = field(default_factory=list)
    across_rounds: dict[str, tuple[float, float]] = field(default_factory=dict)
    own_results: dict[str, OwnSpread] = field(default_factory=dict)
    agreed: list[AgreedRow] = field(default_factory=list)
    individual_levels: list[RoundLevel] = field(default_factory=list)  # if no consensus were used
    doubts: list[Doubt] = field(default_factory=list)  # those that could move the main level most come first
    records: RecordCheck | None = None  # if the model has any
    # By record, the ids of the questions whose answers can move its subject.
    record_questions: dict[str, list[str]] = field(default_factory=dict)

    def overall(self, level: str) -> Interval | None:
        """The interval to lead with. A quantification of an earlier version of the methods has none."""
        return next((each.levels.get(level) for each in self.uncertainty if each.method == "overall"), None)

    @property
    def other_notes(self) -> list[str]:
        """The notes that are not among the doubts."""
        doubted = {each.text for each in self.doubts}
        return [each for each in self.notes if each not in doubted]

    def for_others(self) -> "Quantification":
        """As anyone but a facilitator sees it. More digits of the experts' mean could reveal an own result."""
        levels = [
            replace(each, experts_mean=each.experts_mean and float(f"{each.experts_mean:.2g}"))
            for each in self.levels
        ]
        return replace(self, levels=levels)

    def node_values(self) -> list[NodeValue]:
        return [row.value() for row in self.nodes]

    def plain(self) -> dict[str, Any]:
        """As JSON holds it."""
        return dict(_adapter().dump_python(self, mode="json"))


@cache
def _adapter() -> TypeAdapter[Quantification]:
    return TypeAdapter(Quantification)


def from_plain(content: dict[str, Any]) -> Quantification:
    if content["format"] > FORMAT or content.get("methods_version", 1) > METHODS_VERSION:
        raise ElicitError(
            "The quantification was made by a newer release. Upgrade elicit.", code=Code.NEWER_RELEASE
        )
    return _adapter().validate_python(content)


def profile_of(model: Model, made: Quantification) -> Profile:
    """Where its risk comes from. The band of the F-N curve has the draws of its overall interval."""
    trials = min(made.trials or BAND_TRIALS, KEPT_TRIALS) if made.methods_version > 2 else 0
    rows = made.node_values()
    return risk_profile(model, rows if trials else values_of(model, rows), trials=trials, seed=made.seed)
