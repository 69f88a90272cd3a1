"""Where the risk comes from and who bears it: contributions, the F-N curve and individual risk."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import cast

import numpy as np

from elicit import frames
from elicit.errors import Code, ElicitError, quote, suggest
from elicit.frames import DataFrame
from elicit.risk.analyses.fn_curves import (
    BandPoint,
    CurvePoint,
    fn_band,
    fn_curves,
    region_of,
    with_open_regions,
)
from elicit.risk.analyses.node_values import Values, checked_numbers
from elicit.risk.engine.compiled import Model, compiler_of, origin_of
from elicit.risk.engine.computing import compute
from elicit.risk.engine.from_frames import Numbers


@dataclass(frozen=True)
class Contribution:
    """The part that some sequences have in the risk.

    Attributes
    ----------
    frequency
        How often these sequences occur.
    metrics
        Their part of each metric that is a sum.
    """

    frequency: float
    metrics: dict[str, float]


@dataclass(frozen=True)
class IndividualRisk:
    """The risk to one person of a group.

    Attributes
    ----------
    label, exposure
        The group's label, and the share of the time that its people are there.
    risk
        The risk to a person who is always there, times the exposure.
    intolerable
        The group's limit, if it has one.
    region
        It is intolerable, alarp or negligible, or None if the limits do not decide it.
    """

    label: str
    exposure: float
    risk: float
    intolerable: float | None
    region: str | None


@dataclass(frozen=True)
class Profile:
    """Where the risk comes from, and who bears it. A part that the model does not define is empty.

    Attributes
    ----------
    by_event_tree, by_context, by_scenario, by_sequence
        Four ways to split the whole risk.
    fn_curve
        The points of the F-N curve, by rising N.
    individual_risk
        The risk of each group.
    power_means
        The index of escalation for each power.
    frequency_unit
        The unit of the frequencies, such as "per ship-year". It is empty if the model does not tell it.
    fn_band
        The 90 % interval of the F-N curve, if trials were asked for and anything varies.
    fn_by_means
        If the model has criterion lines and a fractional number of deaths: the curve with each such number taken as
        the mean of a Poisson distribution.
    """

    by_event_tree: dict[str, Contribution] = field(default_factory=dict)
    by_context: dict[str, Contribution] = field(default_factory=dict)
    by_scenario: dict[str, Contribution] = field(default_factory=dict)
    by_sequence: dict[str, Contribution] = field(default_factory=dict)
    fn_curve: tuple[CurvePoint, ...] = ()
    individual_risk: dict[str, IndividualRisk] = field(default_factory=dict)
    power_means: dict[float, float] = field(default_factory=dict)
    frequency_unit: str = ""
    fn_band: tuple[BandPoint, ...] = ()
    fn_by_means: tuple[CurvePoint, ...] = ()

    def to_frame(self, table: str = "by_sequence") -> DataFrame:
        """The field of this name, as a frame. A contribution has its `frequency` and a column for each metric."""
        if table not in (tables := [each.name for each in fields(self) if each.type is not str]):
            raise ElicitError(
                f"A profile has no table {quote(table)}. {suggest(table, tables)}", code=Code.UNKNOWN_NAME
            )
        found = getattr(self, table)
        if table.startswith("fn_"):
            return frames.records_frame(BandPoint if table == "fn_band" else CurvePoint, found)
        if table == "individual_risk":
            return frames.records_frame(
                IndividualRisk, found.values(), index=frames.make_index(found, "group")
            )
        if table == "power_means":
            return frames.make_frame({"mean": list(found.values())}, index=frames.make_index(found, "power"))
        metrics = list(next(iter(found.values())).metrics) if found else []
        rows = [[each.frequency, *(each.metrics[name] for name in metrics)] for each in found.values()]
        return frames.make_frame(
            rows, ["frequency", *metrics], frames.make_index(found, table.removeprefix("by_"))
        )


def risk_profile(
    model: Model, values: Values = None, *, trials: int = 0, seed: int = 0, settings: Numbers = None
) -> Profile:
    """Show where the risk comes from, and who bears it.

    Parameters
    ----------
    model : Model
        The risk model.
    values : mapping of str to float, Series or DataFrame, optional
        Numbers that replace the model's own, by the full name of a node or parameter. With `trials`, it may be a
        node table.
    trials : int, default 0
        How many draws of the method "overall" give the F-N curve its band. With 0, it has none.
    seed : int, default 0
        The same seed gives the same band.
    settings : mapping of str to float, optional
        Numbers by name that are applied after `values`.

    Returns
    -------
    Profile
        The parts of each metric. It also has the F-N curve, individual risk and power means, if the model
        asks for them.

    Raises
    ------
    ElicitError
        If a name is unknown, or a value is out of range.

    References
    ----------
    Guarin et al., Design for Fire Safety, for the power mean. The formulas are in docs/risk.md, section
    "Methods".

    Examples
    --------
    >>> from elicit import risk
    >>> profile = risk.risk_profile(risk.load_model("starter"))
    >>> {context: round(part.metrics["loss"]) for context, part in profile.by_context.items()}
    {'day': 295, 'night': 3042}
    """
    if trials:
        from elicit.risk.analyses.inputs import inputs_of, prepared
        from elicit.risk.analyses.simulation import KEPT_TRIALS, check_run

        check_run(trials, seed, KEPT_TRIALS)
        model, values, settings = prepared(model, values, settings)
        given = (inputs := inputs_of(model, values, settings)).given
    else:
        model, inputs = model.with_house_events(cast(Numbers, values)).with_house_events(settings), None
        given = {**checked_numbers(model, cast(Numbers, values)), **checked_numbers(model, settings)}
    ends = compiler_of(model).ends
    sums = [name for name, metric in model.metrics.items() if metric.formula is None]
    frequencies = compute(model, [("frequency", index) for index in range(len(ends))], given)
    risks = {
        name: compute(model, [("risk", index, name) for index in range(len(ends))], given) for name in sums
    }

    def split(name_of: Callable[[int], str]) -> dict[str, Contribution]:
        groups = defaultdict(list)
        for index in range(len(ends)):
            groups[name_of(index)].append(index)
        return {
            group: Contribution(
                math.fsum(frequencies[index] for index in indices),
                {name: math.fsum(risks[name][index] for index in indices) for name in sums},
            )
            for group, indices in groups.items()
            if set(groups) != {""}
        }

    curve, by_means = fn_curves(model, given, frequencies)
    band = fn_band(model, inputs, curve, trials, seed) if inputs else ()
    by_scenario = split(lambda index: ends[index][1].scenario)
    return Profile(
        by_event_tree=split(lambda index: ends[index][0].kind),
        by_context=split(lambda index: "/".join(ends[index][0].context)),
        by_scenario={name: by_scenario[name] for name in (*model.scenarios, "") if name in by_scenario},
        by_sequence=split(lambda index: ends[index][1].sequence),
        fn_curve=with_open_regions(curve, band),
        individual_risk=_individual_risk(model, given),
        power_means=_power_means(model, given, frequencies),
        frequency_unit=_frequency_unit(model),
        fn_band=band,
        fn_by_means=by_means,
    )


def _frequency_unit(model: Model) -> str:
    """From the metric that sums the fatalities, or else from the parameters that are the trees' frequencies."""
    criteria = origin_of(model).file.societal_risk
    for metric in origin_of(model).file.metrics.values():
        same = criteria and str(metric.sum).split() == str(criteria.fatalities).split()
        if same and (period := re.search(r"(?:\bper |/ ?)(.+)", metric.unit)):
            return f"per {period[1]}"
    formulas = (str(each.frequency) for each in model.event_trees.values())
    units = {model.parameters[each].unit if each in model.parameters else "" for each in formulas}
    return units.pop() if len(units) == 1 else ""


