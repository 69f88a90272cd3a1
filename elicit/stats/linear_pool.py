"""The linear opinion pool (Stone 1961): the weighted mean of the experts' distribution functions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from elicit import frames
from elicit.distributions import Distribution
from elicit.errors import Code, ElicitError
from elicit.frames import Series
from elicit.stats.arrays import Floats, checked_levels, checked_limits, checked_weights, not_negative, numbers
from elicit.stats.labels import aligned, aligned_like, experts_of

# Summed weights miss a level by float noise. Within this it counts as met, so a shared quantile stays exact.
_NOISE = 1e-15


@dataclass(frozen=True)
class Mixture(Distribution):
    """A weighted mixture of distributions. A model file has no such family, so its text cannot be read back.

    Attributes
    ----------
    components, weights
        The distributions that have a weight above 0, and those weights, which sum to 1.
    """

    family = "mixture"
    components: tuple[Distribution, ...]
    weights: tuple[float, ...]

    def mean(self) -> float:
        return float(np.dot(self.weights, [part.mean() for part in self.components]))

    def support(self) -> tuple[float, float]:
        lows, highs = zip(*(part.support() for part in self.components), strict=True)
        return min(lows), max(highs)

    def cdf(self, values: ArrayLike) -> Floats:
        levels = [part.cdf(values) for part in self.components]
        return np.asarray(np.average(levels, axis=0, weights=self.weights), dtype=np.float64)

    def quantile(self, levels: ArrayLike) -> Floats:
        """The value at each level.

        The search halves the list of all floats, so a rare event's tail is as exact as the middle.
        """
        wanted = np.atleast_1d(np.asarray(levels, dtype=np.float64))
        ends = np.array([part.quantile(wanted) for part in self.components])
        low, high = (_mirror(end.view(np.int64)) for end in (ends.min(axis=0), ends.max(axis=0)))
        low = np.where(wanted == 1, high, low)
        while (low < high).any():
            middle = (low >> 1) + (high >> 1) + (low & high & 1)
            short = (self.cdf(_mirror(middle).view(np.float64)) < wanted) & (low < high)
            low, high = np.where(short, middle + 1, low), np.where(short, high, middle)
        return _mirror(high).view(np.float64).reshape(np.shape(levels))

    def draw(self, generator: np.random.Generator, size: int) -> Floats:
        counts = generator.multinomial(size, self.weights).tolist()
        draws = [part.draw(generator, count) for part, count in zip(self.components, counts, strict=True)]
        return generator.permutation(np.concatenate(draws))

    def parameters(self) -> dict[str, float]:
        return {}

    def __str__(self) -> str:
        parts = zip(self.weights, self.components, strict=True)
        return " + ".join(f"{weight:.4g} x {part}" for weight, part in parts)


def _mirror(bits: NDArray[np.int64]) -> NDArray[np.int64]:
    """Turns a float's bits into an integer that sorts as the float does, and back."""
    return np.where(bits < 0, bits ^ np.iinfo(np.int64).max, bits)


def linear_pool(distributions: Sequence[Distribution] | Series, weights: ArrayLike | None = None) -> Mixture:
    """Mix the experts' distributions into one.

    Parameters
    ----------
    distributions : sequence of Distribution
        One distribution per expert, such as those that `fit_quantiles` gives.
    weights : array_like, optional
        One weight per expert, 0 or more. By default they are equal.

    Returns
    -------
    Mixture
        The weighted mean of the distribution functions.

    Raises
    ------
    ElicitError
        If the weights do not match the experts, or none is above 0.

    References
    ----------
    Stone (1961).

    Examples
    --------
    >>> from elicit import stats
    >>> stated = [[8, 10, 12], [16, 20, 24]]
    >>> fitted = [stats.fit_quantiles([0.05, 0.5, 0.95], each).best.distribution for each in stated]
    >>> round(stats.linear_pool(fitted, weights=[3, 1]).mean(), 1)
    12.5
    """
    given = list(distributions)
    shares = checked_weights(aligned_like(weights, distributions, "weights"), len(given))
    if not shares.any():
        raise ElicitError(
            "There is nothing to pool. Give at least one distribution with a weight above 0.",
            code=Code.TOO_FEW,
        )
    kept = np.flatnonzero(shares).tolist()
    return Mixture(tuple(given[index] for index in kept), tuple((shares[kept] / shares.sum()).tolist()))


