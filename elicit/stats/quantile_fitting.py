"""Fitting a distribution to stated quantiles, and showing what the fit does to each of them."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from elicit import frames
from elicit.distributions import Beta, Constant, Distribution, Gamma, LogitNormal, Lognormal, Normal, Weibull
from elicit.errors import ElicitError
from elicit.frames import DataFrame
from elicit.stats.arrays import Floats, checked_levels, checked_limits, numbers
from elicit.stats.fitting import family_name
from elicit.stats.linear_pool import check_quantiles

# A quantile is missed when its fit lies further off than this share of the stated range, or this factor.
SHIFT_LIMIT = 0.15
FACTOR_LIMIT = 2.0
# Keeps the search where the distributions' own arithmetic is sound.
_REACH = 30.0


@dataclass(frozen=True)
class Misfit:
    """One stated quantile beside the fitted one.

    Attributes
    ----------
    level, stated, fitted
        The level, the stated quantile, and the fit's quantile at that level.
    fitted_level
        The level that the fit gives to the stated value.
    shift
        Fitted minus stated, as a share of the stated range.
    factor
        Fitted divided by stated, each measured from the limit (as odds, between two limits). It is None without a
        limit. It shows a miss close to a limit, which `shift` hides.
    """

    level: float
    stated: float
    fitted: float
    fitted_level: float
    shift: float
    factor: float | None

    @property
    def missed(self) -> bool:
        """Whether the fit is off by more than 15 % of the stated range, or by more than a factor of 2."""
        off = self.factor is not None and not 1 / FACTOR_LIMIT <= self.factor <= FACTOR_LIMIT
        return off or abs(self.shift) > SHIFT_LIMIT


@dataclass(frozen=True)
class QuantileFit:
    """One distribution, fitted to quantiles. It is acceptable if it misses none of them.

    Attributes
    ----------
    distribution
        The fitted distribution.
    squared_error
        The sum of (fitted level - stated level)^2.
    misfits
        What the fit does to each quantile.
    """

    distribution: Distribution
    squared_error: float
    misfits: tuple[Misfit, ...]

    @property
    def acceptable(self) -> bool:
        """Whether the fit misses none of the quantiles."""
        return not any(misfit.missed for misfit in self.misfits)

    def to_frame(self) -> DataFrame:
        """A row for each stated quantile, with its misfit."""
        return frames.records_frame(Misfit, self.misfits, "missed")


@dataclass(frozen=True)
class QuantileFits:
    """All the distributions that were fitted to quantiles.

    Attributes
    ----------
    ranked
        The acceptable fits and then the others, each group by squared error.
    explanation
        The result in words.
    """

    ranked: tuple[QuantileFit, ...]
    explanation: str

    @property
    def best(self) -> QuantileFit | None:
        """The closest acceptable fit. None when nothing fits."""
        return next((fit for fit in self.ranked if fit.acceptable), None)

    def to_frame(self) -> DataFrame:
        """A row for each fit, best first, labelled by its family."""
        families = frames.make_index((fit.distribution.family for fit in self.ranked), "family")
        return frames.records_frame(QuantileFit, self.ranked, "acceptable", index=families).drop(
            columns="misfits"
        )


def fit_quantiles(
    levels: ArrayLike, values: ArrayLike, lower: float | None = None, upper: float | None = None
) -> QuantileFits:
    """Fit distributions to stated quantiles, by least squares on the levels.

    The candidates are the normal; the lognormal, for what cannot be negative; the gamma and the
    Weibull, for what has a lower limit and no upper one; the beta, between two limits;
    and the logit-normal, for a probability. The first two are truncated at the limits.

    Parameters
    ----------
    levels : array_like
        The levels of the quantiles, rising and between 0 and 1, such as 0.05, 0.5 and 0.95.
    values : array_like
        The stated quantiles, one for each level.
    lower, upper : float, optional
        The limits of the quantity. For a probability they are 0 and 1.

    Returns
    -------
    QuantileFits
        The candidates in order of merit, with what each does to every quantile.

    Raises
    ------
    ElicitError
        If the quantiles are incomplete, out of order or outside the limits.

    References
    ----------
    Oakley and O'Hagan, SHELF, for the criterion. The rule for a missed quantile is in docs/statistics.md,
    section "Fitting quantiles".

    Examples
    --------
    >>> from elicit import stats
    >>> fits = stats.fit_quantiles([0.05, 0.5, 0.95], [1e-6, 1e-5, 1e-4], lower=0, upper=1)
    >>> fits.best.distribution.family
    'lognormal'
    """
    return _fit(levels, values, lower, upper, _thorough_search)


def fit_quantiles_quickly(levels: ArrayLike, values: ArrayLike, lower: float, upper: float) -> QuantileFits:
    """As `fit_quantiles`, but with a shorter search. That is enough to describe a pool."""
    return _fit(levels, values, lower, upper, _quick_search)


def _fit(
    levels: ArrayLike, values: ArrayLike, lower: float | None, upper: float | None, search: "_Search"
) -> QuantileFits:
    wanted, stated = checked_levels(levels), numbers(values, "quantiles", 1)
    check_quantiles(wanted, stated)
    low, high = checked_limits(stated, lower, upper)
    if np.isnan(stated).all():
        return QuantileFits((), "There is no answer to fit.")
    if stated.size == 1:
        return QuantileFits((), "One quantile says nothing of the spread, so nothing can be fitted.")
    if stated[-1] - stated[0] <= max(1e-12 * abs(stated[0]), 1e-100):
        pairs = zip(wanted.tolist(), stated.tolist(), strict=True)
        exact = tuple(Misfit(level, value, value, level, 0.0, None) for level, value in pairs)
        constant = QuantileFit(Constant(float(stated[0])), 0.0, exact)
        return QuantileFits((constant,), "All the quantiles are the same, so there is no spread to fit.")

    # The search passes through distributions whose tails overflow. Only finite results are kept.
    with np.errstate(all="ignore"):
        found = [
            _closest(starts, wanted, stated, search) for starts in _candidates(wanted, stated, low, high)
        ]
        fits = [_judge(fitted, wanted, stated, low, high) for fitted in found if fitted is not None]
    fits = [fit for fit in fits if all(math.isfinite(misfit.fitted) for misfit in fit.misfits)]
    ranked = tuple(sorted(fits, key=lambda fit: (not fit.acceptable, fit.squared_error)))
    return QuantileFits(ranked, _explain(ranked))


def _explain(ranked: tuple[QuantileFit, ...]) -> str:
    if not ranked:
        return "No distribution fits these quantiles."
    name = family_name(ranked[0].distribution)
    if ranked[0].acceptable:
        return f"A {name} distribution fits best, and is close to every quantile."
    misses = ", and ".join(
        f"the {misfit.level * 100:g} % quantile at {misfit.fitted:.3g} where {misfit.stated:g} was stated"
        for misfit in ranked[0].misfits
        if misfit.missed
    )
    return f"No distribution fits every quantile. The closest, a {name}, puts {misses}."


# Builds a distribution from two free numbers, such that (0, 0) is a first guess and 1 is a large step.
_Start = Callable[[float, float], Distribution]
_Errors = Callable[[Floats, _Start], Floats]
_Optima = Iterator[
    tuple[_Start, Floats, float]
]  # a start, its best two numbers, and half their squared error
_Search = Callable[[list[_Start], _Errors], _Optima]


def _candidates(levels: Floats, values: Floats, low: float, high: float) -> Iterator[list[_Start]]:
    """Each family's starting points. A poor fit has several optima, each near two of the quantiles."""
    from scipy.special import expit, logit, ndtri

    def lines(scaled: Floats) -> list[tuple[float, float]]:
        """The mu and sigma of the normals through pairs of quantiles."""
        scores, usable = ndtri(levels), np.flatnonzero(np.isfinite(scaled))
        picks = (
            usable[np.unique(np.linspace(0, usable.size - 1, 5).round().astype(int))] if usable.size else []
        )
        found = []
        for first, second in combinations(picks, 2):
            if (sigma := float((scaled[second] - scaled[first]) / (scores[second] - scores[first]))) > 0:
                found.append((float(scaled[first] - sigma * scores[first]), sigma))
        return found or [(float(scaled[usable[0]]) if usable.size else 0.0, 1.0)]

    def bell(build: _Start, mu: float, sigma: float) -> _Start:
        return lambda move, widen: build(mu + sigma * move, sigma * math.exp(widen))

    def beta(mu: float, sigma: float) -> _Start:
        # The log-odds of a beta have a variance of about 1 / alpha + 1 / beta.
        first, second = (1 / (float(expit(side * mu)) * sigma**2 + 1e-300) for side in (-1, 1))
        return lambda up, down: Beta(first * math.exp(up), second * math.exp(down), low, high)

    yield [bell(lambda mu, sigma: Normal(mu, sigma, low, high), *line) for line in lines(values)]
    if low >= 0 or (low == -math.inf and values[0] > 0):
        floor = max(low, 0.0)
        yield [
            bell(lambda mu, sigma: Lognormal(mu, sigma, floor, high), *line) for line in lines(np.log(values))
        ]
    start = 0.0 if low == -math.inf and values[0] > 0 else low
    if math.isfinite(start) and high == math.inf:
        mu, sigma = max(lines(np.log(values - start)), key=lambda line: line[1])
        yield [lambda up, out: Gamma(shape := math.exp(up) / sigma**2, math.exp(mu + out) / shape, start)]
        yield [lambda up, out: Weibull(math.exp(up) / sigma, math.exp(mu + out), start)]
    if math.isfinite(high - low):
        yield [beta(*line) for line in lines(logit((values - low) / (high - low)))]
    if (low, high) == (0, 1):
        yield [bell(LogitNormal, *line) for line in lines(logit(values))]


