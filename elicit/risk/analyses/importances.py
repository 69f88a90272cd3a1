"""Which inputs matter to a result: scaling by kind, importance measures and rank correlations."""

import math
from collections import defaultdict
from collections.abc import Container, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from elicit import frames
from elicit.distributions import Floats
from elicit.errors import Code, ElicitError
from elicit.frames import DataFrame
from elicit.risk.analyses.draws import Draws
from elicit.risk.analyses.evaluation import default_output
from elicit.risk.analyses.inputs import inputs_of
from elicit.risk.analyses.node_values import Values, checked_numbers
from elicit.risk.analyses.sampling import Method, by_name, uncertain_inputs
from elicit.risk.analyses.simulation import check_run
from elicit.risk.engine.compiled import Model, compiler_of
from elicit.risk.engine.computing import compute, output_key
from elicit.risk.engine.from_frames import Numbers
from elicit.risk.engine.phases import Scaled
from elicit.risk.model.expressions import names_in

KEY_CHANGE = 0.01
_CASES_AT_ONCE = 500
_CORRELATED_VALUES = 50_000_000


@dataclass(frozen=True)
class Effect:
    """What happens to the output when one kind of input is scaled in every context.

    Attributes
    ----------
    kind, label
        The input's name without a context, and its label.
    value
        The output after scaling.
    change
        The relative change of the output: -0.05 is 5 % less.
    """

    kind: str
    label: str
    value: float
    change: float

    @property
    def key(self) -> bool:
        """Whether the output moves by more than 1 %."""
        return abs(self.change) > KEY_CHANGE


@dataclass(frozen=True)
class Sensitivity:
    """The effects of scaling each kind of input, the largest first.

    Attributes
    ----------
    output, base
        The name of the result, and its value before scaling.
    factor
        What each input was multiplied by.
    nodes, parameters
        The effects of the nodes, and of the parameters.
    fitted
        The effects of nodes that were fitted to a result. They show the fit, and are not findings.
    """

    output: str
    base: float
    factor: float
    nodes: tuple[Effect, ...]
    fitted: tuple[Effect, ...]
    parameters: tuple[Effect, ...]

    def to_frame(self) -> DataFrame:
        """A row for each effect. Its `group` is nodes, fitted or parameters."""
        groups = {"nodes": self.nodes, "fitted": self.fitted, "parameters": self.parameters}
        frame = frames.records_frame(Effect, (each for group in groups.values() for each in group), "key")
        return frame.assign(group=[name for name, group in groups.items() for _ in group]).set_index("kind")


@dataclass(frozen=True)
class Importance:
    """How much one node matters. R is the output, and R(p) the output when the node has probability p.

    Attributes
    ----------
    node, probability
        The node's full name, and its present probability.
    birnbaum
        Birnbaum's measure, R(1) - R(0).
    achievement_worth
        The risk achievement worth, R(1) / R.
    reduction_worth
        The risk reduction worth, R / R(0).
    fussell_vesely
        The Fussell-Vesely importance, (R - R(0)) / R: the share of the output that disappears if the node never
        occurs. It is exact, and not a sum over cut sets. It is negative for a node that lowers the output.
    """

    node: str
    probability: float
    birnbaum: float
    achievement_worth: float
    reduction_worth: float
    fussell_vesely: float = math.nan


def _ratio(above: float, below: float) -> float:
    with np.errstate(all="ignore"):
        return float(np.divide(above, below))


def largest_first(value: float) -> float:
    """A key for sorting by size, whatever the sign. An undefined value comes last."""
    return math.inf if math.isnan(value) else -abs(value)


def _each_case(
    model: Model, key: Hashable, given: Mapping[str, float], cases: Sequence[Mapping[str, float]]
) -> list[float]:
    """The output under each case's changes; NaN where they break a rule of the model, such as a fork's sum."""
    program = compiler_of(model).program((key,))
    inputs = {**model.parameters, **model.nodes}
    # An input with a formula must follow it in the cases that leave it alone, so it cannot share an array.
    alone = {
        index for index, case in enumerate(cases) if any(inputs[name].formula is not None for name in case)
    }
    results = {index: float(program.run({**given, **cases[index]}, strict=False)[0]) for index in alone}
    together = [index for index in range(len(cases)) if index not in alone]
    for start in range(0, len(together), _CASES_AT_ONCE):
        indices = together[start : start + _CASES_AT_ONCE]
        arrays: dict[str, Floats] = {}
        for column, index in enumerate(indices):
            for name, value in cases[index].items():
                if name not in arrays:
                    own = (
                        model.nodes[name].probability if name in model.nodes else model.parameters[name].value
                    )
                    arrays[name] = np.full(len(indices), given.get(name, own))
                arrays[name][column] = value
        [result] = program.run({**given, **arrays}, strict=False)
        results |= zip(indices, np.broadcast_to(result, len(indices)).tolist(), strict=True)
    return [results[index] for index in range(len(cases))]


