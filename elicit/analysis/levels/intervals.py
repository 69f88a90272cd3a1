"""The interval of a safety level, and the method `panel`: how much the level depends on who was asked."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from elicit.analysis.answers.pooling import with_whole_shares
from elicit.analysis.levels.impact import slopes
from elicit.analysis.levels.resampling import leave_one_out, resample_panel
from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE
from elicit.analysis.round_data import RoundData
from elicit.distributions import Floats
from elicit.errors import counted
from elicit.stats.arrays import finite_or_none
from elicit.stats.intervals import bootstrap_quantiles, expanded_levels, jackknife_quantiles

OUTSIDE = "The study's value lies outside the interval, so do not quote the two together."
NO_WIDTH = "Nothing varies under this method. That does not make the value certain."
HOLDS_AGREED = (
    "The panel interval holds the workshop's consensus fixed, although another group might have agreed on other "
    "values. It may be too narrow."
)
BINS = 40
ENDS = np.array([0.05, 0.5, 0.95])
_PLOTTED = np.linspace(0.02, 0.98, 1000)
_DOMINANT = 2  # an expert dominates a level if leaving them out changes it by more than this factor

Curve = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Interval:
    """`edges` and `counts` are a histogram, without the trials that lie far beyond the interval.

    `caution` is what a reader must know before relying on the ends.
    """

    mean: float | None  # None if it is not finite
    sd: float | None
    p05: float
    p50: float
    p95: float
    edges: list[float]
    counts: list[int]
    caution: str = ""

    @property
    def excludes_value(self) -> bool:
        return self.caution == OUTSIDE

    @property
    def holds_agreed(self) -> bool:
        return self.caution == HOLDS_AGREED

    @property
    def has_width(self) -> bool:
        return self.p95 - self.p05 > 1e-9 * abs(self.p95)


@dataclass(frozen=True)
class PanelIntervals:
    """`curves` gives any quantile of each level, by the same rule as the ends of its interval."""

    levels: dict[str, Interval]
    trials: int
    note: str
    curves: dict[str, Curve] = field(default_factory=dict, compare=False)


def interval_of(sample: Floats, mean: float, sd: float, ends: Floats) -> Interval:
    sample = sample[np.isfinite(sample)]
    # A few extreme trials would else leave all the others in one bin.
    reach = 2 * (ends[-1] - ends[0]) or math.inf
    low, high = float(max(sample.min(), ends[0] - reach)), float(min(sample.max(), ends[-1] + reach))
    margin = 0 if high - low > 1e-9 * abs(high) else abs(high) / 20 or 0.05
    counts, edges = np.histogram(sample, BINS, (low - margin, high + margin))
    p05, p50, p95 = ends.tolist()
    return Interval(finite_or_none(mean), finite_or_none(sd), p05, p50, p95, edges.tolist(), counts.tolist())


def panel_intervals(data: RoundData, outputs: list[str], panels: int, seed: int) -> PanelIntervals:
    """The `panel` interval of each level.

    A consensus is held fixed, since nobody knows what another group would have agreed on.
    """
    if not data.mapping.agreed:
        return _intervals(data, outputs, panels, seed)
    none = (
        "There is no such interval, because every asked value in use is a workshop's consensus. "
        "That does not make the result certain."
    )
    if not data.mapping.used:
        return PanelIntervals({}, 0, none)
    found = _intervals(data, outputs, panels, seed)
    levels = {
        name: replace(each, caution=HOLDS_AGREED) for name, each in found.levels.items() if each.has_width
    }
    notes = [found.note, f"The consensus on {counted(len(data.mapping.agreed), 'question')} is held fixed."]
    if fixed := [name for name in found.levels if name not in levels]:
        notes.append(
            f"So nothing varies in {', '.join(fixed)}, and no interval is given. That does not make it certain."
        )
    return PanelIntervals(levels, found.trials, " ".join(notes), found.curves)


def _intervals(data: RoundData, outputs: list[str], panels: int, seed: int) -> PanelIntervals:
    """By the jackknife where the level is positive and the pool is smooth, and else by the bootstrap."""
    if data.settings.methods_version == 1:
        return _bootstrap(data, outputs, panels, seed, lambda _, sample: _percentiles(sample, lambda at: at))
    used = data.mapping.used
    if not used:
        return PanelIntervals(
            {}, 0, "There is no such interval, because no input takes its value from the panel."
        )
    experts = float(np.median([data.pooling.effective(each) for each in used]))
    if np.median([data.pooling.counts(each)[1] for each in used]) < FEWEST_FOR_A_FIGURE or experts < 2:
        return PanelIntervals(
            {}, 0, "There is no such interval, because the weight lies with one or two experts."
        )
    values = {name: float(each[0]) for name, each in data.mapping.levels(data.pooled[None], outputs).items()}
    jumps = any(
        (method := data.pooling.method_for(each))
        and (
            data.pooling.counts(each)[0] >= method.jumps_from
            or not (each.states_distribution or data.pooling.takes_statistic(each))
        )
        for each in used
    )
    levels, curves = {}, {}
    if not jumps:
        for name, left_out in leave_one_out(data, outputs).items():
            if values[name] > 0 and (left_out > 0).all() and np.isfinite(left_out).all():
                levels[name], curves[name] = _jackknife(data, name, values[name], np.sort(left_out), experts)
    if not (rest := [name for name in outputs if name not in levels]):
        return PanelIntervals(
            levels, len(data.matrix.experts), "Each expert was left out in turn (the jackknife).", curves
        )

    def resampled(name: str, sample: Floats) -> tuple[Interval, Curve]:
        if not jumps or not values[name] > 0 or sample.min() <= 0:
            return _percentiles(sample, partial(expanded_levels, experts))
        at = partial(bootstrap_quantiles, values[name], sample, experts)
        return interval_of(at(_PLOTTED), values[name], sample.std(ddof=1), at(ENDS)), at

    drawn = _bootstrap(data, rest, panels, seed, resampled)
    which = f"For {', '.join(rest)}, whole" if levels else "Whole"
    how = f"{which} experts were drawn again at random (the bootstrap)."
    found = levels | drawn.levels
    return PanelIntervals(
        {name: found[name] for name in outputs if name in found},
        drawn.trials,
        f"{how} {drawn.note}".strip(),
        curves | drawn.curves,
    )


def _jackknife(
    data: RoundData, name: str, value: float, left_out: Floats, experts: float
) -> tuple[Interval, Curve]:
    least, most = 0.0, 1.0 if name in data.mapping.model.gates else math.inf
    dominated = left_out[0] < value / _DOMINANT or left_out[-1] > value * _DOMINANT
    if dominated or data.settings.methods_version > 2:
        # An interval of logarithms can reach further than any panel of these experts would. So it is kept
        # within what the answers allow.
        lowest, highest = _at_the_extremes(data, name)
        if data.settings.methods_version > 2:  # a rounding error must not take a limit away
            lowest, highest = (
                np.fmin(lowest, min(left_out[0], value)),
                np.fmax(highest, max(left_out[-1], value)),
            )
        least = lowest if 0 < lowest <= left_out[0] else least
        most = highest if max(left_out[-1], value) <= highest < most else most

    def at(levels: Floats) -> Floats:
        return np.clip(jackknife_quantiles(value, left_out, experts, levels), least, most)

    return interval_of(at(_PLOTTED), value, np.sqrt((left_out.size - 1) * left_out.var()), at(ENDS)), at


def _at_the_extremes(data: RoundData, name: str) -> list[float]:
    """The level if every question took the answer that lowers it most, and the one that raises it most."""
    rows = np.tile(data.pooled, (2, 1))
    for column, slope in slopes(data, name).items():
        answers = data.pooling.numbers[:, column]
        rows[:, column] = [np.nanmin(answers), np.nanmax(answers)][:: -1 if slope < 0 else 1]
    return list(data.mapping.levels(with_whole_shares(data.matrix, rows), [name])[name].tolist())


def _percentiles(sample: Floats, where: Curve) -> tuple[Interval, Curve]:
    def at(levels: Floats) -> Floats:
        return np.asarray(np.quantile(sample, where(levels)))

    return interval_of(sample, sample.mean(), sample.std(ddof=1), at(ENDS)), at


def _bootstrap(
    data: RoundData,
    outputs: list[str],
    panels: int,
    seed: int,
    read: Callable[[str, Floats], tuple[Interval, Curve]],
) -> PanelIntervals:
    drawn = resample_panel(data, outputs, panels, seed)
    found = {
        name: read(name, each)
        for name, each in drawn.levels.items()
        if len(each) > 1 and np.isfinite(each).all()
    }
    note = f"{drawn.lost} drawn panels were left out, as their values broke an adjustment or a rule of the model."
    levels, curves = {name: found[name][0] for name in found}, {name: found[name][1] for name in found}
    return PanelIntervals(levels, panels - drawn.lost, note if drawn.lost else "", curves)
