"""Pooling the experts' probabilities into one per question."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from elicit import frames
from elicit.errors import Code, ElicitError, quote, suggest
from elicit.frames import DataFrame, Labelled
from elicit.stats.arrays import Floats, denominators, divide, not_negative, panel_quantiles, probabilities
from elicit.stats.labels import aligned, aligned_like, experts_of, questions_of

# Shares may miss their total by rounding, as three thirds typed as 33 do.
_SHARE_TOLERANCE = 0.01


@dataclass(frozen=True)
class Answers:
    """What a pooling method gets: `values` is (..., experts, questions), and the rest broadcast to it."""

    values: Floats
    weights: Floats
    out_of: Floats


def _average(values: Floats, weights: Floats | None = None) -> Floats:
    given = ~np.isnan(values)
    if weights is None:
        return divide(values.sum(axis=-2, where=given), given.sum(axis=-2))
    return divide((values * weights).sum(axis=-2, where=given), (given * weights).sum(axis=-2))


def _above_zero(values: Floats, out_of: Floats) -> Floats:
    """0 has no logarithm. It stands for half a count, or for the least other answer if that is less."""
    least = values.min(axis=-2, where=values > 0, initial=1, keepdims=True)
    return np.where(values == 0, np.minimum(0.5 / out_of, least), values)


def _mean(answers: Answers) -> Floats:
    return _average(answers.values)


def _median(answers: Answers) -> Floats:
    return panel_quantiles(answers.values, 0.5)[0]


def _trimmed_mean(answers: Answers) -> Floats:
    """Drops a tenth of the answers at each end, rounded down, as Excel's TRIMMEAN(answers, 0.2)."""
    count = (~np.isnan(answers.values)).sum(axis=-2, keepdims=True)
    place = np.arange(answers.values.shape[-2])[:, None]
    kept = (place >= count // 10) & (place < count - count // 10)
    return _average(np.where(kept, np.sort(answers.values, axis=-2), np.nan))


def _geometric_mean(answers: Answers) -> Floats:
    return np.exp(_average(np.log(_above_zero(answers.values, answers.out_of))))


def _log_odds(answers: Answers) -> Floats:
    from scipy.special import expit

    values = answers.values
    failures, successes = _above_zero(values, answers.out_of), _above_zero(1 - values, answers.out_of)
    logs = np.log(np.where(values == 1, 1 - successes, failures))
    return np.asarray(expit(_average(logs - np.log(np.where(values == 0, 1 - failures, successes)))))


def _weighted(answers: Answers) -> Floats:
    return _average(answers.values, answers.weights)


POOLS: dict[str, Callable[[Answers], Floats]] = {
    "mean": _mean,
    "median": _median,
    "trimmed_mean": _trimmed_mean,
    "geometric_mean": _geometric_mean,
    "log_odds": _log_odds,
    "weighted": _weighted,
}

# The answers that a method cannot take as they are.
STAND_INS = {"geometric_mean": (0,), "log_odds": (0, 1)}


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
        If the method is unknown, an answer is no probability, or the weights do not suit the method.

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
    return pool_values(matrix, method, *_matched(matrix, weights, out_of))


def _matched(
    answers: object, weights: ArrayLike | None, out_of: ArrayLike
) -> tuple[ArrayLike | None, ArrayLike]:
    return aligned_like(weights, answers, "weights"), aligned(
        out_of, questions_of(answers), "values of out_of"
    )


def pool_values(
    matrix: ArrayLike, method: str, weights: ArrayLike | None, out_of: ArrayLike, *, bounded: bool = True
) -> Floats:
    """Without `bounded`, a stand-in may carry the pool past the mean, as frozen results of 0.1.0 need."""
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
            "One bare number cannot be pooled. Give a list with one answer per expert.", code=Code.WRONG_TYPE
        )
    values = given[:, None] if given.ndim == 1 else given
    answers = Answers(values, _weights(weights, values.shape), denominators(out_of, values.shape[-1]))
    if values.shape[-2] == 0:
        pooled = np.full((*values.shape[:-2], values.shape[-1]), np.nan)
    else:
        # Keeps a unanimous answer exact, which float noise and the rule for 0 would not.
        pooled = np.clip(POOLS[method](answers), np.fmin.reduce(values, -2), np.fmax.reduce(values, -2))
        if bounded and method in STAND_INS:
            mean, zeros = _mean(answers), (values == 0).any(axis=-2)
            wholes = (values == 1).any(axis=-2) & (1 in STAND_INS[method])
            pooled = np.where(
                zeros, np.minimum(pooled, mean), np.where(wholes, np.maximum(pooled, mean), pooled)
            )
    return pooled.reshape(()) if given.ndim == 1 else pooled


