"""The distribution of a node whose formula uses the panel's inputs, for when an adjustment scales that node.

An adjusted node is given as a number, which cuts it off from its formula. So its row must hold the uncertainty.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from elicit.analysis.inputs.formulas import following_from, formula_values
from elicit.analysis.inputs.mapping import InputMapping
from elicit.distributions import Percentiles
from elicit.risk import NodeValue

_PERCENTS = (
    0.0001,
    0.01,
    0.1,
    0.5,
    1,
    2.5,
    5,
    10,
    17.5,
    25,
    37.5,
    50,
    62.5,
    75,
    82.5,
    90,
    95,
    97.5,
    99,
    99.5,
    99.9,
    99.99,
    99.9999,
)


def through_formula(
    mapping: InputMapping, name: str, rows: Mapping[str, NodeValue], values: Mapping[str, float]
) -> NodeValue | None:
    """The node's row before it is scaled, or None if it does not follow from an input that the study sets.

    Several inputs are taken to move together, which gives the widest distribution.
    """
    model, given = mapping.model, [*mapping.from_panel, *mapping.overrides]
    used = [each for each in given if name in following_from(model, [each])]
    if name in given or not used:
        return None
    others = {each: value for each, value in values.items() if each != name}
    node, levels = model.nodes[name], np.array(_PERCENTS) / 100
    row = NodeValue(name, node.tier, float(formula_values(model, name, others, 1)[0]), node.source)
    moved, reach = {}, {}
    for each in (rows[each] for each in used):
        if each.distribution:
            drawn = np.clip(each.distribution.quantile(levels) * each.factor, *each.limits)
            alone = formula_values(model, name, {**others, each.node: drawn}, levels.size)
            reach[each.node] = alone[-7] - alone[6]  # from the 5th to the 95th percentile
            moved[each.node] = drawn if reach[each.node] >= 0 else drawn[::-1]
    found = np.sort(formula_values(model, name, {**others, **moved}, levels.size))
    if not (moved and found[0] < found[-1]):
        return row
    main = rows[max(reach, key=lambda each: abs(reach[each]))]
    return replace(
        row,
        distribution=Percentiles(_PERCENTS, tuple(float(f"{each:.7g}") for each in found)),
        draw=main.draw if reach[main.node] > 0 else "",
        fitted_to=main.fitted_to,
    )
