"""Intervals for a figure that depends on which experts were asked."""

import math

import numpy as np

from elicit.stats.arrays import Floats

_UPPER = 0.95


def jackknife_quantiles(value: float, left_out: Floats, experts: float, levels: Floats) -> Floats:
    """Quantiles of a positive figure, by the jackknife of its logarithm with Student's t.

    `left_out` holds the figure without each of three or more experts in turn, and `experts` is their effective
    number. Skewed answers need two corrections. The logarithm of their mean comes out too low, so the 90 %
    interval is moved by the jackknife's estimate of that bias. And a panel that lacks the rare high answer looks
    both low and sure, so the side of the skew is lengthened by the first term of the Cornish-Fisher expansion.
    The median stays at `value`.
    """
    from scipy.special import ndtri, stdtrit

    logs, size = np.log(left_out), left_out.size
    if np.ptp(logs) <= 1e-12:
        return np.full(levels.shape, value)
    influence, score = logs.mean() - logs, stdtrit(experts - 1, _UPPER)
    error = math.sqrt((size - 1) * float(logs.var()))
    reach = score * error
    bias = np.clip((size - 1) * (math.log(value) - logs.mean()), -reach / 2, reach / 2)
    skewness = np.mean(influence**3) / logs.var() ** 1.5 * math.sqrt(size * (size - 1)) / (size - 2)
    longer = error * skewness * (2 * ndtri(_UPPER) ** 2 + 1) / (6 * math.sqrt(size))
    sides = np.where(levels < 0.5, reach - bias + max(-longer, 0), reach + bias + max(longer, 0))
    with np.errstate(over="ignore"):
        return np.asarray(value * np.exp(sides * stdtrit(experts - 1, levels) / score))


def bootstrap_quantiles(value: float, resampled: Floats, experts: float, levels: Floats) -> Floats:
    """Quantiles of a positive figure, by the bootstrap's standard error of its logarithm with Student's t.

    The bootstrap's own percentiles would be off centre: resampled medians of skewed answers lie too high on
    average, and a sum over many questions gathers that error. No quantile passes the most extreme resample.
    """
    from scipy.special import stdtrit

    found = value * np.exp(np.log(resampled).std(ddof=1) * stdtrit(experts - 1, levels))
    return np.asarray(np.clip(found, min(resampled.min(), value), max(resampled.max(), value)))


def expanded_levels(experts: float, levels: Floats) -> Floats:
    """The wider levels at which the bootstrap of a small panel has the stated coverage (Hesterberg 2014)."""
    from scipy.special import ndtr, stdtrit

    return np.asarray(ndtr(math.sqrt(experts / (experts - 1)) * stdtrit(experts - 1, levels)))
