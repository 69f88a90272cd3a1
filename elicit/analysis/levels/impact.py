"""What the panel means for the risk: how far a safety level moves with an answer, a question or the panel."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from elicit.analysis.answers.pooling import leave_out, with_whole_shares
from elicit.analysis.inputs.mapping import SUFFICIENT, map_inputs
from elicit.analysis.levels.resampling import (
    PANELS,
    resampled_pools,
)
from elicit.analysis.round_data import RoundData
from elicit.errors import Code, ElicitError
from elicit.stats.arrays import divide
from elicit.study.question import Question

DEFAULT_SHARE = 0.8
_STEP = 1e-6


@dataclass(frozen=True)
class VarianceShare:
    """A question's part of the variance of a safety level."""

    question: Question
    share: float


def leave_out_impacts(
    data: RoundData, left_out: Sequence[tuple[str, str | None]], level: str
) -> list[float | None]:
    """For each (expert, question), the relative change of the level without that answer.

    If the question is None, all of the expert's answers are left out.
    """
    mapping, pooling = data.mapping, data.pooling
    rows, apart = [data.pooled], {}
    for index, (expert, question) in enumerate(left_out, 1):
        without = leave_out(pooling, expert, question)
        pooled = without.pooled()
        affected = [data.matrix.questions[question]] if question else data.matrix.questions.values()
        if not (pooling.method.is_plain_mean or pooling.method.is_median) or any(
            min(pooling.counts(each)) <= SUFFICIENT for each in affected
        ):
            # A question may now have too few answers, and its nodes fall back on the model's values.
            own = map_inputs(data.questionnaire, mapping.model, without, data.settings, pooled)
            if (own.fallback_reasons, own.agreed) != (mapping.fallback_reasons, mapping.agreed):
                apart[index], pooled = own.levels(pooled[None], [level])[level][0], data.pooled
        rows.append(pooled)
    levels = mapping.levels(np.array(rows), [level])[level]
    levels[list(apart)] = list(apart.values())
    return [
        float(each / levels[0] - 1) if levels[0] > 0 and np.isfinite(each) else None for each in levels[1:]
    ]


def slopes(data: RoundData, level: str, *, agreed_too: bool = False) -> dict[int, float]:
    """The derivative of the level by the pooled value in each column that reaches the model."""
    mapping = data.mapping.unfixed if agreed_too else data.mapping
    matrix, used = data.matrix, mapping.used
    columns = [column for each in used for column in matrix.centre(each)]
    if not columns:
        return {}
    low, high = np.array([each.pooled_limits for each in used for _ in each.central]).T
    sizes = [
        1.0
        if each.is_probability
        else abs(data.in_use[column]) or np.nanmax(np.abs(matrix.numbers[:, column])) or 1.0
        for each in used
        for column in matrix.centre(each)
    ]
    steps = np.tile(data.in_use, (2, len(columns), 1))
    own, step = (np.arange(len(columns)), columns), _STEP * np.array(sizes)
    steps[0][own], steps[1][own] = (
        np.maximum(steps[0][own] - step, low),
        np.minimum(steps[1][own] + step, high),
    )
    widths = steps[1][own] - steps[0][own]
    moved = with_whole_shares(matrix, steps.reshape(-1, len(data.pooled)))
    below, above = mapping.levels(moved, [level])[level].reshape(2, -1)
    return dict(zip(columns, np.nan_to_num(divide(above - below, widths)).tolist(), strict=True))


def variance_shares(data: RoundData, level: str, seed: int = 0) -> list[VarianceShare]:
    """Each question's share: its squared derivative times the variance of its pooled value. Largest first."""
    matrix, questions, slope = data.matrix, data.mapping.used, slopes(data, level)
    # The variance of a mean is known. That of any other pool is found by resampling the experts.
    exact = all(
        (method := data.pooling.method_for(each))
        and method.is_plain_mean
        and data.pooling.takes_statistic(each)
        for each in questions
    )
    samples = data.pooling.numbers if exact else resampled_pools(data, PANELS, seed)
    variances = []
    for question in questions:
        centre = matrix.centre(question)
        effect = samples[:, centre] @ np.array([slope[column] for column in centre])
        count = data.pooling.counts(question)[0]
        variances.append(np.nanvar(effect, ddof=1) / count if exact else np.var(effect) * count / (count - 1))
    total = sum(variances)
    shares = [
        VarianceShare(question, float(each / total) if total > 0 else 0.0)
        for question, each in zip(questions, variances, strict=True)
    ]
    return sorted(shares, key=lambda each: -each.share)


def top_by_variance(shares: Sequence[VarianceShare], wanted: float = DEFAULT_SHARE) -> list[VarianceShare]:
    """The fewest questions that together hold this much of the variance."""
    if not 0 < wanted <= 1:
        raise ElicitError("The share must be above 0 and at most 1, as 0.8 for 80 %.", code=Code.OUT_OF_RANGE)
    before = np.cumsum([0, *(each.share for each in shares)])
    return [
        each for each, held in zip(shares, before, strict=False) if held < wanted - 1e-12 and each.share > 0
    ]
