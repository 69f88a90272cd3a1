"""Pooling the experts' probabilities into one per question."""

import numpy as np
from numpy.typing import ArrayLike

from elicit.errors import Code, ElicitError, quote, suggest
from elicit.stats.arrays import Floats, denominators, not_negative, probabilities
from elicit.stats.labels import aligned, aligned_like, questions_of
from elicit.stats.pooling_methods import METHODS, POOLS, Answers


def pool(
    matrix: ArrayLike, method: str = "mean", *, weights: ArrayLike | None = None, out_of: ArrayLike = 100
) -> Floats:
    """Pool the experts' probabilities into one for each question.

    Parameters
    ----------
    matrix : array_like
        Probabilities of the shape (..., experts, questions), or a flat list of answers to one question. NaN
        is a missing answer.
    method : str, default "mean"
        A name in `POOLS`: mean, median, trimmed_mean, geometric_mean, log_odds or weighted.
    weights : array_like, optional
        Only for "weighted": one per expert, or an array that has as many axes as `matrix` and broadcasts to
        it.
    out_of : array_like, default 100
        The N of "x out of N": one number, or one per question. Only "geometric_mean" and "log_odds" use it.
        They read an answer of 0 as half a count, or as the question's least other answer if that is less.
        "log_odds" reads N likewise. No other answer is moved, and a unanimous 0 or N stays as it is. The
        stand-in for 0 never lifts the pool above the plain mean, and that for N never lowers it below.

    Returns
    -------
    ndarray
        The shape is (..., questions), or one number for a flat list. The result is NaN where nobody answered,
        or nobody with a weight above 0.

    Raises
    ------
    ElicitError
        If the method is unknown, an answer is not a probability, or the weights do not suit the method.

    References
    ----------
    Hanea et al. (2021), Mathematically Aggregating Experts' Predictions.

    Examples
    --------
    >>> from elicit import stats
    >>> answers = [[0.02, 0.2], [0.04, 0.3], [0.9, 0.4]]
    >>> stats.pool(answers).round(2).tolist()
    [0.32, 0.3]
    >>> stats.pool(answers, "median").tolist()
    [0.04, 0.3]
    """
    return pool_values(matrix, method, *matched_by_label(matrix, weights, out_of))


def matched_by_label(
    answers: object, weights: ArrayLike | None, out_of: ArrayLike
) -> tuple[ArrayLike | None, ArrayLike]:
    """The weights and the values of `out_of`, in the order of the answers' labels."""
    return aligned_like(weights, answers, "weights"), aligned(
        out_of, questions_of(answers), "values of out_of"
    )


def pool_values(
    matrix: ArrayLike, method: str, weights: ArrayLike | None, out_of: ArrayLike, *, bounded: bool = True
) -> Floats:
    """`pool` for plain arrays.

    Without `bounded`, the value that replaces a 0 or N may move the pool past the plain mean, as in the frozen
    results of 0.1.0.
    """
    if method not in POOLS:
        raise ElicitError(
            f"Unknown pooling method {quote(method)}. {suggest(method, POOLS)}", code=Code.UNKNOWN_NAME
        )
    if method == "weighted" and weights is None:
        raise ElicitError(
            'The method "weighted" needs weights. Give one per expert, or use "mean".', code=Code.MISSING
        )
    if method != "weighted" and weights is not None:
        raise ElicitError(
            f'The method {quote(method)} would ignore the weights. Use "weighted", or give none.',
            code=Code.CONFLICT,
        )
    given = probabilities(matrix)
    if given.ndim == 0:
        raise ElicitError(
            "A single number cannot be pooled. Give a list with one answer per expert.", code=Code.WRONG_TYPE
        )
    values = given[:, None] if given.ndim == 1 else given
    answers = Answers(values, _weights(weights, values.shape), denominators(out_of, values.shape[-1]))
    if values.shape[-2] == 0:
        pooled = np.full((*values.shape[:-2], values.shape[-1]), np.nan)
    else:
        # Clipping keeps a unanimous answer exact. Rounding errors and the rule for 0 would move it.
        pooled = np.clip(POOLS[method](answers), np.fmin.reduce(values, -2), np.fmax.reduce(values, -2))
        if bounded and method in METHODS and (stand_ins := METHODS[method].stand_ins):
            mean, zeros = POOLS["mean"](answers), (values == 0).any(axis=-2)
            wholes = (values == 1).any(axis=-2) & (1 in stand_ins)
            pooled = np.where(
                zeros, np.minimum(pooled, mean), np.where(wholes, np.maximum(pooled, mean), pooled)
            )
    return pooled.reshape(()) if given.ndim == 1 else pooled


def pool_quantities(values: Floats, method: str, weights: Floats | None = None) -> Floats:
    """Pool (..., experts, questions) of numbers on any scale, by a method that suits quantities."""
    answers = Answers(values, np.ones(1) if weights is None else weights, np.ones(1))
    pooled = (METHODS[method].of_quantities or POOLS[method])(answers)
    return np.asarray(np.clip(pooled, np.fmin.reduce(values, -2), np.fmax.reduce(values, -2)))


def _weights(weights: ArrayLike | None, shape: tuple[int, ...]) -> Floats:
    if weights is None:
        return np.ones((shape[-2], 1))
    checked = not_negative(weights)
    if checked.shape == (shape[-2],):
        return checked[:, None]
    fits = checked.ndim == len(shape) and checked.shape[-2] == shape[-2]
    if not fits or any(size not in (1, full) for size, full in zip(checked.shape, shape, strict=True)):
        raise ElicitError(
            f"Weights of the shape {checked.shape} do not match answers of the shape {shape}. "
            "Give one per expert, or one per answer.",
            code=Code.WRONG_TYPE,
        )
    return checked
