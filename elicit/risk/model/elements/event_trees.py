"""Event trees: their initiating events, branches and sequences, in every context.

The sheet here lists the initiating events. `formats.workbook` reads and writes the rows of sequences.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any

from elicit.errors import Code, Fault, InputError, Message, quote, suggest
from elicit.fields import Target, hints_of
from elicit.risk.model.element import A_NAME, Element, ElementSheet, name_column
from elicit.risk.model.elements.criteria import SocietalRiskEntry
from elicit.risk.model.elements.metrics import MetricEntry
from elicit.risk.model.elements.nodes import NodeEntry, read_node
from elicit.risk.model.entries import (
    A_VALUE,
    RARE,
    Confidence,
    Entry,
    Names,
    Per,
    PlainNames,
    Sourced,
    about,
    about_value,
)
from elicit.risk.model.expressions import Call, Expression, names_in, substitute
from elicit.risk.model.limits import MAX_FORKS
from elicit.risk.model.scope import Context, Scope
from elicit.risk.model.structure import Branch, EventTree, Gate, Node, Parameter, Structure, full_name
from elicit.tables.sheets.columns import Form, InSheet, Layout, columns_of
from elicit.yamlfile import KeyPath


class BeforeFork(Entry):
    """What an event tree or a branch may say of all that follows it."""

    fork: Annotated[
        str,
        about("Next fork", "The functional event that the next fork asks about."),
        InSheet(form=Form.NAME, rare=True),
    ] = ""
    free_fork: Annotated[bool, about("Free fork", "Write yes if the next fork need not sum to 1."), RARE] = (
        False
    )
    factor: Annotated[Any, about_value("Factor", "A number that multiplies all that follows."), RARE] = None
    assumes: Annotated[Any, about_value("Assumes", "A condition that must hold."), RARE] = None


class BranchEntry(Sourced, BeforeFork):
    when: Annotated[
        str | None, about("When", "The branch is taken when this event occurs.", refers_to=Target.EVENT)
    ] = None
    unless: Annotated[
        str | None, about("Unless", "The branch is taken unless this event occurs.", refers_to=Target.EVENT)
    ] = None
    probability: Annotated[Any, about_value("Probability", f'{A_VALUE} Or "remainder".')] = None
    confidence: Confidence = None
    context: Annotated[
        Names,
        about(
            "Context",
            "A context value that holds from this branch on.",
            in_editor="Sets the context",
            refers_to=Target.CONTEXT,
        ),
        RARE,
    ] = []
    branches: Annotated[
        "dict[str, BranchEntry] | None", about("Branches", "The next fork.", entry="branch")
    ] = None
    then: Annotated[
        str | None,
        about(
            "Continues in",
            "The part of this tree that follows, in place of a scenario.",
            refers_to=Target.FORK,
        ),
        RARE,
    ] = None
    scenario: Annotated[
        str | None,
        about("Scenario", "How the sequence ends.", in_editor="Outcome", refers_to=Target.SCENARIO),
        InSheet(offers_from="Consequences"),
    ] = None
    sequence: Annotated[
        str | None,
        about("Sequence", "Branches with the same name here count as one sequence."),
        InSheet(form=Form.NAME, advice="Rows with the same name here count as one sequence.", rare=True),
    ] = None


class EventTreeEntry(BeforeFork):
    per: Per = []
    plain_names: PlainNames = False
    frequency: Annotated[
        Any,
        about_value(
            "Frequency",
            "A number or a formula. To ask experts for it, make it a parameter and write that name here.",
        ),
        InSheet(offers_from="Parameters"),
    ]
    when: Annotated[
        str | None,
        about("Only when", "A gate or event that every sequence needs.", refers_to=Target.EVENT),
        RARE,
    ] = None
    branches: Annotated[dict[str, BranchEntry], about("Branches", "The first fork.", entry="branch")]
    forks: Annotated[
        dict[str, dict[str, BranchEntry]],
        about("Shared forks", "Parts that several branches lead to.", entry="shared fork"),
    ] = {}


_NO_BRANCHES = Message("The fork has no branches. Add some.", editor="Nothing follows yet. Add a fork.")
_TWO_REMAINDERS = Message(
    "Two branches take the remainder. Give one of them a probability.",
    editor="Two branches take the rest. Give one of them a probability.",
)


def _no_such_scenario(name: str, hint: str) -> Message:
    if not name:
        return Message(
            'This branch needs a "scenario". {hint}',
            editor="This branch has no outcome yet. Choose one, or add a fork.",
            hint=hint,
        )
    return Message(
        "{name} is not a scenario. {hint}",
        editor="{name} is not an outcome. {hint}",
        name=quote(name),
        hint=hint,
    )


def _declare(trees: Mapping[str, EventTreeEntry], scope: Scope) -> None:
    for word, tree in trees.items():
        scope.check_word(word, path := ("event_trees", word))
        scope.check_dimensions(tree.per, path)
        scope.plain_tiers.add(word)
        if word in scope.sections["fault_trees"]:
            raise scope.error(path, f"{quote(word)} is already a fault tree. Rename one.", Code.DUPLICATE)


def _expand(trees: Mapping[str, EventTreeEntry], scope: Scope) -> Iterator[EventTree | Node]:
    reader = _Reader(scope)
    yield from reader.trees(trees)
    yield from reader.nodes.values()


@dataclass(frozen=True)
class _Position:
    """`route` names the branches taken so far. `written` names a fork by where the file has it."""

    route: tuple[str, ...]
    written: str
    context: Context
    path: KeyPath


class _Reader:
    """Reads every event tree, and collects the branches that are nodes."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.scenarios: Mapping[str, Mapping[str, Any]] = scope.sections["scenarios"]
        self.metrics: Mapping[str, MetricEntry] = scope.sections["metrics"]
        self.societal_risk: SocietalRiskEntry | None = scope.sections["societal_risk"]
        self.nodes: dict[str, Node] = {}
        self.consequences = {key for scenario in self.scenarios.values() for key in scenario} - {"label"}

    def trees(self, entries: Mapping[str, EventTreeEntry]) -> Iterator[EventTree]:
        scope = self.scope
        for word, entry in entries.items():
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
            raise scope.error(at.path, _NO_BRANCHES, Code.MISSING)
        if len(at.route) > MAX_FORKS:
            message = f"A sequence passes more than {MAX_FORKS} forks. {scope.wording.endless_forks}"
            raise scope.error(at.path, message, Code.TOO_LARGE)
        scope.count(at.path, entries=len(entries))
        branches = tuple(self.branch(word, entry, at, before) for word, entry in entries.items())
        if before.free_fork:
            return branches
        if sum(branch.remainder for branch in branches) > 1:
            raise scope.error(at.path, _TWO_REMAINDERS, Code.CONFLICT)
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
        fields = {key: getattr(entry, key) for key in hints_of(NodeEntry) if hasattr(entry, key)}
        node = read_node(at.written, self.word, NodeEntry(**fields), context, at.path, self.scope)
        assert node is not None
        if node.kind in self.scope.declared or self.nodes.setdefault(node.name, node) != node:
            raise self.scope.error(
                at.path, f"There is already something called {node.kind}. Rename one.", Code.DUPLICATE
            )
        return node.name

    def ended(self, branch: Branch, entry: BranchEntry, at: _Position) -> Branch:
        scenario = entry.scenario or ""
        kind = branch.path
        if entry.sequence:
            self.scope.check_word(entry.sequence, (*at.path, "sequence"), digit_first=True)
            kind = entry.sequence if self.entry.plain_names else f"{self.word}.{entry.sequence}"
        if scenario not in self.scenarios and (scenario or self.consequences):
            code = Code.UNKNOWN_NAME if scenario else Code.MISSING
            raise self.scope.error(
                (*at.path, "scenario"), _no_such_scenario(scenario, suggest(scenario, self.scenarios)), code
            )
        sums = {word: metric.sum for word, metric in self.metrics.items() if metric.sum is not None}
        societal = self.societal_risk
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
            if name not in self.scenarios[scenario]:
                message = f"{quote(scenario)} gives no {quote(name)}. Add it, as 0 if there is none."
                raise scope.error(("scenarios", scenario, name), message, Code.MISSING)
            return scope.formula(self.scenarios[scenario][name], context, ("scenarios", scenario, name))

        return substitute(scope.parse(given, path), meaning)


