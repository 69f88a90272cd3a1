"""Fitting a distribution to the panel's answers to one question."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from elicit import frames
from elicit.distributions import Beta, Constant, Distribution
from elicit.errors import ElicitError
from elicit.frames import DataFrame
from elicit.stats.arrays import Floats, checked_weights, denominators, probabilities
from elicit.stats.camps import Camp, find_camps
from elicit.stats.estimators import ESTIMATORS, WEIGHTED_ESTIMATORS, Estimate, moments
from elicit.stats.labels import aligned_like
from elicit.stats.summary import CAUTION_FROM, effective_number

# About the 1 % point for a normal with estimated parameters (Stephens 1974). A screen, not an exact test.
ANDERSON_DARLING_LIMIT = 1.0
# A fit stands for a node's uncertainty, so it must not move the node's value by more than this share.
MEAN_SHIFT_LIMIT = 0.1
# Answers that agree to this many digits differ by float noise only.
_DIGITS = 9
# Answers within this share of each other count as the same. A beta any narrower cannot be evaluated.
_NO_SPREAD = 1e-6
# Beyond these, squares underflow or a float has too few digits left to tell answers apart.
_LEAST, _MOST = 1e-90, 1 - 1e-12


@dataclass(frozen=True)
class Fit:
    """One distribution, fitted to the answers.

    Attributes
    ----------
    distribution
        The fitted distribution.
    anderson_darling, chi_squared, aic
        Three measures of the fit, where smaller is better. They are None for a constant.
    acceptable
        Whether it keeps both the shape and the mean of the answers.
    mean_shift
        Its mean minus the answers' mean. This is given as a share of the answers' mean, or of that mean's
        distance from 1 if that is less.
    """

    distribution: Distribution
    anderson_darling: float | None
    chi_squared: float | None
    aic: float | None
    acceptable: bool
    mean_shift: float = 0.0


@dataclass(frozen=True)
class Fits:
    """All the distributions that were fitted to the answers.

    Attributes
    ----------
    ranked
        The acceptable fits and then the others, each group by Anderson-Darling.
    explanation
        The result in words.
    spread
        The distribution to draw from. It is the best fit or, when nothing fits, a beta with the answers' own
        mean and variance. It is None only when there is no answer.
    camps
        The low and the high camp, if the answers fall into two. Otherwise it is empty.
    """

    ranked: tuple[Fit, ...]
    explanation: str
    spread: Distribution | None = None
    camps: tuple[Camp, ...] = ()

    @property
    def best(self) -> Fit | None:
        """The closest acceptable fit. None when nothing fits."""
        return next((fit for fit in self.ranked if fit.acceptable), None)

    def to_frame(self) -> DataFrame:
        """A row for each fit, best first, labelled by its family."""
        families = frames.make_index((fit.distribution.family for fit in self.ranked), "family")
        return frames.records_frame(Fit, self.ranked, index=families)


def fit_answers(values: ArrayLike, out_of: float = 100, weights: ArrayLike | None = None) -> Fits:
    """Fit distributions to the panel's answers to one question, by maximum likelihood.

    The candidates are the beta, logit-normal, truncated lognormal, triangular, PERT and uniform.

    Parameters
    ----------
    values : array_like
        One probability per expert. NaN is a missing answer.
    out_of : float, default 100
        The N of "x out of N". Ties, and answers of 0 and N, are spread over what was rounded to them.
    weights : array_like, optional
        One per expert. With unequal weights, only the beta, logit-normal and lognormal are fitted.

    Returns
    -------
    Fits
        The candidates in order of merit, and the distribution to draw from.

    Raises
    ------
    ElicitError
        If an answer is not a probability.

    References
    ----------
    Anderson and Darling (1954), for the statistic that ranks the fits. The rules for ties and for an
    acceptable fit are in docs/statistics.md, section "Fitting answers".

    Examples
    --------
    >>> from elicit import stats
    >>> fits = stats.fit_answers([0.2, 0.3, 0.25, 0.4, 0.2, 0.3])
    >>> fits.spread.quantile([0.05, 0.95]).round(2).tolist()
    [0.18, 0.4]
    """
    given, shares = weighed(probabilities(values, dimensions=1), aligned_like(weights, values, "weights"))
    size = float(denominators(out_of, 1)[0])
    if not given.size:
        return Fits((), "There is no answer to fit.")
    if given[-1] - given[0] <= max(_NO_SPREAD * min(given[-1], 1 - given[0]), 1e-15 * given[-1], _LEAST):
        return no_spread(given, weights is not None)

    mean, variance = moments(given, shares)
    sample = unround(given, size)
    estimators: list[tuple[Callable[[Floats], Estimate], int]] = list(ESTIMATORS.values())
    if shares is not None:
        estimators = [(partial(each, weights=shares), 2) for each in WEIGHTED_ESTIMATORS]
    fits = []
    for estimator, parameters in estimators:
        if parameters <= given.size and _LEAST < sample[0] < sample[-1] < _MOST:
            try:
                distribution, likelihood = estimator(sample)
            except ElicitError:
                continue  # The estimate lies beyond what the family can hold.
            shift = (distribution.mean() - mean) / min(mean, 1 - mean)
            fits.append(judge(distribution, 2 * (parameters - likelihood), sample, shift, shares))
    return ranked_fits(fits, _matching_beta(mean, variance), given.size, find_camps(given, size))


def weighed(values: Floats, weights: ArrayLike | None) -> tuple[Floats, Floats | None]:
    """The answers that carry weight, in rising order, and their shares of it unless those are equal."""
    shares = checked_weights(weights, values.size)
    kept = ~np.isnan(values)
    kept &= shares > 1e-6 * shares.max(where=kept, initial=0)
    order = np.lexsort((shares[kept], values[kept]))
    given, shares = values[kept][order], shares[kept][order]
    return given, shares / shares.sum() if given.size and shares.min() < shares.max() else None


def no_spread(given: Floats, weighted: bool) -> Fits:
    constant, which = Constant(float(given[given.size // 2])), " with a weight" * weighted
    cause = (
        f"There is only one answer{which}"
        if given.size == 1
        else f"All {given.size} answers{which} are the same"
    )
    return Fits((Fit(constant, None, None, None, True),), f"{cause}, so there is no spread to fit.", constant)


def ranked_fits(fits: Iterable[Fit], stand_in: Distribution, answers: int, camps: tuple[Camp, ...]) -> Fits:
    """Rank the fits and explain the result.

    If nothing fits, `stand_in` is drawn from, which has the answers' mean and variance.
    """
    ranked = tuple(sorted(fits, key=lambda fit: (not fit.acceptable, fit.anderson_darling)))
    best = ranked[0] if ranked and ranked[0].acceptable else None
    name = family_name(best.distribution if best else stand_in)
    if camps:
        explanation = (
            f"The answers fall into two camps, of {camps[0].size} and {camps[1].size} experts, and no one "
            f"distribution describes both. A {name} that spans both is used instead."
        )
    elif best:
        explanation = f"A {name} distribution fits best (Anderson-Darling {best.anderson_darling:.2f})."
    else:
        explanation = (
            "No distribution fits: each one misses the shape or the mean of the answers. "
            "The panel may be split, or hold "
            f"an outlier. A {name} with the answers' mean and variance is used instead."
        )
    few = f" With only {answers} answers, one shape cannot be told from another." * (answers < CAUTION_FROM)
    return Fits(ranked, explanation + few, best.distribution if best else stand_in, camps)


def family_name(distribution: Distribution) -> str:
    """The family as it is written in a sentence."""
    return distribution.family.replace("_", "-").replace("pert", "PERT").replace("weibull", "Weibull")


def unround(answers: Floats, out_of: float) -> Floats:
    """Spread sorted answers that tie, and those of 0 and N, evenly over what was rounded to them.

    Ties spread to both sides by half their step (1, 5, 10, 50 ... counts, the largest that divides them, up
    to N / 10), which keeps their mean. Zeros spread up to half a count, and N likewise down. The limits below
    keep the standard deviation and the mean within about 5 %. Any other answer stays as it is.
    """
    starts = np.flatnonzero(np.diff(answers, prepend=-1) > answers * 10.0**-_DIGITS)
    ties = np.diff(starts, append=answers.size)
    distinct = answers[starts]
    steps = np.ones(distinct.size)
    for power in range(int(math.log10(out_of))):
        for step in (5 * 10**power, 10 * 10**power):
            if step <= out_of / 10:
                steps[np.round(distinct * out_of, 6) % step == 0] = step
    reach = np.minimum(np.minimum(steps / out_of, answers.std()), np.minimum(distinct, 1 - distinct)) / 2
    lows, highs = distinct - reach, distinct + reach
    mean = answers.mean()
    end_reach = min(0.5 / out_of, mean / 10, (1 - mean) / 10)
    if distinct[0] == 0:
        highs[0] = min(end_reach, distinct[1] / 2)
    if distinct[-1] == 1:
        lows[-1] = 1 - min(end_reach, (1 - distinct[-2]) / 2)
    places = (np.arange(answers.size) - starts.repeat(ties) + 0.5) / ties.repeat(ties)
    return np.sort(lows.repeat(ties) + places * (highs - lows).repeat(ties))


def judge(distribution: Distribution, aic: float, sample: Floats, shift: float, shares: Floats | None) -> Fit:
    """Measure one fit. `shift` is how far its mean is from the answers' mean. `shares` are the answers' weights."""
    shares = np.full(sample.size, 1 / sample.size) if shares is None else shares
    size, steps = effective_number(shares), np.concatenate([[0], np.cumsum(shares)])
    # An answer so far out that its tail rounds to nothing still counts heavily, but finitely.
    levels = np.clip(distribution.cdf(sample), 1e-300, 1 - 2**-53)
    tails = np.diff(steps**2) @ np.log(levels) - np.diff((1 - steps) ** 2) @ np.log1p(-levels)
    anderson_darling = -size * (1 + float(tails))
    # Equally likely classes: 2 n^0.4 of them (Moore 1986), but with three answers to each where possible.
    classes = max(2, min(math.ceil(2 * size**0.4), int(size // 3)))
    counts = size * np.bincount(np.minimum(levels * classes, classes - 1).astype(np.intp), shares)
    chi_squared = round(float(counts @ counts) * classes / size - size, 12) + 0.0
    acceptable = anderson_darling <= ANDERSON_DARLING_LIMIT and abs(shift) <= MEAN_SHIFT_LIMIT
    return Fit(distribution, anderson_darling, chi_squared, aic, acceptable, shift)


def _matching_beta(mean: float, variance: float) -> Beta:
    # Answers of only 0 and N have more variance than any beta. This one keeps 99 % of it.
    size = max(mean * (1 - mean) / variance - 1, 0.01)
    return Beta(mean * size, (1 - mean) * size)
