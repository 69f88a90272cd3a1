"""The parts of a model, with every context written out and every name resolved."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from elicit.distributions import Distribution
from elicit.risk.model.expressions import Call, Expression

# The k of Beta(k p, k (1 - p)), after Dahlbom et al., Fire Risk Model for Fires in Ro-Ro Ship Ro-Ro Spaces.
CONFIDENCE = {"low": 11, "medium": 51, "high": 251}
CLASSES = (*CONFIDENCE, "none")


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
        """The full name, with any context, such as "gate.caretaker_late@night"."""
        return full_name(self.kind, self.context)


@dataclass(frozen=True, kw_only=True)
class Input(Part):
    """`status` says if the value was inferred, fitted or invented, and `note` how."""

    formula: Expression | None = None
    distribution: Distribution | None = None
    source: str = ""
    status: str = ""
    note: str = ""
    unset: bool = False

    def deviate(self) -> tuple[str, tuple[Expression, ...]] | None:
        """The family and the numbers of its distribution, if those are formulas."""
        if isinstance(self.formula, Call) and self.formula.function.endswith("_deviate"):
            return self.formula.function.removesuffix("_deviate"), self.formula.arguments
        return None


@dataclass(frozen=True, kw_only=True)
class Parameter(Input):
    """A named number.

    Attributes
    ----------
    kind, context
        The name without its context, and the values of that context. The property `name` joins them.
    label, place
        The words to show, and the file and line of the definition.
    value, unit
        The number and its unit. A distribution gives its mean, and a formula its value at the means.
    formula, distribution
        The formula or the distribution that it has, if any.
    source, status, note
        Where the value is from; whether it was inferred, fitted or invented; and how.
    unset
        Whether it has no value yet.
    is_probability
        Whether it must lie from 0 to 1, as the numbers of a common-cause group must.
    confidence
        Its class: low, medium, high or none. The method "overall" draws it by that.
    """

    value: float
    unit: str = ""
    is_probability: bool = False
    confidence: str = "none"

    @property
    def period(self) -> str:
        """For a rate, the time that it counts events in, such as "hour". Otherwise it is empty."""
        unit = self.unit.strip().lower()
        found = re.fullmatch(r"(\w+?)s?-1|(?:.*\bper |1?/ ?)(.+)", unit)
        return "1,000,000,000 hours" if unit == "fit" else (found[1] or found[2]) if found else ""


@dataclass(frozen=True, kw_only=True)
class Node(Input):
    """A bottom node of a fault tree, or a branch of an event tree that has a probability of its own.

    Attributes
    ----------
    kind, context
        The name without its context, and the values of that context. The property `name` joins them.
    label, place
        The words to show, and the file and line of the definition.
    tier, probability
        Its tree, and its value.
    formula, distribution
        The formula or the distribution that it has, if any.
    source, status, note
        Where the value is from; whether it was inferred, fitted or invented; and how.
    confidence
        The class: low, medium, high or none.
    draw
        Nodes with the same text here share one draw.
    share
        Whether it is a part of a frequency, and not an event.
    unset
        Whether it has no value yet.
    common_cause
        The name of the common-cause group that made it, if one did.
    """

    tier: str
    probability: float
    confidence: str = "none"
    draw: str = ""
    share: bool = False
    common_cause: str = ""


@dataclass(frozen=True, kw_only=True)
class Gate(Part):
    """A gate of a fault tree.

    Attributes
    ----------
    kind, context
        The name without its context, and the values of that context. The property `name` joins them.
    label, place
        The words to show, and the file and line of the definition.
    tier
        Its tree.
    operator, inputs
        One of and, or, not, xor, nand, nor, sum and at_least; and the full names that it joins.
        A house event is a gate with no inputs, whose operator is "true" or "false".
    minimum
        For at_least, how many inputs must occur.
    top_event, share
        Whether it is a top event, and whether it adds up parts of a frequency.
    common_cause
        For a member of a common-cause group, the name of the group.
    """

    tier: str
    operator: str
    inputs: tuple[str, ...]
    minimum: int = 0
    top_event: bool = False
    share: bool = False
    common_cause: str = ""

    @property
    def is_house_event(self) -> bool:
        """Whether it is simply true or false, and has no inputs."""
        return self.operator in ("true", "false")


@dataclass(frozen=True, kw_only=True)
class CommonCause(Part):
    """A group of like components that can fail together. Each member is a gate over its ways to fail.

    Attributes
    ----------
    kind, context
        The name without its context, and the values of that context. The property `name` joins them.
    label, place
        The words to show, and the file and line of the definition.
    model, members
        One of beta-factor, MGL, alpha-factor and phi-factor; and the full names of the members.
    probability, factors
        The names of the parameters that hold one member's probability and the model's factors.
    """

    model: str
    members: tuple[str, ...]
    probability: str
    factors: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Branch:
    """One way out of a fork. With no event and no probability, it takes what the other branches leave.

    Attributes
    ----------
    name, path, label
        Its own name, the names from the event tree down to it, and the words to show.
    event, negated
        It is taken when this event occurs or, if negated, when it does not.
    probability
        Or else it is taken with this probability.
    branches
        The next fork. It is empty at the end of a sequence.
    sequence, scenario
        At an end, the names of the sequence and of its scenario.
    consequences, fatalities
        At an end, the loss by metric and the deaths, for one occurrence.
    place, scenario_place
        The file and line that define the branch, and its scenario.
    fork, free
        The functional event that its fork asks about, and whether that fork need not sum to 1.
    factor
        A further number that multiplies all that follows.
    assumes
        A condition that must hold for the tree to have this shape.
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
    fork: str = ""
    free: bool = False
    factor: Expression | None = None
    assumes: Expression | None = None

    @property
    def remainder(self) -> bool:
        """Whether it takes what the other branches of its fork leave."""
        return self.event is None and self.probability is None and not self.free


