"""Distributions whose own numbers are formulas, such as a lognormal around a parameter.

The arguments are those of the Open-PSA Model Exchange Format, in its order. They may be arrays, with one
value for each trial. Impossible ones give NaN.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from elicit.distributions import FAMILIES, Distribution, Floats

COUNTS = {
    "uniform": (2,),
    "normal": (2,),
    "lognormal": (2, 3),
    "gamma": (2,),
    "beta": (2,),
    "histogram": tuple(range(3, 1000, 2)),
}
NOT_DRAWN = -1.0  # the level that stands for the mean


@dataclass(frozen=True)
class Histogram(Distribution):
    """`numbers` holds the least value, and then the upper end and the weight of each bin."""

    family = "histogram"
    numbers: tuple[float, ...]

    def mean(self) -> float:
        return float(mean("histogram", *self.numbers))

    def support(self) -> tuple[float, float]:
        return self.numbers[0], self.numbers[-2]

    def cdf(self, values: ArrayLike) -> Floats:
        below = np.cumsum([0, *self.numbers[2::2]])
        ends = [self.numbers[0], *self.numbers[1::2]]
        return np.asarray(np.interp(np.asarray(values), ends, below / below[-1]), dtype=np.float64)

    def quantile(self, levels: ArrayLike) -> Floats:
        return np.asarray(_quantile("histogram", np.asarray(levels), self.numbers), dtype=np.float64)

    def __str__(self) -> str:
        return f"histogram_deviate({', '.join(map(repr, self.numbers))})"


def _score(level: Any) -> Any:
    if np.ndim(level) == 0:
        return NormalDist().inv_cdf(level) if 0 < level < 1 else np.nan
    from scipy.special import ndtri

    return ndtri(level)


def _usual(family: str, numbers: Sequence[Any]) -> Sequence[Any]:
    """A lognormal's mean, error factor and level become mu and sigma."""
    if family != "lognormal" or len(numbers) == 2:
        return numbers
    centre, error_factor, level = numbers
    sigma = np.where(error_factor > 1, np.log(error_factor) / _score(level), np.nan)
    return np.log(centre) - sigma * sigma / 2, sigma


def _bins(numbers: Sequence[Any]) -> list[tuple[Any, Any, Any]]:
    """The two ends and the weight of each bin."""
    return list(zip([numbers[0], *numbers[1::2]], numbers[1::2], numbers[2::2], strict=False))


def mean(family: str, *numbers: Any) -> Any:
    if family == "histogram":
        result = np.divide(
            sum((low + high) / 2 * weight for low, high, weight in _bins(numbers)), sum(numbers[2::2])
        )
        for low, high, weight in _bins(numbers):
            result = np.where((low < high) & (weight >= 0), result, np.nan)
        return result[()]
    first, second = _usual(family, numbers)
    if family == "uniform":
        result, holds = (first + second) / 2, first <= second
    elif family == "normal":
        result, holds = first, second > 0
    elif family == "lognormal":
        result = numbers[0] if len(numbers) == 3 else np.exp(first + second * second / 2)
        holds = (second > 0) & ~np.isnan(first)
    else:
        result = first * second if family == "gamma" else np.divide(first, first + second)
        holds = (first >= 0) & (second >= 0)
    return np.where(holds, result, np.nan)[()]


def _quantile(family: str, level: Any, numbers: Sequence[Any]) -> Any:
    from scipy.special import betaincinv, gammaincinv

    if family == "histogram":
        left, result = level * sum(numbers[2::2]), numbers[0]
        for low, high, weight in _bins(numbers):
            share = np.where(left >= weight, 1.0, np.maximum(left, 0) / np.maximum(weight, 1e-300))
            result, left = result + (high - low) * share, left - weight
        return result
    first, second = _usual(family, numbers)
    if family == "uniform":
        return first + level * (second - first)
    if family in ("normal", "lognormal"):
        score = first + second * _score(level)
        return score if family == "normal" else np.exp(score)
    centre = mean(family, first, second)
    found = second * gammaincinv(first, level) if family == "gamma" else betaincinv(first, second, level)
    return np.where((first > 0) & (second > 0), found, centre)


def at_level(family: str, is_probability: bool, level: Any, *numbers: Any) -> Any:
    """The mean or, in a simulation, the quantile at each trial's level."""
    centre = mean(family, *numbers)
    if np.ndim(level) == 0 and level == NOT_DRAWN:
        return centre
    drawn = _quantile(family, level, numbers) + 0 * centre
    return np.clip(drawn, 0, 1) if is_probability else drawn


def level_name(name: str) -> str:
    """What the random part of an input is called, when the numbers of its distribution are drawn too."""
    return f"{name} (its own spread)"


def distribution_of(family: str, numbers: Sequence[float]) -> Distribution:
    if family == "histogram":
        return Histogram(tuple(numbers))
    with np.errstate(all="ignore"):
        usual = [float(number) for number in _usual(family, numbers)]
    no_spread = {"uniform": usual[0] == usual[1], "lognormal": usual[0] == -np.inf}
    if no_spread.get(family, family != "normal" and 0 in usual):
        with np.errstate(all="ignore"):
            return FAMILIES["constant"](*[float(mean(family, *numbers))])
    return FAMILIES[family](*usual)


MEANS = {f"{family}_deviate": partial(mean, family) for family in COUNTS}