def _individual_risk(model: Model, given: Mapping[str, float]) -> dict[str, IndividualRisk]:
    criteria = origin_of(model).file.individual_risk
    if criteria is None:
        return {}
    [always_there] = compute(model, [criteria.metric], given)
    if not math.isfinite(always_there):
        raise ElicitError(
            f"{criteria.metric} is undefined, so individual risk is too. Check its formula.",
            code=Code.UNDEFINED,
        )
    found = {}
    for name, group in criteria.groups.items():
        risk = always_there * group.exposure
        region = region_of(risk, group.intolerable, criteria.negligible)
        found[name] = IndividualRisk(group.label or name, group.exposure, risk, group.intolerable, region)
    return found


def _power_means(model: Model, given: Mapping[str, float], frequencies: list[float]) -> dict[float, float]:
    """The index of Guarin et al., Design for Fire Safety: a mean of escalation that leans to the worst case."""
    index = origin_of(model).file.power_mean
    if index is None:
        return {}
    totals, escalating = defaultdict[str, float](float), defaultdict[str, float](float)
    for (tree, end), frequency in zip(compiler_of(model).ends, frequencies, strict=True):
        totals[tree.name] += frequency
        escalating[tree.name] += frequency if end.scenario in index.scenarios else 0
    weights = np.array([total for total in totals.values() if total > 0])
    chances = np.array([escalating[name] / total for name, total in totals.items() if total > 0])
    if not chances.any():
        return dict.fromkeys(index.powers, 0.0 if len(weights) else math.nan)
    worst = chances.max()  # divided out, so that a high power does not underflow
    return {
        power: float(worst * np.average((chances / worst) ** power, weights=weights) ** (1 / power))
        for power in index.powers
    }