def tree_uses(tree: EventTree, parts: dict[str, Parameter | Node | Gate]) -> Iterator[tuple[str, str]]:
    for formula in (tree.frequency, tree.factor, tree.assumes):
        yield from ((name, tree.place) for name in names_in(formula))
    for event, place in [(tree.event, tree.place), *((branch.event, branch.place) for branch in tree.walk())]:
        if event:
            if getattr(parts.get(event), "share", False):
                raise InputError(
                    Fault(
                        place,
                        Message(
                            '{event} is a share, not an event. Use it as a "probability".',
                            editor="{event} is a share, not an event. Use it as a probability.",
                            event=event,
                        ),
                        Code.WRONG_TYPE,
                    )
                )
            yield event, place
    for branch in tree.walk():
        for formula in (branch.probability, branch.factor, branch.assumes):
            yield from ((name, branch.place) for name in names_in(formula))
        for consequence in (*branch.consequences.values(), branch.fatalities):
            yield from ((name, branch.scenario_place) for name in names_in(consequence))


def _check_sequence_names(_trees: object, _scope: Scope, structure: Structure) -> None:
    owners: dict[str, str] = {}
    taken = {*structure.gates, *structure.metrics}
    for tree in structure.event_trees.values():
        for end in tree.ends():
            if end.sequence in taken or owners.setdefault(end.sequence, tree.name) != tree.name:
                raise InputError(
                    Fault(
                        end.place, f"The name {end.sequence} is in use. Rename the sequence.", Code.DUPLICATE
                    )
                )


_NAME = name_column("Initiating event", f"It gives its name to the event tree. {A_NAME}", "event tree")
SHEET = Layout(
    "Initiating events",
    "One row for each event tree, with how often it starts.",
    columns_of(EventTreeEntry, _NAME, "label", "frequency", "per", "when"),
    (_NAME,),
)
EVENT_TREES = Element(_declare, _expand, _check_sequence_names, ElementSheet(SHEET))
