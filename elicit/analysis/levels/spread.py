"""What the method `spread` draws from: each answer's distribution around its pooled value, and the experts' lean."""

import math
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from elicit.analysis.answers.agreed import agreed_distribution
from elicit.analysis.answers.distributions import input_limits
from elicit.analysis.answers.results import QuestionResult
from elicit.analysis.answers.summaries import PartResult
from elicit.analysis.answers.whole_forks import WholeFork
from elicit.analysis.levels.impact import slopes
from elicit.analysis.round_data import RoundData
from elicit.distributions import (
    Beta,
    Constant,
    Distribution,
    Floats,
    Gamma,
    LogitNormal,
    Lognormal,
    Normal,
    Percentiles,
    Pert,
    Triangular,
    Uniform,
    Weibull,
    multiplied,
)
from elicit.errors import ElicitError
from elicit.stats import Fits, fit_answers
from elicit.stats.estimators import moments
from elicit.stats.lean import lean_correlation
from elicit.stats.pooling import pool_quantities, pool_values
from elicit.stats.pooling_methods import METHODS
from elicit.study.question import Question

_GRID = (np.arange(200) + 0.5) / 200
_CLOSE = 1e-3
_FURTHEST = 8  # the largest shift that is tried, on the scale of logarithms or of log-odds


def drawn_from(data: RoundData, result: QuestionResult, part: PartResult) -> Distribution | None:
    """The pool, or else the fitted distribution, moved until the pooling method gives the pooled value for it too."""
    if result.pool:
        return result.drawn
    fitted, pooled, question = part.spread, part.pooled, result.question
    if data.settings.methods_version == 1 or fitted is None or pooled is None or question.is_shares:
        return fitted
    if fork := data.pooling.in_forks.get(question.id):
        index, family = fork.questions.index(question.id), fitted.family if result.fit_is_decided else ""
        found = _fitted_in_a_fork(
            data, fork, fork.probabilities(data.pooling.numbers)[:, index], question, family
        )
        return found and multiplied(found, 1 / fork.factors[index])
    method = METHODS["median" if question.states_distribution else result.pooled_by]
    if method.is_weighted and result.point == "median":
        method = METHODS["median"]
    as_the_mean = math.isclose(pooled, part.summary.mean or 0) and not method.is_median
    if method.is_plain_mean or method.is_weighted or as_the_mean:
        return fitted  # a fit keeps the answers' mean already
    fits = result.fits
    if isinstance(fits, Fits) and fits.ranked and not fits.best and question.id not in data.settings.fits:
        fitted = fits.ranked[0].distribution  # the stand-in keeps the mean, which this pool does not use

    def centre(distribution: Distribution) -> float:
        if method.is_median:
            return float(distribution.quantile(0.5))
        values = distribution.quantile(_GRID)[:, None]
        if question.is_probability:
            return float(pool_values(values, method.pool, None, question.out_of or 1, bounded=False)[0])
        return float(pool_quantities(values, method.pool)[0])

    return _moved_to(fitted, pooled, centre, input_limits(question))


def _fitted_in_a_fork(
    data: RoundData, fork: WholeFork, numbers: Floats, question: Question, family: str = ""
) -> Distribution | None:
    """A fit to the experts' numbers once their forks are complete."""
    fits = fit_answers(
        np.minimum(numbers.round(12), 1), question.out_of or 100, data.pooling.weights_in(fork)
    )
    return next(
        (each.distribution for each in fits.ranked if each.distribution.family == family), fits.spread
    )


def remainder_of(data: RoundData, question: Question) -> Distribution | None:
    """The distribution of what the experts left, if several branches of the question's fork are drawn from them."""
    fork = data.pooling.in_forks.get(question.id)
    if not (
        fork and fork.questions[1:] and all(data.anonymous_results[each].drawn for each in fork.questions)
    ):
        return None
    # What is left is rounded as coarsely as the coarsest branch, whichever of them comes first.
    coarsest = min(
        (data.matrix.questions[each] for each in fork.questions), key=lambda each: each.out_of or 100
    )
    return _fitted_in_a_fork(data, fork, fork.left(data.pooling.numbers), coarsest)


def drawn_around_agreed(data: RoundData, result: QuestionResult, part: PartResult) -> Distribution | None:
    """Agreed quantiles give their own distribution. One agreed value does not remove the uncertainty.

    So it takes the distribution of the individual answers, moved until that has the agreed value as its centre.
    """
    question, fitted, target = result.question, result.drawn if result.pool else part.spread, part.agreed
    if own := agreed_distribution(question, data.settings.agreed[question.id], data.settings):
        return own
    if fitted is None or target is None or isinstance(fitted, Constant):
        return None

    by_median = data.pooling.point_of(question) == "median"

    def centre(distribution: Distribution) -> float:
        return float(distribution.quantile(0.5)) if by_median else distribution.mean()

    moved = _moved_to(
        fitted,
        target,
        centre,
        input_limits(question, min(fitted.support()[0], target) if result.pool else -math.inf),
    )
    return moved if math.isclose(centre(moved), target, rel_tol=2 * _CLOSE) else None


