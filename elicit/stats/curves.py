"""Each expert's distribution for one question, as a curve through the points that the expert stated."""

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from elicit.stats.arrays import Floats
from elicit.stats.quantity_flags import on_log_scale

# On a logarithmic scale no value exceeds the expert's highest number by more than this factor. Without such a limit,
# one real answer has a mean of 43,000 times its own highest number.
FARTHEST = 20
_OVERSHOOT = 0.1  # of the panel's range, in the classical model
_REACH = 8.5  # the normal score beyond which nothing is left
_NODES, _SHARES = np.polynomial.legendre.leggauss(32)


class Scale(IntEnum):
    PLAIN = 0
    LOGARITHM = 1
    LOG_ODDS = 2


@dataclass(frozen=True, eq=False)
class Curves:
    """Quantile functions that are straight between their points, each on its own scale.

    `values` and `places` have a row for each expert, and the other arrays one number. With `on_scores` the places are
    normal scores, and a curve goes straight on beyond its points. Otherwise they are levels, from 0 to 1. A value
    beyond `low` or `high` is set to that limit.
    """

    values: Floats
    places: Floats
    scales: NDArray[np.int_]
    low: Floats
    high: Floats
    on_scores: bool

    def _scaled(self, values: Floats, *, back: bool = False) -> Floats:
        from scipy.special import expit, logit

        changes = {
            Scale.LOGARITHM: np.exp if back else lambda each: np.log(np.maximum(each, 0)),
            Scale.LOG_ODDS: expit if back else lambda each: logit(np.clip(each, 0, 1)),
        }
        found = np.array(np.broadcast_to(values, (len(self.values), values.shape[-1])))
        with np.errstate(divide="ignore", over="ignore"):
            for scale, rows in self._rows_by_scale.items():
                found[rows] = changes[scale](found[rows])
        return found

    @cached_property
    def _rows_by_scale(self) -> dict[Scale, NDArray[np.bool_]]:
        found = {scale: self.scales == scale for scale in (Scale.LOGARITHM, Scale.LOG_ODDS)}
        return {scale: rows for scale, rows in found.items() if rows.any()}

    @cached_property
    def _heights(self) -> Floats:
        return self._scaled(self.values)

    def _pieces(self, points: Floats, given: Floats) -> NDArray[np.intp]:
        """Where the piece that holds each of `given` begins, in the flattened `points`."""
        experts, size = points.shape
        first = np.zeros((experts, given.shape[-1]), dtype=np.intp) + np.arange(experts)[:, None] * size
        for inner in points.T[1:-1]:
            first += given >= inner[:, None]
        return np.asarray(first)

    def _at(self, places: Floats) -> Floats:
        first = self._pieces(self.places, places)
        start, length = self.places.take(first), self.places.take(first + 1) - self.places.take(first)
        along = (places - start) / np.where(length > 0, length, 1)
        bottom, rise = self._heights.take(first), self._heights.take(first + 1) - self._heights.take(first)
        found = self._scaled(bottom + along * rise, back=True)
        # A stated number comes back exactly as it was given.
        found = np.where(along == 1, self.values.take(first + 1), found)
        found = np.where((along == 0) | (rise == 0), self.values.take(first), found)
        return np.asarray(np.clip(found, self.low[:, None], self.high[:, None]))

    def _places_of(self, values: Floats) -> Floats:
        first = self._pieces(self.values, values)
        bottom, rise = self._heights.take(first), self._heights.take(first + 1) - self._heights.take(first)
        start, length = self.places.take(first), self.places.take(first + 1) - self.places.take(first)
        with np.errstate(all="ignore"):
            places = start + (self._scaled(values) - bottom) / rise * length
        at_a_step = np.where(values >= self.values.take(first), np.inf, -np.inf)
        return np.where((rise > 0) & ~np.isnan(places), places, at_a_step)

    def quantiles(self, levels: Floats) -> Floats:
        """Experts by levels. Each level lies between 0 and 1."""
        from scipy.special import ndtri

        return self._at(ndtri(levels) if self.on_scores else levels)

    def cdf(self, values: Floats) -> Floats:
        """Experts by values: the probability of each value or less."""
        from scipy.special import ndtr

        places = self._places_of(values)
        levels = ndtr(places) if self.on_scores else np.clip(places, 0, 1)
        return np.where(values < self.low[:, None], 0, np.where(values >= self.high[:, None], 1, levels))

    @cached_property
    def medians(self) -> Floats:
        return self.quantiles(np.array([0.5]))[:, 0]

    @cached_property
    def _parts_of_the_mean(self) -> tuple[Floats, Floats]:
        """Places, and what each adds to the mean: Gauss's rule on each smooth piece of a curve."""
        ends = np.tile([-_REACH, _REACH] if self.on_scores else [0.0, 1.0], (len(self.values), 1))
        limits = np.clip(self._places_of(np.stack([self.low, self.high], axis=1)), *ends[0])
        corners = np.sort(np.hstack([ends, limits, self.places]))
        half = np.diff(corners)[..., None] / 2
        places = (corners[:, :-1, None] + half * (_NODES + 1)).reshape(len(corners), -1)
        shares = (half * _SHARES).reshape(places.shape) * (np.exp(-(places**2) / 2) if self.on_scores else 1)
        return places, self._at(places) * shares / shares.sum(axis=1, keepdims=True)

    @cached_property
    def means(self) -> Floats:
        means = self._parts_of_the_mean[1].sum(axis=1)
        return np.where(self.values[:, 0] == self.values[:, -1], self.values[:, 0], means)

    @cached_property
    def unstated(self) -> Floats:
        """How much of each mean comes from above the expert's highest point."""
        places, parts = self._parts_of_the_mean
        return np.asarray(parts.sum(axis=1, where=places > self.places[:, -1:]))


