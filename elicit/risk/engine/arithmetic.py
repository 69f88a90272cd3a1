"""The steps that combine independent probabilities. Each takes numbers or arrays alike."""

import operator
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from elicit.risk.model.expressions import OPERATIONS

add, multiply = OPERATIONS["+"], OPERATIONS["*"]


def same(value: Any, *_: Any) -> Any:
    return value


def complement(chance: Any) -> Any:
    return 1 - chance


def either(found: Any, *others: Any) -> Any:
    """The chance that any of some events occurs. `others` holds each further chance, followed by its complement."""
    for chance, against in zip(others[::2], others[1::2], strict=True):
        found = found * against
        found += chance
    return found


def differ(first: Any, not_first: Any, second: Any, not_second: Any) -> Any:
    return first * not_second + not_first * second


def at_least(minimum: int, wanted: bool, *chances: Any) -> Any:
    reached: list[Any] = [float(wanted)] + [float(not wanted)] * minimum
    for chance, against in zip(chances[::2], chances[1::2], strict=True):
        reached[1:] = [chance * fewer + against * as_many for fewer, as_many in pairwise(reached)]
    return reached[-1]


def conditional(total: Any, chance: Any, *earlier: Any) -> Any:
    """The chance of one exclusive cause, given that none of the earlier ones occurred."""
    left = np.maximum(1 - sum(earlier), chance)
    return chance / np.where(left > 0, left, 1) + 0 * total


COMBINATIONS: dict[str, Callable[..., Any]] = {
    "plus": add,
    "times": operator.mul,
    "rest": complement,
    "after": lambda check, value: (
        value + 0 * check
    ),  # so that the check runs, and a NaN from it reaches the result
}
