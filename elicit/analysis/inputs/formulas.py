"""Inputs that a formula works out from other inputs."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from elicit.distributions import Floats
from elicit.risk import Model, Node, Parameter
from elicit.risk.engine.compiled import compiler_of
from elicit.risk.engine.computing import compute
from elicit.risk.engine.program import STRICT, Lenient
from elicit.risk.model.expressions import names_in


def all_inputs(model: Model) -> dict[str, Node | Parameter]:
    return {**model.nodes, **model.parameters}


def following_from(model: Model, names: Iterable[str]) -> set[str]:
    """The inputs whose formulas use one of these, directly or through other inputs."""
    users: dict[str, list[str]] = {}
    for name, part in all_inputs(model).items():
        for used in names_in(part.formula):
            users.setdefault(used, []).append(name)
    found, waiting = set[str](), list(names)
    while waiting:
        new = set(users.get(waiting.pop(), ())) - found
        found |= new
        waiting += new
    return found


def values_in_use(model: Model, given: Mapping[str, float]) -> dict[str, float]:
    """The value of every input once these are set. It is NaN for one that still has none."""
    values = {name: node.probability for name, node in model.nodes.items()}
    values |= {name: parameter.value for name, parameter in model.parameters.items()}
    still_unset = [name for name in model.unset if name not in given]
    unknown = following_from(model, still_unset) - given.keys()
    following = sorted(following_from(model, given) - given.keys() - unknown)
    worked_out = dict(zip(following, compute(model, following, given), strict=True))
    return {**values, **dict.fromkeys(unknown, math.nan), **worked_out, **given}


def formula_values(model: Model, name: str, values: Mapping[str, Floats | float], size: int) -> Floats:
    """What a node's formula gives for each set of values. A result beyond 0 to 1 is set to that limit."""
    given: dict[Any, Any] = {**dict.fromkeys(model.unset, math.nan), **values, STRICT: Lenient()}
    return np.full(size, compiler_of(model).program((name,)).run(given)[0], dtype=np.float64)
