"""Maximum likelihood for each candidate family, on a sorted sample strictly between 0 and 1.

Each estimator uses its family's own structure in place of a general optimiser, which makes it quick, and
returns the distribution with its log-likelihood.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from elicit.distributions import Beta, Distribution, LogitNormal, Lognormal, Pert, Triangular, Uniform
from elicit.stats.arrays import Floats

Estimate = tuple[Distribution, float]

_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
# Beyond this alpha + beta, differences of digammas are float noise, and the moments' estimate is as good.
_NARROW_BETA = 1e7
# The likelihood of a truncated lognormal can rise for ever as its centre moves beyond 1. This stops it.
_MOST_SIGMAS_BEYOND = 4.0
_GRID = np.linspace(0, 1, 13)
_ZOOMS = 3


def moments(values: Floats, weights: Floats | None) -> tuple[float, float]:
    """The mean and the variance."""
    mean = float(np.average(values, weights=weights))
    return mean, float(np.average((values - mean) ** 2, weights=weights))


def beta(sample: Floats, weights: Floats | None = None) -> Estimate:
    """Newton's method from the moments' estimate. The log-likelihood is concave."""
    from scipy.special import betaln, digamma, zeta

    mean, variance = moments(sample, weights)
    logs, complements = (moments(each, weights)[0] for each in (np.log(sample), np.log1p(-sample)))
    size = max(mean * (1 - mean) / variance - 1, 1e-3)
    first, second = mean * size, (1 - mean) * size
    for _ in range(100 if min(first, second) < _NARROW_BETA else 0):
        shapes = np.array([first, second, first + second])
        slope_first, slope_second, slope_both = digamma(shapes).tolist()
        bend_first, bend_second, bend_both = zeta(2, shapes).tolist()
        miss_first, miss_second = logs - slope_first + slope_both, complements - slope_second + slope_both
        bend_first, bend_second = bend_first - bend_both, bend_second - bend_both
        determinant = bend_first * bend_second - bend_both**2
        if determinant <= 0:
            break
        step_first = (bend_second * miss_first + bend_both * miss_second) / determinant / first
        step_second = (bend_first * miss_second + bend_both * miss_first) / determinant / second
        # Shortens a step that would take a shape to 0 or below.
        damping = max(1, -step_first / 0.8, -step_second / 0.8)
        first, second = first * (1 + step_first / damping), second * (1 + step_second / damping)
        if abs(step_first) + abs(step_second) < 1e-6:
            break
    each = (first - 1) * logs + (second - 1) * complements - float(betaln(first, second))
    return Beta(first, second), sample.size * each


def logit_normal(sample: Floats, weights: Floats | None = None) -> Estimate:
    logs, complements = np.log(sample), np.log1p(-sample)
    mu, variance = moments(logs - complements, weights)
    sigma = math.sqrt(variance)
    normal = -sample.size * (math.log(sigma) + _LOG_ROOT_TWO_PI + 0.5)
    return LogitNormal(mu, sigma), normal - sample.size * moments(logs + complements, weights)[0]


def lognormal(sample: Floats, weights: Floats | None = None) -> Estimate:
    """A lognormal truncated at 1.

    Its estimate matches the mean and variance of the logarithms, so only one equation must be solved.
    """
    from scipy.optimize import brentq
    from scipy.special import log_ndtr

    depths = -np.log(sample)
    mean, variance = moments(depths, weights)

    def excess(cut: float) -> float:
        """`cut` is how many sigmas 1 lies above the centre."""
        hazard = math.exp(-cut * cut / 2 - _LOG_ROOT_TWO_PI) / (math.erfc(-cut / math.sqrt(2)) / 2)
        return (1 - hazard * (cut + hazard)) / (cut + hazard) ** 2 - variance / mean**2

    cut, sigma = mean / math.sqrt(variance), math.sqrt(variance)
    if cut < 8:  # Further away, the truncation takes nothing that a float can show.
        limit = -_MOST_SIGMAS_BEYOND
        cut = limit if excess(limit) <= 0 else float(brentq(excess, limit, cut + 1))
        sigma = (math.sqrt((cut * mean) ** 2 + 4 * (variance + mean**2)) - cut * mean) / 2
    squares = (variance + (mean - cut * sigma) ** 2) / sigma**2
    each = mean - squares / 2 - math.log(sigma) - _LOG_ROOT_TWO_PI - float(log_ndtr(cut))
    return Lognormal(-cut * sigma, sigma, maximum=1.0), sample.size * each


def uniform(sample: Floats) -> Estimate:
    """A uniform with unbiased ends, which lie one mean gap beyond the sample.

    The ends of maximum likelihood would allow no value outside the sample.
    """
    gap = float(sample[-1] - sample[0]) / (sample.size - 1)
    low, high = max(float(sample[0]) - gap, 0.0), min(float(sample[-1]) + gap, 1.0)
    return Uniform(low, high), -sample.size * math.log(high - low)


def triangular(sample: Floats) -> Estimate:
    """The likeliest mode is one of the sample's values (Oliver 1972), so each pair of ends tries all."""
    rank = np.arange(1, sample.size + 1)

    def profile(lows: Floats, highs: Floats) -> tuple[Floats, Floats]:
        rising, falling = np.log(sample - lows[:, None]), np.log(highs[:, None] - sample[::-1])
        left = rising.cumsum(axis=1) - rank * rising
        right = (falling.cumsum(axis=1) - rank * falling)[:, ::-1]
        both = left[:, None] + right
        return both.max(axis=2) + sample.size * np.log(2 / (highs - lows[:, None])), sample[
            both.argmax(axis=2)
        ]

    return _search_ends(sample, profile, Triangular)


