"""Boolean formulas as a graph, and which parts of it are independent of the rest.

A literal is a vertex's number, negative for its complement.
"""

import copy
from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

TRUE = 1


@dataclass(frozen=True)
class Vertex:
    """`operator` is true, event, and, xor, at_least or sum. An event's probability is the step `source`."""

    operator: str
    inputs: tuple[int, ...] = ()
    minimum: int = 0
    source: Hashable = None


class Logic:
    """A graph of Boolean formulas. Each vertex has a higher number than its inputs."""

    def __init__(self) -> None:
        self.vertices = [Vertex("true"), Vertex("true")]
        self.supports = [0, 0]  # a bit for each event at or below the vertex
        self.independent = [True, True]  # no two of the vertex's inputs share an event
        self._numbers: dict[Vertex, int] = {}
        self._events = 0

    def add(self, vertex: Vertex) -> int:
        if vertex not in self._numbers:
            support, independent = 0, True
            if vertex.operator == "event":
                support, self._events = 1 << self._events, self._events + 1
            for literal in vertex.inputs:
                independent = independent and not support & self.supports[abs(literal)]
                support |= self.supports[abs(literal)]
            self._numbers[vertex] = len(self.vertices)
            self.vertices.append(vertex)
            self.supports.append(support)
            self.independent.append(independent)
        return self._numbers[vertex]

    def event(self, source: Hashable) -> int:
        return self.add(Vertex("event", source=source))

    def all_of(self, literals: Iterable[int]) -> int:
        inputs = tuple(dict.fromkeys(literal for literal in literals if literal != TRUE))
        if len(inputs) < 2:
            return inputs[0] if inputs else TRUE
        return self.add(Vertex("and", inputs))

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of(-literal for literal in literals)

    def gate(self, operator: str, inputs: list[int], minimum: int = 0) -> int:
        if operator in ("and", "nand", "not"):
            return self.all_of(inputs) if operator == "and" else -self.all_of(inputs)
        if operator in ("or", "nor"):
            return self.any_of(inputs) if operator == "or" else -self.any_of(inputs)
        return inputs[0] if len(inputs) == 1 else self.add(Vertex(operator, tuple(inputs), minimum))

    def copy(self) -> "Logic":
        """A graph that can be added to while others still read this one."""
        other = Logic()
        vars(other).update({name: copy.copy(value) for name, value in vars(self).items()})
        return other


class View:
    """The part of a graph at or below some literals. Its modules are found without regard to the rest of the graph."""

    def __init__(self, logic: Logic, roots: Iterable[int]) -> None:
        self.logic = logic
        self.inputs: dict[int, list[int]] = {}  # without signs and constants
        waiting = [abs(root) for root in roots]
        while waiting:
            number = waiting.pop()
            if number not in self.inputs:
                self.inputs[number] = [
                    abs(item) for item in logic.vertices[number].inputs if abs(item) != TRUE
                ]
                waiting += self.inputs[number]
        self.parents = Counter(other for inputs in self.inputs.values() for other in inputs)

    def part(self, roots: Iterable[int]) -> "View":
        """The view from fewer roots. It gains only such modules as need no decision diagram of their own."""
        part, logic = View(self.logic, roots), self.logic
        modules = self.modules & part.modules
        for number in sorted(part.modules):
            plain = logic.vertices[number].operator == "and" and logic.independent[number]
            if plain and modules.issuperset(part.inputs[number]):
                modules.add(number)
        part.modules = modules
        return part

    @cached_property
    def modules(self) -> set[int]:
        """The modules: the vertices whose descendants can be reached only through them.

        Found in linear time from the dates of a depth-first walk: Dutuit and Rauzy, "A linear-time
        algorithm to find modules of fault trees", IEEE Transactions on Reliability 45 (1996).
        """
        first, left, last = (dict.fromkeys(self.inputs, 0) for _ in range(3))
        waiting = [(number, False) for number in self.inputs if not self.parents[number]]
        date = 0
        while waiting:
            number, leaving = waiting.pop()
            date += 1
            last[number] = date
            if leaving:
                left[number] = date
            elif not first[number]:
                first[number] = date
                waiting.append((number, True))
                waiting += [(other, False) for other in self.inputs[number]]
        modules = set()
        for number, inputs in sorted(self.inputs.items()):
            earliest = min((first[other] for other in inputs), default=first[number] + 1)
            latest = max((last[other] for other in inputs), default=0)
            if earliest > first[number] and latest < left[number]:
                modules.add(number)
            # From here on, the two dates cover all that is below the vertex too.
            first[number], last[number] = min(first[number], earliest), max(last[number], latest)
        return modules

    @cached_property
    def regions(self) -> dict[int, int]:
        """For each vertex, a number that it shares with those that can be in one decision diagram."""
        leader = {sign * number: sign * number for number in self.inputs for sign in (1, -1)}

        def find(number: int) -> int:
            while leader[number] != number:
                leader[number] = leader[leader[number]]
                number = leader[number]
            return number

        for number, inputs in self.inputs.items():
            for other in inputs:
                # Seen from above, a module is a variable: a different thing from its own inside.
                leader[find(-other if other in self.modules else other)] = find(number)
        return {number: find(number) for number in self.inputs}