def _moved_to(
    fitted: Distribution, target: float, centre: Callable[[Distribution], float], limits: tuple[float, float]
) -> Distribution:
    from scipy.optimize import brentq

    if math.isclose(centre(fitted), target, rel_tol=_CLOSE) or target in limits:
        return fitted
    for reach in (1, _FURTHEST):
        with suppress(ValueError, ElicitError):  # no shift within reach will do
            return _shifted(
                fitted,
                brentq(lambda by: centre(_shifted(fitted, by, limits)) - target, -reach, reach, xtol=1e-9),
                limits,
            )
    return fitted


def _shifted(distribution: Distribution, by: float, limits: tuple[float, float]) -> Distribution:
    """The same family and about the same width, higher for a positive `by`."""

    def odds(share: float) -> float:
        return share * math.exp(by) / (1 - share + share * math.exp(by))

    match distribution:
        case Percentiles(_, values):
            low, high = limits
            if math.isfinite(high - low):
                shifted = [low + (high - low) * odds((each - low) / (high - low)) for each in values]
            elif math.isfinite(low):
                shifted = [low + (each - low) * math.exp(by) for each in values]
            else:
                shifted = [min(each + by * (values[-1] - values[0]), high) for each in values]
            return replace(distribution, values=tuple(np.maximum.accumulate(shifted).tolist()))
        case Beta(alpha, beta):
            share = odds(alpha / (alpha + beta))
            return replace(distribution, alpha=share * (alpha + beta), beta=(1 - share) * (alpha + beta))
        case Normal() | Lognormal() | LogitNormal():
            return replace(distribution, mu=distribution.mu + by * distribution.sigma)
        case Gamma() | Weibull():
            return replace(distribution, scale=distribution.scale * math.exp(by))
        case Uniform() | Triangular() | Pert():  # these are fitted only to probabilities
            moved: dict[str, Any] = {name: odds(value) for name, value in distribution.parameters().items()}
            return replace(distribution, **moved)
    return distribution


def lean_of(data: RoundData, columns: Collection[int]) -> dict[int, float]:
    """The lean correlation for each of these columns. It is negative for one that moves against the others.

    A pessimist answers high on failures and low on successes. So the correlation is also measured with each
    question turned the way that it moves the safety level, and the larger of the two is taken.
    If neither shows any, a correlation that is set by decision turns them so, which gives the wider interval.
    """
    if data.settings.methods_version == 1 or len(columns) < 2:
        return {}
    columns = sorted(columns)
    numbers, weights = data.matrix.numbers[:, columns], data.pooling.weights[:, columns]
    order = np.lexsort(np.nan_to_num(numbers, nan=-1).T)  # the digits must not depend on the pseudonyms
    signs = np.ones(len(columns))
    lean = lean_correlation(numbers[order], weights[order])
    slope = slopes(data, data.level(), agreed_too=True) if data.outputs else {}
    turned = np.array([-1.0 if slope.get(column, 0) < 0 else 1.0 for column in columns])
    if (
        turned.min() < turned.max()
        and (other := lean_correlation(numbers[order] * turned, weights[order])) >= lean
    ):
        lean, signs = other, turned
    if data.settings.lean:
        leans = signs * float(data.settings.lean.value)
    else:
        leans = np.round(signs * lean * [_between_experts(data, column) for column in columns], 3)
    return dict(zip(columns, (leans + 0.0).tolist(), strict=True))


def _between_experts(data: RoundData, column: int) -> float:
    """The share of a distribution's variance that lean can act on, measured on its normal scores.

    A pool also holds each expert's own uncertainty, which does not move with their lean.
    """
    from scipy.special import ndtri

    matrix = data.matrix
    question = next(each for name, each in matrix.questions.items() if column in matrix.columns[name])
    result = data.anonymous_results[question.id]
    if not (question.states_distribution or result.pool) or (fitted := result.drawn) is None:
        return 1.0
    medians = matrix.numbers[:, column].copy()
    if question.lacks_median:
        medians[data.pooling.answering(question)] = data.pooling.pools(question).curves.medians
    scores = ndtri(np.clip(fitted.cdf(medians[~np.isnan(medians)]), 1e-6, 1 - 1e-6))
    return min(moments(scores, data.pooling.weights_of(question))[1], 1.0)
