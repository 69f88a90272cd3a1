"""The safety levels that each expert's own answers imply, and the few answers that explain the gap to the panel's."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from elicit.analysis.answers.pooling import with_whole_shares
from elicit.analysis.levels.placeholders import placeholders_of
from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE, FEWEST_FOR_QUARTILES
from elicit.analysis.round_data import RoundData
from elicit.distributions import Floats
from elicit.errors import ElicitError
from elicit.risk.analyses.placeholders import resting_on
from elicit.stats.agreement import TENFOLD
from elicit.stats.arrays import divide, finite_or_none
from elicit.stats.summary import effective_number, grade_of
from elicit.study.question import Question

MOST_REASONS = 3
ENOUGH_EXPLAINED = 0.8
_ROWS_AT_ONCE = 5000


@dataclass(frozen=True)
class Reason:
    """An answer that sets an expert's result apart. `closes` is the share of the gap that it explains.

    This is the share that disappears when the answer is replaced by the pooled value, after the earlier reasons.
    """

    question: Question
    answer: tuple[float, ...]
    pooled: tuple[float, ...]
    closes: float
    is_agreed: bool = False  # `pooled` is then a workshop's consensus


@dataclass(frozen=True)
class OwnResult:
    """A level is None if the expert's answers break an adjustment or a rule of the model.

    `answers` counts those that reach the model. Wherever the expert gave none, the pooled value is used.
    """

    expert: str
    levels: dict[str, float | None]
    answers: int
    reasons: tuple[Reason, ...] = ()


@dataclass(frozen=True)
class OwnResults:
    """For facilitators only. `panel` holds the panel's own levels, and the reasons are about `level`."""

    level: str
    panel: dict[str, float | None]
    experts: list[OwnResult]
    unit: str = ""
    placeholders: Sequence[str] = ()  # that `level` rests on

    @property
    def ranked(self) -> list[OwnResult]:
        """From the highest result to the lowest. Those with none come last."""
        return sorted(
            self.experts, key=lambda each: (each.levels[self.level] is None, -(each.levels[self.level] or 0))
        )


@dataclass(frozen=True)
class OwnSpread:
    """What anyone may see of the experts' own results for one level."""

    experts: int
    q1: float
    median: float
    q3: float


def own_results(
    data: RoundData, experts: Sequence[str] | None = None, level: str | None = None, *, explain: bool = True
) -> OwnResults:
    """The own results of all experts, or of those named.

    An expert who gave no answer that reaches the model has no result.

    An expert's own answer is used even where a workshop has agreed on a value. The panel's side is that value.
    """
    matrix, mapping, level = data.matrix, data.mapping.unfixed, data.level(level)
    values = data.mapping.point(data.pooled)[0]
    outputs = list(dict.fromkeys([*data.outputs, level]))
    columns = [column for each in mapping.used for column in matrix.centre(each)]
    given = ~np.isnan(data.pooling.numbers[:, columns])
    chosen = [
        row
        for row, name in enumerate(matrix.experts)
        if given[row].any() and (experts is None or name in experts)
    ]
    rows = np.tile(data.in_use, (len(chosen), 1))
    rows[:, columns] = np.where(given[chosen], data.pooling.numbers[chosen][:, columns], data.in_use[columns])
    rows = with_whole_shares(matrix, rows)
    levels = mapping.levels(np.vstack([rows, data.in_use]), outputs)
    reasons = _reasons(data, level, rows, levels[level]) if explain and chosen else [() for _ in chosen]
    first_columns = [matrix.columns[each.id].start for each in mapping.used]
    return OwnResults(
        level,
        {name: finite_or_none(each[-1]) for name, each in levels.items()},
        [
            OwnResult(
                matrix.experts[row],
                {name: finite_or_none(each[index]) for name, each in levels.items()},
                int(np.sum(~np.isnan(matrix.values[row, first_columns]))),
                reasons[index],
            )
            for index, row in enumerate(chosen)
        ],
        mapping.model.metrics[level].unit if level in mapping.model.metrics else "",
        resting_on(mapping.model, values, placeholders_of(data), [level])[level] if explain else (),
    )


def _evaluated(data: RoundData, level: str, rows: Floats) -> Floats:
    starts = range(0, len(rows), _ROWS_AT_ONCE)
    return np.concatenate(
        [data.mapping.unfixed.levels(rows[start : start + _ROWS_AT_ONCE], [level])[level] for start in starts]
    )


