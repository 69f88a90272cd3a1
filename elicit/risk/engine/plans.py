"""Which formulas share a decision diagram, in a program for probabilities or for cut sets."""

import operator
from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from elicit.errors import InputError
from elicit.risk.engine.arithmetic import same
from elicit.risk.engine.bdd import SMALL, Diagram, TooLargeError, too_many_nodes
from elicit.risk.engine.formulas import AtRest, Formula, diagram_of
from elicit.risk.engine.logic import View
from elicit.risk.engine.program import Program, Step
from elicit.risk.model import limits

_Solved = tuple[Formula, list[int], Callable[..., Sequence[Any]]]
_NEARLY_SMALL = 0.25  # if this share of the sequences fits in a small diagram, a better order saves no time


@dataclass(frozen=True)
class Plan:
    """`recipe` gives a key's step, or None if the key is a kind and a literal that takes a diagram.

    `variable_keys` gives the keys that a diagram needs for one variable. `solver` gives the function from
    the values of all those keys to a value for each root. The vertices from `first_branch` on are those of
    event trees. Those in `apart` each get a diagram of their own, since a node's formula needs their result.
    """

    view: View
    recipe: Callable[[Any], Step | float | None]
    variable_keys: Callable[[Sequence[int]], list[Hashable]]
    solver: Callable[[Formula, Diagram], Callable[..., Sequence[Any]]]
    refusal: Callable[[int, str], InputError]
    first_branch: int
    at_rest: AtRest | None = None
    apart: Container[int] = ()

    def program(self, outputs: Sequence[Hashable]) -> Program:
        regions = self._roots(outputs)
        steps: dict[Hashable, Step] = {}
        results: dict[int, Step] = {}

        def recipe(key: Any) -> Step | float:
            step = steps[key] if key in steps else self.recipe(key)
            if step is not None:
                return step
            if key[1] not in results:
                for formula, roots, solve in self._solved(regions[self._region(key[1])]):
                    name = ("diagram", len(steps))
                    groups = formula.variables.values()
                    steps[name] = solve, [each for group in groups for each in self.variable_keys(group)]
                    for index, root in enumerate(roots):
                        results[root] = operator.itemgetter(index), [name]
            return results[key[1]]

        return Program(outputs, recipe)

    def _region(self, literal: int) -> Hashable:
        return ("apart", abs(literal)) if abs(literal) in self.apart else self.view.regions[abs(literal)]

    def _roots(self, outputs: Sequence[Hashable]) -> dict[Hashable, list[int]]:
        """By region, the literals that take a diagram."""
        view = self.view
        regions: dict[Hashable, list[int]] = defaultdict(list)

        def survey(key: Any) -> Step | float:
            if isinstance(key, tuple) and key[0] == "inside":
                below = [
                    self.variable_keys([other]) if other in view.modules else [("inside", other)]
                    for other in view.inputs[key[1]]
                ]
                return same, [each for keys in below for each in keys]
            step = self.recipe(key)
            if step is not None:
                return step
            regions[self._region(key[1])].append(key[1])
            return same, [("inside", abs(key[1]))]

        Program(outputs, survey)
        return regions

    def _solved(self, roots: list[int]) -> Iterator[_Solved]:
        """One diagram if it is small. Otherwise each batch has an order of variables that suits it alone."""
        try:
            formula = Formula(self.view, roots, self.at_rest)
            functions = formula.build(roots, SMALL)
        except TooLargeError:
            functions = []
        if len(functions) == len(roots):
            yield self._finished(formula, roots, functions)
            return
        batches = self._batches(roots)
        for batch in batches:
            try:
                formula = Formula(self.view.part(batch), batch, self.at_rest)
            except TooLargeError as error:
                raise self.refusal(self._widest(batch), str(error)) from None
            if len(batches) > 1:
                functions = formula.build(batch, SMALL)
            if len(functions) == len(batch):
                yield self._finished(formula, batch, functions)
            else:
                yield from self._large(formula, batch, len(functions) / len(batch))

    def _batches(self, roots: list[int]) -> list[list[int]]:
        """The sequences together, and each other highest root alone; each with the roots that are below it."""
        sequences = [root for root in roots if abs(root) >= self.first_branch]
        others = sorted((root for root in roots if abs(root) < self.first_branch), key=abs, reverse=True)
        owners: dict[int, int] = {}
        for index, tops in enumerate([sequences, *([root] for root in others)]):
            waiting = [abs(root) for root in tops]
            while waiting:
                if (number := waiting.pop()) not in owners:
                    owners[number] = index
                    waiting += self.view.inputs[number]
        batches = defaultdict(list)
        for root in [*sequences, *others]:
            batches[owners[abs(root)]].append(root)
        return list(batches.values())

    def _large(self, formula: Formula, roots: list[int], fitted: float) -> Iterator[_Solved]:
        """The diagrams of a batch, of whose roots only the share `fitted` goes into a small one."""
        from elicit.risk.engine.ordering import choose_order, try_other_order

        of_sequences = abs(roots[0]) >= self.first_branch
        if of_sequences and fitted < _NEARLY_SMALL:
            choose_order(formula, self.first_branch)
        for parts_left in range(limits.MAX_DIAGRAMS_OF_SEQUENCES if of_sequences else 1, 0, -1):
            functions = formula.build(roots, limits.MAX_DIAGRAM_NODES)
            if not functions and not of_sequences:
                functions = try_other_order(formula)
            done = len(functions)
            if done * parts_left < len(roots):
                raise self.refusal(roots[done], str(too_many_nodes()))
            yield self._finished(formula, roots[:done], functions)
            if not (roots := roots[done:]):
                return

    def _finished(self, formula: Formula, roots: list[int], functions: list[Any]) -> _Solved:
        diagram = diagram_of(functions)
        functions.clear()  # which frees the manager
        try:
            return formula, roots, self.solver(formula, diagram)
        except TooLargeError as error:
            raise self.refusal(self._widest(roots), str(error)) from None

    def _widest(self, roots: list[int]) -> int:
        return max(roots, key=lambda root: self.view.logic.supports[abs(root)].bit_count())