def pool_quantiles(
    levels: ArrayLike,
    values: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    lower: float | None = None,
    upper: float | None = None,
    logarithmic: bool = False,
) -> Floats:
    """Pool the experts' quantiles for one question, by mixing their distributions.

    Each expert's distribution is uniform between the stated quantiles. Tied quantiles are a point mass.

    Parameters
    ----------
    levels : array_like
        The levels of the quantiles, rising and between 0 and 1, such as 0.05, 0.5 and 0.95.
    values : array_like
        One row of quantiles per expert. A row of NaN is a missing answer.
    weights : array_like, optional
        One weight per expert, by default equal. Several rows of weights give one pool each.
    lower, upper : float, optional
        Where the tails end. By default they end beyond the panel's range, by 10 % of that range.
    logarithmic : bool, default False
        Whether the distributions are uniform on a logarithmic scale.

    Returns
    -------
    ndarray
        The pool's quantiles at `levels`. They are NaN if nobody with a weight above 0 answered.

    Raises
    ------
    ElicitError
        If an answer is incomplete, out of order or outside the limits.

    References
    ----------
    Cooke (1991), Experts in Uncertainty.

    Examples
    --------
    >>> from elicit import stats
    >>> stats.pool_quantiles([0.05, 0.5, 0.95], [[1, 4, 9], [6, 8, 12]]).round(1).tolist()
    [1.3, 6.9, 11.7]
    """
    weights = aligned(weights, experts_of(values), "weights", axis=int(frames.is_frame(weights)))
    wanted = checked_levels(levels)
    given = numbers(values, "quantiles", 2)
    check_quantiles(wanted, given)
    low, high = checked_limits(given, lower, upper)
    several = weights is not None and np.ndim(weights) == 2
    shares = not_negative(np.asarray(weights)) if several else checked_weights(weights, len(given))[None]
    checked_weights(shares[0], len(given))
    if np.isnan(given).all():
        return np.full((len(shares), wanted.size) if several else wanted.size, np.nan)
    least, most = np.nanmin(given), np.nanmax(given)
    if logarithmic:
        if least <= 0:
            raise ElicitError(
                f"A logarithmic scale cannot take the value {least:g}. Give quantiles above 0.",
                code=Code.OUT_OF_RANGE,
            )
        given, low, high = np.log(given), np.log(low) if low > 0 else -np.inf, np.log(high)
    margin = 0.1 * (np.nanmax(given) - np.nanmin(given))
    low = low if np.isfinite(low) else np.nanmin(given) - margin
    high = high if np.isfinite(high) else np.nanmax(given) + margin
    pooled = mixed_quantiles(wanted, given, low, high, shares)[slice(None) if several else 0]
    return np.asarray(np.clip(np.exp(pooled) if logarithmic else pooled, least, most))


def check_quantiles(levels: Floats, values: Floats) -> None:
    """Each answer, along the last axis, must be whole and in order, or else missing as a whole."""
    if values.shape[-1] != levels.size:
        raise ElicitError(
            f"There are {levels.size} levels, but {values.shape[-1]} quantiles in an answer. Give one per level.",
            code=Code.WRONG_TYPE,
        )
    missing = np.isnan(values)
    for fault, code, wrong in (
        ("incomplete", Code.MISSING, missing.any(axis=-1) & ~missing.all(axis=-1)),
        ("out of order", Code.CONFLICT, (np.diff(values) < 0).any(axis=-1)),
    ):
        if wrong.any():
            indices = zip(("expert", "question"), np.argwhere(wrong)[0], strict=False)
            place = ", ".join(f"{name} {index + 1}" for name, index in indices)
            raise ElicitError(
                f"The quantiles{f' of {place}' if place else ''} are {fault}. "
                "Give all of them, from lowest to highest, or none.",
                code=code,
            )


def mixed_quantiles(levels: Floats, values: Floats, low: float, high: float, weights: Floats) -> Floats:
    """Pool experts x quantiles exactly, once for each row of `weights`, with tails to `low` and `high`."""
    answered = ~np.isnan(values[:, 0])
    pooled = np.full((len(weights), levels.size), np.nan)
    weights = weights[:, answered]
    live = weights.sum(axis=1) > 0
    if not live.any():
        return pooled
    corners = np.pad(values[answered], ((0, 0), (1, 1)), constant_values=(low, high))
    heights = np.concatenate([[0], levels, [1]])
    knots = np.unique(corners)
    curves = np.array([_both_sides(knots, row, heights) for row in corners])
    mixed = (weights[live] / weights[live].sum(axis=1, keepdims=True)) @ curves
    places, pools = knots.repeat(2), np.arange(len(mixed))
    for column, level in enumerate(levels):
        after = (mixed >= level).argmax(axis=1)
        short, excess = level - mixed[pools, after - 1], mixed[pools, after] - level
        start, stop = places[after - 1], places[after]
        between = start + short / (short + excess) * (stop - start)
        nearest = np.where(short < excess, start, stop)
        pooled[live, column] = np.where(np.minimum(short, excess) <= _NOISE, nearest, between)
    return pooled


def _both_sides(knots: Floats, corners: Floats, heights: Floats) -> Floats:
    """One expert's distribution function just before and at each knot. The two differ at a tie."""
    after = np.stack([corners.searchsorted(knots, "left"), corners.searchsorted(knots, "right")], axis=1)
    start, stop = np.maximum(after - 1, 0), np.minimum(after, corners.size - 1)
    width = corners[stop] - corners[start]
    along = (knots[:, None] - corners[start]) / np.where(width > 0, width, 1)
    return np.ravel(heights[start] + along * (heights[stop] - heights[start]))