def stated_curves(
    levels: Floats,
    values: Floats,
    limits: tuple[float, float],
    *,
    logarithmic: bool = False,
    probabilities: bool = False,
    panel: Floats | None = None,
) -> Curves:
    """The distribution behind each row of quantiles. Three symmetric points give a normal, or a lognormal.

    The scale of a quantity follows all the numbers of the `panel`, which by default are the `values`.
    """
    from scipy.special import ndtri

    size = len(values)
    if probabilities and not logarithmic:
        scales = np.where((values[:, 0] > 0) & (values[:, -1] < 1), Scale.LOG_ODDS, Scale.PLAIN)
    else:
        wide = on_log_scale(values if panel is None else panel, logarithmic)
        scales = np.full(size, Scale.LOGARITHM if wide else Scale.PLAIN)
    high = np.minimum(limits[1], np.where(scales == Scale.LOGARITHM, FARTHEST * values[:, -1], math.inf))
    return Curves(values, np.tile(ndtri(levels), (size, 1)), scales, np.full(size, limits[0]), high, True)


def classical_curves(
    levels: Floats, values: Floats, limits: tuple[float, float], *, logarithmic: bool
) -> Curves:
    """As in `pool_quantiles`: even between the quantiles, with tails that end just beyond the whole panel's range."""
    size, ends = len(values), np.array([values.min(), values.max()])
    if logarithmic:
        ends = ends * (ends[1] / ends[0]) ** np.array([-_OVERSHOOT, _OVERSHOOT])
    else:
        ends = ends + (ends[1] - ends[0]) * np.array([-_OVERSHOOT, _OVERSHOOT])
    corners = np.pad(values, ((0, 0), (1, 1)), constant_values=tuple(ends))
    return even_curves(np.tile([0, *levels, 1], (size, 1)), corners, limits, logarithmic=logarithmic)


def even_curves(
    levels: Floats,
    values: Floats,
    limits: tuple[float, float] = (-math.inf, math.inf),
    *,
    logarithmic: bool = False,
) -> Curves:
    """Distributions that are even between their points. Each row of `levels` runs from 0 to 1."""
    size = len(values)
    scales = np.full(size, Scale.LOGARITHM if logarithmic else Scale.PLAIN)
    return Curves(values, levels, scales, np.full(size, limits[0]), np.full(size, limits[1]), False)


def single_numbers(numbers: Floats) -> Curves:
    """Distributions that each have one value."""
    return even_curves(np.tile([0.0, 1.0], (len(numbers), 1)), np.tile(numbers[:, None], 2))
