"""The mean, standard deviation and exact percentiles of a stream of trials, in bounded memory."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from elicit.distributions import Floats

# A percentile strays this many standard errors from its running estimate about once in 10^15 runs.
_MARGIN = 8


@dataclass(frozen=True)
class Summary:
    """Percentiles interpolate linearly. All five are NaN if the output was undefined in any trial."""

    mean: float
    sd: float
    p05: float
    p50: float
    p95: float


class _Percentile:
    """Keeps only the values that could still turn out to be the percentile, and counts those below."""

    def __init__(self, level: float) -> None:
        self.level = level
        self.low, self.high = -math.inf, math.inf
        self.below = self.seen = 0
        self.values: Floats = np.empty(0)
        self.counts: NDArray[np.int64] = np.empty(0, dtype=np.int64)

    def add(self, trials: Floats) -> None:
        self.seen += len(trials)
        reaching = trials >= self.low
        self.below += len(trials) - int(np.count_nonzero(reaching))
        # Equal values are kept once, with their count, so that a constant takes no room.
        values, counts = np.unique(trials.compress(reaching & (trials <= self.high)), return_counts=True)
        values, counts = np.concatenate([self.values, values]), np.concatenate([self.counts, counts])
        order = np.argsort(values, kind="stable")
        distinct = np.flatnonzero(np.diff(values[order], prepend=-math.inf))
        values, counts = values[order[distinct]], np.add.reduceat(counts[order], distinct)
        reach = _MARGIN * math.sqrt(self.seen * self.level * (1 - self.level)) + 2 * _MARGIN
        lowest, highest = self.seen * self.level - reach, self.seen * self.level + reach
        ranks = self.below + np.cumsum(counts)
        start, end = np.searchsorted(ranks, [lowest, highest], "right")
        if 0 < start < len(values):
            self.low = values[start]
        if end < len(values):
            self.high = values[end]
        self.below += int(counts[:start].sum())
        self.values, self.counts = values[start : end + 1], counts[start : end + 1]

    def value(self) -> float:
        position = (self.seen - 1) * self.level
        ranks = np.array([math.floor(position), math.ceil(position)]) - self.below
        if ranks[0] < 0 or ranks[1] >= self.counts.sum():
            raise ArithmeticError("A percentile left its window: the trials are not independent.")
        left, right = self.values[np.searchsorted(np.cumsum(self.counts), ranks, "right")]
        return float(left + (right - left) * (position % 1))


class Tally:
    def __init__(self) -> None:
        self._count = 0
        self._mean = self._squares = 0.0
        self._percentiles = [_Percentile(level) for level in (0.05, 0.5, 0.95)]

    def add(self, trials: Floats) -> None:
        least, most = float(trials.min()), float(trials.max())
        if math.isnan(self._mean) or not math.isfinite(most - least):
            self._mean = math.nan
            return
        mean = least if least == most else float(trials.mean())
        count, shift = self._count + len(trials), mean - self._mean
        with np.errstate(over="ignore"):
            self._squares += float(np.square(trials - mean).sum())
        self._squares += shift * self._count * len(trials) / count * shift
        self._mean += shift * (len(trials) / count)
        self._count = count
        # Small first portions narrow the windows, so that most trials never need sorting.
        for portion in np.split(trials, [2_000, 16_000]) if count == len(trials) else [trials]:
            for percentile in self._percentiles if len(portion) else ():
                percentile.add(portion)

    def summary(self) -> Summary:
        if math.isnan(self._mean):
            return Summary(*[math.nan] * 5)
        deviation = math.sqrt(self._squares / (self._count - 1))
        return Summary(self._mean, deviation, *(percentile.value() for percentile in self._percentiles))
