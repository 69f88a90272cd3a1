"""A model's inputs once a node table and settings have been applied."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from elicit.risk.analyses.edits import follow_edits
from elicit.risk.analyses.node_tables import NodeValue
from elicit.risk.analyses.node_values import (
    Values,
    as_numbers,
    as_values,
    by_input,
    checked_numbers,
    node_table,
    repeats_model,
    values_of,
)
from elicit.risk.engine.compiled import Model
from elicit.risk.engine.computing import compute
from elicit.risk.engine.from_frames import Numbers


@dataclass(frozen=True)
class Inputs:
    """`rows` holds every node, and the parameters that a table sets. `given` replaces the model's numbers.

    `edits` says, for each row whose value was edited after its export, what became of its distribution.
    """

    rows: dict[str, NodeValue]
    given: dict[str, float]
    edits: dict[str, str] = field(default_factory=dict)


def prepared(model: Model, values: Values, settings: Numbers) -> tuple[Model, Values, Mapping[str, float]]:
    """The model with the house events that the numbers set, and the values and settings without pandas."""
    values, settings = as_values(model, values), as_numbers(model, settings)
    numbers = {**(values if isinstance(values, Mapping) else {}), **settings}
    return model.with_house_events(numbers), values, settings


def inputs_of(model: Model, values: Values, settings: Numbers = None) -> Inputs:
    """Apply a node table or plain numbers, and after them `settings`. A number replaces a distribution."""
    values, settings = as_values(model, values), as_numbers(model, settings)
    rows = {row.node: row for row in node_table(model)}
    given: dict[str, float] = {}
    edits: dict[str, str] = {}
    if isinstance(values, Mapping) or values is None:
        settings = {**(values or {}), **(settings or {})}
    else:
        table, edits = follow_edits(by_input(model, values))
        given = values_of(model, table.values())
        for name, row in table.items():
            if own := rows.get(name):
                rows[name] = replace(
                    row,
                    distribution=own.distribution if repeats_model(model, row) else row.distribution,
                    draw=row.draw or own.draw,
                    confidence=row.confidence or own.confidence,
                )
            elif node := model.nodes.get(name):  # one that has no value of its own
                rows[name] = replace(
                    row, draw=row.draw or node.draw, confidence=row.confidence or node.confidence
                )
            elif name in given or row.confidence:
                rows[name] = row
    for name, value in checked_numbers(model, settings).items():
        given[name] = value
        edits.pop(name, None)
        if node := model.nodes.get(name):
            own = rows.get(name) or NodeValue(
                name, node.tier, value, "", None, node.draw, 1.0, node.confidence
            )
            rows[name] = replace(own, probability=value, distribution=None, factor=1.0)
        else:
            rows.pop(name, None)
    for name, node in model.nodes.items() if model.unset else ():
        if name not in rows and node.formula is not None and node.confidence != "none":
            [value] = compute(model, [name], given)
            rows[name] = NodeValue(name, node.tier, value, node.source, None, node.draw, 1.0, node.confidence)
    return Inputs(rows, given, edits)