def _thorough_search(starts: list[_Start], errors: _Errors) -> _Optima:
    from scipy.optimize import least_squares

    for start in starts:
        result = least_squares(
            errors, np.zeros(2), bounds=(-_REACH, _REACH), args=(start,), ftol=1e-12, gtol=1e-12, max_nfev=100
        )
        yield start, result.x, result.cost


def _quick_search(starts: list[_Start], errors: _Errors) -> _Optima:
    """Only from the start that is closest already."""
    from scipy.optimize import leastsq

    start = min(starts, key=lambda each: math.hypot(*errors(np.zeros(2), each)))

    def shifted(point: Floats) -> Floats:
        """MINPACK sizes its steps by the point itself, so the search starts at 1 and not at 0."""
        return errors(point - 1, start)

    point, _, found, *_ = leastsq(shifted, np.ones(2), full_output=True, ftol=1e-5, maxfev=90, factor=0.5)
    yield start, point - 1, float(found["fvec"] @ found["fvec"]) / 2


def _closest(starts: list[_Start], levels: Floats, values: Floats, search: _Search) -> Distribution | None:
    beyond = np.ones(levels.size)  # what the family cannot hold: worse than any real miss

    def errors(point: Floats, start: _Start) -> Floats:
        first, second = point.tolist()
        if not (abs(first) <= _REACH and abs(second) <= _REACH):
            return beyond.copy()
        try:
            return np.fmin(start(first, second).cdf(values) - levels, beyond)
        except ElicitError:
            return beyond.copy()

    best, least = None, levels.size / 2
    for start, point, cost in search(starts, errors):
        if cost < least:
            best, least = start(*point.tolist()), cost
        if least < 1e-20:
            break
    return best


def _judge(
    distribution: Distribution, levels: Floats, stated: Floats, low: float, high: float
) -> QuantileFit:
    fitted, reached = distribution.quantile(levels), distribution.cdf(stated)
    shifts = (fitted - stated) / (stated[-1] - stated[0])
    # With no limit, the distance of a quantity stated as positive is still taken from 0.
    floor = 0.0 if low == -math.inf and stated[0] > 0 else low
    factors = (
        np.ones(stated.size) if math.isfinite(floor) or math.isfinite(high) else np.full(stated.size, np.nan)
    )
    if math.isfinite(floor):
        factors *= (fitted - floor) / (stated - floor)
    if math.isfinite(high):
        factors *= (high - stated) / np.maximum(high - fitted, math.ulp(high))
    factors[(stated == floor) | (stated == high)] = np.nan
    misfits = tuple(
        Misfit(level, value, fit, fit_level, shift, factor if math.isfinite(factor) else None)
        for level, value, fit, fit_level, shift, factor in np.column_stack(
            [levels, stated, fitted, reached, shifts, factors]
        ).tolist()
    )
    return QuantileFit(distribution, float(((reached - levels) ** 2).sum()), misfits)
