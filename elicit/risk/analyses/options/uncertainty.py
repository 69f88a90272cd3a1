"""Risk control options under uncertainty. Each trial is evaluated with and without an option, on the same draws."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from elicit import frames
from elicit.distributions import Floats
from elicit.errors import counted, some
from elicit.frames import DataFrame
from elicit.risk.analyses.evaluation import evaluate_where_defined
from elicit.risk.analyses.inputs import Inputs, inputs_of, prepared
from elicit.risk.analyses.node_values import Values
from elicit.risk.analyses.options.changes import Trials, option_values, uncertain_amounts
from elicit.risk.analyses.options.comparison import ROUNDING, Comparison, compare
from elicit.risk.analyses.sampling import Method, Uncertain, by_name, uncertain_inputs
from elicit.risk.analyses.simulation import KEPT_TRIALS, check_run, lies_outside, trial_inputs
from elicit.risk.engine.compiled import Model
from elicit.risk.engine.computing import compute
from elicit.risk.engine.from_frames import Numbers
from elicit.risk.engine.program import STRICT, Lenient

_ENDS = (0.05, 0.5, 0.95)


@dataclass(frozen=True)
class Bounds:
    """The 90 % interval of a figure, and its median.

    Attributes
    ----------
    p05, p50, p95
        The 5th, 50th and 95th percentiles, interpolated linearly.
    """

    p05: float
    p50: float
    p95: float


@dataclass(frozen=True)
class UncertainAppraisal:
    """One way to pay for an option, over all draws. The cost itself is taken as certain.

    Attributes
    ----------
    cost
        The name of the cost.
    gcaf
        The gross cost of averting a fatality. In a draw where the option averts none, it is infinite.
    share_effective
        The share of the draws in which the gross cost is below the limit. It is None if there is no limit, or
        if the reduction does not vary.
    open
        Whether more than 5 % of the draws contradict the verdict that the values themselves give.
    """

    cost: str
    gcaf: Bounds
    share_effective: float | None
    open: bool


@dataclass(frozen=True)
class UncertainOption:
    """What one risk control option does, over all draws.

    Attributes
    ----------
    reduction
        How much the option reduces the result, in its unit. It is negative where the option adds risk.
    varies
        Whether the reduction differs between the draws. If it does not, that does not make it certain.
    share_without_reduction
        The share of the draws in which the option does not reduce the result.
    appraisals
        One for each of the option's costs.
    """

    reduction: Bounds
    varies: bool
    share_without_reduction: float
    appraisals: tuple[UncertainAppraisal, ...]


@dataclass(frozen=True)
class OptionSimulation:
    """The risk control options under one kind of uncertainty.

    Attributes
    ----------
    method, trials, seed
        The settings of the run.
    base
        The result that the options are judged by, with no option. It is None if it could not be drawn.
    options
        The result of each option. One that has no interval is left out, and a note says why.
    notes
        What a reader must know before relying on the figures.
    """

    method: str
    trials: int
    seed: int
    base: Bounds | None
    options: dict[str, UncertainOption]
    notes: list[str]

    def to_frame(self) -> DataFrame:
        """A row for each option and each of its costs, with the bounds of its reduction and its GCAF."""
        rows = []
        for name, option in self.options.items():
            effect = [name, *astuple(option.reduction), option.varies, option.share_without_reduction]
            costs = [
                [each.cost, *astuple(each.gcaf), each.share_effective, each.open]
                for each in option.appraisals
            ]
            rows += [[*effect, *cost] for cost in costs or [[None] * 6]]
        reduction, gcaf = (
            [f"{figure}_{end}" for end in ("p05", "p50", "p95")] for figure in ("reduction", "gcaf")
        )
        columns = [
            "option",
            *reduction,
            "varies",
            "share_without_reduction",
            "cost",
            *gcaf,
            "share_effective",
            "open",
        ]
        return frames.make_frame(rows, columns).astype(dict.fromkeys([*gcaf, "share_effective"], float))


def simulate_options(
    model: Model,
    values: Values = None,
    *,
    options: Iterable[str] | None = None,
    limit: float | None = None,
    method: Method = "confidence",
    trials: int = 5_000,
    seed: int = 0,
    settings: Numbers = None,
) -> OptionSimulation:
    """Find how sure each risk control option's reduction and cost-effectiveness are, by Monte Carlo.

    The draws are those of `simulate` with the same settings. An option's amount that is a distribution is
    drawn too.

    Parameters
    ----------
    model : Model
        The risk model.
    values : mapping of str to float, iterable of NodeValue, Series or DataFrame, optional
        Numbers by name, or a node table, to replace the model's own values.
    options : iterable of str, optional
        The names of the options to weigh, by default all.
    limit : float, optional
        The highest gross cost of averting a fatality that is acceptable, in place of the model's limit.
    method : {"confidence", "spread", "overall"}, default "confidence"
        What is drawn, as for `simulate`.
    trials : int, default 5000
        How many times the inputs are drawn, up to 100,000.
    seed : int, default 0
        The same seed gives the same result.
    settings : mapping of str to float, optional
        Numbers by name that are applied after `values`.

    Returns
    -------
    OptionSimulation
        The intervals of each option, for the result that `compare` names as its metric.

    Raises
    ------
    ElicitError
        If the model has no options, an option is unknown or cannot be applied, or a trial breaks the sum of a
        fork even with no option, under another method than "overall".

    References
    ----------
    docs/risk.md, section "Methods".

    Examples
    --------
    >>> from elicit import risk
    >>> model = risk.parse_model('''
    ... extends: starter
    ... options:
    ...   new_generator: {set: {pump.generator_fails: 0.01}}
    ... ''')
    >>> saved = risk.simulate_options(model, trials=50_000).options["new_generator"].reduction
    >>> round(saved.p05, -2), round(saved.p95, -2)
    (900.0, 3400.0)
    """
    check_run(trials, seed, KEPT_TRIALS)
    model, values, settings = prepared(model, values, settings)
    inputs = inputs_of(model, values, settings)
    comparison = compare(model, inputs.given, options=options, limit=limit)
    return run_options(
        model, inputs, uncertain_inputs(model, inputs, method), comparison, method, trials, seed
    )


def run_options(
    model: Model,
    inputs: Inputs,
    groups: list[list[Uncertain]],
    comparison: Comparison,
    method: str,
    trials: int,
    seed: int,
) -> OptionSimulation:
    metric, names = comparison.metric, list(comparison.options)
    factors = {name: _factors(model, name, inputs.given, by_name(groups)) for name in names}
    amounts = {name: uncertain_amounts(model, name) for name in names}
    # Each option has its own random numbers, so that leaving one out does not change the others.
    generators = {name: np.random.default_rng([seed, model.options.index(name), 1]) for name in names}
    bases: list[Floats] = []
    reductions: dict[str, list[Floats]] = {name: [] for name in names}
    capped: Counter[str] = Counter()
    for size, drawn in trial_inputs(model, inputs, groups, trials, seed, method):
        given: dict[Any, Any] = {**inputs.given, **drawn}
        if method == "overall":
            given[STRICT] = Lenient()
        bases.append(base := evaluate_where_defined(model, given, [metric], size)[metric])
        for name in names:
            batch = Trials({path: each.draw(generators[name], size) for path, each in amounts[name].items()})
            batch.moved = {
                each: batch.within(drawn[each] * factor, 1) if each in model.nodes else drawn[each] * factor
                for each, factor in factors[name].items()
            }
            reductions[name].append(reduction_of(model, name, metric, given, base, batch))
            capped[name] += int(np.broadcast_to(batch.capped, size).sum())
    notes = [
        f"In {counted(count, 'draw')}, {name} took a value beyond its limit. The limit was used instead."
        for name, count in capped.items()
        if count
    ]
    samples = {name: np.concatenate(each) for name, each in reductions.items()}
    return summarised(comparison, method, trials, seed, np.concatenate(bases), samples, notes)


def _factors(model: Model, option: str, given: Mapping[str, float], drawn: Iterable[str]) -> dict[str, float]:
    """How far the option moves each drawn input that has a formula.

    A draw takes the place of the formula. Unless it is moved too, a change of what the formula uses would be lost.
    """
    parts = {**model.nodes, **model.parameters}
    names = [
        name for name in drawn if name in parts and parts[name].formula is not None and name not in given
    ]
    changed = option_values(model, option, given)
    before = dict(zip(names, compute(model, names, given), strict=True))
    after = dict(zip(names, compute(model, names, changed), strict=True))
    for name in changed.keys() & before.keys():  # the option's own change of it comes on top
        [after[name]] = compute(model, [name], {key: changed[key] for key in changed if key != name})
    return {name: after[name] / old for name, old in before.items() if old and after[name] != old}


def reduction_of(
    model: Model, option: str, metric: str, given: Mapping[str, Floats | float], base: Floats, trials: Trials
) -> Floats:
    """What an option takes off `base` in each trial. It is NaN where the option breaks a rule of the model."""
    changed = option_values(model, option, given, trials)
    with np.errstate(invalid="ignore"):
        reduction = base - evaluate_where_defined(model, changed, [metric], len(base))[metric]
    return np.where(np.abs(reduction) <= ROUNDING * np.abs(base), 0.0, reduction)


def summarised(
    comparison: Comparison,
    method: str,
    trials: int,
    seed: int,
    base: Floats | None,
    reductions: Mapping[str, Floats],
    notes: Iterable[str],
) -> OptionSimulation:
    """An option that is undefined in some draws gets no interval, since the other draws are not a fair sample."""
    lost = {name: int((~np.isfinite(each)).sum()) for name, each in reductions.items()}
    options = {name: _option(comparison, name, each) for name, each in reductions.items() if not lost[name]}
    remarks = [
        f"{name} has no interval, because it breaks a rule of the model in {counted(count, 'draw')}."
        for name, count in lost.items()
        if count
    ]
    bounds = _bounds(base) if base is not None and (base > -math.inf).all() else None
    return OptionSimulation(
        method, trials, seed, bounds, options, [*notes, *remarks, *_cautions(comparison, options)]
    )


def _cautions(comparison: Comparison, options: Mapping[str, UncertainOption]) -> Iterator[str]:
    if fixed := [name for name, each in options.items() if not each.varies]:
        yield f"Nothing varies in the reduction of {some(fixed)}. That does not make it certain."
    outside = [
        name
        for name, each in options.items()
        if abs(value := comparison.options[name].reductions[comparison.metric])
        > ROUNDING * abs(comparison.base[comparison.metric])
        and lies_outside(value, each.reduction.p05, each.reduction.p95)
    ]
    if outside:
        yield f"The reduction of {some(outside)} lies outside its interval, so do not quote the two together."


def _option(comparison: Comparison, name: str, reduction: Floats) -> UncertainOption:
    averts, limit = reduction > 0, comparison.limit
    varies = bool(np.ptp(reduction) > 1e-9 * np.abs(reduction).max())
    appraisals = []
    for each in comparison.options[name].appraisals:
        # A plain division would give a negative cost, which looks cheap, to a draw that adds risk.
        with np.errstate(over="ignore"):
            gcaf = np.where(averts, each.npv / (comparison.years * np.where(averts, reduction, 1)), math.inf)
        share = float((gcaf < limit).mean()) if limit is not None and varies else None
        is_open = share is not None and (share < _ENDS[2] if each.effective else share > _ENDS[0])
        appraisals.append(UncertainAppraisal(each.cost, _bounds(gcaf), share, is_open))
    return UncertainOption(_bounds(reduction), varies, float(1 - averts.mean()), tuple(appraisals))


def _bounds(sample: Floats) -> Bounds:
    """The three percentiles. One that lies next to an infinite draw is infinite."""
    is_infinite = np.isinf(np.quantile(sample, _ENDS, method="higher"))
    finite = np.minimum(sample, sample[np.isfinite(sample)].max(initial=0))
    return Bounds(*np.where(is_infinite, math.inf, np.quantile(finite, _ENDS)).tolist())
