"""The overall interval of a round, and the other figures that stand for a safety level."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from elicit.analysis.levels.node_rows import build_node_table
from elicit.analysis.levels.uncertainty import Uncertainty, simulated
from elicit.analysis.round_data import RoundData
from elicit.errors import ElicitError
from elicit.risk import NodeValue, Simulation


@dataclass(frozen=True)
class Overall:
    """`means` may be infinite. `unwidened_means` are those that the draws would have if no fit were widened."""

    uncertainty: Uncertainty
    means: dict[str, float] = field(default_factory=dict)
    unwidened_means: dict[str, float] = field(default_factory=dict)
    breaches: dict[str, int] = field(default_factory=dict)


def overall_of(data: RoundData, rows: list[NodeValue], trials: int, seed: int) -> Overall:
    found, run = simulated(data, rows, "overall", trials, seed)
    if run is None:
        return Overall(found)
    unwidened: Simulation | None = run
    if any(row.fitted_to for row in rows):
        unwidened = simulated(data, [replace(row, fitted_to=0) for row in rows], "overall", trials, seed)[1]
    return Overall(found, _means(run), _means(unwidened or run), run.breaches)


def _means(run: Simulation) -> dict[str, float]:
    return {name: each.mean for name, each in {**run.sequences, **run.top_events, **run.metrics}.items()}


def overall_ends(data: RoundData, trials: int, seed: int) -> dict[str, tuple[float, float]]:
    """The interval of each level of an earlier round. It is empty if that round gives no result."""
    with suppress(ElicitError):
        found = simulated(data, build_node_table(data).rows, "overall", trials, seed)[0]
        return {name: (each.p05, each.p95) for name, each in found.levels.items()}
    return {}


def levels_at(data: RoundData, other: RoundData) -> dict[str, float]:
    """The levels if the same inputs took their values from another way of pooling. Undefined ones are left out."""
    with suppress(ElicitError):
        pooled = np.where(np.isnan(other.in_use), data.in_use, other.in_use)
        levels = data.mapping.unfixed.levels(pooled[None], data.outputs)
        return {name: float(each[0]) for name, each in levels.items() if np.isfinite(each[0])}
    return {}


def at_medians(data: RoundData) -> RoundData:
    """The round with each question at the median of its pool, under the weights in use."""
    return (data if data.pooling.method.point else data.with_pooling("mean")).with_point("median")


def at_means(data: RoundData) -> RoundData:
    """The round with each question at the mean of its pool, under the weights in use."""
    return (data if data.pooling.method.point else data.with_pooling("mean")).with_point("mean")
