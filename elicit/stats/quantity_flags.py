"""Which answers about a quantity, or which ratings, lie far from the panel's."""

import math

import numpy as np

from elicit.stats.arrays import Booleans, Floats
from elicit.stats.flags import MAD_SCALE, FlagRules
from elicit.stats.summary import SOUND_FROM

_WIDE = 10  # answers that span more than this factor are compared on the log scale
# On a plain scale, the least scaled MAD is the rules' floor times these shares of the median and of the range.
_OF_THE_MEDIAN, _OF_THE_RANGE = 0.4, 0.3


def on_log_scale(answers: Floats, logarithmic: bool) -> bool:
    return bool(answers.min() > 0 and (logarithmic or answers.max() > _WIDE * answers.min()))


def far_out(
    answers: Floats,
    rules: FlagRules,
    *,
    logarithmic: bool = False,
    width: float = math.inf,
    ordinal: bool = False,
) -> Booleans:
    """Which answers are outliers, by the rule for frequencies on the quantity's own scale.

    `width` is the distance between its limits.
    """
    if answers.size < rules.minimum_answers:
        return np.zeros(answers.size, dtype=np.bool_)
    q1, median, q3 = np.quantile(answers, [0.25, 0.5, 0.75]).tolist()
    outside: Booleans = (answers < q1) | (answers > q3)
    if ordinal:
        # Rounding alone can put an opinion on the next point of the scale.
        outside &= np.abs(answers - median) > 1
        return outside & _beyond(answers, _OF_THE_RANGE * width, rules)
    if on_log_scale(answers, logarithmic):
        return outside & _beyond(np.log(answers), 1.0, rules)
    unit = min(_OF_THE_MEDIAN * abs(median), _OF_THE_RANGE * width)
    far = outside & _beyond(answers, unit, rules)
    # Positive quantities are mostly skewed, so an honest high answer looks far out on the plain scale alone.
    return far & _beyond(np.log(answers), unit / median, rules) if answers.min() > 0 else far


def _beyond(scaled: Floats, unit: float, rules: FlagRules) -> Booleans:
    offsets = np.abs(scaled - np.median(scaled))
    floor = unit * rules.mad_floor * max(1, SOUND_FROM / scaled.size)
    return np.asarray(offsets > rules.distance * max(MAD_SCALE * float(np.median(offsets)), floor))
