"""The draws of the method "overall" as a function of independent normal scores.

Each group of inputs that share a draw has one score, and so has each remainder of a fork. One more says how far the
expert of a trial leans. Updating changes the distribution of these scores, and all else follows as in a simulation.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping

import numpy as np
from scipy.special import betainccinv, expit, gammainccinv, ndtr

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
    Weibull,
)
from elicit.risk.analyses.draws import Draws, lean_of, leaning
from elicit.risk.analyses.records.tempering import FARTHEST_SCORE
from elicit.risk.analyses.sampling import Uncertain, Whole

EXPERT = ("expert",)
_PER_SCORE = 32  # entries of a table
_MIDDLE = FARTHEST_SCORE * _PER_SCORE


def _above(distribution: Distribution, tails: Floats) -> Floats:
    """The values that are exceeded with these chances. One minus a small chance would lose its digits."""
    match distribution:
        case Pert():
            return _above(distribution.as_beta(), tails)
        case Beta(alpha, beta, low, high):
            return np.asarray(low + (high - low) * betainccinv(alpha, beta, tails))
        case Gamma(shape, scale, low):
            return np.asarray(low + scale * gammainccinv(shape, tails))
        case Weibull(shape, scale, low):
            return np.asarray(low + scale * (-np.log(tails)) ** (1 / shape))
        case Normal(mu, sigma, low, high):
            return -Normal(-mu, sigma, -high, -low).quantile(tails)
        case Lognormal(mu, sigma, low, high):
            logarithm = Normal(mu, sigma, math.log(low) if low else -math.inf, math.log(high))
            return np.exp(_above(logarithm, tails))
        case LogitNormal(mu, sigma, high):
            return np.asarray(high * expit(_above(Normal(mu, sigma), tails)))
    return distribution.quantile(1 - tails)


class _Table:
    """A distribution's values by normal score. Quantiles are slow, so each is computed once, when it is needed."""

    def __init__(self, distribution: Distribution) -> None:
        self._distribution = distribution
        self._values = np.full(2 * _MIDDLE + 2, np.nan)
        self._fill(np.arange(_MIDDLE - 4 * _PER_SCORE, _MIDDLE + 4 * _PER_SCORE))

    def _fill(self, entries: "np.typing.NDArray[np.intp]") -> None:
        low, high = entries[entries <= _MIDDLE], entries[entries > _MIDDLE]
        with np.errstate(all="ignore"):
            self._values[low] = self._distribution.quantile(ndtr((low - _MIDDLE) / _PER_SCORE))
            self._values[high] = _above(self._distribution, ndtr((_MIDDLE - high) / _PER_SCORE))
        self._values.clip(-1e300, 1e300, out=self._values)
        self._slopes = np.diff(self._values)

    def __call__(self, scores: Floats) -> Floats:
        places = np.clip(scores * _PER_SCORE + _MIDDLE, 0, 2 * _MIDDLE)
        entries = places.astype(np.intp)
        slopes = self._slopes.take(entries)
        if len(missing := entries[np.isnan(slopes)]):
            self._fill(np.union1d(missing, missing + 1))
            slopes = self._slopes.take(entries)
        return np.asarray(self._values.take(entries) + (places - entries) * slopes)


class Quantiles(dict[Distribution, Callable[[Floats], Floats]]):
    """For each distribution, the function from normal scores to its values."""

    def __missing__(self, kind: Distribution) -> Callable[[Floats], Floats]:
        self[kind] = kind.at_scores if isinstance(kind, Percentiles) else _Table(kind)
        return self[kind]


def scores_behind(names: Iterable[str], drawn: Mapping[str, list[Uncertain]]) -> list[Hashable]:
    """The scores on which the draws of these inputs depend. A share depends on all the shares of its whole."""
    found: list[Hashable] = []
    for name in names:
        whole = whole_of(name, drawn)
        for group in (drawn[each] for each in (whole.members if whole else [name])):
            if not all(isinstance(member.distribution, Constant) for member in group):
                found += [group[0].name, EXPERT] if lean_of(group) else [group[0].name]
        if whole and whole.rest and not isinstance(whole.rest, Constant):
            found.append(whole)
    return list(dict.fromkeys(found))


def whole_of(name: str, drawn: Mapping[str, list[Uncertain]]) -> Whole | None:
    return next(member.whole for member in drawn[name] if member.name == name)


class ScoredDraws(Draws):
    """Draws for which some scores are given. With the same stream, the rest is the same whatever those are."""

    def __init__(
        self,
        groups: Mapping[str, list[Uncertain]],
        seed: int,
        stream: int,
        size: int,
        scores: Mapping[Hashable, Floats],
        quantiles: Quantiles,
    ) -> None:
        super().__init__(groups, seed, stream, size, thrifty=True)
        self._scores, self._quantiles = scores, quantiles

    def _samples(self, group: list[Uncertain]) -> list[Floats]:
        scores, lean = self._scores.get(group[0].name), lean_of(group)
        if lean and EXPERT in self._scores:
            own = self._generator.standard_normal(self._size) if scores is None else scores
            scores = leaning(lean, self._scores[EXPERT], own)
        if scores is None:
            return super()._samples(group)
        values = {kind: self._quantiles[kind](scores) for kind in {member.distribution for member in group}}
        return [values[member.distribution] for member in group]

    def _rest(self, whole: Whole, rest: Distribution) -> Floats:
        if whole in self._scores:
            return self._quantiles[rest](self._scores[whole])
        return super()._rest(whole, rest)
