"""How a node table, or numbers by name, take the place of a model's own values."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from elicit import frames
from elicit.errors import Code, ElicitError, Fault, InputError, Remedy, placed
from elicit.frames import DataFrame
from elicit.risk.analyses.earlier_release import current_rows
from elicit.risk.analyses.node_tables import MAX_FAULTS, UNLIMITED, NodeTable, NodeValue
from elicit.risk.engine.compiled import Model, compiler_of
from elicit.risk.engine.computing import checked_values, compute, unknown_input
from elicit.risk.engine.from_frames import Numbers, by_name

Values = Numbers | Iterable[NodeValue]


def node_table(model: Model, values: Numbers = None) -> NodeTable:
    """List the model's own values as a node table.

    Parameters
    ----------
    model : Model
        The risk model.
    values : mapping of str to float, Series or DataFrame, optional
        Numbers for the inputs that have no value yet. Other names are ignored.

    Returns
    -------
    NodeTable
        One row for each node, with its label, status and note as provenance. A node that has no value yet
        has no row.

    References
    ----------
    docs/risk.md, section "Node tables".

    Examples
    --------
    >>> from elicit import risk
    >>> row = risk.node_table(risk.load_model("starter"))[-1]
    >>> row.node, row.probability, row.confidence
    ('pump.breakdown', 0.008, 'medium')
    """
    found = {name: node.probability for name, node in model.nodes.items()}
    if model.unset and (values := as_numbers(model, values)):
        given = checked_numbers(model, {name: values[name] for name in model.unset if name in values})
        waiting = tuple(name for name in found if not has_value(model, name))
        results = (
            compiler_of(model)
            .program(waiting)
            .run(dict.fromkeys(model.unset, math.nan) | given, strict=False)
        )
        found |= zip(waiting, map(float, results), strict=True)
    return NodeTable(
        NodeValue(
            node=node.name,
            tier=node.tier,
            probability=found[node.name],
            source=node.source,
            distribution=node.distribution,
            draw=node.draw,
            confidence=node.confidence,
            provenance={"label": node.label, "status": node.status or None, "note": node.note or None},
        )
        for node in model.nodes.values()
        if not math.isnan(found[node.name])
    )


def values_of(model: Model, rows: Iterable[NodeValue] | DataFrame) -> dict[str, float]:
    """Turn a node table into the numbers by name that `evaluate` takes.

    Parameters
    ----------
    model : Model
        The risk model.
    rows : iterable of NodeValue, or DataFrame
        The node table.

    Returns
    -------
    dict of str to float
        The value of each row. A row that only repeats what a formula gives, or a parameter's own value, is
        left out, so that the input still follows its formula or its distribution.

    Raises
    ------
    InputError
        If a row names no node or parameter of the model, or one of them has two rows.

    References
    ----------
    docs/risk.md, section "Node tables".

    Examples
    --------
    >>> from elicit import risk
    >>> rows = [risk.NodeValue("pump.power_cut", "pump", 0.5, "expert")]
    >>> risk.values_of(risk.load_model("starter"), rows)
    {'pump.power_cut': 0.5}
    """
    return {
        name: row.probability
        for name, row in by_input(model, as_rows(model, rows)).items()
        if (name in model.nodes and model.nodes[name].formula is None) or not repeats_model(model, row)
    }


def by_input(model: Model, rows: Iterable[NodeValue]) -> dict[str, NodeValue]:
    found: dict[str, NodeValue] = {}
    faults = []
    for row in current_rows(model, list(rows)):
        if row.node in model.parameters and row.parameter_limits in (None, UNLIMITED):
            limits = (0.0, 1.0) if model.parameters[row.node].is_probability else UNLIMITED
            row = replace(row, parameter_limits=limits)
        elif row.node in model.nodes and row.parameter_limits:
            row = replace(row, parameter_limits=None)  # which checks that it is a probability
        if row.node not in model.nodes and row.node not in model.parameters:
            faults.append(placed(unknown_input(model, row.node), row.place))
        elif row.node in found:
            faults.append(
                Fault(row.place, f"{row.node} has a row already. Keep one of them.", Code.DUPLICATE)
            )
        found[row.node] = row
        if len(faults) == MAX_FAULTS:
            break
    if faults:
        raise InputError(*faults)
    return found


def has_value(model: Model, name: str) -> bool:
    """False for an input in `model.unset`, and for one whose formula uses such an input."""
    return not math.isnan(
        model.nodes[name].probability if name in model.nodes else model.parameters[name].value
    )


def own_value(model: Model, name: str) -> float:
    """The model's own value of a node or parameter. If it has none yet, the refusal names what is missing."""
    if not has_value(model, name):
        return compute(model, [name], {})[0]
    return model.nodes[name].probability if name in model.nodes else model.parameters[name].value


def repeats_model(model: Model, row: NodeValue) -> bool:
    # Spreadsheets keep 15 digits.
    return has_value(model, row.node) and (
        math.isclose(row.probability, own_value(model, row.node), rel_tol=1e-13) and row.distribution is None
    )


def checked_numbers(model: Model, values: Numbers) -> dict[str, float]:
    given = checked_values(model, as_numbers(model, values))
    if not all(isinstance(value, float) for value in given.values()):
        raise ElicitError(
            "Each value must be one number.",
            code=Code.WRONG_TYPE,
            remedy=Remedy("For arrays, use evaluate_arrays.", "Enter one."),
        )
    return given


def as_rows(model: Model | None, table: Any) -> Iterable[NodeValue]:
    """A frame, or a Series of probabilities by node, as a node table."""
    if frames.is_labelled(table):
        from elicit.risk.analyses.node_cells import rows_of_frame  # loads the spreadsheet readers

        return rows_of_frame(table.to_frame("probability") if frames.is_series(table) else table, model)
    rows: Iterable[NodeValue] = table
    return rows


def as_values(model: Model, values: Any) -> Mapping[str, float] | Iterable[NodeValue] | None:
    """The values without pandas. A Series becomes numbers by name, and a frame becomes a node table."""
    if frames.is_frame(values):
        return as_rows(model, values)
    plain: Mapping[str, float] | Iterable[NodeValue] | None = by_name(values)
    return plain


def as_numbers(model: Model, values: Numbers) -> Mapping[str, float]:
    if frames.is_frame(values):
        return values_of(model, values)
    return by_name(values) or {}