@cache
def _pert_peaks() -> tuple[Floats, Floats]:
    """A PERT's mean log-odds on its own range, against the place of its mode in that range."""
    from scipy.special import digamma

    peaks = np.linspace(0, 1, 1001)
    return digamma(1 + 4 * peaks) - digamma(5 - 4 * peaks), peaks


def pert(sample: Floats) -> Estimate:
    """For given ends, the likeliest mode is the one that matches the sample's mean log-odds between them."""
    from scipy.special import betaln

    def profile(lows: Floats, highs: Floats) -> tuple[Floats, Floats]:
        left = np.log(sample - lows[:, None]).sum(axis=1, keepdims=True) / sample.size
        right = np.log(highs[:, None] - sample).sum(axis=1) / sample.size
        peak, width = np.interp(left - right, *_pert_peaks()), highs - lows[:, None]
        each = 4 * (peak * left + (1 - peak) * right) - 5 * np.log(width) - betaln(1 + 4 * peak, 5 - 4 * peak)
        return sample.size * each, lows[:, None] + peak * width

    return _search_ends(sample, profile, Pert)


def _search_ends(
    sample: Floats,
    profile: Callable[[Floats, Floats], tuple[Floats, Floats]],
    family: type[Triangular] | type[Pert],
) -> Estimate:
    """Find the likeliest ends within 0 to 1, on a grid that is made finer at each step.

    `profile` gives the log-likelihood and the mode for every pair of ends. An end stays half a mean gap
    beyond the sample: one that touched it would call the outermost answer impossible to exceed.
    """
    least, most = float(sample[0]), float(sample[-1])
    span = most - least
    spans = [
        (math.log(min(span / (sample.size - 1) / 2, room)), math.log(min(3 * span, room)))
        for room in (least, 1 - most)
    ]
    for _ in range(_ZOOMS):
        margins = [start + (stop - start) * _GRID for start, stop in spans]
        lows, highs = np.maximum(least - np.exp(margins[0]), 0), np.minimum(most + np.exp(margins[1]), 1)
        likelihoods, modes = profile(lows, highs)
        best = divmod(int(likelihoods.argmax()), _GRID.size)
        spans = [
            (margin[max(place - 1, 0)], margin[min(place + 1, _GRID.size - 1)])
            for margin, place in zip(margins, best, strict=True)
        ]
    # An end at 0 or 1 comes back from the logarithm with float noise.
    low, high = float(lows[best[0]]), float(highs[best[1]])
    low, high = 0.0 if low < least * 1e-12 else low, 1.0 if 1 - high < (1 - most) * 1e-12 else high
    return family(low, min(max(float(modes[best]), low), high), high), float(likelihoods[best])


# Each family's estimator, and the number of parameters that it estimates.
ESTIMATORS: dict[str, tuple[Callable[[Floats], Estimate], int]] = {
    Beta.family: (beta, 2),
    LogitNormal.family: (logit_normal, 2),
    Lognormal.family: (lognormal, 2),
    Triangular.family: (triangular, 3),
    Pert.family: (pert, 3),
    Uniform.family: (uniform, 2),
}
# The ends of the other families follow the outermost answers, however little those weigh.
WEIGHTED_ESTIMATORS = (beta, logit_normal, lognormal)
