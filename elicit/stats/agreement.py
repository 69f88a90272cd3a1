"""Krippendorff's alpha: how far the experts agree on a set of questions."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from elicit.errors import ElicitError, quote, suggest
from elicit.stats.arrays import Floats, divide, generator, numbers

Metric = Literal["interval", "ordinal", "ratio", "nominal"]
METRICS: tuple[Metric, ...] = ("interval", "ordinal", "ratio", "nominal")

# The krippendorff package takes about 24 bytes x questions x (distinct values)^2.
_PACKAGE_BYTES = 50_000_000
# The ratio metric compares every two distinct values.
_MOST_RATIO_VALUES = 30_000
_BLOCK_CELLS = 2_000_000
_FEWEST_RESAMPLES = 100
_FEWEST_QUESTIONS_TO_RESAMPLE = 3


@dataclass(frozen=True)
class Agreement:
    """`low` and `high` bound the 95 % bootstrap interval, and are None without one.

    `questions` counts those with two answers or more, and `experts` those who answered any of them.
    """

    alpha: float | None
    low: float | None
    high: float | None
    experts: int
    questions: int
    explanation: str


def krippendorff_alpha(
    matrix: ArrayLike, metric: str = "interval", *, resamples: int = 0, seed: int = 0
) -> Agreement:
    """Alpha of a matrix of experts x questions, after Krippendorff (2011), Computing Alpha-Reliability.

    With `resamples`, whole questions are drawn with replacement for a percentile interval (Zapf et al.
    2016). Experts are not resampled: one drawn twice would agree with themself.
    """
    known = next((name for name in METRICS if name == metric), None)
    if known is None:
        raise ElicitError(f"{quote(metric)} is no metric of agreement. {suggest(metric, METRICS)}")
    if resamples and resamples < _FEWEST_RESAMPLES:
        raise ElicitError(f"An interval needs {_FEWEST_RESAMPLES} resamples or more. Give 0 for no interval.")
    values = numbers(matrix, "answers", 2)
    if known == "ratio" and (values < 0).any():
        raise ElicitError("The ratio metric cannot compare negative answers. Use the interval metric.")

    values = values[:, (~np.isnan(values)).sum(axis=0) >= 2]
    values = values[~np.isnan(values).all(axis=1)]
    experts, questions = values.shape
    if reason := _why_undefined(values):
        return Agreement(None, None, None, experts, questions, f"Alpha is undefined: {reason}")

    if known == "interval":
        # Alpha has no unit, and on this scale no square underflows.
        values = (values - np.nanmin(values)) / (np.nanmax(values) - np.nanmin(values))
    alpha = _alpha(values, known)
    explanation = _explain(alpha)
    low = high = None
    if resamples and questions < _FEWEST_QUESTIONS_TO_RESAMPLE:
        explanation += " Two questions are too few for an interval."
    elif resamples:
        low, high = _interval(values, known, resamples, seed)
        explanation += f" With other questions like these it would lie from {low:.2f} to {high:.2f} (95 %)."
    return Agreement(alpha, low, high, experts, questions, explanation)


def _why_undefined(values: Floats) -> str:
    if not values.size:
        return "no question has answers from two experts."
    if np.nanmin(values) == np.nanmax(values):
        return "all the answers that can be compared are the same, so there is no variation to judge by."
    if values.shape[1] == 1:
        return "it compares questions, and only one has answers from two experts."
    return ""


def _explain(alpha: float) -> str:
    # 0.8 and 0.667 are Krippendorff's own marks for firm and for tentative conclusions.
    if alpha >= 0.8:
        return f"Alpha is {alpha:.2f}: the experts agree well. That shows reliability, not truth."
    if alpha >= 0.667:
        return f"Alpha is {alpha:.2f}: the experts agree fairly well. That shows reliability, not truth."
    if alpha >= 0.05:
        verdict = "the experts agree only in part" if alpha >= 0.33 else "the experts agree only weakly"
    elif alpha > -0.05:
        verdict = "the experts agree no more than by chance"
    else:
        verdict = "the experts differ more within a question than chance would give"
    return (
        f"Alpha is {round(alpha, 2) + 0.0:.2f}: {verdict} (1 is full agreement, 0 is chance). "
        "Alpha is also low when the questions have similar values, so look at the spread too."
    )


def _alpha(values: Floats, metric: Metric) -> float:
    given = values[~np.isnan(values)]
    if metric == "interval":
        sizes = (~np.isnan(values)).sum(axis=0)
        within = np.nansum((values - np.nansum(values, axis=0) / sizes) ** 2, axis=0) @ (sizes / (sizes - 1))
        return float(1 - (given.size - 1) * within / (given.size**2 * given.var()))
    if 24 * values.shape[1] * np.unique(given).size ** 2 <= _PACKAGE_BYTES:
        import krippendorff

        return float(krippendorff.alpha(reliability_data=values, level_of_measurement=metric))
    return float(_Tally(values, metric).alphas(np.ones((1, values.shape[1])))[0])


def _interval(values: Floats, metric: Metric, resamples: int, seed: int) -> tuple[float, float]:
    tally, random, questions = _Tally(values, metric), generator(seed), values.shape[1]
    block = max(1, _BLOCK_CELLS // max(questions, tally.distinct.size))
    chances = np.full(questions, 1 / questions)
    alphas = [
        tally.alphas(random.multinomial(questions, chances, min(block, resamples - start)).astype(np.float64))
        for start in range(0, resamples, block)
    ]
    # A resample of nothing but equal answers has no alpha.
    low, high = np.nanquantile(np.concatenate(alphas), [0.025, 0.975])
    return float(low), float(high)


class _Tally:
    """How often each question got each distinct value: alpha for any resample, in linear memory."""

    def __init__(self, values: Floats, metric: Metric) -> None:
        from scipy.sparse import csr_array

        experts, questions = np.nonzero(~np.isnan(values))
        self.metric = metric
        self.distinct, codes = np.unique(values[experts, questions], return_inverse=True)
        self.table = csr_array((np.ones(codes.size), (questions, codes)))
        self.sizes = np.bincount(questions)
        # Summed distances between the answers to each question, where resampling leaves them unchanged.
        self.within = np.zeros(self.sizes.size)
        if metric == "nominal":
            self.within += self.sizes**2 - self.table.power(2).sum(axis=1)
        elif metric == "ratio":
            if self.distinct.size > _MOST_RATIO_VALUES:
                raise ElicitError(
                    f"The ratio metric takes at most {_MOST_RATIO_VALUES:,} distinct values. "
                    "Round the answers, or use the interval metric."
                )
            for row in values:
                self.within += np.nansum(_ratio_distance(row, values), axis=0)

    def alphas(self, times: Floats) -> Floats:
        """One alpha for each row of `times`, which says how often each question is taken."""
        counts = np.asarray(times @ self.table, dtype=np.float64)
        total = counts.sum(axis=1)
        within = self.within
        if self.metric == "nominal":
            overall = total**2 - (counts**2).sum(axis=1)
        elif self.metric == "ratio":
            overall = np.zeros(len(times))
            block = max(1, _BLOCK_CELLS // self.distinct.size)
            for start in range(0, self.distinct.size, block):
                part = slice(start, start + block)
                distances = _ratio_distance(self.distinct[:, None], self.distinct[part])
                overall += ((counts @ distances) * counts[:, part]).sum(axis=1)
        else:
            # The ordinal distance is the interval distance between mid-ranks.
            scores = counts.cumsum(axis=1) - counts / 2 if self.metric == "ordinal" else self.distinct
            scores = scores - ((counts * scores).sum(axis=1) / total)[:, None]
            overall = 2 * total * (counts * scores**2).sum(axis=1)
            within = 2 * (self.sizes * (scores**2 @ self.table.T) - (scores @ self.table.T) ** 2)
        overall[np.count_nonzero(counts, axis=1) < 2] = 0
        observed = (times * np.maximum(within, 0) / (self.sizes - 1)).sum(axis=1)
        return 1 - divide((total - 1) * observed, overall)


def _ratio_distance(first: Floats, second: Floats) -> Floats:
    total = first + second
    return ((first - second) / np.where(total == 0, 1, total)) ** 2
