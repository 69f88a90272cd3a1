"""Every fork with a remainder that questions feed, also where formulas stand between the questions and the branches."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from elicit.analysis.inputs.formulas import all_inputs, following_from
from elicit.risk import Model, Node, Parameter
from elicit.risk.engine.computing import compute
from elicit.risk.engine.program import STRICT, Lenient
from elicit.risk.model.expressions import Call, Expression, names_in


@dataclass(frozen=True)
class OpenFork:
    """`scales` turn the asked inputs into their branches' probabilities, as 0.01 does in `share / 100`.

    `others` are the formulas of the branches that no question moves. `rest` is the path of the remainder.
    """

    id: str
    rest: str
    scales: Mapping[str, float]
    others: tuple[Expression, ...]

    def taken(self, model: Model, given: Mapping[str, float]) -> float:
        """What the `others` take together. It is NaN if one of them has no value."""
        values: dict[Any, Any] = {**dict.fromkeys(model.unset, math.nan), **given, STRICT: Lenient()}
        return sum(compute(model, self.others, values))


def open_forks(model: Model, asked: Collection[str]) -> Iterator[OpenFork]:
    """A fork is left out if a branch follows the answers in another way than as a multiple of one of them."""
    inputs, moved = all_inputs(model), {*asked, *following_from(model, asked)}
    for tree in model.event_trees.values():
        context = "".join(tree.name.partition("@")[1:])
        for branches in tree.forks():
            if not (rest := next((each for each in branches if each.remainder), None)):
                continue
            scales: dict[str, float] = {}
            others = []
            for formula in (each.probability for each in branches if not each.remainder):
                if found := _multiple(formula, inputs, asked):
                    scales[found[0]] = scales.get(found[0], 0) + found[1]
                elif formula is not None and all(
                    each in inputs and each not in moved for each in names_in(formula)
                ):
                    others.append(formula)
                else:
                    break
            else:
                if scales:
                    name = rest.path.rpartition(".")[0] + context
                    yield OpenFork(name, rest.path + context, scales, tuple(others))


def _multiple(
    formula: Expression | None, inputs: Mapping[str, Node | Parameter], asked: Collection[str]
) -> tuple[str, float] | None:
    """The asked input and the number above 0, if the formula is their product."""
    match formula:
        case str() if formula in asked:
            return formula, 1.0
        case str() if formula in inputs:
            return _multiple(inputs[formula].formula, inputs, asked)
        case Call("*", (float(number), inner) | (inner, float(number))) if number > 0:
            scale = number
        case Call("/", (inner, float(number))) if number > 0:
            scale = 1 / number
        case _:
            return None
    found = _multiple(inner, inputs, asked)
    return found and (found[0], found[1] * scale)
