"""Values that someone changed in an exported node table. Each distribution is moved with its value."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from elicit.distributions import Beta, Constant, Distribution
from elicit.risk.analyses.node_tables import NodeValue

# The column with the value that a row took from an earlier study, before any factor.
EARLIER_VALUE = "earlier_value"
# A spreadsheet that saves a table as CSV may keep only the digits that it shows.
_ROUNDING = 1e-5
# A distribution whose mean is this close to the new value was changed together with it.
_CENTRED = 0.005
# If scaling would push more than this share of the draws past a limit, the mean would miss the value.
_MOST_BEYOND = 0.01


def follow_edits(table: Mapping[str, NodeValue]) -> tuple[dict[str, NodeValue], dict[str, str]]:
    """The table with each edited row's distribution moved to its value, and a sentence on each such row."""
    # A node that is derived from another carries that node's distribution, but not its `pooled`.
    # The same question may also feed a parameter in another unit, so a node's row comes last, and counts.
    asked = sorted(filter(_asked_itself, table.values()), key=lambda row: not row.parameter_limits)
    pooled = {row.draw: _from_experts(row) for row in asked}
    rows, notes = dict(table), {}
    for name, row in table.items():
        if row.distribution is None or "pooled" not in row.provenance:
            continue
        exported: str | float | None
        if (by_formula := row.provenance.get("by_formula")) is not None:
            exported = by_formula  # it shares a draw with an input, but not that input's value
        elif (earlier := row.provenance.get(EARLIER_VALUE)) is not None:
            exported = earlier
        elif _asked_itself(row):
            exported = _from_experts(row)
        elif row.draw in pooled:
            exported = pooled[row.draw]
        else:
            source = table.get(row.draw, row) if row.provenance.get("adjustment") else row
            exported = source.provenance.get("model_probability")
        if (centre := _number(exported)) is None or _close(row.probability, centre * row.factor, _ROUNDING):
            continue
        mean = row.distribution.mean() * row.factor
        if _close(row.probability, mean, _CENTRED) and not _close(centre * row.factor, mean, _CENTRED):
            continue
        rows[name], outcome = _moved(row, row.distribution, centre)
        notes[name] = f"{name} was edited from {centre * row.factor:.4g} to {row.probability:.4g}. {outcome}"
    return rows, notes


def _from_experts(row: NodeValue) -> str | float | None:
    """The value that was exported, before any factor: a workshop's consensus, or else the pooled answers."""
    agreed = row.provenance.get("agreed")
    return row.provenance.get("pooled") if agreed is None else agreed


def _asked_itself(row: NodeValue) -> bool:
    return _from_experts(row) is not None and row.provenance.get("question", row.draw) in (
        row.draw,
        None,
    )


def _number(value: str | float | None) -> float | None:
    try:
        return None if value is None else float(str(value).replace(",", "."))
    except ValueError:
        return None


def _close(first: float, second: float, share: float) -> bool:
    return math.isclose(first, second, rel_tol=share)


def _moved(row: NodeValue, distribution: Distribution, centre: float) -> tuple[NodeValue, str]:
    low, high = row.limits
    factor = row.probability / centre if centre else 0.0
    if factor <= 0 or row.probability in (low, high) or isinstance(distribution, Constant):
        fixed = replace(row, distribution=Constant(row.probability), factor=1.0)
        return fixed, "Its distribution cannot be moved to that value, so the value is held fixed."
    if not math.isfinite(high - low) or distribution.cdf(high / factor) >= 1 - _MOST_BEYOND:
        return replace(row, factor=factor), "Its distribution was scaled to move with it."
    shares = (distribution.quantile((np.arange(200) + 0.5) / 200) - low) / (high - low)
    weight = max(float(shares.mean() * (1 - shares.mean()) / shares.var()) - 1, 0.01)
    share = (row.probability - low) / (high - low)
    weight = max(weight, 0.5 / min(share, 1 - share))
    beta = Beta(weight * share, weight * (1 - share), low, high)
    outcome = (
        f"Scaling would push its draws above {high:g}, so a beta distribution around the new value is used "
        "instead."
    )
    return replace(row, distribution=beta, factor=1.0), outcome
