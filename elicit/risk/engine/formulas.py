"""Part of a graph as functions of independent variables, and how oxidd builds their diagram."""

import operator
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from elicit.risk.engine.bdd import SMALL, Diagram, TooLargeError, flatten, manager_of, too_many_nodes
from elicit.risk.engine.logic import TRUE, Vertex, View
from elicit.risk.model import limits

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction, BDDManager

_HOPELESS = 8
AtRest = Callable[[Sequence[int]], bool]  # whether all these literals hold while no event occurs


class Formula:
    """Some literals of a graph as functions of independent variables, ready to be built as a diagram.

    A variable is a conjunction of literals: one module, or all the modules that only one gate uses. `variables`
    has them in the order of the diagram's levels.

    With `at_rest`, the diagram serves only to find minimal solutions. Its variables are then turned so that they
    are false while no event occurs. A variable that can only work against a root is in none of that root's
    minimal solutions, so it is kept false there. This removes most of a sequence's success branches.
    """

    def __init__(self, view: View, roots: Sequence[int], at_rest: AtRest | None = None) -> None:
        self.roots = roots
        self.gates: dict[int, Vertex] = {}
        self.variables: dict[int, tuple[int, ...]] = {}
        self._view = view
        waiting = [(abs(root), True) for root in reversed(roots)]
        groups: dict[int, tuple[int, ...]] = {}
        while waiting:  # depth first, which keeps related variables close together
            number, is_root = waiting.pop()
            if number in self.gates or number in self.variables or number == TRUE:
                continue
            if number in groups:
                self.variables[number] = groups[number]
            elif number in view.modules and not is_root:
                self.variables[number] = (number,)
            else:
                self.gates[number] = self._grouped(number, groups)
                inputs = sorted(map(abs, self.gates[number].inputs), key=self._priority)
                waiting += [(other, False) for other in reversed(inputs)]
        if len(self.variables) > limits.MAX_DIAGRAM_VARIABLES:
            raise TooLargeError(f"{limits.MAX_DIAGRAM_VARIABLES:,} events that depend on each other")
        self._turned = {number for number, group in self.variables.items() if at_rest and at_rest(group)}
        self._helping = self._helpers() if at_rest else {}

    def _priority(self, number: int) -> tuple[int, int]:
        """Sort the most shared inputs first, and then the smallest.

        Of the orders tried, this was the best on the Aralia trees.
        """
        supports = self._view.logic.supports
        return -self._view.parents[number], supports[number].bit_count() if number < len(supports) else 1

    def _grouped(self, number: int, groups: dict[int, tuple[int, ...]]) -> Vertex:
        view = self._view
        vertex = view.logic.vertices[number]
        private = {
            item for item in vertex.inputs if abs(item) in view.modules and view.parents[abs(item)] == 1
        }
        if vertex.operator != "and" or len(private) < 2:
            return vertex
        group = len(view.logic.vertices) + number
        groups[group] = tuple(item for item in vertex.inputs if item in private)
        return Vertex(
            "and", tuple(dict.fromkeys(group if item in private else item for item in vertex.inputs))
        )

    def _helpers(self) -> dict[int, int]:
        """For each literal, a bit for each variable that may help to make it true by occurring."""
        helping = {TRUE: 0, -TRUE: 0}
        for place, number in enumerate(self.variables):
            occurs = -number if number in self._turned else number
            helping[occurs], helping[-occurs] = 1 << place, 0
        for number, vertex in sorted(self.gates.items()):
            up = down = 0
            for item in vertex.inputs:
                up, down = up | helping[item], down | helping[-item]
            helping[number], helping[-number] = (up | down,) * 2 if vertex.operator == "xor" else (up, down)
        return helping

    def is_convex(self) -> bool:
        """With `at_rest`, whether each root is "these gates occur and those do not", for gates with no negation."""
        waiting, seen = list(self.roots), set()
        while waiting:
            literal = waiting.pop()
            if literal in seen or not (self._helping[literal] and self._helping[-literal]):
                continue
            if literal < 0 or self.gates[literal].operator != "and":
                return False
            seen.add(literal)
            waiting += self.gates[literal].inputs
        return True

    def build(self, roots: Sequence[int], capacity: int) -> "list[BDDFunction]":
        """The functions of the first roots: all of them, or as many as fit in so many nodes."""
        from oxidd.bdd import BDDManager
        from oxidd.util import DDMemoryError

        manager = manager_of(BDDManager, capacity)
        manager.add_vars(len(self.variables))
        levels = {number: level for level, number in enumerate(self.variables)}
        built: dict[tuple[int, int], BDDFunction] = {(TRUE, 0): manager.true()}
        functions = []
        try:
            for root in roots:
                functions.append(self._function(root, manager, capacity, levels, built))
        except (DDMemoryError, TooLargeError):
            pass
        return functions

    def _function(
        self,
        root: int,
        manager: "BDDManager",
        capacity: int,
        levels: dict[int, int],
        built: "dict[tuple[int, int], BDDFunction]",
    ) -> "BDDFunction":
        helping = self._helping

        def key(literal: int) -> tuple[int, int]:
            """The literal, and those of its variables that are not kept false for this root."""
            return literal, helping[root] & (helping[literal] | helping[-literal]) if helping else 0

        def function(literal: int) -> "BDDFunction":
            if (name := key(literal)) not in built:
                built[name] = ~built[-literal, name[1]]
            return built[name]

        missing, waiting = set(), [abs(root)]
        while waiting:
            number = waiting.pop()
            if number in missing or key(number) in built or key(-number) in built:
                continue
            if number in self.gates:
                missing.add(number)
                waiting += map(abs, self.gates[number].inputs)
            else:
                name = key(-number if number in self._turned else number)
                built[name] = manager.false() if helping and not name[1] else manager.var(levels[number])
        for number in sorted(missing):
            vertex = self.gates[number]
            # Of a conjunction and its dual, build the one that needs fewer complements.
            known = sum(key(item) in built for item in vertex.inputs)
            dual = vertex.operator == "and" and 2 * known < len(vertex.inputs)
            inputs = [function(-item if dual else item) for item in vertex.inputs]
            inputs.sort(key=lambda item: -(item.node_level() or 0))
            if dual:
                built[key(-number)] = _joined(operator.or_, inputs, capacity)
            elif vertex.operator == "and":
                built[key(number)] = _joined(operator.and_, inputs, capacity)
            elif vertex.operator == "xor":
                built[key(number)] = inputs[0] ^ inputs[1]
            else:
                assert vertex.operator == "at_least"
                enough = [manager.true()] + [manager.false()] * vertex.minimum
                for item in inputs:
                    enough[1:] = [item.ite(*pair) for pair in pairwise(enough)]
                built[key(number)] = enough[-1]
        return function(root)

    def reorder(self, order: Sequence[int]) -> None:
        self.variables = {number: self.variables[number] for number in order}


def _joined(
    join: "Callable[[BDDFunction, BDDFunction], BDDFunction]", inputs: "list[BDDFunction]", capacity: int
) -> "BDDFunction":
    """Join a gate's inputs. Give up early if, at its growth so far, the diagram would be many times too large."""
    found, count = inputs[0], inputs[0].manager.approx_num_inner_nodes
    before = count()
    for done, item in enumerate(inputs[1:], 2):
        found = join(found, item)
        made = count() - before
        if made > max(SMALL, capacity / _HOPELESS) and made * len(inputs) / done > _HOPELESS * capacity:
            raise too_many_nodes()
    return found


def diagram_of(functions: "Sequence[BDDFunction]") -> Diagram:
    manager = functions[0].manager
    return flatten(manager, [manager.false(), manager.true(), *functions])