def _reasons(data: RoundData, level: str, rows: Floats, levels: Floats) -> list[tuple[Reason, ...]]:
    """Each expert's reasons.

    First each answer alone is replaced by the pooled value. Then those that closed most of the gap are replaced
    one after the other.
    """
    used, panel = data.mapping.unfixed.used, levels[-1]
    columns = [data.matrix.centre(each) for each in used]
    gaps = np.abs(levels[:-1] - panel)
    left = np.empty((len(rows), len(used)))
    at_once = max(1, _ROWS_AT_ONCE // len(used))
    for start in range(0, len(rows), at_once):
        singly = np.repeat(rows[start : start + at_once, None], len(used), axis=1)
        for index, each in enumerate(columns):
            singly[:, index, each] = data.in_use[each]
        found = _evaluated(data, level, singly.reshape(-1, rows.shape[1]))
        left[start : start + at_once] = np.abs(found - panel).reshape(-1, len(used))
    # If one answer of 0 hides all the others, none of those closes anything alone. The furthest then go first.
    with np.errstate(divide="ignore", invalid="ignore"):
        apart = np.array(
            [np.abs(np.log(np.abs(rows[:, each] / data.in_use[each]))).max(axis=1) for each in columns]
        ).T
    best = np.lexsort((-np.nan_to_num(apart), np.nan_to_num(left, nan=np.inf)))[:, :MOST_REASONS]
    in_turn = np.repeat(rows[:, None], best.shape[1], axis=1)
    for (row, step), answer in np.ndenumerate(best):
        in_turn[row, step:][:, columns[answer]] = data.in_use[columns[answer]]
    remaining = np.abs(_evaluated(data, level, in_turn.reshape(-1, rows.shape[1])) - panel).reshape(
        best.shape
    )
    reasons: list[tuple[Reason, ...]] = []
    for row, gap in enumerate(gaps):
        closed = [0.0, *(1 - remaining[row] / gap).tolist()] if gap > 1e-9 * abs(panel) else [0.0]
        enough = [step for step, share in enumerate(closed) if share >= ENOUGH_EXPLAINED]
        count = enough[0] if enough else int(np.nanargmax(closed))
        reasons.append(
            tuple(
                Reason(
                    used[index],
                    tuple(rows[row, columns[index]].tolist()),
                    tuple(data.in_use[columns[index]].tolist()),
                    closed[step + 1] - closed[step],
                    used[index].id in data.agreed,
                )
                for step, index in enumerate(best[row, :count].tolist())
                if not np.allclose(rows[row, columns[index]], data.in_use[columns[index]], rtol=1e-9, atol=0)
            )
        )
    return reasons


def own_spreads(data: RoundData, results: Sequence[OwnResult]) -> dict[str, OwnSpread]:
    """For each level that at least five experts have their own result for."""
    found = {}
    for name in data.outputs:
        values = [value for each in results if (value := each.levels[name]) is not None]
        if len(values) >= FEWEST_FOR_QUARTILES:
            found[name] = OwnSpread(len(values), *np.quantile(values, [0.25, 0.5, 0.75]).tolist())
    return found


def own_disagreement(data: RoundData, level: str | None = None) -> str | None:
    """A clause if the experts' own results differ by a factor of ten, and else an empty one.

    It is None if there are too few results to tell. The highest and the lowest tenth are left out, so that one
    slip in a large panel does not decide. The clause holds no figure, because analysts read it too.
    """
    with suppress(ElicitError):  # such as a study with no model
        found = own_results(data, level=level, explain=False)
        values = sorted(value for each in found.experts if (value := each.levels[found.level]) is not None)
        if len(values) >= FEWEST_FOR_A_FIGURE:
            low, high = values[len(values) // 10], values[-1 - len(values) // 10]
            small, large = sorted((abs(low), abs(high)))
            differ = low < 0 < high or (large > 0 and large >= TENFOLD * small)
            return f"the experts' own results for {found.level} differ by a factor of ten or more" * differ
    return None


def experts_means(data: RoundData, results: Sequence[OwnResult]) -> dict[str, float]:
    """For each level, the mean of at least five experts' own results, with the weights that the experts have."""
    if not results:
        return {}
    weights = data.pooling.weights[
        :, [data.matrix.columns[each.id].start for each in data.mapping.unfixed.used]
    ]
    shares = dict(
        zip(data.matrix.experts, np.nansum(divide(weights, weights.sum(axis=0)), axis=1), strict=True)
    )
    found = {}
    for name in data.outputs:
        pairs = sorted(
            (value, shares[each.expert]) for each in results if (value := each.levels[name]) is not None
        )
        values, held = np.array(pairs).reshape(-1, 2).T
        if held.any() and grade_of(effective_number(held)) != "insufficient":
            found[name] = float(np.average(values, weights=held))
    return found
