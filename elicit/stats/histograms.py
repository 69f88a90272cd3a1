"""The distributions of experts who put chips into the same bins."""

from dataclasses import dataclass

import numpy as np

from elicit.stats.arrays import Floats
from elicit.stats.curves import Curves, even_curves

_STEPS = np.linspace(0, 1, 201)
_ASIDE = 1e-12  # of a level: this far to either side of it, a gap's two ends are found


@dataclass(frozen=True, eq=False)
class _Histograms(Curves):
    def quantiles(self, levels: Floats) -> Floats:
        """At a gap of empty bins, the quantile is the middle of the gap, as for an ordinary median."""
        above, below = self._at(levels), self._at(np.nextafter(levels, 0))
        is_gap = (self.places[:, :, None] == levels).sum(axis=1) > 1
        return np.where(is_gap, (above + below) / 2, above)


def histogram_curves(edges: Floats, reached: Floats, *, logarithmic: bool) -> Curves:
    """Even within each bin. `reached` has a row for each expert, with the level at each bin's upper edge."""
    even = even_curves(
        np.pad(reached, ((0, 0), (1, 0))),
        np.tile(edges, (len(reached), 1)),
        (edges[0], edges[-1]),
        logarithmic=logarithmic,
    )
    return _Histograms(even.values, even.places, even.scales, even.low, even.high, on_scores=False)


def averaged_curve(curves: Curves) -> Curves:
    """The one distribution whose every quantile is the mean of these histograms' quantiles."""
    corners = np.unique([*curves.places.ravel().tolist(), *_STEPS.tolist()])
    inner = np.clip(np.concatenate([corners - _ASIDE, corners, corners + _ASIDE]), _ASIDE, 1 - _ASIDE)
    levels = np.unique(inner)
    values = np.maximum.accumulate(curves.quantiles(levels).mean(axis=0))
    levels[[0, -1]] = 0, 1
    return even_curves(levels[None], values[None], (curves.low[0], curves.high[0]))
