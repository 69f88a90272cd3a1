"""A question's pool: the mixture of the experts' distributions, with their weights."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from elicit.distributions import Constant, Distribution, Percentiles
from elicit.stats.arrays import Floats
from elicit.stats.curves import Curves

_KNOTS, _FEWEST_KNOTS = 400, 21  # for the whole panel, and for one expert
_NEAR, _FAR = 5.0, 7.0  # normal scores
# Where the pool has a gap at a level, the quantile is the middle of the gap, as for an ordinary median.
_EITHER_SIDE = np.array([-1e-9, 1e-9])
_HALVINGS, _HALVINGS_OF_MANY = 10, 4
_ROWS_AT_ONCE = 250

# A table of percentiles always holds these, and as many of the others as its shape needs.
_ALWAYS = np.array([0.0001, 1, 5, 10, 25, 50, 75, 90, 95, 99, 99.9999])
_LOWER_HALF = np.concatenate(
    [np.outer([1e-4, 1e-3], range(1, 10)).ravel(), np.arange(2, 200) / 200, np.arange(20, 1000) / 20]
)
_PERCENTS = np.unique(np.concatenate([_LOWER_HALF, [50], 100 - _LOWER_HALF]).round(4))
_MISS = 0.005  # of a value, or of its distance from the middle plus the pool's width
_SMALL = 1e-3  # of the pool's width: nearer to 0 than this, a value's digits do not matter


@dataclass(frozen=True, eq=False)
class Pools:
    """The mixtures of some experts' distributions, under any weights."""

    curves: Curves

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """Rising values that cover every expert's distribution, and each expert's level at them."""
        from scipy.special import ndtr

        curves = self.curves
        different = len(np.unique(np.hstack([curves.values, curves.places]), axis=0))
        scores = [-_FAR, *np.linspace(-_NEAR, _NEAR, max(_KNOTS // different, _FEWEST_KNOTS)), _FAR]
        own = np.unique(curves.quantiles(ndtr(scores)))
        # Equal quantiles and limits hold weight of their own, so the table has the level on both sides of them.
        tied = curves.values[:, 1:][np.diff(curves.values) == 0]
        steps = np.concatenate([tied, curves.low, curves.high, own[:1]])
        steps = steps[np.isfinite(steps)]
        values = np.unique(np.concatenate([own, curves.values.ravel(), steps, np.nextafter(steps, -np.inf)]))
        return values, curves.cdf(values)

    def quantiles(self, levels: Floats, weights: Floats) -> Floats:
        """The quantiles of one pool for each row of `weights`. They are NaN where no expert has any weight."""
        found = np.full((len(weights), levels.size), np.nan)
        live = np.flatnonzero(weights.sum(axis=1) > 0)
        halvings = _HALVINGS if live.size <= _ROWS_AT_ONCE else _HALVINGS_OF_MANY
        wanted = (levels[:, None] + np.minimum(levels, 1 - levels)[:, None] * _EITHER_SIDE).ravel()
        for rows in np.split(live, range(_ROWS_AT_ONCE, live.size, _ROWS_AT_ONCE)) if live.size else ():
            shares = weights[rows] / weights[rows].sum(axis=1, keepdims=True)
            found[rows] = self._search(wanted, shares, halvings).reshape(len(rows), -1, 2).mean(axis=2)
        own = self.curves.quantiles(levels)
        return np.asarray(np.clip(found, own.min(axis=0), own.max(axis=0)))

    def _search(self, wanted: Floats, shares: Floats, halvings: int) -> Floats:
        values, levels = self._table
        mixed = shares @ levels
        after = np.clip((mixed[:, None] < wanted[:, None]).sum(axis=2), 1, values.size - 1)
        low, high = values[after - 1], values[after]
        below, above = (np.take_along_axis(mixed, each, axis=1) for each in (after - 1, after))
        for _ in range(halvings):
            middle = (low + high) / 2
            level = np.einsum(
                "re,erl->rl", shares, self.curves.cdf(middle.ravel()).reshape(-1, *middle.shape)
            )
            short = level < wanted
            low, below = np.where(short, middle, low), np.where(short, level, below)
            high, above = np.where(short, high, middle), np.where(short, above, level)
        along = np.clip((wanted - below) / np.where(above > below, above - below, 1), 0, 1)
        return np.asarray(np.where(np.nextafter(low, np.inf) >= high, high, low + along * (high - low)))

    def distribution(self, weights: Floats) -> Distribution:
        """One pool as a table of percentiles. These stand at round levels, and so do not list the stated numbers."""
        from scipy.special import ndtri

        shares, scores = weights / weights.sum(), ndtri(_PERCENTS / 100)
        always = np.searchsorted(_PERCENTS, _ALWAYS)
        values, levels = self._table
        reached = np.maximum.accumulate(ndtri(np.clip(shares @ levels, 1e-12, 1 - 1e-12)))
        # The table is close enough to show which percentiles are needed. Only those are then searched for.
        found = np.interp(scores, reached, values)
        found[np.abs(found) < 1e-300] = 0
        if found[-1] - found[0] <= 1e-12 * abs(found[0]):
            return Constant(float(self.quantiles(np.array([0.5]), shares[None])[0, 0]))
        middle, width = found[found.size // 2], float(np.ptp(found[always[2:-2]]) or np.ptp(found))
        allowed = _MISS * np.minimum(np.abs(found) + _SMALL * width, np.abs(found - middle) + width)
        if found[0] >= 0 and found[-1] <= 1:  # the complement of a probability counts as much as itself
            allowed = np.minimum(allowed, _MISS * (1 - found + _SMALL * width))
        kept = _needed(scores, found, always, allowed)
        digits = min(5 + max(0, math.ceil(math.log10(max(abs(middle) / width, 1)))), 15)
        exact = np.maximum.accumulate(self.quantiles(_PERCENTS[kept] / 100, shares[None])[0])
        rounded = np.array([float(f"{each:.{digits}g}") for each in exact])
        rounded = np.clip(rounded, self.curves.low.min(), self.curves.high.max())
        return Percentiles(tuple(_PERCENTS[kept].tolist()), tuple(rounded.tolist()))


def _needed(scores: Floats, values: Floats, kept: np.ndarray, allowed: Floats) -> np.ndarray:
    """Add the worst point between each two that are kept, until the line through them is close to all the others."""
    heights = np.log(values) if values[0] > 0 else values
    while True:
        line = np.interp(scores, scores[kept], heights[kept])
        misses = np.abs((np.exp(line) if values[0] > 0 else line) - values) / allowed
        misses[kept] = 0
        worst = np.repeat(np.maximum.reduceat(misses, kept), np.diff(kept, append=scores.size))
        if not (added := np.flatnonzero((misses > 1) & (misses == worst))).size:
            return kept
        kept = np.union1d(kept, added)
