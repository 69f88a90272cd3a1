"""The summary of one question's answers."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from elicit import frames
from elicit.frames import DataFrame
from elicit.stats.arrays import Floats, checked_weights, numbers
from elicit.stats.labels import aligned_like

Grade = Literal["sound", "caution", "insufficient"]

SOUND_FROM = 9
CAUTION_FROM = 5


@dataclass(frozen=True)
class Summary:
    """The answers to one question, in figures. A figure is None where it is undefined.

    Attributes
    ----------
    n
        How many answers there are.
    mean, median, minimum, maximum
        The centre and the ends.
    sd
        The standard deviation, which divides by n - 1 and so needs two answers.
    q1, q3
        The quartiles, interpolated linearly as by Excel's QUARTILE.INC.
    grade
        The evidence is sound from 9 answers, caution from 5, and else insufficient.
    """

    n: int
    mean: float | None
    median: float | None
    sd: float | None
    q1: float | None
    q3: float | None
    minimum: float | None
    maximum: float | None
    grade: Grade

    def to_frame(self) -> DataFrame:
        """One row, with a column for each field."""
        return frames.records_frame(Summary, [self])


def effective_number(weights: Floats) -> float:
    """How many experts of equal weight would give as steady a mean: (sum of w)^2 / sum of w^2."""
    if not weights.any():
        return 0.0
    shares = weights / weights.max()
    return float(shares.sum() ** 2 / (shares @ shares))


def fewest_holding(weights: Floats) -> int:
    """The fewest experts who together hold 95 % of the weight."""
    falling = np.sort(weights)[::-1]
    return int(np.sum(np.cumsum(falling) - falling < 0.95 * falling.sum()))


def grade_of(experts: float) -> Grade:
    """The grade of the evidence. The number of experts is first rounded to one decimal, as it is shown."""
    shown = round(experts, 1)
    return "sound" if shown >= SOUND_FROM else "caution" if shown >= CAUTION_FROM else "insufficient"


def summarise(values: ArrayLike, weights: ArrayLike | None = None) -> Summary:
    """Summarise the answers to one question.

    Parameters
    ----------
    values : array_like
        One answer per expert, on any scale. NaN is a missing answer.
    weights : array_like, optional
        One per expert. The evidence is then graded by the effective number of experts,
        (sum of w)^2 / sum of w^2. The other figures take every answer alike.

    Returns
    -------
    Summary
        The count, centre and spread of the answers, and the grade of the evidence.

    Raises
    ------
    ElicitError
        If the answers are not a flat list of numbers.

    References
    ----------
    Hyndman and Fan (1996), definition 7, for the quartiles.

    Lewandowski, De Carvalho and Cassez (2022), LASH FIRE report D04.05, for the grade.

    Examples
    --------
    >>> from elicit import stats
    >>> summary = stats.summarise([2, 5, 5, 10, 20, float("nan")])
    >>> summary.n, summary.median, summary.q3, summary.grade
    (5, 5.0, 10.0, 'caution')
    """
    given, weights = numbers(values, "answers", 1), aligned_like(weights, values, "weights")
    grade = grade_of(effective_number(checked_weights(weights, given.size)[~np.isnan(given)]))
    given = given[~np.isnan(given)]
    n = given.size
    if n == 0:
        return Summary(0, None, None, None, None, None, None, None, grade)
    minimum, q1, median, q3, maximum = np.quantile(given, [0, 0.25, 0.5, 0.75, 1]).tolist()
    # Summing leaves float noise, which would give identical answers a spread.
    mean, sd = (minimum, 0.0) if minimum == maximum else (float(given.mean()), float(given.std(ddof=1)))
    return Summary(n, mean, median, sd if n > 1 else None, q1, q3, minimum, maximum, grade)