def pool_quantities(values: Floats, method: str, weights: Floats | None = None) -> Floats:
    """Pool (..., experts, questions) of numbers on any scale, by any method of `POOLS` but the log-odds.

    In the geometric mean a 0 stands for half the least other answer, but never lifts the pool above the mean.
    """
    answers = Answers(values, np.ones(1) if weights is None else weights, np.ones(1))
    if method == "geometric_mean":
        least = values.min(axis=-2, where=values > 0, initial=1e100, keepdims=True)
        pooled = np.minimum(
            np.exp(_average(np.log(np.where(values == 0, least / 2, values)))), _mean(answers)
        )
    else:
        pooled = POOLS[method](answers)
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


@dataclass(frozen=True, eq=False)
class Estimates(Labelled):
    """Pooled estimates of three points.

    Attributes
    ----------
    low, best, high
        One probability per question for each point.
    """

    low: Floats
    best: Floats
    high: Floats

    def to_frame(self) -> DataFrame:
        """A row for each question, with the columns `low`, `best` and `high`."""
        columns = {"low": self.low.ravel(), "best": self.best.ravel(), "high": self.high.ravel()}
        return frames.make_frame(columns, index=self._index("question", self.best.size))


def pool_estimates(
    low: ArrayLike,
    best: ArrayLike,
    high: ArrayLike,
    method: str = "mean",
    *,
    weights: ArrayLike | None = None,
    out_of: ArrayLike = 100,
) -> Estimates:
    """Pool low, best and high estimates, each by itself.

    The result is a typical expert's range. `pool_quantiles` gives the wider one that includes disagreement.

    Parameters
    ----------
    low, best, high : array_like
        Probabilities of one shape, each like the `matrix` of `pool`.
    method : str, default "mean"
        A name in `POOLS`.
    weights : array_like, optional
        The weights for the method "weighted", as in `pool`.
    out_of : array_like, default 100
        The N of "x out of N", as in `pool`.

    Returns
    -------
    Estimates
        The three pooled estimates. A bound never lies past the best estimate.

    Raises
    ------
    ElicitError
        If the shapes differ, or an answer is incomplete or out of order.

    References
    ----------
    Hemming et al. (2018), the IDEA protocol.

    Examples
    --------
    >>> from elicit import stats
    >>> pooled = stats.pool_estimates(low=[0.1, 0.3], best=[0.2, 0.4], high=[0.4, 0.8])
    >>> [round(float(each), 2) for each in (pooled.low, pooled.best, pooled.high)]
    [0.2, 0.3, 0.6]
    """
    labelled = next(filter(frames.is_labelled, (best, low, high)), None)
    low, high = (aligned_like(part, labelled, "estimates", spare=False) for part in (low, high))
    lows, bests, highs = (probabilities(part, "estimates") for part in (low, best, high))
    if not lows.shape == bests.shape == highs.shape:
        raise ElicitError(
            "The low, best and high estimates differ in shape. Use NaN for a missing answer.",
            code=Code.WRONG_TYPE,
        )
    if not ((lows <= bests) & (bests <= highs) | np.isnan([lows, bests, highs]).all(axis=0)).all():
        raise ElicitError(
            "An answer is incomplete or out of order. Give low <= best <= high, or none of them.",
            code=Code.CONFLICT,
        )
    lows, bests, highs = (
        pool_values(part, method, *_matched(labelled, weights, out_of)) for part in (lows, bests, highs)
    )
    # The rule for 0 and N could carry a bound past the best estimate.
    result = Estimates(np.asarray(np.minimum(lows, bests)), bests, np.asarray(np.maximum(highs, bests)))
    return result._with_labels(question=questions_of(labelled))


