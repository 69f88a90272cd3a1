"""A distribution that is given by its percentiles, as the histogram that Open-PSA has in its place."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from elicit.distributions import Distribution, Percentiles
from elicit.risk.analyses.sampling import Uncertain
from elicit.risk.model.deviates import Histogram

_SCORES = np.linspace(-4, 4, 41)  # the normal scores at the edges of the bins
_MOST_MOVED = 0.02  # of the probability, to give the histogram the input's value as its mean


def as_written(member: Uncertain, value: float) -> Uncertain:
    """Other programs take a deviate's mean as its value, so a histogram is used only if it can have that mean."""
    if not (isinstance(member.distribution, Percentiles) and member.factor):
        return member
    # Rounded, so that inputs that share a draw get the same histogram.
    mean = float(f"{value / member.factor:.12g}")
    return replace(member, distribution=_histogram(member.distribution, mean))


@lru_cache(maxsize=1024)
def _histogram(given: Percentiles, mean: float) -> Distribution:
    from scipy.optimize import brentq
    from scipy.special import ndtr

    low, high = given.support()
    if low == high:
        return given
    edges = [low, *given.at_scores(_SCORES[1:-1]).tolist(), high]
    for index in range(len(edges) - 1):  # a bin must have a width
        before = edges[index]
        edges[index + 1] = max(edges[index + 1], before + 1e-12 * max(abs(before), 1e-12 * (high - low)))
    shares = np.diff([0, *ndtr(_SCORES[1:-1]), 1])
    middles = np.add(edges[:-1], edges[1:]) / 2

    def tilted(strength: float) -> np.ndarray:
        weights = shares * np.exp(strength * np.linspace(-1, 1, shares.size))
        return np.asarray(weights / weights.sum())

    def miss(strength: float) -> float:
        return float(tilted(strength) @ middles - mean)

    if not miss(-1) < 0 < miss(1):
        return given
    weights = tilted(brentq(miss, -1, 1, xtol=1e-15))
    if np.abs(np.cumsum(weights - shares)).max() > _MOST_MOVED:
        return given
    return Histogram((edges[0], *np.column_stack([edges[1:], weights]).ravel().tolist()))
