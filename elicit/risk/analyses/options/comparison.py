"""Risk control options: named changes to a model, weighed against their costs."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from elicit import frames
from elicit.errors import Code, ElicitError, quote, suggest
from elicit.frames import DataFrame
from elicit.risk.analyses.node_values import checked_numbers
from elicit.risk.analyses.options.changes import option_values, under_option
from elicit.risk.engine.compiled import Model, origin_of
from elicit.risk.engine.computing import compute, standard_outputs
from elicit.risk.engine.from_frames import Numbers
from elicit.risk.model.elements.costs import AppraisalEntry, CostEntry

ROUNDING = 1e-12  # a reduction of this share or less is none


@dataclass(frozen=True)
class Appraisal:
    """One way to pay for an option, after the IMO's guidelines for formal safety assessment.

    Attributes
    ----------
    cost, label
        The name of the cost, and its label.
    npv, benefit
        The present value of the cost, and that of the losses avoided.
    gcaf, ncaf
        The gross and the net cost of averting a fatality. Both are NaN if the option averts none. The net
        cost is also NaN if the model names no benefits.
    effective
        Whether the gross cost is below the model's limit. It is None if there is no limit.
    """

    cost: str
    label: str
    npv: float
    benefit: float
    gcaf: float
    ncaf: float
    effective: bool | None


@dataclass(frozen=True)
class OptionResult:
    """What one risk control option does.

    Attributes
    ----------
    label
        The option's label.
    results
        The results with the option, under the same names as in `Comparison.base`.
    reductions, relative_reductions
        How much the option reduces each result: in its unit, and as a share of it.
    averted
        The reduction of the appraised metric over the service life, not discounted. It is None if the model
        has no appraisal.
    appraisals
        One for each of the option's costs.
    """

    label: str
    results: dict[str, float]
    reductions: dict[str, float]
    relative_reductions: dict[str, float]
    averted: float | None
    appraisals: tuple[Appraisal, ...]


@dataclass(frozen=True)
class Comparison:
    """The risk control options, side by side.

    Attributes
    ----------
    base
        The metrics with no option. A model with no metric gives its top events, or else its sequences.
    options
        The result of each option.
    metric, currency
        The result that the options are judged by, and the currency of their costs.
    unit
        The unit of that result.
    years, limit
        The service life, and the limit for the gross cost of averting a fatality. With no appraisal they
        are 0 and None.
    """

    base: dict[str, float]
    options: dict[str, OptionResult]
    metric: str
    currency: str
    unit: str = ""
    years: int = 0
    limit: float | None = None

    def to_frame(self) -> DataFrame:
        """A row for each option and each of its costs, with its effect on `metric`. One with no cost has one row."""
        rows, money = [], ("cost", "npv", "benefit", "gcaf", "ncaf", "effective")
        for name, option in self.options.items():
            effect = [
                each[self.metric] for each in (option.results, option.reductions, option.relative_reductions)
            ]
            costs = [[getattr(each, key) for key in money] for each in option.appraisals] or [
                [None] * len(money)
            ]
            rows += [[name, option.label, *effect, option.averted, *cost] for cost in costs]
        columns = ["option", "label", "result", "reduction", "relative_reduction", "averted", *money]
        return frames.make_frame(rows, columns).astype(dict.fromkeys(["averted", *money[1:-1]], float))


def compare(
    model: Model,
    values: Numbers = None,
    *,
    options: Iterable[str] | None = None,
    limit: float | None = None,
) -> Comparison:
    """Weigh the model's risk control options against their costs.

    Parameters
    ----------
    model : Model
        The risk model.
    values : mapping of str to float, Series or DataFrame, optional
        Numbers that replace the model's own, by the full name of a node or parameter.
    options : iterable of str, optional
        The names of the options to weigh, by default all. Each is applied by itself, after `values`.
    limit : float, optional
        The highest gross cost of averting a fatality that is acceptable, in place of the model's limit.

    Returns
    -------
    Comparison
        The results with no option, and with each one.

    Raises
    ------
    ElicitError
        If the model has no options, or an option is unknown or cannot be applied.

    References
    ----------
    The IMO's guidelines for formal safety assessment. The formulas are in docs/risk.md, section "Methods".

    Examples
    --------
    >>> from elicit import risk
    >>> model = risk.parse_model('''
    ... extends: starter
    ... options:
    ...   new_generator: {set: {pump.generator_fails: 0.01}}
    ... ''')
    >>> round(risk.compare(model).options["new_generator"].relative_reductions["loss"], 2)
    0.59
    """
    given = checked_numbers(model, values)
    terms = terms_of(model, limit)
    names = list(model.metrics or model.top_events or model.sequences)
    outputs = standard_outputs(model)
    base = dict(zip(names, compute(model, outputs, given), strict=False))
    if not model.options:
        raise ElicitError(origin_of(model).wording.no_options, code=Code.MISSING)
    found = {}
    for name in model.options if options is None else options:
        if name not in model.options:
            raise ElicitError(
                f"{quote(name)} is not an option of the model. {suggest(name, model.options)}",
                code=Code.UNKNOWN_NAME,
            )
        changed = option_values(model, name, given)
        results = dict(zip(names, under_option(model, name, outputs, changed), strict=False))
        reductions = {output: base[output] - results[output] for output in names}
        entry = origin_of(model).file.options[name]
        found[name] = OptionResult(
            label=entry.label or name,
            results=results,
            reductions=reductions,
            relative_reductions={
                key: cut / base[key] if base[key] else math.nan for key, cut in reductions.items()
            },
            averted=terms.years * reductions[terms.metric] if terms else None,
            appraisals=tuple(
                _appraise(cost, origin_of(model).file.costs[cost], terms, base, reductions)
                for cost in entry.costs
                if terms
            ),
        )
    if terms is None:
        return Comparison(base, found, names[0], "", unit_of(model, names[0]))
    return Comparison(
        base, found, terms.metric, terms.currency, unit_of(model, terms.metric), terms.years, terms.limit
    )


def has_verdicts(model: Model) -> bool:
    """Whether it has an option with a cost, and a limit to judge that by."""
    terms = origin_of(model).file.appraisal
    return bool(terms and terms.limit and any(each.costs for each in origin_of(model).file.options.values()))


def unit_of(model: Model, result: str) -> str:
    return model.metrics[result].unit if result in model.metrics else ""


def terms_of(model: Model, limit: float | None) -> AppraisalEntry | None:
    """The model's terms of appraisal, with another limit if one is given."""
    terms = origin_of(model).file.appraisal
    if limit is None:
        return terms
    if not 0 < limit < math.inf:
        raise ElicitError(f"The limit is {limit:g}. Give a sum of money above 0.", code=Code.OUT_OF_RANGE)
    if terms is None:
        raise ElicitError(
            "The model has no appraisal, so a limit cannot be used. "
            "Add an appraisal with the service life, and the costs.",
            code=Code.MISSING,
        )
    return terms.changed(limit=float(limit))


def _appraise(
    name: str,
    cost: CostEntry,
    terms: AppraisalEntry,
    base: Mapping[str, float],
    reductions: Mapping[str, float],
) -> Appraisal:
    def discounted(years: Iterable[int]) -> float:
        return math.fsum((1 + terms.discount_rate) ** -year for year in years)

    annuity = discounted(range(1, terms.years + 1))
    npv = cost.exchange_rate * (cost.initial + cost.annual * annuity + cost.periodic * discounted(cost.years))
    benefit = annuity * sum(reductions[metric] for metric in terms.benefits) if terms.benefits else math.nan
    averts = reductions[terms.metric] > ROUNDING * abs(base[terms.metric])
    averted = terms.years * reductions[terms.metric] if averts else math.nan
    effective = None if terms.limit is None else npv / averted < terms.limit
    return Appraisal(
        name, cost.label or name, npv, benefit, npv / averted, (npv - benefit) / averted, effective
    )