@dataclass(frozen=True, kw_only=True)
class EventTree(Part):
    """An initiating event in one context, and what follows it.

    Attributes
    ----------
    kind, context
        The name without its context, and the values of that context. The property `name` joins them.
    label, place
        The words to show, and the file and line of the definition.
    frequency
        How often the initiating event occurs.
    branches
        The first fork.
    event
        An event that must occur in every sequence, if there is one.
    factor, assumes
        A number that multiplies every sequence, and a condition that must hold for the tree to have this shape.
    """

    frequency: Expression
    branches: tuple[Branch, ...]
    event: str | None = None
    factor: Expression | None = None
    assumes: Expression | None = None

    def walk(self) -> Iterator[Branch]:
        """Every branch, each before those that follow it."""
        waiting = list(self.branches[::-1])
        while waiting:
            yield (branch := waiting.pop())
            waiting += branch.branches[::-1]

    def events(self) -> list[str]:
        """The full names of the gates and nodes that its branches depend on."""
        return [event for event in (self.event, *(branch.event for branch in self.walk())) if event]

    def ends(self) -> list[Branch]:
        """The last branch of each sequence."""
        return [branch for branch in self.walk() if not branch.branches]

    def forks(self) -> list[tuple[Branch, ...]]:
        """The branches of each fork, with the first fork first."""
        return [self.branches, *(branch.branches for branch in self.walk() if branch.branches)]


@dataclass(frozen=True, kw_only=True)
class Metric(Part):
    """A safety level that the model computes.

    Attributes
    ----------
    kind, context
        The name without its context, and the values of that context. The property `name` joins them.
    label, place
        The words to show, and the file and line of the definition.
    unit, reference
        Its unit, and a published value to compare with, if there is one.
    formula
        Its formula. It is None for a sum of frequency times consequence.
    """

    unit: str = ""
    reference: float | None = None
    formula: Expression | None = None


@dataclass(frozen=True)
class UnitConflict:
    """A formula whose units do not agree. `part` is the full name of what has the formula."""

    part: str
    place: str
    parameters: tuple[str, ...]
    text: str


@dataclass(frozen=True)
class Structure:
    """All parts by name. `order` lists the parameters, nodes and gates, each after those that it uses."""

    parameters: Mapping[str, Parameter]
    nodes: Mapping[str, Node]
    gates: Mapping[str, Gate]
    event_trees: Mapping[str, EventTree]
    metrics: Mapping[str, Metric]
    order: tuple[str, ...]
    common_causes: Mapping[str, CommonCause] = field(default_factory=dict)
    uses_mission_time: bool = False
