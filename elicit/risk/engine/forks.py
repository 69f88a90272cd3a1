"""Event trees: their forks, the checks on each fork, and the steps for each end."""

import operator
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence

from elicit.errors import Code, Fault, InputError, some
from elicit.risk.engine.arithmetic import COMBINATIONS, same
from elicit.risk.engine.constants import folded
from elicit.risk.engine.logic import TRUE, Logic
from elicit.risk.engine.program import LARGEST, STRICT, Check, Step
from elicit.risk.model.expressions import Call, Expression, names_in
from elicit.risk.model.structure import Branch, EventTree, Structure
from elicit.risk.model.wording import Wording

FORK_SLACK = 1e-6
_INCOMPLETE = "incomplete: there are cases in which no path is taken. No sequence counts those cases"
_OVERLAPPING = (
    "not exclusive: two paths can be taken at once. The sequences may then sum to more than 1, "
    "and a sequence that both paths reach counts such a case once"
)


class Forks:
    """Adds a model's event trees to the compiler's `logic`, `steps` and `places`.

    `ends` holds each way through an event tree. At the same index, `conditions` holds the literal of all that
    happens on that way, and the key of the product of its plain probabilities.
    """

    def __init__(
        self,
        structure: Structure,
        wording: Wording,
        logic: Logic,
        literals: Mapping[str, int],
        steps: dict[Hashable, Step],
        places: dict[int, str],
    ) -> None:
        self.structure, self.wording = structure, wording
        self.logic, self.literals, self.steps, self.places = logic, literals, steps, places
        self.ends: list[tuple[EventTree, Branch]] = []
        self.conditions: list[tuple[int, Hashable]] = []
        self.sequences: dict[str, list[int]] = defaultdict(list)
        self._impossible: list[tuple[int, Fault]] = []
        self._doubts: list[tuple[int, str, str]] = []  # a literal, what it shows of a free fork, and the fork
        self._reached: dict[tuple[str, Hashable], int] = {}  # by sequence and weight, over overlapping paths
        self._plain: dict[Hashable, Hashable] = {}  # a weight without the checks that it carries
        self._tree_kinds = {tree.kind for tree in structure.event_trees.values()}
        for tree in structure.event_trees.values():
            message = f"The frequency of {tree.name} comes to {{}}. Make it a finite number, 0 or more."
            self._check(("initiating", tree.name), tree.frequency, Check(tree.place, message, 0, LARGEST, 0))
            start = self.literals[tree.event] if tree.event else TRUE
            weight = self._weighted(1.0, tree, tree, tree.kind)
            as_numbers = self._events_in([tree.frequency, tree.factor])
            self._add_fork(tree, tree.branches, start, weight, as_numbers, overlaps=False)

    def notes(self, possible: Callable[[Sequence[int]], list[bool]]) -> list[str]:
        """A sentence on the free forks that leave a case out, and one on those whose paths overlap."""
        found: dict[str, dict[str, None]] = defaultdict(dict)
        try:
            happens, verbs = possible([literal for literal, _, _ in self._doubts]), ("is", "are")
        except InputError:  # too large to tell
            happens, verbs = [True] * len(self._doubts), ("may be", "may be")
        for can_happen, (_, fault, fork) in zip(happens, self._doubts, strict=True):
            if can_happen:
                found[fault][fork] = None
        return [
            f"The fork{'s' * (len(forks) > 1)} {some(list(forks))} {verbs[len(forks) > 1]} {fault}."
            for fault, forks in found.items()
        ]

    def check(self, possible: Callable[[Sequence[int]], list[bool]]) -> None:
        """Refuse a fork whose events overlap, or leave a case out. Call it when the logic is complete."""
        for literal, fault in self._impossible:
            self.places.setdefault(abs(literal), fault.place)
        found = possible([literal for literal, _ in self._impossible])
        for happens, (_, fault) in zip(found, self._impossible, strict=True):
            if happens:
                raise InputError(fault)

    def _check(self, key: Hashable, value: Hashable, check: Check) -> Hashable:
        self.steps[key] = (check, (value, STRICT))
        return key

    def _add_fork(
        self,
        tree: EventTree,
        branches: Sequence[Branch],
        before: int,
        weight: Hashable,
        as_numbers: int,
        *,
        overlaps: bool,
    ) -> None:
        """`before` is what has happened so far, and `weight` the product of the plain probabilities.

        `as_numbers` has a bit for each event that went into `weight` or the frequency. With `overlaps`,
        another way through the tree may be taken at the same time.
        """
        logic = self.logic
        if branches[0].free:
            literals, overlaps_here = self._free_literals(branches, before)
            overlaps = overlaps or overlaps_here
            weights = [
                weight if branch.probability is None else ("times", weight, self._probability(tree, branch))
                for branch in branches
            ]
            fresh = self._events_in(branch.probability for branch in branches)
        elif any(branch.event for branch in branches):
            literals = self._event_literals(branches, before)
            weights = [weight] * len(branches)
            fresh = 0
        else:
            literals = [TRUE] * len(branches)
            keys = self._probabilities(tree, branches)
            weights = [weight if key == 1.0 else ("times", weight, key) for key in keys]
            fresh = self._events_in(branch.probability for branch in branches)
        fresh |= self._events_in(branch.factor for branch in branches)
        for branch, literal, reached in zip(branches, literals, weights, strict=True):
            reached = self._weighted(reached, tree, branch, branch.path)
            after = folded(logic, "and", [before, literal], 0)
            self.places.setdefault(abs(after), branch.place)
            self.steps["reached", tree.name, branch.path] = (same, (("chance", after),))
            if fresh & as_numbers or (fresh | as_numbers) & logic.supports[abs(after)]:
                message = f"On the way to {branch.path}, an event is used twice, and at least once as a plain number."
                remedy = 'Use "when" for it, so that the result is exact.'
                raise InputError(Fault(branch.place, f"{message} {remedy}", Code.UNSUPPORTED))
            if branch.branches:
                self._add_fork(tree, branch.branches, after, reached, fresh | as_numbers, overlaps=overlaps)
            else:
                self._add_end(tree, branch, after, reached, overlaps=overlaps)

    def _weighted(self, weight: Hashable, tree: EventTree, part: EventTree | Branch, path: str) -> Hashable:
        if part.factor is not None:
            message = f"The factor of {path} comes to {{}}. Make it a finite number, 0 or more."
            check = Check(part.place, message, 0, LARGEST, 0)
            weight = ("times", weight, self._check(("factor", tree.name, path), part.factor, check))
        if part.assumes is not None:
            message = (
                f"The shape of the event tree depends on a condition at {path}, and these values change that condition "
                f"(it uses {some(sorted(set(names_in(part.assumes)))) or 'the mission time'}). "
                "Change the value in the model's own file instead."
            )
            holds = Call("df", (part.assumes, 0.0))
            key = self._check(("assumes", tree.name, path), holds, Check(part.place, message, 1, 1, 0))
            self.steps["assumed", tree.name, path] = (COMBINATIONS["after"], (key, weight))
            self._plain["assumed", tree.name, path] = self._plain.get(weight, weight)
            weight = ("assumed", tree.name, path)
        return weight

    def _free_literals(self, branches: Sequence[Branch], before: int) -> tuple[list[int], bool]:
        """The literal of each branch of a free fork, and whether two of them may be taken at once."""
        logic, first = self.logic, branches[0]
        literals = [self.literals[b.event] * (-1 if b.negated else 1) if b.event else TRUE for b in branches]
        if len(literals) == 2 and literals[0] == -literals[1]:
            return literals, False
        if any(branch.probability is not None for branch in branches):
            return literals, False
        fork = " ".join(
            filter(None, [first.fork and f"on {first.fork}", "after", first.path.rpartition(".")[0]])
        )
        if len(literals) == 1:  # a decision diagram of the whole path would be a high price for this note
            self._doubts.append((-TRUE if literals[0] == TRUE else TRUE, _INCOMPLETE, fork))
            return literals, False
        cases = {
            _INCOMPLETE: folded(logic, "nor", literals, 0),
            _OVERLAPPING: folded(logic, "at_least", literals, 2),
        }
        for fault, case in cases.items():
            literal = case if abs(case) == TRUE else folded(logic, "and", [before, case], 0)
            self.places.setdefault(abs(literal), first.place)
            self._doubts.append((literal, fault, fork))
        return literals, True

    def _events_in(self, formulas: Iterable[Expression | None]) -> int:
        support = 0
        for name in (name for formula in formulas for name in names_in(formula)):
            node = self.structure.nodes.get(name)
            if name in self.literals and not (node and node.tier in self._tree_kinds):
                support |= self.logic.supports[abs(self.literals[name])]
        return support

    def _event_literals(self, branches: Sequence[Branch], before: int) -> list[int]:
        logic = self.logic
        given = {b.name: self.literals[b.event] * (-1 if b.negated else 1) for b in branches if b.event}
        events = list(given.values())
        neither = folded(logic, "nor", events, 0) if len(events) != 2 or events[0] != -events[1] else -TRUE
        if neither != -TRUE:
            fork, place = branches[0].path.rpartition(".")[0], branches[0].place
            if len(events) > 1:
                message = self.wording.overlapping_fork.format(fork=fork)
                overlap = logic.all_of([before, logic.gate("at_least", events, 2)])
                self._impossible.append((overlap, Fault(place, message, Code.CONFLICT)))
            if len(events) == len(branches):
                message = self.wording.incomplete_fork.format(fork=fork)
                self._impossible.append(
                    (logic.all_of([before, neither]), Fault(place, message, Code.MISSING))
                )
        return [given.get(branch.name, neither) for branch in branches]

    def _probability(self, tree: EventTree, branch: Branch) -> Hashable:
        message = f"The probability of {branch.path} comes to {{}}. Keep it from 0 to 1."
        return self._check(
            ("branch", tree.name, branch.path), branch.probability, Check(branch.place, message)
        )

    def _probabilities(self, tree: EventTree, branches: Sequence[Branch]) -> list[Hashable]:
        given = [self._probability(tree, branch) for branch in branches if branch.probability is not None]
        if not given:
            return [1.0]
        fork, complete = branches[0].path.rpartition(".")[0], len(given) == len(branches)
        if complete:
            message = self.wording.fork_sum.format(fork=fork, total="{}")
        else:
            message = f"The branches of {fork} sum to {{}}, not 1. Lower one of them."
        check = Check(branches[0].place, message, float(complete), 1, FORK_SLACK)
        total = self._check(("fork", tree.name, fork), ("plus", *given), check)
        keys = iter(given)
        return [("rest", total) if branch.remainder else ("after", total, next(keys)) for branch in branches]

    def _add_end(
        self, tree: EventTree, branch: Branch, literal: int, weight: Hashable, *, overlaps: bool
    ) -> None:
        index = len(self.ends)
        self.ends.append((tree, branch))
        self.conditions.append((literal, weight))
        self.sequences[branch.sequence].append(index)
        key = branch.sequence, self._plain.get(weight, weight)
        # Plain probabilities add up. Events do not: a case that an earlier way covers is not counted again.
        if overlaps and (literal != TRUE or key[1] == 1.0 or key in self._reached):
            earlier = self._reached.get(key, -TRUE)
            self._reached[key] = folded(self.logic, "or", [earlier, literal], 0)
            literal = folded(self.logic, "and", [literal, -earlier], 0)
            self.places.setdefault(abs(literal), branch.place)
        self.steps["end", index] = (same, (("times", weight, ("chance", literal)),))
        self.steps["frequency", index] = (operator.mul, (("initiating", tree.name), ("end", index)))
        what = f"of {branch.scenario or branch.path} comes to {{}}."
        for metric, formula in branch.consequences.items():
            check = Check(branch.scenario_place, f"The {metric} {what} Make it finite.", -LARGEST, LARGEST)
            self._check(("consequence", index, metric), formula, check)
        if branch.fatalities is not None:
            check = Check(branch.scenario_place, f"The death toll {what} Make it 0 or more.", 0, LARGEST)
            self._check(("fatalities", index), branch.fatalities, check)
