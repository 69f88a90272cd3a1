"""Node values, and how they take the place of a model's own."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from elicit import frames
from elicit.distributions import Distribution
from elicit.errors import Code, ElicitError, Fault, InputError, placed, quote, suggest
from elicit.frames import DataFrame
from elicit.risk.analyses.evaluation import checked_numbers, compute, unknown_input
from elicit.risk.analyses.from_frames import (
    Numbers,
    as_numbers,
    as_rows,
)
from elicit.risk.engine.compiled import Model, compiler_of
from elicit.risk.formats.open_psa.earlier_release import current_rows
from elicit.risk.model.fault_trees import CLASSES, check_support
from elicit.risk.model.wording import YAML

MAX_FAULTS = 20
UNLIMITED = (-math.inf, math.inf)


@dataclass(frozen=True)
class NodeValue:
    """One row of a node table.

    Attributes
    ----------
    node, tier
        The full name of a node or a parameter, and the node's tree.
    probability, source
        The value, and where it is from. A node's is from 0 to 1, and a parameter's is in the model's unit.
    distribution
        The spread of the value, if it has one.
    draw
        Rows with the same text here share one draw, or one quantile if their distributions differ.
    factor
        It multiplies each draw from `distribution`. The probability already includes it.
    confidence
        The class: low, medium, high or none. Empty text keeps the model's class.
    provenance
        Any further columns.
    place
        The file and row that it came from, for error messages.
    lean_correlation
        Under the method "spread", two rows are drawn with this correlation, since an expert who answers
        high on one question tends to answer high on others. A negative number marks a row that moves the opposite way.
    share_of
        Rows with the same text here are shares of one whole. Their draws are scaled to add up to 1.
    parameter_limits
        The least and the greatest value of a parameter, which may be infinite. None for a node.
    """

    node: str
    tier: str
    probability: float
    source: str
    distribution: Distribution | None = None
    draw: str = ""
    factor: float = 1.0
    confidence: str = ""
    provenance: Mapping[str, str | float | int | None] = field(default_factory=dict)
    place: str = field(default="", compare=False, repr=False)
    lean_correlation: float = 0.0
    share_of: str = ""
    parameter_limits: tuple[float, float] | None = None

    @property
    def limits(self) -> tuple[float, float]:
        """The least and the greatest possible value. For a node they are 0 and 1."""
        return self.parameter_limits or (0.0, 1.0)

    def __post_init__(self) -> None:
        try:
            self._check()
        except ElicitError as error:
            raise InputError(placed(error, self.place, before=f"{self.node}:")) from None

    def _check(self) -> None:
        low, high = self.limits
        if self.parameter_limits and not (
            low <= self.probability <= high and math.isfinite(self.probability)
        ):
            message = f"The value is {self.probability:g}. Give a number from {low:g} to {high:g}."
            raise ElicitError(message, code=Code.OUT_OF_RANGE)
        if not -1 <= self.lean_correlation <= 1:
            message = f"The lean correlation is {self.lean_correlation:g}. Give a number from -1 to 1."
            raise ElicitError(message, code=Code.OUT_OF_RANGE)
        if not self.parameter_limits and not 0 <= self.probability <= 1:
            remedy = "Give a number from 0 to 1, as 0.05 for 5 %."
            raise ElicitError(f"The probability is {self.probability:g}. {remedy}", code=Code.OUT_OF_RANGE)
        if not 0 <= self.factor < math.inf:
            raise ElicitError(
                f"The factor is {self.factor:g}. Give a number of 0 or more.", code=Code.OUT_OF_RANGE
            )
        if self.confidence and self.confidence not in CLASSES:
            hint = suggest(self.confidence, CLASSES)
            raise ElicitError(
                f"{quote(self.confidence)} is not a confidence class. {hint}", code=Code.UNKNOWN_NAME
            )
        if self.distribution and not self.parameter_limits:
            # A node table writes its distributions as a YAML file does, whatever the model's format.
            check_support(self.distribution, YAML)


class NodeTable(list[NodeValue]):
    """A list of `NodeValue`."""

    def to_frame(self) -> DataFrame:
        """The table with the columns of its file. Every function that takes a node table takes this frame."""
        from elicit.risk.formats.node_files import node_table_content

        header, rows = node_table_content(self)
        return frames.make_frame(rows, header)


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
