"""The distribution behind each expert's answer to a question. The same answers are worked through only once."""

import math
from functools import lru_cache

import numpy as np

from elicit.analysis.answers.matrix import AnswerMatrix
from elicit.distributions import Floats
from elicit.stats.curves import Curves, classical_curves, stated_curves
from elicit.stats.histograms import histogram_curves
from elicit.stats.mixtures import Pools
from elicit.study.kinds import kind_of
from elicit.study.kinds.histogram import levels_at_edges
from elicit.study.question import Question


def input_limits(question: Question, least: float = -math.inf) -> tuple[float, float]:
    """The range of the input that a question sets.

    With no minimum, it starts at 0, unless the `least` answer is negative.
    """
    low, high = question.pooled_limits
    if question.point_values:
        return (0, 1 if high <= 1 else math.inf) if low >= 0 else (-math.inf, math.inf)
    return 0 if low == -math.inf and least >= 0 else low, high


def curves_of(question: Question, values: Floats, panel: Floats, levels: tuple[float, ...] = ()) -> Curves:
    """For rows of a range's or of quantiles' numbers. All the numbers of the `panel` set the scale and the limits."""
    return stated_curves(
        np.array(levels or question.stated_levels),
        values,
        input_limits(question, panel.min()),
        logarithmic=question.logarithmic,
        probabilities=question.is_probability,
        panel=panel,
    )


def chip_curves(question: Question, reached: Floats) -> Curves:
    """For rows of a histogram's levels at the upper edges of its bins."""
    return histogram_curves(np.array(question.edges), reached, logarithmic=question.logarithmic)


def own_curve(question: Question, values: tuple[float, ...]) -> Curves:
    """The distribution behind one stored answer, taken by itself."""
    if question.is_histogram:
        return chip_curves(question, np.array([levels_at_edges(values)]))
    given = np.array([kind_of(question).analysed_values(question, values)])
    return curves_of(question, given, given)


def own_points(matrix: AnswerMatrix, question: Question, *, means: bool) -> Floats:
    """The mean or the median of each expert's distribution. It is NaN for an expert with no answer."""
    given = matrix.whole(question)
    points, rows = np.full(len(given), np.nan), ~np.isnan(given[:, 0])
    if rows.any():
        curves = pools_of(question, given[rows], classical=False).curves
        points[rows] = curves.means if means else curves.medians
    return points


def lacks_median(question: Question) -> bool:
    return question.states_distribution and 0.5 not in question.levels


def pools_of(question: Question, given: Floats, *, classical: bool) -> Pools:
    """`given` has each `whole` answer as a row. With `classical`, the pools are those of Cooke's model."""
    return _pools(question, given.tobytes(), classical)


@lru_cache(maxsize=2048)
def _pools(question: Question, content: bytes, classical: bool) -> Pools:
    given = np.frombuffer(content).reshape(-1, len(question.parts) + len(question.edges[1:]))
    if question.is_histogram:
        return Pools(chip_curves(question, given[:, len(question.parts) :]))
    if not classical:
        return Pools(curves_of(question, given, given))
    limits = input_limits(question, given.min())
    return Pools(classical_curves(np.array(question.levels), given, limits, logarithmic=question.logarithmic))
