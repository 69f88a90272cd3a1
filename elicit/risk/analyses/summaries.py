"""The mean, standard deviation and exact percentiles of a stream of trials, in bounded memory."""

import math
from dataclasses import dataclass

import numpy as np

from elicit.distributions import Floats

# A percentile strays this many standard errors from its running estimate about once in 10^15 runs.
_MARGIN = 8


@dataclass(frozen=True)
class Summary:
    """One result over all trials. Every figure is NaN if the result was undefined in any trial.

    Attributes
    ----------
    mean, sd
        The mean and the standard deviation.
    p05, p50, p95
        The 5th, 50th and 95th percentiles, interpolated linearly.
    """

    mean: float
    sd: float
    p05: float
    p50: float
    p95: float


class _Percentile:
    """Keeps only the values that could still turn out to be the percentile: those between `low` and `high`.

    The rest are counted, ties with the two bounds included, so that a constant takes no room.
    """

    def __init__(self, level: float) -> None:
        self.level = level
        self.low, self.high = -math.inf, math.inf
        self.seen = self.below_low = self.up_to_low = self.up_to_high = 0
        self.values: Floats = np.empty(0)

    def add(self, trials: Floats) -> None:
        above = trials > self.low
        self.seen += len(trials)
        self.below_low += int(np.count_nonzero(trials < self.low))
        self.up_to_low += len(trials) - int(np.count_nonzero(above))
        self.up_to_high += int(np.count_nonzero(trials <= self.high))
        inside = trials.compress(above & (trials < self.high))
        inside.sort()
        self.values = np.concatenate([self.values, inside])
        self.values.sort(kind="stable")  # a merge of the two sorted parts
        reach = _MARGIN * math.sqrt(self.seen * self.level * (1 - self.level)) + 2 * _MARGIN
        lowest, highest = (int(self.seen * self.level + side) - self.up_to_low for side in (-reach, reach))
        start, end = 0, len(self.values)
        if 0 <= highest < len(self.values):
            self.high = self.values[highest]
            end = int(self.values.searchsorted(self.high))
            self.up_to_high = self.up_to_low + int(self.values.searchsorted(self.high, "right"))
        if 0 <= lowest < len(self.values):
            self.low = self.values[lowest]
            start = int(self.values.searchsorted(self.low, "right"))
            self.below_low = self.up_to_low + int(self.values.searchsorted(self.low))
            self.up_to_low += start
        self.values = self.values[start:end].copy()

    def _ranked(self, rank: int) -> float:
        if not self.below_low <= rank < self.up_to_high:
            raise ArithmeticError("A percentile left its window: the trials are not independent.")
        index = rank - self.up_to_low
        return float(self.low if index < 0 else self.values[index] if index < len(self.values) else self.high)

    def value(self) -> float:
        position = (self.seen - 1) * self.level
        left, right = self._ranked(math.floor(position)), self._ranked(math.ceil(position))
        return left + (right - left) * (position % 1)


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
        # A small first portion narrows the windows, so that most trials never need sorting.
        for portion in [trials] if self._count else np.split(trials, [1_500]):
            for percentile in self._percentiles:
                percentile.add(portion)
        mean = least if least == most else float(trials.mean())
        count, shift = self._count + len(trials), mean - self._mean
        with np.errstate(over="ignore"):
            self._squares += float(np.square(trials - mean).sum())
        self._squares += shift * self._count * len(trials) / count * shift
        self._mean += shift * (len(trials) / count)
        self._count = count

    def summary(self) -> Summary:
        if math.isnan(self._mean):
            return Summary(*[math.nan] * 5)
        deviation = math.sqrt(self._squares / (self._count - 1))
        return Summary(self._mean, deviation, *(percentile.value() for percentile in self._percentiles))