@dataclass(frozen=True, eq=False)
class Shares(Labelled):
    """The shares of the branches of a fork.

    Attributes
    ----------
    shares
        They sum to 1 along their last axis.
    total
        What they summed to before they were scaled.
    """

    shares: Floats
    total: Floats

    def to_frame(self) -> DataFrame:
        """A row for each branch, with its `share`. For several forks, a row for each and a column for each branch."""
        branches = self._index("branch", self.shares.shape[-1])
        if self.shares.ndim == 1:
            return frames.make_frame({"share": self.shares}, index=branches)
        rows = self.shares.reshape(self.total.size, len(branches))
        return frames.make_frame(rows, branches, self._index("row", len(rows)))


def normalise_shares(values: ArrayLike) -> Shares:
    """Scale the probabilities of the branches of one fork, so that they sum to 1.

    Parameters
    ----------
    values : array_like
        Probabilities, with the branches along the last axis.

    Returns
    -------
    Shares
        The scaled shares, and their sum before. The shares are NaN if one is missing, or all are 0.

    Raises
    ------
    ElicitError
        If a value is no probability.

    References
    ----------
    docs/statistics.md, section "Pooling".

    Examples
    --------
    >>> from elicit import stats
    >>> result = stats.normalise_shares([0.2, 0.6])
    >>> result.shares.round(2).tolist(), float(result.total)
    ([0.25, 0.75], 0.8)
    """
    given = np.atleast_1d(probabilities(values, "shares"))
    total = np.asarray(given.sum(axis=-1))
    result = Shares(divide(given, total[..., None]), total)
    if frames.is_series(values):
        return result._with_labels(branch=values.index)
    return result._with_labels(row=experts_of(values), branch=questions_of(values))


def pool_shares(
    matrix: ArrayLike, method: str = "mean", *, weights: ArrayLike | None = None, out_of: ArrayLike = 100
) -> Shares:
    """Pool the experts' shares into shares that sum to 1.

    Means sum to 1 by themselves. Medians and the other pools do not, and are scaled by one factor.

    Parameters
    ----------
    matrix : array_like
        Shares of the shape (..., experts, branches). Each expert's shares sum to 1 within 0.01, or are all
        NaN.
    method : str, default "mean"
        A name in `POOLS`.
    weights : array_like, optional
        The weights for the method "weighted", as in `pool`.
    out_of : array_like, default 100
        The N of "x out of N", as in `pool`.

    Returns
    -------
    Shares
        The pooled shares, and their sum before scaling.

    Raises
    ------
    ElicitError
        If an expert's shares are incomplete, or do not sum to 1.

    References
    ----------
    docs/statistics.md, section "Pooling".

    Examples
    --------
    >>> from elicit import stats
    >>> result = stats.pool_shares([[0.6, 0.3, 0.1], [0.2, 0.7, 0.1], [0.3, 0.2, 0.5]], "median")
    >>> result.shares.round(2).tolist(), round(float(result.total), 2)
    ([0.43, 0.43, 0.14], 0.7)
    """
    given = probabilities(matrix, "shares")
    if given.ndim < 2:
        raise ElicitError(
            "Shares need a table. Give one row per expert and one column per branch.", code=Code.WRONG_TYPE
        )
    totals = given.sum(axis=-1)
    wrong = ~(np.abs(totals - 1) <= _SHARE_TOLERANCE + 1e-12) & ~np.isnan(given).all(axis=-1)
    if wrong.any():
        fault = "are incomplete" if np.isnan(totals[wrong][0]) else f"sum to {totals[wrong][0]:g}"
        raise ElicitError(
            f"The shares in row {np.argwhere(wrong)[0, -1] + 1} {fault}. Give shares that sum to 1, or none.",
            code=Code.OUT_OF_RANGE,
        )
    pooled = pool_values(given, method, *_matched(matrix, weights, out_of))
    return normalise_shares(pooled)._with_labels(branch=questions_of(matrix))
