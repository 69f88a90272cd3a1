"""From the `event_trees`, `scenarios` and `metrics` of a file to event trees in every context."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from elicit.errors import Code, quote, suggest
from elicit.risk.model.expressions import Call, Expression, substitute
from elicit.risk.model.fault_trees import read_node
from elicit.risk.model.limits import MAX_FORKS
from elicit.risk.model.schema import BeforeFork, BranchEntry, EventTreeEntry, ModelFile, NodeEntry
from elicit.risk.model.scope import Context, Scope
from elicit.risk.model.structure import Branch, EventTree, Metric, Node, full_name
from elicit.yamlfile import KeyPath


def declare(file: ModelFile, scope: Scope) -> None:
    path: KeyPath
    for word, metric in file.metrics.items():
        scope.check_word(word, path := ("metrics", word))
        scope.declare(word, scope.wording.metric, (), path)
        if (metric.sum is None) == (metric.formula is None):
            raise scope.error(path, scope.wording.sum_or_formula.format(name=quote(word)), Code.AMBIGUOUS)
        if metric.sum is not None and not file.event_trees:
            raise scope.error(path, scope.wording.sum_without_tree, Code.MISSING)
    for word, tree in file.event_trees.items():
        scope.check_word(word, path := ("event_trees", word))
        scope.check_dimensions(tree.per, path)
        if word in file.fault_trees:
            raise scope.error(path, f"{quote(word)} is already a fault tree. Rename one.", Code.DUPLICATE)
    for word, scenario in file.scenarios.items():
        for key in scenario:
            scope.check_word(key, ("scenarios", word, key))
            if key != "label" and key in scope.declared and key not in file.metrics:
                message = f"{quote(key)} is already a {scope.declared[key].category}. Rename one."
                raise scope.error(("scenarios", word, key), message, Code.DUPLICATE)


def read_metrics(file: ModelFile, scope: Scope) -> Iterator[Metric]:
    for word, entry in file.metrics.items():
        path = ("metrics", word, "formula")
        yield Metric(
            kind=word,
            label=entry.label or word,
            place=scope.document.place(path),
            unit=entry.unit,
            reference=entry.reference,
            formula=None if entry.formula is None else _metric_formula(entry.formula, path, scope),
        )


def _metric_formula(given: Any, path: KeyPath, scope: Scope) -> Expression:
    return substitute(scope.parse(given, path), lambda name: scope.resolve(name, {}, path)[0])


@dataclass(frozen=True)
class _Position:
    """`route` names the branches taken so far. `written` names a fork by where the file has it."""

    route: tuple[str, ...]
    written: str
    context: Context
    path: KeyPath


class EventTreeReader:
    """Reads every event tree, and collects the branches that are nodes."""

    def __init__(self, file: ModelFile, scope: Scope) -> None:
        self.file = file
        self.scope = scope
        self.nodes: dict[str, Node] = {}
        self.consequences = {key for scenario in file.scenarios.values() for key in scenario} - {"label"}

    def trees(self) -> Iterator[EventTree]:
        scope = self.scope
        for word, entry in self.file.event_trees.items():
            path = ("event_trees", word)
            self.unused = set(entry.forks)
            for context in scope.each(entry.per):
                self.word, self.entry, self.context = word, entry, tuple(context.values())
                yield EventTree(
                    kind=word,
                    context=self.context,
                    label=entry.label or word,
                    place=scope.document.place((*path, "frequency")),
                    frequency=scope.formula(entry.frequency, context, (*path, "frequency")),
                    event=scope.event(entry.when, context, (*path, "when")) if entry.when else None,
                    branches=self.fork(
                        entry.branches, _Position((word,), word, context, (*path, "branches")), entry
                    ),
                    factor=self.optional(entry.factor, context, (*path, "factor")),
                    assumes=self.optional(entry.assumes, context, (*path, "assumes")),
                )
            for fork in sorted(self.unused):
                message = scope.wording.unused_fork.format(name=quote(fork), fork=fork)
                raise scope.error((*path, "forks", fork), message, Code.MISSING)

    word: str
    entry: EventTreeEntry
    context: tuple[str, ...]
    unused: set[str]

    def optional(self, given: Any, context: Context, path: KeyPath) -> Expression | None:
        return None if given is None else self.scope.formula(given, context, path)

    def fork(self, entries: dict[str, BranchEntry], at: _Position, before: BeforeFork) -> tuple[Branch, ...]:
        scope = self.scope
        if not entries:
            raise scope.error(at.path, "The fork has no branches. Add some.", Code.MISSING)
        if len(at.route) > MAX_FORKS:
            message = f"A sequence passes more than {MAX_FORKS} forks. {scope.wording.endless_forks}"
            raise scope.error(at.path, message, Code.TOO_LARGE)
        scope.count(at.path, entries=len(entries))
        branches = tuple(self.branch(word, entry, at, before) for word, entry in entries.items())
        if before.free_fork:
            return branches
        if sum(branch.remainder for branch in branches) > 1:
            raise scope.error(
                at.path, "Two branches take the remainder. Give one of them a probability.", Code.CONFLICT
            )
        if any(branch.event for branch in branches) and any(b.probability is not None for b in branches):
            raise scope.error(at.path, scope.wording.mixed_fork, Code.CONFLICT)
        return branches

    def branch(self, word: str, entry: BranchEntry, fork: _Position, before: BeforeFork) -> Branch:
        scope, path = self.scope, (*fork.path, word)
        scope.check_word(word, path, digit_first=True)
        if before.free_fork:
            if entry.probability == "remainder" or None not in (entry.when, entry.unless):
                message = 'In a free fork, a branch takes no remainder, and only one of "when" and "unless".'
                raise scope.error(path, f"{message} Correct it.", Code.CONFLICT)
        elif [entry.when, entry.unless, entry.probability].count(None) != 2:
            remedy = scope.wording.one_condition
            raise scope.error(path, f"It is not clear when {quote(word)} is taken. {remedy}", Code.AMBIGUOUS)
        if sum(map(bool, [entry.branches is not None, entry.then, entry.scenario or entry.sequence])) > 1:
            remedy = scope.wording.one_outcome
            raise scope.error(path, f"{quote(word)} leads to two things. {remedy}", Code.CONFLICT)
        reference = entry.unless if entry.when is None else entry.when
        event_path = (*path, "unless" if entry.when is None else "when")
        onward = scope.narrowed(fork.context, entry.context, (*path, "context"))
        at = _Position((*fork.route, word), f"{fork.written}.{word}", onward, path)
        branch = Branch(
            name=word,
            path=".".join(at.route),
            label=entry.label or word,
            place=scope.document.place(path),
            event=None if reference is None else scope.event(reference, fork.context, event_path),
            negated=entry.unless is not None,
            probability=self.probability(entry, replace(at, context=fork.context)),
            fork=before.fork,
            free=before.free_fork,
            factor=self.optional(entry.factor, fork.context, (*path, "factor")),
            assumes=self.optional(entry.assumes, fork.context, (*path, "assumes")),
        )
        if entry.branches is not None:
            return replace(
                branch, branches=self.fork(entry.branches, replace(at, path=(*path, "branches")), entry)
            )
        if entry.then is None:
            return self.ended(branch, entry, at)
        if entry.then not in self.entry.forks:
            raise scope.unknown((*path, "then"), scope.wording.unknown_fork, entry.then, self.entry.forks)
        self.unused.discard(entry.then)
        at = replace(at, written=f"{self.word}.{entry.then}", path=(*path[:2], "forks", entry.then))
        return replace(branch, branches=self.fork(self.entry.forks[entry.then], at, entry))

    def probability(self, entry: BranchEntry, at: _Position) -> Expression | None:
        if entry.probability is None or entry.probability == "remainder":
            return None
        path = (*at.path, "probability")
        given, path = self.scope.pick(entry.probability, at.context, path)
        if isinstance(given, str) and given in self.nodes:
            return given  # an earlier branch, whose number this one shares
        _, formula, _ = self.scope.quantity(given, at.context, path)
        if formula is not None and not (isinstance(formula, Call) and formula.function.endswith("_deviate")):
            return formula
        # A number or a distribution is a node. It has a context only if it is given by context.
        context = at.context if isinstance(entry.probability, dict) else {}
        fields = {
            key: getattr(entry, key)
            for key in ("label", "source", "status", "note", "confidence", "probability")
        }
        node = read_node(at.written, self.word, NodeEntry(**fields), context, at.path, self.file, self.scope)
        assert node is not None
        if node.kind in self.scope.declared or self.nodes.setdefault(node.name, node) != node:
            raise self.scope.error(
                at.path, f"There is already something called {node.kind}. Rename one.", Code.DUPLICATE
            )
        return node.name

    def ended(self, branch: Branch, entry: BranchEntry, at: _Position) -> Branch:
        file, scenario = self.file, entry.scenario or ""
        kind = branch.path
        if entry.sequence:
            self.scope.check_word(entry.sequence, (*at.path, "sequence"), digit_first=True)
            kind = entry.sequence if self.entry.plain_names else f"{self.word}.{entry.sequence}"
        if scenario not in file.scenarios and (scenario or self.consequences):
            fault = f"{quote(scenario)} is not a scenario." if scenario else 'This branch needs a "scenario".'
            code = Code.UNKNOWN_NAME if scenario else Code.MISSING
            raise self.scope.error(
                (*at.path, "scenario"), f"{fault} {suggest(scenario, file.scenarios)}", code
            )
        sums = {word: metric.sum for word, metric in file.metrics.items() if metric.sum is not None}
        societal = file.societal_risk
        return replace(
            branch,
            sequence=full_name(kind, self.context),
            scenario=scenario,
            scenario_place=self.scope.document.place(("scenarios", scenario)),
            consequences={
                word: self.consequence(given, scenario, at.context, ("metrics", word, "sum"))
                for word, given in sums.items()
            },
            fatalities=self.consequence(
                societal.fatalities, scenario, at.context, ("societal_risk", "fatalities")
            )
            if societal
            else None,
        )

    def consequence(self, given: Any, scenario: str, context: Context, path: KeyPath) -> Expression:
        """A formula over the scenario's own entries and the model's names."""
        scope = self.scope

        def meaning(name: str) -> Expression:
            scope.count(path, terms=1)
            if name not in self.consequences:
                if name.partition("@")[0] not in scope.declared:
                    hint = suggest(name, [*sorted(self.consequences), *scope.declared])
                    raise scope.error(path, f"{quote(name)} is not defined. {hint}", Code.UNKNOWN_NAME)
                return scope.number(name, context, path)
            if name not in self.file.scenarios[scenario]:
                message = f"{quote(scenario)} gives no {quote(name)}. Add it, as 0 if there is none."
                raise scope.error(("scenarios", scenario, name), message, Code.MISSING)
            return scope.formula(self.file.scenarios[scenario][name], context, ("scenarios", scenario, name))

        return substitute(scope.parse(given, path), meaning)
