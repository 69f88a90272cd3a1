"""What a model does with each of its inputs, as far as that decides how to ask for it."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from elicit.analysis.inputs.formulas import all_inputs
from elicit.risk import Branch, Call, EventTree, Model, Node, Parameter
from elicit.risk.model.expressions import MISSION_TIME, Expression, calls_in

_TIME = re.compile(r"(second|minute|hour|day|week|month|year)s?|s|min|h|hrs?|d|yrs?", re.IGNORECASE)


class Role(Enum):
    PROBABILITY = auto()
    RATE = auto()
    DURATION = auto()
    OTHER = auto()


_P, _R, _D, _O = Role.PROBABILITY, Role.RATE, Role.DURATION, Role.OTHER
# The arguments of the reliability functions, by their number. Open-PSA gives all of them in hours.
_ARGUMENTS = {
    ("glm", 4): (_P, _R, _O, _D),
    ("periodic_test", 4): (_R, _D, _D, _D),
    ("periodic_test", 5): (_R, _O, _D, _D, _D),
    ("periodic_test", 11): (_R, _R, _O, _D, _D, _P, _D, _O, _P, _P, _D),
}


@dataclass(frozen=True)
class Use:
    """`event` is the label of what happens, and `time_unit` the unit of time, where the model implies one."""

    role: Role
    event: str = ""
    time_unit: str = ""


@dataclass
class Uses:
    """By the input's name. `routes` holds the labels from an initiating event down to each fork that takes it."""

    roles: dict[str, list[Use]] = field(default_factory=dict)
    routes: dict[str, list[tuple[str, ...]]] = field(default_factory=dict)
    whole_forks: list[list[str]] = field(default_factory=list)  # the inputs of each fork with no remainder


def uses_in(model: Model, *, in_hours: bool) -> Uses:
    """With `in_hours`, a time that has no unit is in hours, as in Open-PSA."""
    return _Reader(model, "hours" if in_hours else "").read()


def _label(part: Node | Parameter | EventTree) -> str:
    return part.label or part.kind


class _Reader:
    def __init__(self, model: Model, time_unit: str) -> None:
        self.model, self.inputs, self.time_unit = model, all_inputs(model), time_unit
        self.uses = Uses()

    def read(self) -> Uses:
        model = self.model
        for node in model.nodes.values():
            if not node.common_cause:
                self.note(node.formula, Use(Role.OTHER if node.share else Role.PROBABILITY, _label(node)))
        for tree in model.event_trees.values():
            self.note(tree.frequency, Use(Role.RATE, _label(tree)))
            self.fork(tree.branches, (_label(tree),))
        parts = [*self.inputs.values(), *model.metrics.values()]
        for part in parts:
            for call in calls_in(part.formula):
                self.call(call, _label(part) if isinstance(part, Node) else "")
        return self.uses

    def behind(self, formula: Expression | None) -> Iterator[str]:
        """The inputs that a formula only repeats, or that are the mean of its distribution."""
        while True:
            if isinstance(formula, str) and formula in self.inputs:
                yield formula
                formula = self.inputs[formula].formula
            elif isinstance(formula, Call) and formula.function in ("min", "max"):
                varying = [each for each in formula.arguments if not isinstance(each, float)]
                formula = varying[0] if len(varying) == 1 else None
            elif isinstance(formula, Call) and (formula.function, len(formula.arguments)) in (
                ("lognormal_deviate", 3),
                ("normal_deviate", 2),
            ):
                formula = formula.arguments[0]
            else:
                return

    def note(self, formula: Expression | None, use: Use) -> None:
        for name in self.behind(formula):
            self.uses.roles.setdefault(name, []).append(use)

    def fork(self, branches: tuple[Branch, ...], route: tuple[str, ...]) -> None:
        chains = [list(self.behind(branch.probability)) for branch in branches]
        if all(chains) and len(chains) > 1 and not branches[0].free:
            self.uses.whole_forks.append([chain[-1] for chain in chains])
        for branch, chain in zip(branches, chains, strict=True):
            self.note(branch.probability, Use(Role.PROBABILITY, branch.label))
            for name in chain:
                self.uses.routes.setdefault(name, []).append(route)
            if branch.branches:
                self.fork(branch.branches, (*route, branch.label))

    def call(self, call: Call, event: str) -> None:
        arguments = call.arguments
        if roles := _ARGUMENTS.get((call.function, len(arguments))):
            unit = self.unit_of_time(arguments[-1]) or self.time_unit
            for index, (argument, role) in enumerate(zip(arguments, roles, strict=True)):
                is_the_failure = index <= roles.index(Role.RATE)
                self.note(argument, Use(role, event if is_the_failure else "", unit))
        elif call.function == "-" and arguments[0] == 1.0:
            self.note(arguments[1], Use(Role.PROBABILITY))
        elif call.function in ("exp", "expm1") and len(factors := _factors(arguments[0])) == 2:
            rate, time = factors[::-1] if self.unit_of_time(factors[0]) else factors
            if unit := self.unit_of_time(time) or self.time_unit:
                self.note(rate, Use(Role.RATE, event, unit))
                self.note(time, Use(Role.DURATION, "", unit))
            else:
                self.note(rate, Use(Role.OTHER, event))

    def unit_of_time(self, formula: Expression) -> str:
        if isinstance(formula, Call) and formula.function == MISSION_TIME:
            return "hours"
        units = (getattr(self.inputs[name], "unit", "") for name in self.behind(formula))
        return next((unit for unit in units if _TIME.fullmatch(unit)), "")


def _factors(formula: Expression) -> list[Expression]:
    """The factors of a product, whatever its sign."""
    if isinstance(formula, Call) and formula.function == "-" and formula.arguments[0] == 0.0:
        return _factors(formula.arguments[1])
    if isinstance(formula, Call) and formula.function == "*":
        return [factor for each in formula.arguments for factor in _factors(each)]
    return [formula]


def common_route(routes: Mapping[str, list[tuple[str, ...]]], names: Collection[str]) -> tuple[str, ...]:
    """What has happened wherever one of these inputs is used, from the initiating event on."""
    every = [route for name in names for route in routes.get(name, ())]
    if len({route[0] for route in every}) != 1:
        return ()
    return tuple(step for step in every[0] if all(step in route for route in every))
