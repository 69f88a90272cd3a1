"""The minimal solutions of formulas: the smallest sets of events that make one true while no other occurs.

The method is from Rauzy, "New algorithms for fault trees analysis", Reliability Engineering and System
Safety 40 (1993). A module is solved alone, and stands in the rest as one variable. That variable is the module
or its complement, whichever is false while no event occurs.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

import numpy as np

from elicit.errors import InputError
from elicit.risk.analyses.minimal_cut_sets.families import EMPTY_SET, NO_SET, Families
from elicit.risk.engine.bdd import Diagram, TooLargeError, flatten, with_room
from elicit.risk.engine.formulas import Formula
from elicit.risk.engine.logic import TRUE, Logic, View
from elicit.risk.engine.plans import Plan
from elicit.risk.engine.program import Step
from elicit.risk.model import limits


class MinimalSolutions:
    """`rows` has the row of `families` for each root."""

    def __init__(
        self, logic: Logic, roots: Sequence[int], refusal: Callable[[int, str], InputError], first_branch: int
    ) -> None:
        self.families = Families()
        self._logic = logic
        view = View(logic, roots)
        self._at_rest = {TRUE: True, -TRUE: False}  # each literal's value while no event occurs
        for number in sorted(view.inputs.keys() - {TRUE}):
            vertex = logic.vertices[number]
            true = sum(self._at_rest[item] for item in vertex.inputs)
            needed = {"and": len(vertex.inputs), "at_least": vertex.minimum}.get(vertex.operator, 1)
            holds = true % 2 == 1 if vertex.operator == "xor" else true >= needed
            self._at_rest[number], self._at_rest[-number] = holds, not holds
        plan = Plan(view, self._recipe, self._variable_keys, self._solver, refusal, first_branch, self._holds)
        self.rows: list[int] = plan.program([("sets", root) for root in roots]).run({})

    def _holds(self, literals: Sequence[int]) -> bool:
        return all(self._at_rest[literal] for literal in literals)

    def _variable_keys(self, literals: Sequence[int]) -> list[Hashable]:
        return [("not all" if self._holds(literals) else "all", *literals)]

    def _recipe(self, key: Any) -> Step | int | None:
        kind, *literals = key
        if kind == "all":
            return self.families.product, [("sets", literal) for literal in literals]
        if kind == "not all":
            return self.families.union, [("sets", -literal) for literal in literals]
        [literal] = literals
        vertex = self._logic.vertices[abs(literal)]
        if self._at_rest[literal] or literal == -TRUE:
            return EMPTY_SET if self._at_rest[literal] else NO_SET
        if vertex.operator == "event":
            # A link of a chain of exclusive causes is in a minimal solution just where its cause is.
            name = vertex.source[1] if isinstance(vertex.source, tuple) else vertex.source
            return partial(self.families.event, str(name)), ()
        if vertex.operator == "sum":
            return self._recipe(("not all" if literal > 0 else "all", *(-item for item in vertex.inputs)))
        if vertex.operator == "and" and self._logic.independent[abs(literal)]:
            return self._recipe(("all" if literal > 0 else "not all", *vertex.inputs))
        return None

    def _solver(self, formula: Formula, diagram: Diagram) -> Callable[..., list[int]]:
        from oxidd.bdd import BDDManager
        from oxidd.zbdd import ZBDDManager

        count = len(formula.variables)
        if not formula.is_convex():
            if len(diagram.high) > limits.MAX_NODES_WITH_NEGATIONS:
                raise TooLargeError(f"{limits.MAX_NODES_WITH_NEGATIONS:,} nodes in a diagram with negations")
            diagram = with_room(BDDManager, partial(_without_negations, diagram, count))
        return partial(self._add, with_room(ZBDDManager, partial(_minimal, diagram, count)))

    def _add(self, sets: Diagram, *factors: int) -> list[int]:
        rows = np.arange(len(sets.high), dtype=np.int32)
        rows[2:] += self.families.size - 2
        for variable, start, end in sets.levels:
            self.families.add(factors[variable], rows[sets.high[start:end]], rows[sets.low[start:end]])
        return [int(rows[root]) for root in sets.roots]


def _rebuilt(diagram: Diagram, manager: Any, built: list[Any], level: Callable[..., list[Any]]) -> Diagram:
    """Build a node for each row, from the bottom up. `built` starts with the two terminals."""
    for variable, start, end in diagram.levels:
        high, low = ([built[row] for row in rows[start:end].tolist()] for rows in (diagram.high, diagram.low))
        built += level(variable, zip(high, low, strict=True))
    return flatten(manager, [*built[:2], *(built[root] for root in diagram.roots)])


def _without_negations(diagram: Diagram, variables: int, manager: Any) -> Diagram:
    """The functions that hold for each solution and all its supersets. Their minimal solutions are the same."""
    manager.add_vars(variables)

    def level(variable: int, pairs: Any) -> list[Any]:
        choose = manager.var(variable).ite
        return [choose(high | low, low) for high, low in pairs]

    return _rebuilt(diagram, manager, [manager.false(), manager.true()], level)


def _minimal(diagram: Diagram, variables: int, manager: Any) -> Diagram:
    """For convex functions, where each set between two solutions is one too.

    There, a minimal solution of the high side needs the variable unless it is a minimal solution of the low side.
    """
    manager.add_vars(variables)

    def level(variable: int, pairs: Any) -> list[Any]:
        node = manager.singleton(variable).make_node
        return [node(high - low, low) for high, low in pairs]

    return _rebuilt(diagram, manager, [manager.empty(), manager.base()], level)
