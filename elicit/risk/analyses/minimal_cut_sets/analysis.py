"""Minimal cut sets: the smallest sets of events that together cause a top event or a sequence."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from elicit import frames
from elicit.errors import Code, ElicitError, Fault, InputError, quote, suggest
from elicit.frames import DataFrame
from elicit.risk.analyses.node_tables import NodeValue
from elicit.risk.analyses.node_values import Values, as_numbers, as_values, checked_numbers, values_of
from elicit.risk.analyses.placeholders import placeholders_in
from elicit.risk.engine.compiled import Model, compiler_of
from elicit.risk.engine.computing import compute
from elicit.risk.engine.from_frames import Numbers
from elicit.risk.engine.logic import Logic, View
from elicit.risk.model import limits
from elicit.risk.model.expressions import names_in

FROM_EXPERTS = ("panel", "consensus", "adjusted", "expert")
NEGATIONS = (
    "A cut set lists only events that occur. It causes the result when no other event occurs. A negation or a "
    "success branch removes the sets that contradict it, but is not listed and is not in a set's probability."
)


@dataclass(frozen=True)
class CutSet:
    """Events that together cause a result, and of which none can be left out.

    Attributes
    ----------
    events
        The full names of the nodes, in alphabetical order. It is empty if the result holds with no event.
    probability
        The product of their probabilities. For a sequence, also of the plain probabilities of its branches.
    experts, placeholders
        The nodes and parameters behind that number whose values are from experts, and that are placeholders.
    """

    events: tuple[str, ...]
    probability: float
    experts: tuple[str, ...] = ()
    placeholders: tuple[str, ...] = ()


@dataclass(frozen=True)
class CutSetList:
    """The minimal cut sets of one gate or sequence.

    Attributes
    ----------
    count
        Their exact number. If an order was given, only those with at most that many events count.
    cut_sets
        The most probable of them, the largest probability first.
    """

    count: int
    cut_sets: tuple[CutSet, ...]

    def to_frame(self) -> DataFrame:
        """A row for each cut set that is listed."""
        return frames.records_frame(CutSet, self.cut_sets)


@dataclass(frozen=True)
class CutSets:
    """The minimal cut sets of a model.

    Attributes
    ----------
    top_events, sequences
        The cut sets of each top event or other gate that was asked for, and of each sequence.
    order
        The most events that a cut set may have, or None if there is no such limit.
    negations
        How negations are treated, in words.
    left_out
        The top events and sequences that have no result, each with the reason.
    """

    top_events: dict[str, CutSetList]
    sequences: dict[str, CutSetList]
    order: int | None
    negations: str
    left_out: dict[str, str]

    def to_frame(self) -> DataFrame:
        """A row for each cut set that is listed, with the `name` and the `kind` of its top event or sequence."""
        groups = {"top_event": self.top_events, "sequence": self.sequences}
        rows = [
            (name, kind, each)
            for kind, group in groups.items()
            for name, found in group.items()
            for each in found.cut_sets
        ]
        frame = frames.records_frame(CutSet, (each for *_, each in rows))
        return frames.make_frame([row[:2] for row in rows], ["name", "kind"]).join(frame)


def cut_sets(
    model: Model,
    values: Values = None,
    *,
    outputs: Iterable[str] | None = None,
    order: int | None = None,
    top: int = 20,
    settings: Numbers = None,
) -> CutSets:
    """Count the minimal cut sets exactly, and find the most probable ones.

    A cut set lists only events that occur: it causes the result when no other event does. So a negation
    removes the sets that contradict it, and is not itself listed.

    Parameters
    ----------
    model : Model
        The risk model.
    values : mapping of str to float, iterable of NodeValue, Series or DataFrame, optional
        Numbers by name, or a node table, to replace the model's own values. A node table also says which
        values are from experts, and which are placeholders.
    outputs : iterable of str, optional
        The gates and sequences to analyse. By default they are the top events.
    order : int, optional
        Count and list only the cut sets with at most this many events.
    top : int, default 20
        How many cut sets to list for each output. It does not change the count.
    settings : mapping of str to float, optional
        Numbers by name that are applied after `values`.

    Returns
    -------
    CutSets
        The count and the list for each output. One that is too large, or has no cut sets by its nature, is
        under `left_out` with the reason.

    Raises
    ------
    ElicitError
        If a name is unknown, a value is out of range, or every output would be left out.

    References
    ----------
    docs/cut-sets.md. Rauzy (1993), New algorithms for fault trees analysis, Reliability Engineering and
    System Safety 40.

    Examples
    --------
    >>> from elicit import risk
    >>> pump = risk.cut_sets(risk.load_model("starter")).top_events["pump"]
    >>> pump.count, len(pump.cut_sets[0].events), round(pump.cut_sets[0].probability, 3)
    (2, 2, 0.02)
    """
    _check_sizes(order, top)
    values, settings = as_values(model, values), as_numbers(model, settings)
    rows = [] if values is None or isinstance(values, Mapping) else list(values)
    by_name = {**(values if isinstance(values, Mapping) else {}), **(settings or {})}
    model = model.with_house_events(by_name)
    chosen = checked_numbers(model, by_name)
    given = checked_numbers(model, values_of(model, rows)) | chosen
    compute(model, compiler_of(model).checks(), given)
    names = list(dict.fromkeys([outputs] if isinstance(outputs, str) else outputs or ()))
    names = list(model.top_events) if outputs is None else names
    search = _Search(model, given, _Origins(model, rows, chosen, given), order, top)
    for name in names:
        search.add(name)
    # Sequences with one path share most of their logic, so they are solved together. Any other output is solved
    # by itself, so that one that is too large does not stop the others.
    paths = [name for name in search.targets if len(compiler_of(model).sequences.get(name, ())) == 1]
    search.solve(paths)
    for name in search.targets.keys() - paths:
        search.solve([name])
    if search.refused and not search.found:
        raise InputError(*dict.fromkeys(search.refused[name] for name in names))
    found = {name: search.found[name] for name in names if name in search.found}
    return CutSets(
        top_events={name: each for name, each in found.items() if name not in model.sequences},
        sequences={name: each for name, each in found.items() if name in model.sequences},
        order=order,
        negations=NEGATIONS,
        left_out={name: search.refused[name].message for name in names if name not in found},
    )


def _check_sizes(order: int | None, top: int) -> None:
    if order is not None and (not isinstance(order, int) or order < 1):
        message = f"The order is {quote(order)}. Give a whole number of 1 or more."
        raise ElicitError(message, code=Code.OUT_OF_RANGE)
    if not isinstance(top, int) or not 0 <= top <= limits.MAX_LISTED_CUT_SETS:
        remedy = f"Give a whole number from 0 to {limits.MAX_LISTED_CUT_SETS:,}."
        raise ElicitError(f"The number of cut sets to list is {quote(top)}. {remedy}", code=Code.OUT_OF_RANGE)


class _Origins:
    """Which inputs are experts' numbers or placeholders, and which of those lie behind an event."""

    def __init__(
        self, model: Model, rows: Sequence[NodeValue], chosen: Mapping[str, float], given: Mapping[str, float]
    ) -> None:
        inputs = {**model.parameters, **model.nodes}
        sources = {name: part.source for name, part in inputs.items()}
        # A placeholder that someone has edited is no longer one, and is not an expert's number either.
        sources |= {
            row.node: "" if row.provenance.get("placeholder") == "yes" else row.source for row in rows
        }
        self.placeholders = set(placeholders_in(model, rows)) - chosen.keys()
        self.experts = {name for name, source in sources.items() if source in FROM_EXPERTS} - chosen.keys()
        marked = self.experts | self.placeholders
        self._behind: dict[str, set[str]] = {}
        for name in compiler_of(model).structure.order if marked else ():
            if name in model.gates:
                used: Iterable[str] = model.gates[name].inputs
            else:
                used = () if name in given else names_in(inputs[name].formula)
            self._behind[name] = self._all_behind(used) | ({name} & marked)

    def _all_behind(self, names: Iterable[str]) -> set[str]:
        return set().union(*(self._behind.get(name, ()) for name in names))

    def of(self, names: Iterable[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
        behind = self._all_behind(names)
        return tuple(sorted(behind & self.experts)), tuple(sorted(behind & self.placeholders))


class _Search:
    """`targets` has each output's literal, and the key of the plain probabilities that multiply its sets."""

    def __init__(
        self, model: Model, given: Mapping[str, float], origins: _Origins, order: int | None, top: int
    ) -> None:
        self.model, self.given, self.origins, self.order, self.top = model, given, origins, order, top
        self.logic: Logic = compiler_of(model).logic.copy()
        self.targets: dict[str, tuple[int, Hashable]] = {}
        self.found: dict[str, CutSetList] = {}
        self.refused: dict[str, Fault] = {}
        self.chances = dict(zip(model.nodes, compute(model, model.nodes, given), strict=True))

    def add(self, name: str) -> None:
        model, compiler = self.model, compiler_of(self.model)
        if name in model.sequences:
            ends = compiler.sequences[name]
            literals, weights = zip(*(compiler.forks.conditions[index] for index in ends), strict=True)
            if len(ends) > 1 and set(weights) != {1.0}:
                message = (
                    f"Several paths lead to {name}, and some have plain probabilities, which are not events."
                )
                remedy = "For cut sets, give each path a sequence of its own."
                self.refused[name] = Fault(self._place(name), f"{message} {remedy}", Code.UNSUPPORTED)
            else:
                self.targets[name] = self.logic.any_of(literals), weights[0]
        elif name not in model.gates:
            hint = suggest(str(name), [*model.gates, *model.sequences])
            message = f"{quote(name, 200)} is not a gate or a sequence of the model."
            raise ElicitError(f"{message} {hint}", code=Code.UNKNOWN_NAME)
        elif model.gates[name].share:
            message = f"{name} adds up shares of a frequency. Shares are not events, so it has no cut sets."
            self.refused[name] = Fault(self._place(name), message, Code.WRONG_TYPE)
        else:
            self.targets[name] = compiler.literals[name], 1.0

    def _place(self, name: str) -> str:
        compiler = compiler_of(self.model)
        if name in self.model.sequences:
            return compiler.ends[compiler.sequences[name][0]][1].place
        return self.model.gates[name].place

    def solve(self, names: list[str]) -> None:
        from elicit.risk.analyses.minimal_cut_sets.solutions import MinimalSolutions

        roots = [self.targets[name][0] for name in names]

        def refusal(literal: int, limit: str) -> InputError:
            name = next(
                name
                for name, root in zip(names, roots, strict=True)
                if abs(literal) in View(self.logic, [root]).inputs
            )
            kind = "sequence" if name in self.model.sequences else "gate"
            message = f"The cut sets of the {kind} {name} need over {limit}."
            remedy = "Ask for those of the gates below it, or let fewer gates share events."
            return InputError(Fault(self._place(name), f"{message} {remedy}", Code.TOO_LARGE))

        try:
            solutions = MinimalSolutions(self.logic, roots, refusal, compiler_of(self.model).first_branch)
        except InputError as error:
            self.refused |= dict.fromkeys(names, error.faults[0])
            return
        families = solutions.families
        order = self.order if self.order and self.order < families.largest_order() else None
        ranked = families.ranking(self.chances, order)
        weights = compute(self.model, [self.targets[name][1] for name in names], self.given)
        counts = families.counts(solutions.rows, order)
        for name, row, count, weight in zip(names, solutions.rows, counts, weights, strict=True):
            branches = compiler_of(self.model).names_behind(self.targets[name][1])
            listed = [
                CutSet(
                    tuple(events),
                    weight * math.prod(sorted(self.chances[event] for event in events)),
                    *self.origins.of([*events, *branches]),
                )
                for events in map(sorted, islice(ranked(row), self.top))
            ]
            listed.sort(key=lambda each: (-each.probability, len(each.events), each.events))
            self.found[name] = CutSetList(count, tuple(listed))
