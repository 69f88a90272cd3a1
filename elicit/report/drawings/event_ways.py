"""What an event tree's branches hold: the probability of each, and the frequency and risk that follow it."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from elicit.report.drawings.fault_boxes import label_of
from elicit.report.drawings.text import readable
from elicit.report.drawings.values import Mark, TreeValues, first_mark
from elicit.report.formatting import figure
from elicit.risk import Model
from elicit.risk.engine.compiled import compiler_of, origin_of
from elicit.risk.model.expressions import Expression
from elicit.risk.model.structure import Branch, EventTree


@dataclass(frozen=True, eq=False)
class Way:
    """The initiating event or a branch. `number` is its frequency, or its probability given all before it.

    `heading` names the fork that follows. It is empty if the model gives that no name.
    `frequency` and `risk` are the sums over the ends that follow. `consequence` is that of an end.
    `parts` names what a record on it would be about.
    """

    label: str
    number: float
    factor: float | None
    mark: Mark | None
    frequency: float
    risk: float
    branches: "tuple[Way, ...]" = ()
    heading: str = ""
    scenario: str = ""
    consequence: float = math.nan
    consequence_mark: Mark | None = None
    parts: tuple[str, ...] = ()

    @property
    def shown(self) -> str:
        return figure(self.number) + ("" if self.factor is None else f" x {figure(self.factor)}")

    def walk(self) -> "Iterator[Way]":
        waiting = [self]
        while waiting:
            yield (way := waiting.pop())
            waiting += way.branches[::-1]

    def outline(self) -> Hashable:
        """It is equal for two trees that differ only in how often they start, and in their consequences."""
        return tuple(
            (way.label, way is self or way.shown, way.mark, way.heading, way.scenario, len(way.branches))
            for way in self.walk()
        )


def added(ways: Sequence[Way], *, is_start: bool = True) -> Way:
    """Trees with the same outline as one. A consequence is their mean, weighted by frequency."""
    if len(ways) == 1:
        return ways[0]
    frequency, risk = sum(way.frequency for way in ways), sum(way.risk for way in ways)
    alike = len({way.consequence for way in ways}) == 1
    forks = zip(*(way.branches for way in ways), strict=True)
    return replace(
        ways[0],
        number=sum(way.number for way in ways) if is_start else ways[0].number,
        frequency=frequency,
        risk=risk,
        branches=tuple(added(each, is_start=False) for each in forks),
        consequence=ways[0].consequence if alike else risk / frequency if frequency else math.nan,
        consequence_mark=first_mark(way.consequence_mark for way in ways),
    )


def ways_of(values: TreeValues, names: Sequence[str], metric: str | None) -> dict[str, Way]:
    model, wanted = values.model, set(names)
    ends = {
        (tree.name, end.path): index
        for index, (tree, end) in enumerate(compiler_of(model).ends)
        if tree.name in wanted
    }
    trees = [model.event_trees[name] for name in names]
    keys: list[Hashable] = [("frequency", index) for index in ends.values()]
    keys += [("consequence", index, metric) for index in ends.values() if metric]
    for tree in trees:
        keys += [("initiating", tree.name), *([tree.event] if tree.event else [])]
        keys += [("factor", tree.name, tree.kind)] * (tree.factor is not None)
        for branch in tree.walk():
            keys += [("branch", tree.name, branch.path)] * (branch.probability is not None)
            keys += [("factor", tree.name, branch.path)] * (branch.factor is not None)
    # Apart, so that the frequencies are still shown if a branch on the way is too large to solve.
    reached = [("reached", tree.name, branch.path) for tree in trees for branch in tree.walk()]
    numbers = values.numbers(keys) | values.numbers(reached)
    return {tree.name: _Reader(values, tree, metric, ends, numbers).start() for tree in trees}


@dataclass(frozen=True)
class _Reader:
    values: TreeValues
    tree: EventTree
    metric: str | None
    ends: Mapping[tuple[str, str], int]
    numbers: Mapping[Any, float]

    def start(self) -> Way:
        tree = self.tree
        chance = self.numbers[tree.event] if tree.event else 1.0
        factor = self.numbers.get(("factor", tree.name, tree.kind), 1.0)
        frequency = self.numbers["initiating", tree.name] * chance * factor
        mark = self.values.mark_of(tree.frequency, tree.factor, tree.event)
        parts = _named(tree.frequency, tree.event)
        start = Way(self.values.tagged("", *parts), frequency, None, mark, 0, 0, parts=parts)
        return self._with_fork(start, tree.branches, chance)

    def _with_fork(self, way: Way, fork: Sequence[Branch], before: float) -> Way:
        ways = tuple(self._branch(branch, fork, before) for branch in fork)
        return replace(
            way,
            branches=ways,
            frequency=sum(each.frequency for each in ways),
            risk=sum(each.risk for each in ways),
            heading=_heading(self.values.model, self.tree, fork),
        )

    def _branch(self, branch: Branch, fork: Sequence[Branch], before: float) -> Way:
        """`before` is the probability of the events on the way here, which may share causes with this one."""
        numbers, name = self.numbers, self.tree.name
        after, probability = numbers["reached", name, branch.path], 1.0
        on_events = any(each.event for each in fork)
        if branch.probability is not None:
            probability = numbers["branch", name, branch.path]
        elif branch.remainder and not on_events:
            rest = 1 - sum(numbers.get(("branch", name, each.path), 0) for each in fork)
            probability = 0.0 if rest < 1e-15 else rest
        if branch.event or (on_events and not branch.free):
            probability *= after / before if before else math.nan
        mark = self.values.mark_of(branch.probability, branch.factor, branch.event)
        parts = _named(branch.probability, None if branch.negated else branch.event, branch.sequence)
        label, factor = self.values.tagged(_label(branch), *parts), numbers.get(("factor", name, branch.path))
        way = Way(label, probability, factor, mark, 0, 0, parts=parts)
        if branch.branches:
            return self._with_fork(way, branch.branches, after)
        index = self.ends[name, branch.path]
        frequency = numbers["frequency", index]
        consequence = numbers.get(("consequence", index, self.metric), math.nan)
        is_named = branch.path not in branch.sequence
        return replace(
            way,
            frequency=frequency,
            risk=frequency * consequence,
            scenario=branch.scenario or branch.sequence.partition("@")[0] * is_named,
            consequence=consequence,
            consequence_mark=self.values.mark_of(branch.consequences.get(self.metric or "")),
        )


def _named(*formulas: Expression | None) -> tuple[str, ...]:
    """Those that are one name. A record on a part of a formula is not about the figure that is drawn."""
    return tuple(each for each in formulas if each and isinstance(each, str))


def _label(branch: Branch) -> str:
    return readable(branch.name) if branch.label in ("", branch.name) else branch.label


def _heading(model: Model, tree: EventTree, fork: Sequence[Branch]) -> str:
    """The functional event, else the fault tree that decides the fork, else the name of a shared fork."""
    if fork[0].fork:
        return readable(fork[0].fork)
    events = {branch.event for branch in fork if branch.event}
    if len(events) == 1:
        event = model.gates.get(name := events.pop()) or model.nodes[name]
        if event.kind == event.tier:
            return readable(event.tier) if model.tiers[event.tier] == event.tier else model.tiers[event.tier]
        return label_of(event)
    entry = origin_of(model).file.event_trees.get(tree.kind)
    names = [branch.name for branch in fork]
    shared = [name for name, each in (entry.forks if entry else {}).items() if list(each) == names]
    return readable(shared[0]) if len(shared) == 1 else ""
