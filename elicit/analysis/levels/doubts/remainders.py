"""Doubts about what is left over: the remainder of a fork, and the cases in which an event does not happen."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from elicit.analysis.inputs.open_forks import OpenFork, open_forks
from elicit.analysis.levels.doubts.means import DIFFERENT
from elicit.analysis.levels.doubts.result import (
    MATTERS,
    Ranked,
    Result,
    factor_between,
    listed,
    named,
    names_of,
    ranked,
)
from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE
from elicit.figures import figure
from elicit.study.question import Question

_NOISE = 1e-12
_MOST_FORKS = 3  # so that they do not crowd out every other doubt
_ALL = (
    "The panel's value for {} is all the cases, so any other outcome counts as impossible. "
    "Such an answer means only that the other outcome is rare. Ask how often that outcome happens."
)
_NONE = "The consensus on {} is 0, so it counts as impossible. An answer of 0 means only that it is rare."
_RARE = 0.005  # the most that an answer in whole cases out of 100 rounds to 0


def counts_at(result: Result, questions: Iterable[Question], end: float) -> list[Question]:
    """The counts whose value in use is this probability."""
    data = result.data
    return [
        each
        for each in questions
        if each.is_probability and each.out_of and not each.has_options
        if abs(data.in_use[data.matrix.centre(each)[0]] - end) < _NOISE
    ]


def certainties(result: Result) -> Iterator[Ranked]:
    """All the cases is the same answer as 0 to the question asked the other way round."""
    data = result.data
    agreed = [data.matrix.questions[name] for name in data.mapping.agreed] if data.model else []
    # A pooled 0 has a doubt of its own, and so has any 0 that takes a level to 0.
    zeros = [] if any(each.code == "zero" for each in result.notes) else agreed
    for end, asked, text in (
        (1, [*(each.question for each in result.used), *agreed], _ALL),
        (0, zeros, _NONE),
    ):
        questions = counts_at(result, asked, end)
        if not (questions and result.levels):
            continue
        rows = np.tile(data.in_use, (len(questions), 1))
        for row, each in zip(rows, questions, strict=True):
            row[data.matrix.centre(each)] = abs(end - 0.5 / (each.out_of or 100))
        main = result.levels[0]
        levels = data.mapping.unfixed.levels(rows, [main.name])[main.name]
        factors = [factor_between(each, main.value) for each in levels.tolist()]
        found = sorted(zip(factors, questions, strict=True), key=lambda each: -each[0])
        if questions := [question for factor, question in found if factor >= MATTERS]:
            yield ranked("zero", text.format(named(questions)), names_of(questions), found[0][0])


def remainders(result: Result) -> Iterator[Ranked]:
    """A remainder that is 0, or that a decision or a shared input has taken far from what the experts left."""
    if not (result.levels and result.levels[0].value is not None):
        return
    mapping = result.data.mapping
    forks = open_forks(mapping.model, mapping.asked)
    found = [doubt for fork in forks if (doubt := _on_a_fork(result, fork))]
    yield from sorted(found, key=lambda each: -each.factor)[:_MOST_FORKS]


def _on_a_fork(result: Result, fork: OpenFork) -> Ranked | None:
    mapping, main = result.data.mapping, result.levels[0]
    asked = [name for name in fork.scales if name in mapping.from_panel]
    if not asked or len(fork.scales) + len(fork.others) < 2:
        return None
    values = {name: result.value_of(name) * scale for name, scale in fork.scales.items()}
    rest = 1 - fork.taken(mapping.model, result.inputs.given) - sum(values.values())
    agreed = [name for name in asked if mapping.from_panel[name].question.id in mapping.agreed]
    decided = [str(name) for name in (*values, *fork.others) if name in agreed or name in mapping.overrides]
    free = [name for name in asked if name not in agreed]
    is_empty = rest < _NOISE
    questions = {mapping.from_panel[name].question.id for name in free}
    is_apart = len(questions) > 1 and not any(
        questions <= {*each.questions} for each in result.data.pooling.forks
    )
    if not (is_empty or is_apart or (decided and free)):
        return None
    free = free or asked
    taken, share = sum(values[name] for name in free), _usual_share(result, fork, free)
    fair = (share or _RARE) * (taken + rest)
    if not (taken > 0 and (is_empty or (share and factor_between(rest, fair) > DIFFERENT))):
        return None
    scale = (taken + rest - fair) / taken
    change = {name: np.array([result.value_of(name) * scale]) for name in free}
    level = float(result.evaluated([change], 1)[main.name][0, 0])
    if math.isnan(level) or (factor := factor_between(level, main.value)) < MATTERS:
        return None
    if is_empty:
        text = f"The other branches of {fork.id} leave nothing for {fork.rest}, so it counts as impossible."
    else:
        text = f"The other branches of {fork.id} leave {figure(rest, 2)} for {fork.rest}."
    if decided:
        text += f" A decision sets {listed(decided)}, and the remainder takes the change."
    elif is_apart:
        text += " They were pooled one by one, although they belong together."
    if share:
        text += (
            f" If the remainder kept the proportion that the experts gave it, {main.name} would be "
            f"{figure(level, 2)}."
        )
    text += " Check all the branches of this fork together."
    about = [*decided, *names_of(mapping.from_panel[name].question for name in asked), fork.rest]
    return ranked("zero" if is_empty else "remainder", text, about, factor)


def _usual_share(result: Result, fork: OpenFork, free: list[str]) -> float:
    """The remainder's share of itself and the `free` branches, among the experts who gave every asked branch.

    It is 0 if they are too few for a figure.
    """
    data = result.data
    sources = data.mapping.asked
    numbers = replace(data.pooling, forks=()).numbers  # as they were given
    given = {
        name: numbers[:, sources[name].column] * sources[name].factor * scale
        for name, scale in fork.scales.items()
    }
    room = 1 - fork.taken(data.mapping.model, {})  # before any decision
    left = np.maximum(room - sum(given.values()), 0)
    weights = np.where(np.isnan(left), 0, data.pooling.weights[:, sources[free[0]].column])
    if np.count_nonzero(weights) < FEWEST_FOR_A_FIGURE:
        return 0
    rest, branches = (weights @ np.nan_to_num(each) for each in (left, sum(given[name] for name in free)))
    return float(rest / (rest + branches)) if rest > _NOISE else 0
