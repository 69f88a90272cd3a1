"""Inputs that take their value and distribution from an earlier study."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from elicit.analysis.inputs.conversions import unit_of_input
from elicit.analysis.settings import Reuse
from elicit.distributions import multiplied
from elicit.errors import InputError, quote
from elicit.risk import Model, NodeValue
from elicit.risk.analyses.edits import EARLIER_VALUE
from elicit.units import PLAIN, conversion


@dataclass(frozen=True)
class Reused:
    """One input's `row`, in the unit of the model, and the decision that it comes from."""

    row: NodeValue
    decision: Reuse

    @property
    def is_named(self) -> bool:
        return self.row.node in self.decision.named


def in_model(row: NodeValue, model: Model) -> NodeValue | str:
    """The row in the unit that the model's input has now, or else the reason why the input cannot take it."""
    if row.node not in model.nodes and row.node not in model.parameters:
        return "the model has no such input"
    unit, target = str(row.provenance.get("unit") or ""), unit_of_input(model, row.node)
    if (factor := conversion(unit, target)) is None:
        return f"its unit {quote(unit)} cannot be converted to {quote(target)}"
    low, high = (each * factor for each in row.limits)
    if target == PLAIN:
        low, high = max(low, 0.0), min(high, 1.0)
    value = row.probability * factor
    facts = {**row.provenance, EARLIER_VALUE: value / row.factor if row.factor else 0.0}
    facts |= {"conversion": f"{unit} x {factor:.6g}"} if factor != 1 else {}
    try:
        return replace(
            row,
            probability=value,
            distribution=multiplied(row.distribution, factor)
            if row.distribution and factor != 1
            else row.distribution,
            parameter_limits=None if row.node in model.nodes else (low, high),
            provenance={key: each for key, each in facts.items() if key != "unit"},
        )
    except InputError:
        return "the input is a probability, and the earlier value or its distribution goes beyond 0 to 1"


def reused_inputs(decisions: Iterable[Reuse], model: Model) -> dict[str, Reused]:
    """What the decisions offer to the model. If two have the same input, the later one counts."""
    return {
        row.node: Reused(fitting, decision)
        for decision in decisions
        for row in decision.rows
        if isinstance(fitting := in_model(row, model), NodeValue)
    }
