"""The summary of one question's answers."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from elicit.stats.arrays import numbers

Grade = Literal["sound", "caution", "insufficient"]

SOUND_FROM = 9
CAUTION_FROM = 5


@dataclass(frozen=True)
class Summary:
    """A figure is None where it is undefined: all of them with no answer, and `sd` with one."""

    n: int
    mean: float | None
    median: float | None
    sd: float | None
    q1: float | None
    q3: float | None
    minimum: float | None
    maximum: float | None
    grade: Grade


def summarise(values: ArrayLike) -> Summary:
    """Summarise answers on any scale, skipping NaN.

    `sd` divides by n - 1. Quartiles interpolate linearly, as Excel's QUARTILE.INC (Hyndman and Fan 1996,
    definition 7). The grade of the evidence follows the rule of LASH FIRE report D04.05.
    """
    given = numbers(values, "answers", 1)
    given = given[~np.isnan(given)]
    n = given.size
    grade: Grade = "sound" if n >= SOUND_FROM else "caution" if n >= CAUTION_FROM else "insufficient"
    if n == 0:
        return Summary(0, None, None, None, None, None, None, None, grade)
    minimum, q1, median, q3, maximum = np.quantile(given, [0, 0.25, 0.5, 0.75, 1]).tolist()
    # Summing leaves float noise, which would give identical answers a spread.
    mean, sd = (minimum, 0.0) if minimum == maximum else (float(given.mean()), float(given.std(ddof=1)))
    return Summary(n, mean, median, sd if n > 1 else None, q1, q3, minimum, maximum, grade)
