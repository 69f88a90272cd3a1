"""A node table: its rows, and the columns in which they are written."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from elicit import frames
from elicit.distributions import Distribution
from elicit.errors import Code, ElicitError, InputError, placed, quote, suggest
from elicit.frames import DataFrame
from elicit.risk.model.elements.nodes import check_support
from elicit.risk.model.structure import CLASSES
from elicit.risk.model.wording import YAML

if TYPE_CHECKING:
    from elicit.tables.writing import Scalar

FORMAT = 1
COLUMNS = ("node", "tier", "probability", "source", "distribution", "draw", "factor", "confidence")
OPTIONAL_COLUMNS = (
    "lean_correlation",
    "share_of",
    "parameter_limits",
    "fitted_to",
    "remainder",
)  # only if a row needs them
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
        Under the methods "spread" and "overall", two rows are drawn with this correlation, since an expert who answers
        high on one question tends to answer high on others. A negative number marks a row that moves the opposite way.
    share_of
        Rows with the same text here are shares of one whole. Their draws are scaled to add up to 1.
    parameter_limits
        The least and the greatest value of a parameter, which may be infinite. None for a node.
    fitted_to
        The number of experts, if `distribution` is a fit to one number from each. Under the method "overall" such a
        fit is widened, the more so the fewer they are. Otherwise it is 0.
    remainder
        For a branch of a fork with a remainder: the distribution of what the experts left for that. Under "overall"
        it is drawn as one more share of the whole.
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
    fitted_to: float = 0.0
    remainder: Distribution | None = None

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
        if not (self.fitted_to == 0 or 1 <= self.fitted_to < math.inf):
            message = (
                f"The number under fitted_to is {self.fitted_to:g}. Give the number of experts, or nothing."
            )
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
        if self.remainder:
            check_support(self.remainder, YAML)
        if self.distribution and not self.parameter_limits:
            # A node table writes its distributions as a YAML file does, whatever the model's format.
            check_support(self.distribution, YAML)


class NodeTable(list[NodeValue]):
    """A list of `NodeValue`."""

    def to_frame(self) -> DataFrame:
        """The table with the columns of its file. Every function that takes a node table takes this frame."""
        header, rows = node_table_content(self)
        return frames.make_frame(rows, header)


def node_table_content(rows: Iterable[NodeValue]) -> "tuple[list[str], list[list[Scalar]]]":
    """The header and the rows, as they are written."""
    rows = list(rows)
    further = list(dict.fromkeys(key for row in rows for key in row.provenance))
    if taken := [key for key in further if key in (*COLUMNS, *OPTIONAL_COLUMNS, "format")]:
        raise ElicitError(
            f"{taken[0]} is a fixed column of a node table. Give the provenance another name.",
            code=Code.DUPLICATE,
        )
    optional = [key for key in OPTIONAL_COLUMNS if any(getattr(row, key) for row in rows)]
    lines: list[list[Scalar]] = [
        [
            *(row.node, row.tier, float(row.probability), row.source),
            *(str(row.distribution) if row.distribution else None, row.draw or None),
            *(float(row.factor), row.confidence or None),
            *(_written(getattr(row, key)) for key in optional),
            *(row.provenance.get(key) for key in further),
            FORMAT,
        ]
        for row in rows
    ]
    return [*COLUMNS, *optional, *further, "format"], lines


def _written(value: str | float | tuple[float, float] | Distribution | None) -> "Scalar":
    if isinstance(value, Distribution):
        return str(value)
    return f"from {value[0]:.15g} to {value[1]:.15g}" if isinstance(value, tuple) else value or None
