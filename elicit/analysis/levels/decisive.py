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
_HALVINGS = 8  # after these, the rest of the interval is so short that linear interpolation is enough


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
        needed = [max(cost.npv / (comparison.years * comparison.limit), 0) for cost in result.appraisals]
        tipping = _tipping_points(data, option, probes, needed)
        shares = None
        for cost, alone in zip(result.appraisals, tipping, strict=True):
            is_open = (option, cost.cost) in open_verdicts
            if not (alone or is_open):
                continue
            shares = shares or variance_shares(data, output_of(option), seed)
            together = {each.question.id for each in top_by_variance(shares)} if is_open else set()
            found += [
                _row(data, option, cost.cost, each.question, each.share, alone.get(each.question.id))
                for each in shares
                if each.question.id in together or each.question.id in alone
            ]
    return found


def _probes(data: RoundData) -> list[_Probe]:
    """The ends of each question's spread. They come from the distributions that the node table shows too."""
    probes = []
    for question in data.mapping.used:
        result = data.anonymous_results[question.id]
        parts = result.parts
        for index, column in zip(question.central, data.matrix.centre(question), strict=True):
            if (spread := result.drawn if result.pool else parts[index].spread) is not None:
                name = parts[index].label if question.has_options else ""
                ends = np.clip(spread.quantile(_REACH), *question.pooled_limits)
                probes += [_Probe(question, name, column, end) for end in ends.tolist()]
    return probes


def _moved(data: RoundData, probes: Sequence[_Probe], values: Floats) -> Floats:
    """A row of pooled values for each probe. The other shares of a whole make up the rest, in proportion."""
    rows = np.tile(data.in_use, (len(probes), 1))
    for row, probe, value in zip(rows, probes, values, strict=True):
        if probe.question.is_shares and row[probe.column] < 1:
            row[data.matrix.columns[probe.question.id]] *= (1 - value) / (1 - row[probe.column])
        row[probe.column] = value
    return with_whole_shares(data.matrix, rows)


def _tipping_points(
    data: RoundData, option: str, probes: Sequence[_Probe], needed: Sequence[float]
) -> list[dict[str, tuple[_Probe, float]]]:
    """For each reduction that is needed: by question, the nearest value that takes the option across it."""
    found: list[dict[str, tuple[_Probe, float]]] = [{} for _ in needed]
    if not (probes and needed):
        return found

    def reductions(rows: Floats) -> Floats:
        return data.mapping.levels(rows, [output_of(option)])[output_of(option)]

    starts, ends = data.in_use[[each.column for each in probes]], np.array([each.end for each in probes])
    at_the_ends, now = reductions(_moved(data, probes, ends)), reductions(data.in_use[None])[0]
    bars = np.array(needed)[:, None]
    costs, crossing = np.nonzero(np.isfinite(at_the_ends) & ((at_the_ends > bars) != (now > bars)))
    if not costs.size:
        return found
    chosen, bar = [probes[index] for index in crossing.tolist()], bars[costs, 0]
    # Each holds the values in its first row, and their reductions in its second.
    near = np.array([starts[crossing], np.full(costs.size, now)])
    far = np.array([ends[crossing], at_the_ends[crossing]])
    for _ in range(_HALVINGS):
        middle = (near[0] + far[0]) / 2
        tried = np.array([middle, reductions(_moved(data, chosen, middle))])
        holds = (tried[1] > bar) == (now > bar)
        near, far = np.where(holds, tried, near), np.where(holds, far, tried)
    points = near[0] + (far[0] - near[0]) * np.nan_to_num((bar - near[1]) / (far[1] - near[1]), nan=1)
    for index in np.argsort(-np.abs(points - starts[crossing])):
        found[costs[index]][chosen[index].question.id] = chosen[index], float(points[index])
    return found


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
        suffix="" if question.point_values else question.suffix,
    )
