"""How often a component that is repaired or tested is unavailable. Each function takes numbers or arrays alike.

The arguments are those of the Open-PSA Model Exchange Format, in its order. Impossible ones give NaN.
"""

from typing import Any

import numpy as np

_WORKING, _FAILED, _IN_REPAIR = range(3)


def _within(rate: Any, time: Any) -> Any:
    return -np.expm1(-rate * time)


def _valid(result: Any, *not_negative: Any) -> Any:
    for value in not_negative:
        result = np.where(value >= 0, result, np.nan)
    return result[()]


def glm(on_demand: Any, rate: Any, repair_rate: Any, time: Any) -> Any:
    """A repairable component that may also fail when it is started."""
    both = rate + repair_rate
    later = np.where(both > 0, np.divide(rate, both), 0) * _within(both, time)
    return _valid(on_demand * np.exp(-both * time) + later, on_demand, 1 - on_demand, rate, repair_rate, time)


def periodic_test(*arguments: Any) -> Any:
    """A component whose failure is found only by a test. It takes 4, 5 or 11 arguments."""
    forms: dict[int, Any] = {4: _repaired_at_once, 5: _repaired_in_time, 11: _tested_imperfectly}
    values = np.broadcast_arrays(*(np.asarray(each, dtype=np.float64) for each in arguments))
    return _valid(forms[len(values)](*values), *values)


def _repaired_at_once(rate: Any, interval: Any, first: Any, time: Any) -> Any:
    since = np.mod(time - first, interval)
    # At the moment of a test, the test has not been done yet.
    return _within(rate, np.where(time <= first, time, np.where(since == 0, interval, since)))


def _failed_again(rate: Any, repair_rate: Any, time: Any) -> Any:
    """The chance that a repair ends within the time, and that the component then fails within it too."""
    gap = np.abs(repair_rate - rate)
    spread = np.where(gap > 0, _within(gap, time) / gap, time)
    working = repair_rate * np.exp(-np.minimum(rate, repair_rate) * time) * spread
    return np.maximum(_within(repair_rate, time) - working, 0)


def _repaired_in_time(rate: Any, repair_rate: Any, interval: Any, first: Any, time: Any) -> Any:
    zero = np.zeros_like(rate)
    return _tested_imperfectly(
        rate, zero, repair_rate, interval, first, zero, zero, zero + 1, zero + 1, zero, time
    )


def _moves(rows: list[list[Any]]) -> Any:
    """The chance of each move from one state (the row) to another, as a stack of matrices."""
    return np.stack([np.stack(np.broadcast_arrays(*row), axis=-1) for row in rows], axis=-2)


def _power(moves: Any, times: Any) -> Any:
    result = np.broadcast_to(np.eye(3), moves.shape)
    while np.any(times > 0):
        result = np.where((times % 2 == 1)[..., None, None], result @ moves, result)
        moves, times = moves @ moves, times // 2
    return result


def _tested_imperfectly(*arguments: Any) -> Any:
    rate, test_rate, repair_rate, interval, first, at_start, duration, usable, found, at_restart, time = (
        arguments
    )
    zero = np.zeros_like(rate)

    def from_repair(span: Any) -> list[Any]:
        repaired = _within(repair_rate, span)
        failed = repaired * at_restart + (1 - at_restart) * _failed_again(rate, repair_rate, span)
        return [repaired - failed, failed, np.exp(-repair_rate * span)]

    def test(span: Any) -> Any:
        fails = at_start + (1 - at_start) * _within(test_rate, span)
        return _moves(
            [[1 - fails, fails * (1 - found), fails * found], [zero, 1 - found, found], from_repair(span)]
        )

    def service(span: Any) -> Any:
        fails = _within(rate, span)
        return _moves([[1 - fails, fails, zero], [zero, zero + 1, zero], from_repair(span)])

    periods, since = np.divmod(np.maximum(time - first, 0), interval)
    periods = np.where(np.isfinite(periods), periods, 0)
    before = service(first) @ _power(test(duration) @ service(interval - duration), periods)
    last_test = test(np.minimum(since, duration))
    states = (before @ last_test @ service(np.maximum(since - duration, 0)))[..., _WORKING, :]
    down = states[..., _FAILED] + states[..., _IN_REPAIR]
    under_test = before[..., _WORKING, _WORKING] * last_test[..., _WORKING, _WORKING]
    down = down + np.where((since <= duration) & (usable == 0), under_test, 0)
    result = np.where(time <= first, _within(rate, time), down)
    return _valid(result, interval - duration, 1 - at_start, 1 - found, 1 - at_restart)