def current_values(model: Model, given: Mapping[str, float]) -> dict[str, float]:
    names = [*model.parameters, *model.nodes]
    return dict(zip(names, compute(model, names, given), strict=True))


def _complete_forks(model: Model, given: Mapping[str, float]) -> Iterator[list[str]]:
    """The inputs of each fork that has no remainder, and in which no formula makes one branch follow the others."""

    def behind(formula: object) -> str | None:
        part = (
            (model.nodes.get(formula) or model.parameters.get(formula)) if isinstance(formula, str) else None
        )
        if part is None or part.name in given or not any(names_in(part.formula)):
            return part.name if part else None
        return behind(part.formula)

    for branches in (fork for tree in model.event_trees.values() for fork in tree.forks()):
        names = [name for each in branches if not each.free and (name := behind(each.probability))]
        if len(set(names)) == len(branches) > 1:
            yield names


def _made_whole(
    fork: Sequence[str], scaled: Container[str], current: Mapping[str, float], factor: float
) -> dict[str, float]:
    """The fork's branches, once some are scaled and all are made to add up to 1 again.

    Taking a tenth off a large branch itself would multiply the rare ones, and so put a harmless branch first.
    """
    values = {name: current[name] * (factor if name in scaled else 1) for name in fork}
    return {name: _ratio(value, sum(values.values())) for name, value in values.items()}


def sensitivity(
    model: Model, values: Numbers = None, *, output: str | None = None, factor: float = 0.9
) -> Sensitivity:
    """Multiply each kind of node or parameter by a factor, in all its contexts at once.

    In a fork with no remainder, all the branches are then scaled to add up to 1 again.

    Parameters
    ----------
    model : Model
        The risk model.
    values : mapping of str to float, Series or DataFrame, optional
        Numbers that replace the model's own, by the full name of a node or parameter.
    output : str, optional
        A metric, gate or sequence. By default it is the first metric, or else the only top event.
    factor : float, default 0.9
        What each kind of input is multiplied by, one kind at a time.

    Returns
    -------
    Sensitivity
        The effects, the largest first. An effect is NaN if the scaled value is impossible, such as a
        probability above 1.

    Raises
    ------
    ElicitError
        If a name is unknown, or a value is out of range.

    References
    ----------
    Lewandowski, De Carvalho and Cassez (2022), LASH FIRE report D04.05, which uses the factor 0.9.

    Examples
    --------
    >>> from elicit import risk
    >>> effect = risk.sensitivity(risk.load_model("starter")).nodes[0]
    >>> effect.kind, round(effect.change, 3), effect.key
    ('gate.caretaker_late', -0.082, True)
    """
    if not 0 <= factor < math.inf:
        raise ElicitError(
            f"The factor is {factor:g}. Give a number of 0 or more, such as 0.9.", code=Code.OUT_OF_RANGE
        )
    given, output = checked_numbers(model, values), default_output(model, output)
    key = output_key(model, output)
    [base] = compute(model, [key], given)
    parts = {**model.parameters, **model.nodes}
    cases: dict[str, dict[str, float]] = defaultdict(dict)
    current = current_values(model, given)
    for name, value in current.items():
        impossible = name in model.nodes and value * factor > 1
        scaled = value * factor if name in given else Scaled.of(value, factor)
        cases[parts[name].kind][name] = math.nan if impossible else scaled
    for fork in _complete_forks(model, given):
        for kind in {parts[name].kind for name in fork}:
            cases[kind] |= _made_whole(
                fork, {name for name in fork if parts[name].kind == kind}, current, factor
            )
    labels = {part.kind: part.label for part in parts.values()}
    results = _each_case(model, key, given, list(cases.values()))
    effects = [
        Effect(kind, labels[kind], result, _ratio(result - base, base))
        for kind, result in zip(cases, results, strict=True)
    ]
    effects.sort(key=lambda effect: largest_first(effect.change))
    kinds = {node.kind for node in model.nodes.values()}
    own = {node.kind for node in model.nodes.values() if node.status != "fitted"}
    return Sensitivity(
        output=output,
        base=base,
        factor=factor,
        nodes=tuple(effect for effect in effects if effect.kind in own),
        fitted=tuple(effect for effect in effects if effect.kind in kinds and effect.kind not in own),
        parameters=tuple(effect for effect in effects if effect.kind not in kinds),
    )


