"""Simulated panels of honest experts, for the demo and for measuring the flags."""

import math

import numpy as np
from numpy.typing import ArrayLike

from elicit.errors import Code, ElicitError
from elicit.stats.arrays import Floats, denominators, generator, probabilities

# The median standard deviation of the log-odds that the quartiles published by LASH FIRE imply.
TYPICAL_SIGMA = 1.3
_NORMAL_MIDDLE_HALF = 1.349
_SCORES = np.linspace(-8, 8, 161)


def simulate_panel(
    means: ArrayLike,
    experts: int,
    seed: int,
    out_of: ArrayLike = 100,
    *,
    q1: ArrayLike | None = None,
    q3: ArrayLike | None = None,
    lean: float = 0.0,
) -> Floats:
    """Simulate the rounded answers of a panel of honest experts.

    Opinions on a question are logit-normal. Each opinion goes to the round number below or above it, with the
    chances that keep its expected value. Half the experts, at random, round coarsely.

    Parameters
    ----------
    means : array_like
        The expected answer to each question, as a probability.
    experts : int
        The size of the panel.
    seed : int
        The same seed gives the same answers.
    out_of : array_like, default 100
        The N of "x out of N": one number, or one per question.
    q1, q3 : array_like, optional
        The quartiles of each question, which set its spread. Where they are NaN or not given, the log-odds
        have the standard deviation `TYPICAL_SIGMA`.
    lean : float, default 0
        The correlation, from 0 to 1, between one expert's log-odds on any two questions.

    Returns
    -------
    ndarray
        Simulated probabilities, with one row per expert and one column per question.

    Raises
    ------
    ElicitError
        If a mean is missing, or an argument is out of range.

    References
    ----------
    Aitchison and Shen (1980), for the logit-normal distribution.

    Examples
    --------
    >>> from elicit.stats.simulated import simulate_panel
    >>> answers = simulate_panel([0.1, 0.4], experts=20_000, seed=1)
    >>> answers.mean(axis=0).round(2).tolist()
    [0.1, 0.4]
    """
    from scipy.special import expit

    centres = probabilities(means, "means", 1)
    if np.isnan(centres).any():
        raise ElicitError("A mean is missing. Give one for every question.", code=Code.MISSING)
    if experts < 0 or not 0 <= lean <= 1:
        raise ElicitError(
            "The size of the panel or the lean is out of range. Give 0 experts or more, and a lean from 0 to 1.",
            code=Code.OUT_OF_RANGE,
        )
    sizes = denominators(out_of, centres.size)
    sigmas = _sigmas(q1, q3, centres.size)
    random, shape = generator(seed), (experts, centres.size)
    scores = math.sqrt(lean) * random.normal(size=(experts, 1)) + math.sqrt(1 - lean) * random.normal(
        size=shape
    )
    opinions = np.where(centres % 1 == 0, centres, expit(_locations(centres, sigmas) + sigmas * scores))

    coarse, chances = random.random(experts) < 0.5, random.random(shape)
    answers = np.empty(shape)
    for size in np.unique(sizes).tolist():
        for habit in (False, True):
            cells = (coarse == habit)[:, None] & (sizes == size)
            marks, counts = _round_numbers(size, coarse=habit), opinions[cells] * size
            place = np.minimum(np.searchsorted(marks, counts, side="right"), marks.size - 1)
            below, above = marks[place - 1], marks[place]
            answers[cells] = np.where(chances[cells] * (above - below) < counts - below, above, below) / size
    return answers


def _sigmas(q1: ArrayLike | None, q3: ArrayLike | None, questions: int) -> Floats:
    from scipy.special import logit

    low, high = (
        np.full(questions, np.nan) if given is None else probabilities(given, "quartiles", 1)
        for given in (q1, q3)
    )
    usable = low.size == high.size == questions
    if not usable or not ((low > 0) & (low <= high) & (high < 1) | np.isnan(low) & np.isnan(high)).all():
        raise ElicitError(
            "The quartiles are out of order or out of range. "
            "Give 0 < q1 <= q3 < 1, or NaN for both, for each question.",
            code=Code.OUT_OF_RANGE,
        )
    return np.where(np.isnan(low), TYPICAL_SIGMA, (logit(high) - logit(low)) / _NORMAL_MIDDLE_HALF)


def _locations(means: Floats, sigmas: Floats) -> Floats:
    """The centres of the log-odds that give these means, by bisection."""
    from scipy.special import expit

    low, high = np.full(means.size, -100.0), np.full(means.size, 100.0)
    bell = np.exp(-(_SCORES**2) / 2)
    for _ in range(40):
        middle = (low + high) / 2
        short = expit(middle[:, None] + sigmas[:, None] * _SCORES) @ bell < means * bell.sum()
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return np.asarray((low + high) / 2)


def _round_numbers(out_of: float, *, coarse: bool) -> Floats:
    """The counts that people give: finer towards both ends of the scale."""
    digits = [1, 2, 3, 4, 5] if coarse else [1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5]
    small = [0, 1, 2, 5] if coarse else [0, 0.5, 1, 2, 3, 4, 5, 8]
    larger = [digit * 10**power for power in range(1, int(math.log10(out_of)) + 1) for digit in digits]
    lower = np.array([count for count in small + larger if count <= out_of / 2], dtype=np.float64)
    return np.unique(np.concatenate([lower, out_of - lower]))
