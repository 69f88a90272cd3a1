"""Pooling answers that have several parts: low, best and high estimates, and the shares of a whole."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from elicit import frames
from elicit.errors import Code, ElicitError
from elicit.frames import DataFrame, Labelled
from elicit.stats.arrays import Floats, divide, probabilities
from elicit.stats.labels import aligned_like, experts_of, questions_of
from elicit.stats.pooling import matched_by_label, pool_values

# Shares may miss their total by rounding, as three thirds typed as 33 do.
_SHARE_TOLERANCE = 0.01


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
        pool_values(part, method, *matched_by_label(labelled, weights, out_of))
        for part in (lows, bests, highs)
    )
    # The values that replace 0 and N could move a bound past the best estimate.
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
        If a value is not a probability.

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
            "The shares must be a table. Give one row per expert and one column per branch.",
            code=Code.WRONG_TYPE,
        )
    totals = given.sum(axis=-1)
    wrong = ~(np.abs(totals - 1) <= _SHARE_TOLERANCE + 1e-12) & ~np.isnan(given).all(axis=-1)
    if wrong.any():
        fault = "are incomplete" if np.isnan(totals[wrong][0]) else f"sum to {totals[wrong][0]:g}"
        raise ElicitError(
            f"The shares in row {np.argwhere(wrong)[0, -1] + 1} {fault}. Give shares that sum to 1, or none.",
            code=Code.OUT_OF_RANGE,
        )
    pooled = pool_values(given, method, *matched_by_label(matrix, weights, out_of))
    return normalise_shares(pooled)._with_labels(branch=questions_of(matrix))