class Importances(list[Importance]):
    """A list of `Importance`."""

    def to_frame(self) -> DataFrame:
        """A row for each node, under its name."""
        return frames.records_frame(Importance, self).set_index("node")


def importance(model: Model, values: Numbers = None, *, output: str | None = None) -> Importances:
    """Measure how much each node matters to one result.

    Where a node cannot be certain, as one of several exclusive causes, its achievement worth is NaN.
    Birnbaum's measure is then the slope from a probability of 0 to the present one.

    Parameters
    ----------
    model : Model
        The risk model.
    values : mapping of str to float, Series or DataFrame, optional
        Numbers that replace the model's own, by the full name of a node or parameter.
    output : str, optional
        A metric, gate or sequence. By default it is the first metric, or else the only top event.

    Returns
    -------
    Importances
        The measures of each node, with the largest Birnbaum measure first.

    Raises
    ------
    ElicitError
        If a name is unknown, or a value is out of range.

    References
    ----------
    Van der Borst and Schoonakker (2001), An overview of PSA importance measures, Reliability Engineering and
    System Safety 72.

    Examples
    --------
    >>> from elicit import risk
    >>> first = risk.importance(risk.load_model("starter"), output="pump")[0]
    >>> first.node, round(first.birnbaum, 2), round(first.achievement_worth, 1)
    ('pump.breakdown', 0.98, 35.9)
    """
    given = checked_numbers(model, values)
    key = output_key(model, default_output(model, output))
    [base] = compute(model, [key], given)
    current = current_values(model, given)
    results = _each_case(model, key, given, [{name: state} for name in model.nodes for state in (0.0, 1.0)])
    found = []
    for (name, node), never, always in zip(model.nodes.items(), results[::2], results[1::2], strict=True):
        slope = _ratio(base - never, current[name]) if math.isnan(always) else always - never
        achievement = math.nan if node.share else _ratio(always, base)
        share = _ratio(base - never, base) if base else math.nan
        found.append(Importance(name, current[name], slope, achievement, _ratio(base, never), share))
    return Importances(sorted(found, key=lambda each: largest_first(each.birnbaum)))


class Correlations(dict[str, float]):
    """A dict with the rank correlation of each input."""

    def to_frame(self) -> DataFrame:
        """A row for each input, under its name, with its `correlation`."""
        return frames.make_frame({"correlation": list(self.values())}, index=frames.make_index(self, "node"))


def rank_correlations(
    model: Model,
    values: Values = None,
    *,
    output: str | None = None,
    method: Method = "confidence",
    trials: int = 5_000,
    seed: int = 0,
    settings: Numbers = None,
) -> Correlations:
    """Give Spearman's rank correlation of each uncertain input with one result.

    Parameters
    ----------
    model : Model
        The risk model.
    values : mapping of str to float, iterable of NodeValue, Series or DataFrame, optional
        Numbers by name, or a node table, to replace the model's own values.
    output : str, optional
        A metric, gate or sequence. By default it is the first metric, or else the only top event.
    method : {"confidence", "spread", "overall"}, default "confidence"
        How the nodes are drawn, as in `simulate`.
    trials : int, default 5000
        How many times the inputs are drawn.
    seed : int, default 0
        The same seed gives the same result.
    settings : mapping of str to float, optional
        Numbers by name that are applied after `values`. An input that is set loses its own distribution.

    Returns
    -------
    Correlations
        The correlation of each input that is drawn, the strongest first. It is NaN where nothing varies.

    Raises
    ------
    ElicitError
        If a name is unknown, or a value is out of range.

    References
    ----------
    docs/risk.md, section "Methods".

    Examples
    --------
    >>> from elicit import risk
    >>> correlations = risk.rank_correlations(risk.load_model("starter"), output="pump")
    >>> round(correlations["pump.breakdown"], 1)
    0.7
    """
    from scipy.stats import rankdata

    inputs = inputs_of(model, values, settings)
    groups = uncertain_inputs(model, inputs, method)
    check_run(trials, seed, _CORRELATED_VALUES // (50 + sum(map(len, groups))))
    draws = Draws(by_name(groups), seed, 0, trials)
    drawn = {name: draws.take(name) for name in by_name(groups)}
    program = compiler_of(model).program((output_key(model, default_output(model, output)),))
    [result] = program.run(inputs.given | drawn)
    target = rankdata(np.broadcast_to(result, trials)) - (trials + 1) / 2
    found = {}
    for name, sample in drawn.items():
        ranks = rankdata(sample) - (trials + 1) / 2
        found[name] = _ratio((ranks * target).sum(), math.sqrt((ranks**2).sum() * (target**2).sum()))
    return Correlations(sorted(found.items(), key=lambda item: largest_first(item[1])))
