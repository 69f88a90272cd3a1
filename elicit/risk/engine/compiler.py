"""Turns a model's structure into programs for the outputs that are asked for.

A program's keys are numbers, names, formulas, and tuples that start with what they stand for, such as
`("chance", literal)`. Each probability and its complement have steps of their own, with no subtraction
that could lose a small one.
"""

import operator
from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Sequence
from functools import cached_property, lru_cache, partial
from typing import Any

from elicit.errors import Code, Fault, InputError
from elicit.risk.engine.arithmetic import (
    COMBINATIONS,
    add,
    at_least,
    complement,
    conditional,
    differ,
    either,
    multiply,
    same,
)
from elicit.risk.engine.bdd import Diagram
from elicit.risk.engine.constants import folded
from elicit.risk.engine.forks import Forks
from elicit.risk.engine.formulas import Formula
from elicit.risk.engine.logic import TRUE, Logic, Vertex, View
from elicit.risk.engine.plans import Plan
from elicit.risk.engine.program import LARGEST, STRICT, Check, Program, Step
from elicit.risk.engine.sums import entangled, exclusive_groups
from elicit.risk.model.expressions import OPERATIONS, Call, Expression, names_in
from elicit.risk.model.structure import Structure
from elicit.risk.model.wording import Wording


class Compiler:
    """Builds the programs of one model.

    `ends` holds each way through an event tree, and its index there is the key of its frequency and consequences.
    """

    def __init__(self, structure: Structure, wording: Wording) -> None:
        self.structure = structure
        self.wording = wording
        self.logic = Logic()
        self.steps: dict[Hashable, Step] = {}
        self.literals: dict[str, int] = {}
        self.places: dict[int, str] = {}
        self.program: Callable[[tuple[Hashable, ...]], Program] = lru_cache(maxsize=32)(self._program)
        self._alone: dict[str, Program | str] = {}
        self._sums: dict[int, str] = {}
        self._add_events()
        self.first_branch = len(self.logic.vertices)
        self.forks = Forks(structure, wording, self.logic, self.literals, self.steps, self.places)
        self.ends, self.sequences = self.forks.ends, self.forks.sequences
        self._check_sums()
        self.forks.check(self.possible)

    def _check(self, key: Hashable, value: Hashable, check: Check) -> Hashable:
        self.steps[key] = (check, (value, STRICT))
        return key

    def checks(self) -> list[Hashable]:
        """The keys of every range check."""
        checked = [key for key, (function, _) in self.steps.items() if isinstance(function, Check)]
        return [*checked, *(("added", number) for number in self._sums)]

    def _add_events(self) -> None:
        structure, logic = self.structure, self.logic
        chained: set[str] = set()
        for gate, nodes in exclusive_groups(structure, only_shared=True):
            total = self._check(("sum", gate.name), Call("+", nodes), self._sum_check(gate.name))
            none_yet = TRUE
            for index, name in enumerate(nodes):
                self.steps["link", name] = (conditional, (total, name, *nodes[:index]))
                link = logic.event(("link", name))
                self.literals[name] = logic.all_of([none_yet, link])
                none_yet = logic.all_of([none_yet, -link])
            chained.update(nodes)
        for name in structure.order:
            if name in structure.nodes and name not in chained:
                self.literals[name] = logic.event(name)
            elif name in structure.gates and not structure.gates[name].share:
                gate = structure.gates[name]
                kind = gate.operator
                if kind == "sum" and chained.issuperset(gate.inputs):
                    kind = "or"
                    chained.add(name)
                literal = folded(logic, kind, [self.literals[other] for other in gate.inputs], gate.minimum)
                self.literals[name] = literal
                self.places.setdefault(abs(literal), gate.place)
                if kind == "sum" and len(gate.inputs) > 1:
                    self._sums[literal] = name

    def _sum_check(self, name: str) -> Check:
        remedy = 'Exclusive causes add up to 1 at most. Correct them, or use "or".'
        return Check(self.structure.gates[name].place, f"The inputs of {name} add up to {{}}. {remedy}")

    def _check_sums(self) -> None:
        whole = View(self.logic, range(1, len(self.logic.vertices)) if self._sums else ())
        for number, name in self._sums.items():
            inputs = [abs(literal) for literal in self.logic.vertices[number].inputs]
            if number not in whole.modules or len(set(inputs)) < len(inputs):
                raise entangled(self.structure.gates[name])

    def too_large(self, literal: int, limit: str) -> InputError:
        """The refusal of a formula, by the name of its sequence or gate."""
        names = [
            (f"the gate {name}", gate.place)
            for name, gate in sorted(self.structure.gates.items(), key=lambda item: not item[1].top_event)
            if abs(self.literals.get(name, 0)) == abs(literal)
        ]
        names += [
            (f"the sequence {end.sequence}", end.place)
            for (_, end), (condition, _) in zip(self.ends, self.forks.conditions, strict=True)
            if abs(condition) == abs(literal)
        ]
        name, place = names[0] if names else ("this branch", self.places.get(abs(literal), ""))
        message = f"An exact result for {name} needs over {limit}."
        remedy = "Split the tree, or let fewer gates share events."
        return InputError(Fault(place, f"{message} {remedy}", Code.TOO_LARGE))

    @cached_property
    def spare_top_events(self) -> list[str]:
        """In a model with event trees, the top events that need a decision diagram and that no sequence or
        formula uses.
        """
        structure = self.structure
        if not self.ends:
            return []
        formulas = [metric.formula for metric in structure.metrics.values()]
        formulas += [parameter.formula for parameter in structure.parameters.values()]
        named = [self.literals.get(name, TRUE) for formula in formulas for name in names_in(formula)]
        used = View(self.logic, [*named, *(literal for literal, _ in self.forks.conditions)]).inputs
        tangled: list[bool] = []
        for vertex, independent in zip(self.logic.vertices, self.logic.independent, strict=True):
            tangled.append(not independent or any(tangled[abs(item)] for item in vertex.inputs))
        tops = {
            name: abs(self.literals.get(name, TRUE))
            for name, gate in structure.gates.items()
            if gate.top_event
        }
        return [name for name, number in tops.items() if number not in used and tangled[number]]

    def alone(self, name: str) -> Program | str:
        """The program of one gate, or else the reason why it is too large. A gate is tried only once."""
        if name not in self._alone:
            try:
                self._alone[name] = self.program((name,))
            except InputError as error:
                self._alone[name] = error.faults[0].message
        return self._alone[name]

    def names_behind(self, weight: Hashable) -> list[str]:
        """The names in the formulas that make up a product of plain probabilities."""
        names, waiting = [], [weight]
        while waiting:
            key = waiting.pop()
            if isinstance(key, str):
                names.append(key)
            elif isinstance(key, tuple) and key[0] == "after":
                waiting.append(key[2])  # the fork's sum is only checked
            elif key != STRICT and isinstance(step := self._recipe(key), tuple):
                waiting += step[1]
        return names

    def possible(self, literals: Sequence[int]) -> list[bool]:
        """For each literal, whether the logic allows it at all."""
        # With every event at one half, only what cannot happen has no probability.
        halves = {vertex.source: 0.5 for vertex in self.logic.vertices if vertex.operator == "event"}
        halves |= {("added", number): 0.5 for number in self._sums}
        program = self._program(tuple(("chance", literal) for literal in literals))
        return [chance != 0 for chance in program.run(halves, strict=False)]

    def _program(self, outputs: tuple[Hashable, ...]) -> Program:
        # A first pass finds the part of the logic that takes decision diagrams. Many models have none.
        tangled: list[int] = []

        def survey(key: Any) -> Step | float:
            step = self._recipe(key)
            if step is not None:
                return step
            tangled.append(key[1])
            return same, [("chance", abs(item)) for item in self.logic.vertices[abs(key[1])].inputs]

        program = Program(outputs, survey)
        if not tangled:
            return program
        view = View(self.logic, tangled)
        apart = self._behind_nodes()
        plan = Plan(
            view, self._recipe, _variable_keys, _diagram, self.too_large, self.first_branch, apart=apart
        )
        return plan.program(outputs)

    def _behind_nodes(self) -> Container[int]:
        """The vertices whose probabilities go into the formula of a node."""
        structure = self.structure
        names = {name for node in structure.nodes.values() for name in names_in(node.formula)}
        for name in reversed(structure.order):
            if name in names and name in structure.parameters:
                names.update(names_in(structure.parameters[name].formula))
        return View(self.logic, [self.literals[name] for name in names if name in self.literals]).inputs

    def _recipe(self, key: Any) -> Step | float | None:
        """How to get a key's value. None means that it needs a decision diagram."""
        if key in self.steps:
            return self.steps[key]
        match key:
            case float():
                return key
            case str():
                return self._named(key)
            case Call():
                return OPERATIONS[key.function], key.arguments
            case ("chance", literal):
                return self._chance(literal)
            case ("all", *literals):
                return multiply, [("chance", literal) for literal in literals]
            case ("not all", first, *literals):
                pairs = (("chance", sign * literal) for literal in literals for sign in (-1, 1))
                return either, [("chance", -first), *pairs]
            case ("added", number):
                inputs = [("chance", literal) for literal in self.logic.vertices[number].inputs]
                return self._sum_check(self._sums[number]), (("plus", *inputs), STRICT)
            case ("sequence", name):
                return add, [("end", index) for index in self.sequences[name]]
            case ("risk", index, metric):
                return operator.mul, (("frequency", index), ("consequence", index, metric))
            case ("times", 1.0, other) | ("times", other, ("chance", 1)):
                return same, (other,)
        return COMBINATIONS[key[0]], key[1:]

    def _named(self, name: str) -> Step | float:
        structure = self.structure
        if gate := structure.gates.get(name):
            return (add, gate.inputs) if gate.share else (same, [("chance", self.literals[name])])
        if metric := structure.metrics.get(name):
            if metric.formula is not None:
                return same, [metric.formula]
            # Sequences with one consequence are added up first, and metrics share those sums.
            alike: dict[tuple[str, Expression], list[int]] = defaultdict(list)
            for index, (_, end) in enumerate(self.ends):
                if end.consequences[name] != 0:
                    alike[end.scenario, end.consequences[name]].append(index)
            terms = [
                ("times", ("plus", *(("frequency", index) for index in ends)), ("consequence", ends[0], name))
                for ends in alike.values()
            ]
            return add, terms or [0.0]
        if node := structure.nodes.get(name):
            if node.formula is None:
                return node.probability
            message = f"The probability of {name} comes to {{}}. Keep it from 0 to 1."
            return Check(node.place, message), (node.formula, STRICT)
        parameter = structure.parameters[name]
        if parameter.formula is None:
            return parameter.value
        message = (
            f"{name} comes to {{}}. Look for a division by 0, or a root or logarithm of a negative number."
        )
        return Check(parameter.place, message, -LARGEST, LARGEST), (parameter.formula, STRICT)

    def _chance(self, literal: int) -> Step | float | None:
        number = abs(literal)
        vertex: Vertex = self.logic.vertices[number]
        if vertex.operator == "true":
            return float(literal > 0)
        if vertex.operator in ("event", "sum"):
            source = vertex.source if vertex.operator == "event" else ("added", number)
            return (same if literal > 0 else complement), (source,)
        if not self.logic.independent[number]:
            return None
        if vertex.operator == "and":
            return self._recipe(("all" if literal > 0 else "not all", *vertex.inputs))
        both = [("chance", sign * item) for item in vertex.inputs for sign in (1, -1)]
        if vertex.operator == "xor":
            return differ, both if literal > 0 else [*both[:2], both[3], both[2]]
        return partial(at_least, vertex.minimum, literal > 0), both


def _variable_keys(literals: Sequence[int]) -> list[Hashable]:
    return [("all", *literals), ("not all", *literals)]


def _diagram(formula: Formula, diagram: Diagram) -> Diagram:
    return diagram
