"""The ways to summarise the answers to one question. Each shape of answer has one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from elicit.analysis.answers.distributions import input_limits
from elicit.analysis.answers.pooling import Pooling
from elicit.distributions import Distribution, Floats
from elicit.stats import (
    Concordance,
    Fits,
    QuantileFits,
    Summary,
    fit_answers,
    fit_quantiles,
    fit_quantity,
    kendall_w,
)
from elicit.stats.camps import rating_camps
from elicit.stats.fitting import ranked_fits
from elicit.stats.quantile_fitting import fit_quantiles_quickly
from elicit.study.question import AnswerShape, Question


@dataclass(frozen=True)
class PartResult:
    """For a ranking, `pooled` is the mean rank. For quantiles, `linear` is the linear pool's.

    `agreed` is the value of a workshop's consensus, if there is one that counts.
    """

    id: str
    label: str
    summary: Summary
    pooled: float | None
    spread: Distribution | None = None
    linear: float | None = None
    agreed: float | None = None


@dataclass(frozen=True)
class Summarised:
    parts: Sequence[PartResult]
    fits: Fits | QuantileFits | None = None
    concordance: Concordance | None = None
    counts: Mapping[int, int] | None = None  # by the point of a rating
    consensus: bool | None = None
    pooled_by: str = ""  # only if the parts' pooled values are not those of the pooling
    pool: Distribution | None = None
    bins: tuple[float, ...] | None = None


# It gets the answers that were given, as experts by parts, and each part's plain figures.
Summariser = Callable[[Pooling, Question, Floats, Sequence[PartResult]], Summarised]


_fit_answers = lru_cache(maxsize=4096)(fit_answers)
_fit_quantity = lru_cache(maxsize=4096)(fit_quantity)
_fit_quantiles_quickly = lru_cache(maxsize=4096)(fit_quantiles_quickly)
cached_fit_quantiles = lru_cache(maxsize=4096)(fit_quantiles)


def fit_part(pooling: Pooling, question: Question, part: int) -> Fits:
    """The distributions that fit the experts' numbers for one part, each number with its expert's weight."""
    numbers = pooling.matrix.numbers[:, pooling.matrix.columns[question.id][part]]
    numbers, weights = numbers[~np.isnan(numbers)], pooling.weights_of(question)
    order = np.lexsort((weights, numbers))
    unequal = pooling.methods_version > 1 and len(set(weights.tolist())) > 1
    given, shares = tuple(numbers[order].tolist()), tuple(weights[order].tolist()) if unequal else None
    if question.is_probability:
        return _fit_answers(given, question.out_of or 1, shares)
    return _fit_quantity(given, *input_limits(question), shares)


def _values(pooling: Pooling, question: Question, given: Floats, parts: Sequence[PartResult]) -> Summarised:
    """Each part is pooled by itself, and a distribution is fitted to the central one."""
    return Summarised(parts, fit_part(pooling, question, question.central[0]))


def _range(pooling: Pooling, question: Question, given: Floats, parts: Sequence[PartResult]) -> Summarised:
    """Each part is pooled by itself. The pool mixes the experts' distributions, and a family is fitted to it."""
    if not pooling.has_pool(question) or not (mixed := pooling.mixed(question)):
        return _values(pooling, question, given, parts)
    pool, levels = mixed[0].distribution(mixed[1]), question.stated_levels
    stated = tuple(pool.quantile(levels).tolist())
    return Summarised(parts, _fit(pooling, levels, stated, input_limits(question, given.min())), pool=pool)


