"""The distribution of a node whose formula uses uncertain inputs, for when an adjustment scales that node.

An adjusted node is given as a number, which cuts it off from its formula. So its row must hold the uncertainty.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from elicit.analysis.inputs.formulas import all_inputs, following_from, formula_values
from elicit.analysis.inputs.mapping import InputMapping
from elicit.distributions import Percentiles
from elicit.risk import Model, NodeValue, node_table
from elicit.risk.analyses.inputs import Inputs
from elicit.risk.analyses.node_tables import UNLIMITED
from elicit.risk.analyses.sampling import uncertain_inputs
from elicit.risk.model.expressions import names_in

_LOWER = (0.0001, 0.01, 0.1, 0.5, 1, 2.5, 5, 10, 17.5, 25, 37.5)
_PERCENTS = (*_LOWER, 50, *(round(100 - each, 4) for each in reversed(_LOWER)))


def through_formula(
    mapping: InputMapping, name: str, rows: Mapping[str, NodeValue], values: Mapping[str, float]
) -> NodeValue | None:
    """The node's row before it is scaled, or None if it follows from no input that is uncertain or set by the study.

    Several inputs are taken to move together, which gives the widest distribution.
    """
    model, given = mapping.model, [*mapping.from_panel, *mapping.overrides]
    if name in given or not any(names_in(model.nodes[name].formula)):
        return None
    inputs = [rows[each] for each in given] + [
        each for each in _own_uncertainty(model, values) if each.node not in given
    ]
    if not (used := [each for each in inputs if name in following_from(model, [each.node])]):
        return None
    others = {each: value for each, value in values.items() if each != name}
    node, levels = model.nodes[name], np.array(_PERCENTS) / 100
    row = NodeValue(name, node.tier, float(formula_values(model, name, others, 1)[0]), node.source)
    moved, reach = {}, {}
    for each in used:
        if each.distribution:
            drawn = np.clip(each.distribution.quantile(levels) * each.factor, *each.limits)
            alone = formula_values(model, name, {**others, each.node: drawn}, levels.size)
            reach[each.node] = alone[-7] - alone[6]  # from the 5th to the 95th percentile
            moved[each.node] = drawn if reach[each.node] >= 0 else drawn[::-1]
    found = np.sort(formula_values(model, name, {**others, **moved}, levels.size))
    if not (moved and found[0] < found[-1]):
        return row
    main = max(used, key=lambda each: abs(reach.get(each.node, 0)))
    return replace(
        row,
        distribution=Percentiles(_PERCENTS, tuple(float(f"{each:.7g}") for each in found)),
        draw=(main.draw or main.node) if reach.get(main.node, 0) > 0 else "",
        fitted_to=main.fitted_to,
    )


def _own_uncertainty(model: Model, values: Mapping[str, float]) -> Iterator[NodeValue]:
    """The inputs with a plain value that the model itself makes uncertain, each with what it is drawn from."""
    parts, rows = all_inputs(model), {row.node: row for row in node_table(model)}
    plain = {name: row for name, row in rows.items() if parts[name].formula is None}
    unset = {name: values.get(name, math.nan) for name in model.unset}
    for group in uncertain_inputs(model, Inputs(plain, unset), "overall"):
        for each in group:
            if each.name in parts and parts[each.name].formula is None:
                draw = rows[each.name].draw if each.name in rows else ""
                yield NodeValue(
                    each.name,
                    "",
                    each.distribution.mean(),
                    "",
                    each.distribution,
                    draw,
                    parameter_limits=UNLIMITED,
                )
