"""Forks of an event tree whose branches take the panel's values. Pooled one by one, they may not add up to 1."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from elicit.distributions import Floats
from elicit.risk import Model
from elicit.risk.analyses.node_values import has_value, own_value
from elicit.risk.model.expressions import Expression
from elicit.risk.model.structure import full_name
from elicit.study.question import Question


@dataclass(frozen=True)
class Fork:
    """`inputs` give the branches' probabilities. Unless it is `complete`, one more branch takes the remainder."""

    id: str
    inputs: tuple[str, ...]
    complete: bool


def forks_of(model: Model, asked: Collection[str]) -> list[Fork]:
    """The forks that questions feed in every branch, and those with a remainder that they feed in any."""
    found: list[Fork] = []
    taken: set[str] = set()
    for fork in _forks(model, asked):
        fed = [name in asked for name in fork.inputs]
        if (all(fed) if fork.complete else any(fed)) and len({*fork.inputs} - taken) == len(fork.inputs) > 1:
            found.append(fork)
            taken.update(fork.inputs)
    return found


def _forks(model: Model, asked: Collection[str]) -> Iterator[Fork]:
    def named(formula: Expression | None) -> str | None:
        """A branch's node may only repeat the parameter that is asked for."""
        part = (
            (model.nodes.get(formula) or model.parameters.get(formula)) if isinstance(formula, str) else None
        )
        if part is None:
            return None
        return part.name if part.name in asked or part.formula is None else named(part.formula)

    for tree in model.event_trees.values():
        for branches in tree.forks():
            inputs = [named(branch.probability) for branch in branches if not branch.remainder]
            if inputs and all(inputs):
                name = branches[0].path.rpartition(".")[0] + "".join(tree.name.partition("@")[1:])
                node = model.nodes.get(str(branches[0].probability))
                # A fork that is written once, and reached in several ways, goes by its own name.
                if node and node.tier == tree.kind and node.kind != branches[0].path:
                    name = full_name(node.kind.rpartition(".")[0], node.context)
                yield Fork(name, tuple(filter(None, inputs)), len(inputs) == len(branches))


def asked_forks(questions: Iterable[Question], model: Model | None) -> list[tuple[Fork, list[Question]]]:
    """The forks in which several branches have a question of their own, each with those questions."""
    asked = {feed.node: each for each in questions for feed in each.feeds if not each.has_options}
    found = (
        [(fork, [asked[name] for name in fork.inputs if name in asked]) for fork in forks_of(model, asked)]
        if model
        else []
    )
    return [(fork, members) for fork, members in found if len(members) > 1]


def _value(model: Model, values: Mapping[str, Floats], name: str) -> Floats | float:
    return values.get(name, own_value(model, name) if has_value(model, name) else np.nan)


def fork_factor(model: Model, fork: Fork, values: Mapping[str, Floats], free: Collection[str]) -> Floats:
    """What the `free` inputs are multiplied by, so that the fork adds up. NaN where no factor will do."""
    total = np.sum([values[name] for name in free], axis=0)
    room = 1 - sum(_value(model, values, name) for name in fork.inputs if name not in free)
    with np.errstate(divide="ignore", invalid="ignore"):
        factor = np.where((total > 0) & (room >= 0), room / total, np.nan)
    fits = np.abs(total - room) < 1e-12 if fork.complete else total <= room + 1e-12
    return np.where(fits, 1.0, factor)
