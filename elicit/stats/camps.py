"""Telling whether a panel is split into two camps."""

import math
from dataclasses import dataclass

import numpy as np

from elicit.stats.arrays import Floats
from elicit.stats.flags import rounded_log_odds

SMALLEST_CAMP = 3
_SMALLEST_SHARE = 0.25
# Panels cluster on round numbers, so 5, 5, 5, 10, 10, 10 is no split. The gap must be a wider ratio than that.
_LEAST_RATIO = 2.5
# Experts round a small number to 0, so a camp at an end of the scale has no ratio to another. The other camp must
# lie this share of the scale away, or this many cases.
_SHARE_FROM_AN_END, _CASES_FROM_AN_END = 0.1, 100


@dataclass(frozen=True)
class Camp:
    """One of two groups into which the answers fall.

    Attributes
    ----------
    size, median
        How many answers it holds, and their median.
    """

    size: int
    median: float


def find_camps(answers: Floats, out_of: float | None = None) -> tuple[Camp, ...]:
    """The low and the high camp, or nothing. With `out_of` the answers are probabilities, else any numbers.

    The best split must leave far less variance inside the camps than it would in one bell-shaped group, on
    the plain or on the logarithmic scale.
    """
    ordered, size = np.sort(answers), answers.size
    least = max(SMALLEST_CAMP, math.ceil(size * _SMALLEST_SHARE))
    if size < 2 * least or ordered[0] == ordered[-1]:
        return ()
    logs = None
    if out_of:
        # Half of 1 in 100 is itself a round number, and does not show that the panel means finer differences.
        nearest = np.minimum(ordered, 1 - ordered)
        logs = rounded_log_odds(ordered, out_of, fine=bool(((nearest > 0) & (nearest < 0.005 - 1e-12)).any()))
    elif ordered[0] > 0:
        logs = np.log(ordered)
    # The best split of one normal group leaves 36 % of its variance in a large panel, and less in a small one.
    limit = max(0.36 - 0.85 / math.sqrt(size), 0.05)
    for scale in (ordered, *([] if logs is None else [logs])):
        if not scale.var():  # the answers differ by less than a float can show on this scale
            continue
        lower = np.arange(least, size - least + 1)  # the size of the low camp, for each split
        between = np.cumsum(scale - scale.mean())[lower - 1] ** 2 / (lower * (size - lower))
        left, split = 1 - between.max() / scale.var(), int(lower[between.argmax()])
        low, high = ordered[:split], ordered[split:]
        if logs is None:
            apart = high[0] - low[-1] > max(np.ptp(low), np.ptp(high)) > 0
        else:
            apart = logs[split] - logs[split - 1] >= math.log(_LEAST_RATIO)
        camps = Camp(low.size, float(np.median(low))), Camp(high.size, float(np.median(high)))
        if apart and left <= limit and not (out_of and _differ_by_rounding(*camps, out_of)):
            return camps
    return ()


def _differ_by_rounding(low: Camp, high: Camp, out_of: float) -> bool:
    least = min(_SHARE_FROM_AN_END, _CASES_FROM_AN_END / out_of)
    return (low.median == 0 or high.median == 1) and high.median - low.median < least * (1 - 1e-9)


def rating_camps(points: Floats, numbers: Floats) -> tuple[Camp, ...]:
    """The camps among the `numbers` that ratings stand for, if an unused point of the scale lies between them."""
    if not (camps := find_camps(numbers)):
        return ()
    low, high = np.split(points[np.argsort(numbers)], [camps[0].size])
    return camps if np.abs(low[:, None] - high).min() > 1 else ()
