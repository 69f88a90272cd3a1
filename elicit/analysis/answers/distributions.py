"""The distribution behind each expert's answer to a question. The same answers are worked through only once."""

import math
from functools import lru_cache

import numpy as np

from elicit.distributions import Floats
from elicit.stats.curves import Curves, classical_curves, stated_curves
from elicit.stats.mixtures import Pools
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


def pools_of(question: Question, given: Floats, *, classical: bool) -> Pools:
    """`given` has a row for each expert who answered. With `classical`, the pools are those of Cooke's model."""
    return _pools(question, given.tobytes(), classical)


@lru_cache(maxsize=2048)
def _pools(question: Question, content: bytes, classical: bool) -> Pools:
    given = np.frombuffer(content).reshape(-1, len(question.parts))
    if not classical:
        return Pools(curves_of(question, given, given))
    limits = input_limits(question, given.min())
    return Pools(classical_curves(np.array(question.levels), given, limits, logarithmic=question.logarithmic))
