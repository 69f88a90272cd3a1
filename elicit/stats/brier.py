"""Scoring probabilities against what happened."""

import numpy as np
from numpy.typing import ArrayLike

from elicit.errors import ElicitError
from elicit.stats.arrays import Floats, divide, numbers, probabilities


def brier_score(answers: ArrayLike, outcomes: ArrayLike) -> Floats:
    """The mean squared error of (..., questions) against outcomes of 1 or 0 (Brier 1950, one-class form).

    0 is perfect, and answering one half throughout gives 0.25. A question counts where it has both an answer
    and an outcome; with no such question the score is NaN. A vector of answers gives one number.
    """
    given, happened = probabilities(answers), numbers(outcomes, "outcomes", 1)
    if given.shape[-1:] != happened.shape or not np.isin(happened[~np.isnan(happened)], (0, 1)).all():
        raise ElicitError("The outcomes do not fit. Give one per question: 1, 0, or NaN if it is unknown.")
    errors = (given - happened) ** 2
    return divide(np.nansum(errors, axis=-1), (~np.isnan(errors)).sum(axis=-1))
