"""The safety levels round by round. Feedback makes the answers more alike, which is not new evidence."""

import math
from collections.abc import Sequence
from contextlib import suppress

from elicit.analysis.answers.trends import RoundLevel
from elicit.analysis.levels.intervals import panel_intervals
from elicit.analysis.levels.placeholders import placeholders_of
from elicit.analysis.round_data import RoundData
from elicit.errors import ElicitError
from elicit.risk.analyses.placeholders import resting_on

HERDING = (
    "In later rounds the experts had seen the panel's results. Answers then move together, and towards the median, "
    "whether or not anyone has learnt anything. A narrower interval is therefore not more evidence."
)


def levels_in(
    data: RoundData, outputs: list[str] | None = None, panels: int = 0, seed: int = 0
) -> list[RoundLevel]:
    """The safety levels of one round, by default only the main one.

    With `panels`, they have intervals. The list is empty if the round gives no level.
    """
    with suppress(ElicitError):  # such as a study with no model, or an adjustment that failed in this round
        outputs, mapping = outputs or [data.level()], data.mapping
        given = mapping.point(data.pooled)[0]
        values = mapping.levels(data.pooled[None], outputs)
        resting = resting_on(mapping.model, given, placeholders_of(data), outputs)
        intervals = panel_intervals(data, outputs, panels, seed).levels if panels else {}
        lows = {name: each.p05 for name, each in intervals.items()}
        highs = {name: each.p95 for name, each in intervals.items()}
        return [
            RoundLevel(
                data.round,
                name,
                float(values[name][0]),
                lows.get(name),
                highs.get(name),
                len(resting[name]),
                len(mapping.agreed),
            )
            for name in outputs
            if math.isfinite(values[name][0])
        ]
    return []


def spanning(levels: Sequence[RoundLevel]) -> dict[str, tuple[float, float]]:
    """For each level, the interval that spans those of the first and the last round that have one."""
    by_name: dict[str, list[tuple[float, float]]] = {}
    for each in levels:
        if each.low is not None and each.high is not None:
            by_name.setdefault(each.name, []).append((each.low, each.high))
    # A consensus can leave a round with no interval. Other rounds would then be mistaken for the first and the last.
    left_out = {each.name for each in levels if each.agreed and each.low is None}
    return {
        name: (min(ends[0][0], ends[-1][0]), max(ends[0][1], ends[-1][1]))
        for name, ends in by_name.items()
        if len(ends) > 1 and name not in left_out
    }
