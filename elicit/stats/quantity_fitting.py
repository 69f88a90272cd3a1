"""Fitting a distribution to the panel's answers about a quantity, on that quantity's own range."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from elicit.distributions import Beta, Distribution, Gamma, Lognormal, Normal, Weibull
from elicit.errors import ElicitError
from elicit.stats import estimators
from elicit.stats.arrays import Floats, checked_limits, numbers
from elicit.stats.camps import find_camps
from elicit.stats.estimators import moments
from elicit.stats.fitting import Fits, judge, no_spread, ranked_fits, weighed
from elicit.stats.labels import aligned_like

_NO_SPREAD = 1e-6
# A gamma and a Weibull have no upper end, so they are candidates only if this little lies beyond the limit.
_MOST_BEYOND = 0.001


def fit_quantity(
    values: ArrayLike,
    lower: float | None = None,
    upper: float | None = None,
    weights: ArrayLike | None = None,
) -> Fits:
    """Fit distributions to the panel's answers about a quantity, by maximum likelihood.

    The candidates are the normal; the lognormal, gamma and Weibull, for what has a lower limit; and the beta,
    between two limits. The normal and the lognormal are fitted first, and then truncated at the limits.

    Parameters
    ----------
    values : array_like
        One number per expert. NaN is a missing answer.
    lower, upper : float, optional
        The quantity's limits. With no lower limit, 0 is taken as one if no answer is negative.
    weights : array_like, optional
        One per expert.

    Returns
    -------
    Fits
        The candidates in order of merit, and the distribution to draw from.

    Raises
    ------
    ElicitError
        If an answer lies outside the limits.

    References
    ----------
    Anderson and Darling (1954), for the statistic that ranks the fits. The rules are in docs/statistics.md,
    section "Fitting quantities".

    Examples
    --------
    >>> from elicit import stats
    >>> hours = stats.fit_quantity([2, 4, 5, 8, 12, 30], lower=0).spread
    >>> hours.family, hours.quantile([0.05, 0.95]).round(1).tolist()
    ('lognormal', [1.7, 28.6])
    """
    given, shares = weighed(numbers(values, "answers", 1), aligned_like(weights, values, "weights"))
    low, high = checked_limits(given, lower, upper)
    if not given.size:
        return Fits((), "There is no answer to fit.")
    if given[-1] - given[0] <= max(_NO_SPREAD * np.abs(given).max(), 1e-90):
        return no_spread(given, weights is not None)
    low = 0.0 if low == -math.inf and given[0] >= 0 else low
    mean, variance = moments(given, shares)
    sample = _unround(given, low, high)
    room = min(mean - low, high - mean)
    room = room if math.isfinite(room) else math.sqrt(variance)
    fits = [
        judge(
            distribution,
            4 - 2 * sample.size * likelihood,
            sample,
            (distribution.mean() - mean) / room,
            shares,
        )
        for distribution, likelihood in _candidates(sample, shares, low, high)
        if math.isfinite(likelihood)
    ]
    return ranked_fits(fits, _stand_in(mean, variance, low, high), given.size, find_camps(given))


def _unround(answers: Floats, low: float, high: float) -> Floats:
    """Spread sorted answers that tie, and those at a limit, over the numbers that were rounded to them."""
    distinct, starts, ties = np.unique(answers, return_index=True, return_counts=True)
    gaps = np.diff(distinct, prepend=low, append=high)
    reach = np.minimum(np.minimum(gaps[:-1], gaps[1:]), answers.std()) / 2
    lows, highs = distinct - reach, distinct + reach
    if distinct[0] == low:
        highs[0] = low + min(gaps[1] / 2, (answers.mean() - low) / 10)
    if distinct[-1] == high:
        lows[-1] = high - min(gaps[-2] / 2, (high - answers.mean()) / 10)
    places = (np.arange(answers.size) - starts.repeat(ties) + 0.5) / ties.repeat(ties)
    return np.asarray(lows.repeat(ties) + places * (highs - lows).repeat(ties))


def _candidates(
    sample: Floats, shares: Floats | None, low: float, high: float
) -> Iterator[tuple[Distribution, float]]:
    """Each family's estimate, with its mean log-likelihood. An estimate with impossible parameters is left out."""
    with suppress(ElicitError):
        mean, variance = moments(sample, shares)
        yield _truncated(Normal, mean, variance, low, high, 0)
    if low >= 0:
        with suppress(ElicitError):
            mean, variance = moments(np.log(sample), shares)
            yield _truncated(Lognormal, mean, variance, low, high, mean)
    if math.isfinite(low) and high > 1:  # with 1 as its limit it may be a probability, which must not pass 1
        for estimator in (_gamma, _weibull):
            with suppress(ElicitError, ValueError):
                distribution, likelihood = estimator(sample - low, shares, low)
                if distribution.cdf(high) >= 1 - _MOST_BEYOND:
                    yield distribution, likelihood
    if math.isfinite(high - low) and (inner := (sample - low) / (high - low))[0] > 0 and inner[-1] < 1:
        with suppress(ElicitError):
            beta, likelihood = estimators.beta(inner, shares)
            shapes = beta.parameters()
            yield (
                Beta(shapes["alpha"], shapes["beta"], low, high),
                likelihood / sample.size - math.log(high - low),
            )


def _truncated(
    family: type[Normal] | type[Lognormal],
    mean: float,
    variance: float,
    low: float,
    high: float,
    stretch: float,
) -> tuple[Distribution, float]:
    sigma = math.sqrt(variance)
    kept = float(np.diff(family(mean, sigma).cdf([low, high]))[0])
    return family(mean, sigma, low, high), -math.log(sigma * math.sqrt(2 * math.pi * math.e) * kept) - stretch


def _gamma(above: Floats, shares: Floats | None, low: float) -> tuple[Distribution, float]:
    from scipy.optimize import brentq
    from scipy.special import digamma

    mean, logs = moments(above, shares)[0], moments(np.log(above), shares)[0]
    gap = math.log(mean) - logs
    if gap < 1e-7:
        raise ValueError  # so narrow that it is a normal
    shape = brentq(lambda each: math.log(each) - digamma(each) - gap, 0.25 / gap, 2 / gap)
    scale = mean / shape
    return Gamma(shape, scale, low), (shape - 1) * logs - shape - math.lgamma(shape) - shape * math.log(scale)


def _weibull(above: Floats, shares: Floats | None, low: float) -> tuple[Distribution, float]:
    from scipy.optimize import brentq

    top = float(above.max())
    logs, weights = np.log(above / top), np.ones(above.size) if shares is None else shares
    mean = moments(logs, shares)[0]

    def miss(shape: float) -> float:
        return moments(logs, weights * np.exp(shape * logs))[0] - 1 / shape - mean

    shape = brentq(miss, 0.01, 1e4)
    relative = math.log(moments(np.exp(shape * logs), shares)[0]) / shape  # the logarithm of scale / top
    scale = top * math.exp(relative)
    return Weibull(shape, scale, low), math.log(shape / scale) + (shape - 1) * (mean - relative) - 1


def _stand_in(mean: float, variance: float, low: float, high: float) -> Distribution:
    """A distribution with the answers' mean and variance."""
    if math.isfinite(high - low):
        share = (mean - low) / (high - low)
        size = max(share * (1 - share) * (high - low) ** 2 / variance - 1, 0.01)
        return Beta(share * size, (1 - share) * size, low, high)
    if math.isfinite(low):
        return Gamma((mean - low) ** 2 / variance, variance / (mean - low), low)
    return Normal(mean, math.sqrt(variance), low, high)
