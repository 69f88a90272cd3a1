"""Scoring probabilities against what happened."""

import numpy as np
from numpy.typing import ArrayLike

from elicit import frames
from elicit.errors import Code, ElicitError
from elicit.stats.arrays import Floats, divide, numbers, probabilities
from elicit.stats.labels import aligned, questions_of


def brier_score(answers: ArrayLike, outcomes: ArrayLike) -> Floats:
    """Score probabilities against what happened, by their mean squared error.

    A perfect score is 0. Answering one half to every question gives 0.25.

    Parameters
    ----------
    answers : array_like
        Probabilities, with the questions along the last axis. NaN is a missing answer.
    outcomes : array_like
        For each question, 1 if it happened, 0 if it did not, or NaN if that is unknown.

    Returns
    -------
    ndarray
        One score for each row, or one number for a flat list. Only questions with both an answer and an
        outcome count. With none, the score is NaN.

    Raises
    ------
    ElicitError
        If an answer is not a probability, or the outcomes do not match the questions.

    References
    ----------
    Brier (1950), in the form for one class.

    Examples
    --------
    >>> from elicit import stats
    >>> stats.brier_score([[0.8, 0.4], [0.5, 0.5]], [1, 0]).round(2).tolist()
    [0.1, 0.25]
    """
    questions = answers.index if frames.is_series(answers) else questions_of(answers)
    outcomes = aligned(outcomes, questions, "outcomes")
    given, happened = probabilities(answers), numbers(outcomes, "outcomes", 1)
    if given.shape[-1:] != happened.shape or not np.isin(happened[~np.isnan(happened)], (0, 1)).all():
        raise ElicitError(
            "The outcomes do not match the questions. Give one per question: 1, 0, or NaN if it is unknown.",
            code=Code.WRONG_TYPE,
        )
    errors = (given - happened) ** 2
    return divide(np.nansum(errors, axis=-1), (~np.isnan(errors)).sum(axis=-1))
