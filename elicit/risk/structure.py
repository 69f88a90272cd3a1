"""The parts of a model, with every context written out and every name resolved."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from elicit.distributions import Distribution
from elicit.risk.expressions import Expression

# The k of Beta(k p, k (1 - p)), after Dahlbom et al., Fire Risk Model for Fires in Ro-Ro Ship Ro-Ro Spaces.
CONFIDENCE = {"low": 11, "medium": 51, "high": 251}


def full_name(kind: str, context: tuple[str, ...]) -> str:
    return f"{kind}@{'/'.join(context)}" if context else kind


@dataclass(frozen=True, kw_only=True)
class Part:
    """`kind` is the name without its context, and `place` the file and line that define the part."""

    kind: str
    context: tuple[str, ...] = ()
    label: str = ""
    place: str = field(default="", compare=False)

    @property
    def name(self) -> str:
        return full_name(self.kind, self.context)


@dataclass(frozen=True, kw_only=True)
class Input(Part):
    """`status` says if the value was inferred, fitted or invented, and `note` how."""

    formula: Expression | None = None
    distribution: Distribution | None = None
    source: str = ""
    status: str = ""
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Parameter(Input):
    """A named number. `value` is the mean of a distribution, or what a formula gives at the means."""

    value: float
    unit: str = ""


@dataclass(frozen=True, kw_only=True)
class Node(Input):
    """A bottom node of a fault tree, or a branch of an event tree that has a probability of its own.

    `confidence` is low, medium, high or none. A `share` is part of a frequency, and not an event.
    """

    tier: str
    probability: float
    confidence: str = "none"
    draw: str = ""
    share: bool = False


@dataclass(frozen=True, kw_only=True)
class Gate(Part):
    """`operator` is and, or, not, xor, nand, nor, sum or at_least (`minimum` of the inputs)."""

    tier: str
    operator: str
    inputs: tuple[str, ...]
    minimum: int = 0
    top_event: bool = False
    share: bool = False


@dataclass(frozen=True, kw_only=True)
class Branch:
    """One way out of a fork. It leads to further `branches`, or ends a `sequence`.

    It is taken when `event` occurs (or, if `negated`, does not), or with a `probability`. With neither, it
    takes what its siblings leave. `consequences` are those of one occurrence, by metric.
    """

    name: str
    path: str
    label: str = ""
    event: str | None = None
    negated: bool = False
    probability: Expression | None = None
    branches: "tuple[Branch, ...]" = ()
    sequence: str = ""
    scenario: str = ""
    consequences: Mapping[str, Expression] = field(default_factory=dict)
    fatalities: Expression | None = None
    place: str = field(default="", compare=False)
    scenario_place: str = field(default="", compare=False)

    @property
    def remainder(self) -> bool:
        return self.event is None and self.probability is None


@dataclass(frozen=True, kw_only=True)
class EventTree(Part):
    """An initiating event in one context, and what follows it. `event` must occur in every sequence."""

    frequency: Expression
    branches: tuple[Branch, ...]
    event: str | None = None

    def walk(self) -> Iterator[Branch]:
        """Every branch, each before those that follow it."""
        waiting = list(self.branches[::-1])
        while waiting:
            yield (branch := waiting.pop())
            waiting += branch.branches[::-1]

    def events(self) -> list[str]:
        return [event for event in (self.event, *(branch.event for branch in self.walk())) if event]

    def ends(self) -> list[Branch]:
        return [branch for branch in self.walk() if not branch.branches]

    def forks(self) -> list[tuple[Branch, ...]]:
        return [self.branches, *(branch.branches for branch in self.walk() if branch.branches)]


@dataclass(frozen=True, kw_only=True)
class Metric(Part):
    """A sum of frequency times consequence, or a `formula`. `reference` is a published value."""

    unit: str = ""
    reference: float | None = None
    formula: Expression | None = None


@dataclass(frozen=True)
class Structure:
    """All parts by name. `order` lists the parameters, nodes and gates, each after those that it uses."""

    parameters: Mapping[str, Parameter]
    nodes: Mapping[str, Node]
    gates: Mapping[str, Gate]
    event_trees: Mapping[str, EventTree]
    metrics: Mapping[str, Metric]
    order: tuple[str, ...]
