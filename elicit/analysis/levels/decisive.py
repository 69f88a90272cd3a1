"""The questions that could change the verdict on a control option."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from elicit.analysis.answers.pooling import with_whole_shares
from elicit.analysis.levels.impact import top_by_variance, variance_shares
from elicit.analysis.levels.reductions import output_of
from elicit.analysis.round_data import RoundData
from elicit.distributions import Floats
from elicit.risk import Comparison
from elicit.study.question import Question

_REACH = np.array([0.05, 0.95])
_HALVINGS = 24


@dataclass(frozen=True)
class DecisiveQuestion:
    """A question that could change whether an option, at one of its costs, is below the limit.

    `share` is its part of the variance of the option's reduction. `tipping` is the value at which it alone
    changes the verdict, if that lies within the experts' spread. It and `pooled` are in `unit`.
    """

    option: str
    cost: str
    question: str
    label: str
    share: float
    pooled: float | None
    tipping: float | None
    unit: str
    out_of: int | None  # for showing the values as experts see them
    suffix: str


@dataclass(frozen=True)
class _Probe:
    """One pooled value, and an end of its spread."""

    question: Question
    part: str
    column: int
    end: float


def decisive_questions(
    data: RoundData, comparison: Comparison, open_verdicts: Collection[tuple[str, str]], seed: int
) -> list[DecisiveQuestion]:
    """`data` comes from `with_reductions`, and `open_verdicts` holds pairs of option and cost.

    A question counts if it can change a verdict alone. For an open verdict, so do those that hold most of
    the variance, since they may change it together.
    """
    if comparison.limit is None or not data.mapping.used:
        return []
    probes, found = _probes(data), []
    for option, result in comparison.options.items():
        if not result.appraisals:
            continue
        at_the_ends = _reductions(data, option, probes, np.array([each.end for each in probes]))
        shares = None
        for cost in result.appraisals:
            needed = max(cost.npv / (comparison.years * comparison.limit), 0)
            changes = np.isfinite(at_the_ends) & ((at_the_ends > needed) != cost.effective)
            alone = [probe for probe, does in zip(probes, changes, strict=True) if does]
            is_open = (option, cost.cost) in open_verdicts
            if not (alone or is_open):
                continue
            shares = shares or variance_shares(data, output_of(option), seed)
            together = {each.question.id for each in top_by_variance(shares)} if is_open else set()
            points = zip(alone, _tipping(data, option, alone, needed, bool(cost.effective)), strict=True)
            nearest = sorted(points, key=lambda pair: -abs(pair[1] - data.in_use[pair[0].column]))
            tipping = {probe.question.id: (probe, point) for probe, point in nearest}
            found += [
                _row(data, option, cost.cost, each.question, each.share, tipping.get(each.question.id))
                for each in shares
                if each.question.id in together or each.question.id in tipping
            ]
    return found


def _probes(data: RoundData) -> list[_Probe]:
    """From the fitted distributions, which tell nothing of a single answer."""
    probes = []
    for question in data.mapping.used:
        parts = data.anonymous_results[question.id].parts
        for index, column in zip(question.central, data.matrix.centre(question), strict=True):
            if index < len(parts) and (spread := parts[index].spread) is not None:
                name = parts[index].label if len(question.central) > 1 else ""
                ends = np.clip(spread.quantile(_REACH), *question.pooled_limits)
                probes += [_Probe(question, name, column, end) for end in ends.tolist()]
    return probes


def _moved(data: RoundData, probes: Sequence[_Probe], values: Floats) -> Floats:
    """A row of pooled values for each probe. The other shares of a whole make up the rest, in proportion."""
    rows = np.tile(data.in_use, (len(probes), 1))
    for row, probe, value in zip(rows, probes, values, strict=True):
        if probe.question.adds_up and row[probe.column] < 1:
            row[data.matrix.columns[probe.question.id]] *= (1 - value) / (1 - row[probe.column])
        row[probe.column] = value
    return with_whole_shares(data.matrix, rows)


def _reductions(data: RoundData, option: str, probes: Sequence[_Probe], values: Floats) -> Floats:
    if not probes:
        return np.empty(0)
    return data.mapping.levels(_moved(data, probes, values), [output_of(option)])[output_of(option)]


def _tipping(
    data: RoundData, option: str, probes: Sequence[_Probe], needed: float, verdict: bool
) -> list[float]:
    near, far = data.in_use[[each.column for each in probes]], np.array([each.end for each in probes])
    for _ in range(_HALVINGS):
        middle = (near + far) / 2
        holds = (_reductions(data, option, probes, middle) > needed) == verdict
        near, far = np.where(holds, middle, near), np.where(holds, far, middle)
    return list(far.tolist())


def _row(
    data: RoundData,
    option: str,
    cost: str,
    question: Question,
    share: float,
    tipping: tuple[_Probe, float] | None,
) -> DecisiveQuestion:
    columns = [tipping[0].column] if tipping else data.matrix.centre(question)
    return DecisiveQuestion(
        option=option,
        cost=cost,
        question=question.id,
        label=f"{question.label}: {tipping[0].part}" if tipping and tipping[0].part else question.label,
        share=share,
        pooled=float(data.in_use[columns[0]]) if len(columns) == 1 else None,
        tipping=tipping[1] if tipping else None,
        unit=question.stored_unit,
        out_of=None if question.point_values else question.out_of,
        suffix=f" {question.stored_unit}".rstrip() if question.point_values else question.suffix,
    )