def _quantiles(
    pooling: Pooling, question: Question, given: Floats, parts: Sequence[PartResult]
) -> Summarised:
    """The parts are the quantiles of the pool. A family is fitted to them, to describe the pool."""
    linear, pool = pooling.quantiles(question), None
    if np.isnan(linear).any():
        return Summarised(parts)
    parts = [replace(part, linear=value) for part, value in zip(parts, linear.tolist(), strict=True)]
    stated = [(part.pooled if pooling.method.averages_quantiles else part.linear) or 0.0 for part in parts]
    if pooling.has_pool(question) and (mixed := pooling.mixed(question)):
        pools, weights = mixed
        pool = pools.distribution(weights)
        if not pooling.is_mixed(question):
            stated = pools.quantiles(np.array(question.levels), weights[None])[0].tolist()
        stated = np.maximum.accumulate(stated).tolist()
        parts = [replace(part, pooled=value) for part, value in zip(parts, stated, strict=True)]
    limits = input_limits(question, given.min()) if question.feeds else question.stored_limits
    return Summarised(parts, _fit(pooling, question.levels, tuple(stated), limits), pool=pool)


def _histogram(
    pooling: Pooling, question: Question, given: Floats, parts: Sequence[PartResult]
) -> Summarised:
    """As for quantiles, and with the pool's probability of each bin."""
    if not (mixed := pooling.mixed(question)):
        return Summarised(parts)
    pools, weights = mixed
    reached = np.average(pools.curves.cdf(np.array(question.edges[1:])), axis=0, weights=weights)
    found = _quantiles(pooling, question, given, parts)
    return replace(
        found,
        parts=[replace(part, linear=None) for part in found.parts],
        bins=tuple(np.diff(reached, prepend=0).round(12).tolist()),
    )


def _fit(
    pooling: Pooling, levels: tuple[float, ...], values: tuple[float, ...], limits: tuple[float, float]
) -> QuantileFits:
    # The earlier methods drew from the fit, so their frozen figures depend on its last digits.
    fit = _fit_quantiles_quickly if pooling.methods_version > 2 else cached_fit_quantiles
    return fit(levels, values, *limits)


def _shares(pooling: Pooling, question: Question, given: Floats, parts: Sequence[PartResult]) -> Summarised:
    """Each option has its own distribution. The draws from them are scaled to add up to 1."""
    if pooling.methods_version == 1:
        return Summarised(parts)
    spreads = (fit_part(pooling, question, index).spread for index in question.central)
    return Summarised([replace(part, spread=spread) for part, spread in zip(parts, spreads, strict=True)])


def _ratings(pooling: Pooling, question: Question, given: Floats, parts: Sequence[PartResult]) -> Summarised:
    """The figures are in points. Only the pooled value and the fit are of the `values`, if there are any."""
    counts = {point: int(np.sum(given == point)) for point in question.point_numbers}
    consensus = None
    if rule := question.consensus:
        voters = len(given) + pooling.matrix.declined[question.id] * rule.declined_count
        consensus = bool(np.sum(given >= rule.at_least) > rule.share * voters + 1e-9) if voters else None
    if question.point_values:
        fits, points = fit_part(pooling, question, 0), given[:, 0]
        values = np.interp(points, question.point_numbers, question.point_values)
        if fits.camps and fits.spread and not rating_camps(points, values):
            fits = ranked_fits(fits.ranked, fits.spread, len(points), camps=())
        return Summarised(parts, fits, counts=counts, consensus=consensus)
    parts = [replace(part, pooled=part.summary.median) for part in parts]
    return Summarised(parts, counts=counts, consensus=consensus, pooled_by="median")


def _ranks(pooling: Pooling, question: Question, given: Floats, parts: Sequence[PartResult]) -> Summarised:
    concordance = kendall_w(given)
    ranked = [replace(part, pooled=rank) for part, rank in zip(parts, concordance.mean_ranks, strict=False)]
    return Summarised(ranked or parts, concordance=concordance, pooled_by="mean_rank")


SUMMARIES: dict[AnswerShape, Summariser] = {
    AnswerShape.NUMBER: _values,
    AnswerShape.RANGE: _range,
    AnswerShape.QUANTILES: _quantiles,
    AnswerShape.HISTOGRAM: _histogram,
    AnswerShape.SHARES: _shares,
    AnswerShape.RANKS: _ranks,
    AnswerShape.RATING: _ratings,
}
