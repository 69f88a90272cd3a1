"""Every pooling method: its arithmetic, and all that the rest of elicit needs to know of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from elicit.stats.arrays import Floats, divide, panel_quantiles

_TRIMMED = 10  # one answer in so many is dropped at each end


@dataclass(frozen=True)
class Answers:
    """What a pooling method gets: `values` is (..., experts, questions), and the rest broadcast to it."""

    values: Floats
    weights: Floats
    out_of: Floats


def _average(values: Floats, weights: Floats | None = None) -> Floats:
    given = ~np.isnan(values)
    if weights is None:
        return divide(values.sum(axis=-2, where=given), given.sum(axis=-2))
    return divide((values * weights).sum(axis=-2, where=given), (given * weights).sum(axis=-2))


def _above_zero(values: Floats, out_of: Floats) -> Floats:
    """Replace each 0, which has no logarithm, by half a count, or by the least other answer if that is less."""
    least = values.min(axis=-2, where=values > 0, initial=1, keepdims=True)
    return np.where(values == 0, np.minimum(0.5 / out_of, least), values)


def _mean(answers: Answers) -> Floats:
    return _average(answers.values)


def _median(answers: Answers) -> Floats:
    return panel_quantiles(answers.values, 0.5)[0]


def _trimmed_mean(answers: Answers) -> Floats:
    """Drops a tenth of the answers at each end, rounded down, as Excel's TRIMMEAN(answers, 0.2)."""
    count = (~np.isnan(answers.values)).sum(axis=-2, keepdims=True)
    place = np.arange(answers.values.shape[-2])[:, None]
    kept = (place >= count // _TRIMMED) & (place < count - count // _TRIMMED)
    return _average(np.where(kept, np.sort(answers.values, axis=-2), np.nan))


def _geometric_mean(answers: Answers) -> Floats:
    return np.exp(_average(np.log(_above_zero(answers.values, answers.out_of))))


def _log_odds(answers: Answers) -> Floats:
    from scipy.special import expit

    values = answers.values
    failures, successes = _above_zero(values, answers.out_of), _above_zero(1 - values, answers.out_of)
    logs = np.log(np.where(values == 1, 1 - successes, failures))
    return np.asarray(expit(_average(logs - np.log(np.where(values == 0, 1 - failures, successes)))))


def _weighted(answers: Answers) -> Floats:
    return _average(answers.values, answers.weights)


def weighted_medians(values: Floats, weights: Floats) -> Floats:
    """Along the experts of (..., experts, questions). With equal weights it is the ordinary median."""
    order = np.argsort(values, axis=-2)
    ranked = np.take_along_axis(values, order, axis=-2)
    held = np.cumsum(np.take_along_axis(np.where(np.isnan(values), 0, weights), order, axis=-2), axis=-2)
    middles = [
        (held >= held[..., -1:, :] * share).argmax(axis=-2, keepdims=True)
        for share in (0.5 - 1e-9, 0.5 + 1e-9)
    ]
    low, high = (np.take_along_axis(ranked, each, axis=-2)[..., 0, :] for each in middles)
    return np.where(held[..., -1, :] > 0, (low + high) / 2, np.nan)


def _geometric_mean_of_quantities(answers: Answers) -> Floats:
    """A 0 stands for half the least other answer, but never lifts the pool above the mean."""
    values = answers.values
    least = values.min(axis=-2, where=values > 0, initial=1e100, keepdims=True)
    return np.minimum(np.exp(_average(np.log(np.where(values == 0, least / 2, values)))), _mean(answers))


Statistic = Callable[[Answers], Floats]


@dataclass(frozen=True)
class Method:
    """One way to pool a panel's answers."""

    name: str
    label: str
    statistic: Statistic  # of one number from each expert
    of_quantities: Statistic | None = None  # if the statistic holds only for probabilities
    # The methods that are used in its place where it does not apply.
    for_numbers: str = ""
    for_quantities: str = ""
    for_negatives: str = ""
    stand_ins: tuple[int, ...] = ()  # the answers that it cannot take as they are
    # With so many answers it depends on their order, and one answer less can move it by a jump, or not at all.
    jumps_from: float = math.inf
    point: str = (
        ""  # of the pool, which an input takes. With none, it takes the statistic of the experts' own means
    )
    mixes: bool = (
        False  # stated quantiles give the classical model's linear pool, with tails that all experts share
    )
    averages_quantiles: bool = False  # stated quantiles are averaged one by one, even those of a quantity
    # The pools of the classical model whose weights it takes: for stated quantiles, and for all other answers.
    performance: tuple[str, str] | None = None

    @property
    def is_weighted(self) -> bool:
        return self.statistic is _weighted

    @property
    def is_published(self) -> bool:
        """Whether published studies rely on its own pool of stated quantiles."""
        return self.mixes or self.averages_quantiles

    @property
    def is_plain_mean(self) -> bool:
        return self.statistic is _mean

    @property
    def is_median(self) -> bool:
        return self.statistic is _median

    def follows_every_answer(self, answers: int) -> bool:
        """Whether it is an arithmetic mean of all the answers, which one of them can pull anywhere."""
        return self.statistic in (_mean, _weighted, _trimmed_mean) and answers < self.jumps_from

    @property
    def pool(self) -> str:
        """The name of its statistic in `POOLS`."""
        return next(name for name, each in METHODS.items() if each.statistic is self.statistic)


def _by_performance(name: str, label: str, quantiles: str, others: str, for_numbers: str = "") -> Method:
    return Method(
        name,
        label,
        _weighted,
        for_numbers=for_numbers,
        point="median",
        mixes=True,
        performance=(quantiles, others),
    )


METHODS = {
    each.name: each
    for each in (
        Method("mean", "Mean", _mean, point="mean"),
        Method("median", "Median", _median, jumps_from=0, point="median"),
        Method("trimmed_mean", "Trimmed mean", _trimmed_mean, jumps_from=_TRIMMED),
        Method(
            "geometric_mean",
            "Geometric mean",
            _geometric_mean,
            _geometric_mean_of_quantities,
            for_negatives="mean",
            stand_ins=(0,),
        ),
        Method("log_odds", "Mean log-odds", _log_odds, for_quantities="geometric_mean", stand_ins=(0, 1)),
        Method("weighted", "Given weights", _weighted, point="mean"),
        Method("linear", "Linear pool", _mean, for_numbers="mean", point="median", mixes=True),
        Method(
            "quantile_mean",
            "Mean of each quantile",
            _mean,
            for_numbers="mean",
            point="median",
            averages_quantiles=True,
        ),
        _by_performance("performance", "Global performance weights", "global_alpha0", "global_alpha0"),
        _by_performance(
            "performance_optimised",
            "Global performance weights, optimised",
            "global_optimised",
            "global_optimised",
        ),
        _by_performance("item", "Item performance weights", "item_alpha0", "global_alpha0", "performance"),
        _by_performance(
            "item_optimised",
            "Item performance weights, optimised",
            "item_optimised",
            "global_optimised",
            "performance_optimised",
        ),
    )
}

# The methods that need only a matrix of answers.
POOLS: dict[str, Statistic] = {name: each.statistic for name, each in METHODS.items() if each.pool == name}
