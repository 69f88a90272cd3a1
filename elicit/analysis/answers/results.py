"""What the panel said on one question, and how much of that anyone but a facilitator may see."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from elicit.analysis.answers.agreed import counting_centre
from elicit.analysis.answers.pooling import Pooling
from elicit.analysis.answers.remarks import Remark, remarks_on
from elicit.analysis.answers.summaries import SUMMARIES, PartResult
from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE, FEWEST_FOR_QUARTILES
from elicit.analysis.settings import AnalysisSettings
from elicit.distributions import Distribution, Floats
from elicit.stats import (
    Concordance,
    Fits,
    QuantileFits,
    summarise,
)
from elicit.stats.arrays import finite_or_none
from elicit.stats.pooling_methods import METHODS
from elicit.stats.summary import grade_of
from elicit.study.question import Question


@dataclass(frozen=True)
class QuestionResult:
    """The result of one question. Only facilitators get `answers`, which holds each expert's numbers.

    `value` is what an input takes from the question, or from its first option. For stated distributions it is the
    `point` of the pool, or a statistic of that point of each expert's own distribution.
    """

    question: Question
    round: int | None
    declined: int
    unreadable: int
    excluded: int
    parts: tuple[PartResult, ...]
    fits: Fits | QuantileFits | None = None
    fit_note: str = ""
    concordance: Concordance | None = None
    model_value: float | None = None
    answers: tuple[tuple[str, tuple[float, ...]], ...] = ()
    carried: int = 0  # answers from an earlier round, of experts who did not reply when asked again
    effective: float = 0.0  # the number of experts that the weights amount to
    pooled_by: str = ""
    counts: Mapping[int, int] | None = None
    consensus: bool | None = None
    remarks: tuple[Remark, ...] = ()
    value: float | None = None
    point: str = ""
    pool: Distribution | None = None  # if the experts state their own uncertainty
    fit_is_decided: bool = False
    bins: tuple[float, ...] | None = None  # of a histogram: the pool's probability of each

    @property
    def drawn(self) -> Distribution | None:
        """What the input is drawn from: the pool itself, unless there is none or a family was chosen by decision."""
        return self.main.spread if self.pool is None or self.fit_is_decided else self.pool

    @property
    def main(self) -> PartResult:
        """The best estimate or the median; of shares and ranks, the first option."""
        return self.parts[self.question.central[0]]

    @property
    def panel_figures(self) -> list[float] | None:
        """What the panel as a whole answered, in the form in which a group could agree on it. None if it is hidden."""
        question = self.question
        if question.is_rating:
            values = [self.main.summary.median]
        else:
            parts = (
                self.parts
                if question.states_distribution
                else [self.parts[each] for each in question.central]
            )
            values = [part.pooled for part in parts]
        return None if None in values else [each or 0.0 for each in values]

    @property
    def fit_is_acceptable(self) -> bool:
        ranked = self.fits.ranked if self.fits else ()
        return any(each.acceptable and each.distribution == self.main.spread for each in ranked)

    @property
    def is_drawn_from_a_poor_fit(self) -> bool:
        from_a_fit = self.pool is None or self.fit_is_decided
        return from_a_fit and bool(self.fits and self.fits.ranked) and not self.fit_is_acceptable

    @property
    def n(self) -> int:
        return self.main.summary.n

    @property
    def disagreement(self) -> tuple[float | None, float | None]:
        """The width of the middle half of the answers, and the ratio of its ends if both are above 0."""
        low, high = self.main.summary.q1, self.main.summary.q3
        if low is None or high is None:
            return None, None
        return high - low, high / low if low > 0 and not self.question.points else None


def question_result(
    pooling: Pooling, pooled: Floats, question: Question, settings: AnalysisSettings
) -> QuestionResult:
    matrix = pooling.matrix
    values = matrix.of(question)
    answered = ~np.isnan(values[:, 0])
    given = values[answered]
    # Sorted, so that the digits of a sum do not depend on the order of the pseudonyms.
    columns = np.sort(given, axis=0).T
    effective = pooling.effective(question)
    parts = [
        PartResult(
            part.id, part.label, replace(summarise(column), grade=grade_of(effective)), finite_or_none(value)
        )
        for part, column, value in zip(
            question.parts, columns, pooled[matrix.columns[question.id]], strict=True
        )
    ]
    found = SUMMARIES[question.shape](pooling, question, given, parts)
    parts, centre = list(found.parts), question.central[0]
    spread, note = _chosen_fit(found.fits, settings, question)
    parts[centre] = replace(parts[centre], spread=spread or parts[centre].spread)
    decided, has_pool = (
        settings.fits.get(question.id),
        question.states_distribution and pooling.has_pool(question),
    )
    for column, value in counting_centre(pooling, question, settings).items():
        index = column - matrix.columns[question.id].start
        parts[index] = replace(parts[index], agreed=value)
    return QuestionResult(
        question=question,
        round=matrix.asked_in.get(question.id),
        declined=matrix.declined[question.id],
        unreadable=matrix.unreadable[question.id],
        excluded=matrix.excluded[question.id],
        parts=tuple(parts),
        fits=found.fits,
        fit_note=note,
        concordance=found.concordance,
        carried=matrix.carried_counts[question.id],
        effective=effective,
        pooled_by=found.pooled_by or (method.name if (method := pooling.method_for(question)) else ""),
        counts=found.counts,
        consensus=found.consensus,
        value=finite_or_none(pooled[matrix.centre(question)[0]]) if has_pool else parts[centre].pooled,
        point=pooling.point_of(question) if has_pool or pooling.point or question.weight_by else "",
        pool=found.pool,
        bins=found.bins,
        fit_is_decided=bool(decided and spread and spread.family == decided.value),
        remarks=tuple(remarks_on(pooling, question, pooled)),
        answers=tuple((matrix.experts[row], tuple(values[row].tolist())) for row in np.flatnonzero(answered)),
    )


def _chosen_fit(
    fits: Fits | QuantileFits | None, settings: AnalysisSettings, question: Question
) -> tuple[Distribution | None, str]:
    if fits is None:
        return None, ""
    candidates = [each.distribution for each in fits.ranked]
    default = fits.spread if isinstance(fits, Fits) else next(iter(candidates), None)
    if (choice := settings.fits.get(question.id)) is None:
        return default, fits.explanation
    if chosen := next((each for each in candidates if each.family == choice.value), None):
        return chosen, f"The {choice.value} was chosen by decision: {choice.reason}"
    return (
        default,
        f"The {choice.value} was chosen by decision, but cannot be fitted to these answers. {fits.explanation}",
    )


def anonymous(result: QuestionResult, carrying: int, *, exposed: bool = False) -> QuestionResult:
    """What anyone but a facilitator may see. `carrying` is the number of experts who carry weight.

    With `exposed`, someone has decided to use the weights even though they rest on so few.
    """
    parts = []
    for part in result.parts:
        summary = replace(part.summary, minimum=None, maximum=None)
        if result.n < FEWEST_FOR_QUARTILES:
            summary = replace(summary, q1=None, q3=None, sd=None)
        if result.n < FEWEST_FOR_A_FIGURE:
            summary = replace(summary, mean=None, median=None)
        parts.append(replace(part, summary=summary))
    carrying = result.n if exposed else carrying
    if carrying < FEWEST_FOR_A_FIGURE:
        parts = [replace(part, pooled=None) for part in parts]
        result = replace(result, concordance=None, consensus=None, value=None)
    # A fit to weighted answers, like a pool of them, shows the answers of those who carry the weight.
    weighted_fit = result.effective < result.n and carrying < FEWEST_FOR_A_FIGURE
    if (
        weighted_fit
        or (carrying if result.question.states_distribution or result.pool else result.n)
        < FEWEST_FOR_QUARTILES
    ):
        parts = [replace(part, spread=None, linear=None) for part in parts]
        if result.pool and result.question.states_distribution and not METHODS[result.pooled_by].is_published:
            # The outer percentiles of so small a pool are little more than single answers.
            levels = zip(parts, result.question.levels, strict=True)
            parts = [part if level == 0.5 else replace(part, pooled=None) for part, level in levels]
        which = " that carry weight" * (result.n >= FEWEST_FOR_QUARTILES)
        note = (
            f"No fit is shown from fewer than {FEWEST_FOR_QUARTILES} answers{which}." if result.fits else ""
        )
        result = replace(result, fits=None, fit_note=note, pool=None, bins=None, fit_is_decided=False)
    return replace(
        result,
        parts=tuple(parts),
        answers=(),
        counts=result.counts if result.n >= FEWEST_FOR_QUARTILES else None,
        remarks=tuple(each for each in result.remarks if result.n >= each.fewest),
    )
