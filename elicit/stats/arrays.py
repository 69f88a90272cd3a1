"""Checks on the arrays that the statistics take, and order statistics that skip missing answers."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from elicit.errors import Code, ElicitError
from elicit.stats.labels import without_pandas

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Booleans = NDArray[np.bool_]

_SHAPES = {
    1: "a flat list",
    2: "a table with one row per expert",
    3: "an array of experts x questions x quantiles",
}
# Squares, and sums of them, must stay finite.
_LARGEST = 1e100


def numbers(values: ArrayLike, what: str, dimensions: int | None = None) -> Floats:
    """`values` as float64, with NaN for what is missing."""
    try:
        array = np.asarray(without_pandas(values, what), dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ElicitError(
            f"The {what} must be numbers, in rows of equal length. Use NaN for a missing one.",
            code=Code.WRONG_TYPE,
        ) from None
    if dimensions is not None and array.ndim != dimensions:
        raise ElicitError(
            f"The {what} have the shape {array.shape}. Give {_SHAPES[dimensions]}.", code=Code.WRONG_TYPE
        )
    if (array > _LARGEST).any() or (array < -_LARGEST).any():
        raise ElicitError(
            f"One of the {what} is infinite or beyond {_LARGEST:g}. Use NaN for a missing one.",
            code=Code.OUT_OF_RANGE,
        )
    return array


def probabilities(values: ArrayLike, what: str = "answers", dimensions: int | None = None) -> Floats:
    array = numbers(values, what, dimensions)
    outside = (array < 0) | (array > 1)
    if outside.any():
        raise ElicitError(
            f"The {what} must be probabilities from 0 to 1, but one is {array[outside][0]:g}. "
            "Divide counts by the number that they are out of.",
            code=Code.OUT_OF_RANGE,
        )
    return array


def denominators(out_of: ArrayLike, questions: int) -> Floats:
    """The N of "x out of N" for each question."""
    sizes = numbers(out_of, "values of out_of")
    if sizes.shape not in ((), (questions,)) or not ((sizes >= 1) & (sizes <= 1e12)).all():
        raise ElicitError(
            f"out_of must be from 1 to 1e12. Give one number, or one per question ({questions}).",
            code=Code.OUT_OF_RANGE,
        )
    return np.broadcast_to(sizes, (questions,))


def checked_weights(weights: ArrayLike | None, experts: int) -> Floats:
    """One weight per expert; equal ones if none are given."""
    if weights is None:
        return np.ones(experts)
    checked = not_negative(weights)
    if checked.shape != (experts,):
        raise ElicitError(
            f"The weights have the shape {checked.shape}. Give one per expert ({experts}).",
            code=Code.WRONG_TYPE,
        )
    return checked


def not_negative(weights: ArrayLike) -> Floats:
    checked = numbers(weights, "weights")
    if not (checked >= 0).all():
        raise ElicitError(
            "A weight is missing or negative. Give 0 to leave an expert out.", code=Code.OUT_OF_RANGE
        )
    return checked


def checked_levels(levels: ArrayLike) -> Floats:
    checked = numbers(levels, "levels", 1)
    if not checked.size or not (np.diff(checked, prepend=0, append=1) > 0).all():
        raise ElicitError(
            "The levels must rise, and lie between 0 and 1. Give them like 0.05, 0.5, 0.95.",
            code=Code.OUT_OF_RANGE,
        )
    return checked


def checked_limits(values: Floats, lower: float | None, upper: float | None) -> tuple[float, float]:
    """A quantity's limits, infinite where it has none."""
    low, high = -np.inf if lower is None else float(lower), np.inf if upper is None else float(upper)
    if not low < high or (values < low).any() or (values > high).any():
        raise ElicitError(
            f"The values must lie within the limits, {low:g} to {high:g}. Correct the values or the limits.",
            code=Code.OUT_OF_RANGE,
        )
    return low, high


def generator(seed: int) -> np.random.Generator:
    if seed < 0:
        raise ElicitError(f"The seed is {seed}. Give a whole number, 0 or more.", code=Code.OUT_OF_RANGE)
    return np.random.default_rng(seed)


def divide(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """The quotient, or NaN where there is nothing to divide by."""
    return np.asarray(np.divide(top, np.where(np.equal(bottom, 0), np.nan, bottom)), dtype=np.float64)


def finite_or_none(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def panel_quantiles(matrix: Floats, *levels: float) -> list[Floats]:
    """Quantiles over the experts (the last axis but one), as Excel's QUARTILE.INC; NaN with no answer.

    `numpy.nanquantile` loops over the questions in Python, and warns of the empty ones.
    """
    ordered = np.sort(matrix, axis=-2)
    last = np.maximum((~np.isnan(matrix)).sum(axis=-2, keepdims=True) - 1, 0)
    results = []
    for level in levels:
        place = last * level
        below = np.take_along_axis(ordered, np.floor(place).astype(np.intp), axis=-2)
        above = np.take_along_axis(ordered, np.ceil(place).astype(np.intp), axis=-2)
        results.append((below + (above - below) * (place % 1))[..., 0, :])
    return results
