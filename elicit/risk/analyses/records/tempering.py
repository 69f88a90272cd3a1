"""Sampling from independent normal scores times a likelihood, also where the two conflict.

This is sequential Monte Carlo with tempering (Del Moral, Doucet and Jasra 2006). The likelihood is taken in by small
steps. After each, the draws are resampled by their weights and then moved, so that they differ again.
Sums are taken with `einsum`, because the last digits of a matrix product can depend on the number of threads.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp

from elicit.distributions import Floats

LEAST_EFFECTIVE = 400  # a mean is then right within a twentieth of the standard deviation
FARTHEST_SCORE = 37  # a normal tail beyond this is too small for a float
_MOST_STAGES = 300
_MOST_MOVES = 15  # in a row
_KEPT_BY_A_STAGE = 0.5  # the effective share of the draws
_LEAST_FAMILIES = 10
_WIDE = 8.0  # the standard deviation of the one score that a jump throws far
_CHECK = "Check their subjects and units, and how uncertain the inputs are."
_MORE = "More trials or lower weights may help."
_TOO_FAR = f"The records lie too far from all that the model expects. {_CHECK}"


class UntrustedError(Exception):
    """The draws may not follow the updated distribution. The argument says why, in a sentence."""


class _Bell:
    """A normal distribution near the draws. It differs from the standard one only where they clearly do."""

    def __init__(self, scores: Floats) -> None:
        distinct = scores.shape[1] / 4  # resampling has made copies
        centre = scores.mean(axis=1)
        spread = scores - centre[:, None]
        variances, axes = np.linalg.eigh(spread @ spread.T / scores.shape[1])
        noise = math.sqrt(len(scores) / distinct)
        clear = (variances < max(1 - noise, 0) ** 2) | (variances > (1 + noise) ** 2)
        # Single precision drops the digits that can depend on the number of threads.
        self.variances = np.maximum(variances[clear], 1e-10).astype(np.float32).astype(float)
        self.axes = np.round(axes[:, clear].T, 8)
        self.centre = np.where(np.abs(centre) > 2 / math.sqrt(distinct), centre, 0)

    def stretched(self, noise: Floats) -> Floats:
        along = np.einsum("ad,dn->an", self.axes, noise) * (np.sqrt(self.variances) - 1)[:, None]
        return np.asarray(noise + np.einsum("ad,an->dn", self.axes, along))

    def log_odds(self, scores: Floats) -> Floats:
        """The logarithm of the standard normal density over this one, apart from a constant."""
        along = np.einsum("ad,dn->an", self.axes, scores) - (self.axes * self.centre).sum(axis=1)[:, None]
        narrowing = np.einsum("a,an->n", 1 / self.variances - 1, along**2)
        return np.asarray(narrowing / 2 - np.einsum("d,dn->n", self.centre, scores))


class Chains:
    """`size` draws of some scores, with a row for each score. Each of the `blocks` lists the rows behind one record.

    Call `temper` once, then `advance` for each further set of draws, and `effective_draws` last.
    """

    def __init__(
        self,
        log_likelihood: Callable[[Floats], Floats],
        blocks: Sequence[Sequence[int]],
        size: int,
        generator: np.random.Generator,
    ) -> None:
        self._likelihood, self._blocks, self._size, self._generator = log_likelihood, blocks, size, generator
        self.scores: Floats = generator.standard_normal((max(map(max, blocks)) + 1, size))
        self._fit = log_likelihood(self.scores)
        self._heat = self._log_evidence = 0.0
        self._stride = 1.0
        self._families = np.arange(size)  # the first draw from which each descends
        self._rounds = 0
        self._sums, self._squares = np.zeros((len(self.scores) + 1, size)), np.zeros(len(self.scores) + 1)

    def temper(self, progress: Callable[[float], None]) -> None:
        """Take in the whole likelihood. `progress` is told the share that has been taken in."""
        if np.count_nonzero(np.isfinite(self._fit)) < _LEAST_FAMILIES:
            raise UntrustedError(f"The model makes the records impossible, or nearly so. {_CHECK}")
        for _ in range(_MOST_STAGES):
            self._resample()
            self._bell = _Bell(self.scores)
            self._mix(leaving=0.3)
            progress(self._heat)
            if np.abs(self.scores).max() > FARTHEST_SCORE:
                break
            if self._heat == 1:
                self._bell = _Bell(self.scores)
                self._first = self._watched()
                return
        raise UntrustedError(_TOO_FAR)

    def advance(self) -> Floats:
        self._mix(leaving=0.6)
        watched = self._watched() - self._first.mean(axis=1, keepdims=True)
        self._rounds += 1
        self._sums += watched
        self._squares += np.square(watched).sum(axis=1)
        return self.scores

    def effective_draws(self) -> float:
        """The least over all scores. It follows from how far whole families of draws differ (Chan and Lai 2013)."""
        count = self._rounds * self._size
        variances = self._squares / count - (self._sums.sum(axis=1) / count) ** 2
        varies = variances > 1e-12
        errors = self._squared_errors(self._sums / self._rounds)
        effective = float((variances[varies] / np.maximum(errors[varies], 1e-300)).min(initial=count))
        families = self._size**2 / np.square(np.bincount(self._families)).sum()
        if families < _LEAST_FAMILIES or effective < LEAST_EFFECTIVE:
            worth = families if families < _LEAST_FAMILIES else effective
            raise UntrustedError(
                f"The draws are worth only {worth:.0f} independent ones, and {LEAST_EFFECTIVE} are needed. {_MORE}"
            )
        drift = self._watched() - self._first
        allowed = np.maximum(36 * self._squared_errors(drift), 0.01 * variances)
        if (drift.mean(axis=1) ** 2 > allowed)[varies].any() or self._has_missed_a_cause():
            raise UntrustedError(
                f"The records have several explanations, and the draws have not settled. {_MORE}"
            )
        return effective

    def _watched(self) -> Floats:
        return np.vstack([self.scores, self._fit])

    def _squared_errors(self, rows: Floats) -> Floats:
        """Of each row's mean. Draws of one family may be alike, so each family counts as one."""
        totals = (np.bincount(self._families, row - row.mean()) for row in rows)
        return np.array([np.square(each).sum() / self._size**2 for each in totals])

    def _has_missed_a_cause(self) -> bool:
        """Whether single inputs, far out in their tails, explain the records much better than the draws do."""
        thrown = (self._thrown(len(self.scores)) for _ in range(3))
        weights = np.concatenate([self._likelihood(each) - _log_widening(each) for each in thrown])
        # The two largest are left out, so that one lucky draw raises no alarm.
        return bool(logsumexp(np.sort(weights)[:-2]) - math.log(len(weights)) > self._log_evidence + 1)

    def _resample(self) -> None:
        """Raise the heat as far as leaves enough of the draws, and copy each by its weight."""
        possible = np.flatnonzero(np.isfinite(self._fit))
        best = self._fit[possible].max()
        fit = self._fit[possible] - best

        def keeps_enough(step: float) -> bool:
            weights = np.exp(step * fit)
            return bool(weights.sum() ** 2 >= _KEPT_BY_A_STAGE * len(fit) * np.square(weights).sum())

        step = left = 1 - self._heat
        while not keeps_enough(step):
            step *= 0.8
        self._heat = 1.0 if step == left else self._heat + step
        totals = np.cumsum(np.exp(step * fit))
        self._log_evidence += step * best + math.log(totals[-1] / self._size)
        places = (np.arange(self._size) + self._generator.random()) / self._size * totals[-1]
        chosen = possible[np.minimum(totals.searchsorted(places), len(possible) - 1)]
        self.scores, self._fit, self._families = (
            self.scores.take(chosen, axis=1),
            self._fit[chosen],
            self._families[chosen],
        )

    def _mix(self, leaving: float) -> None:
        """Move the draws until their correlation with where they were is about `leaving`."""
        self._jump(self._blocks[int(self._generator.integers(len(self._blocks)))])
        correlation, odds = 1.0, self._bell.log_odds(self.scores)
        for _ in range(_MOST_MOVES):
            # The move of Cotter et al. (2013) keeps the bell as it is, so many inputs do not slow it.
            strides = np.minimum(self._stride * 2 ** self._generator.uniform(-1.5, 1, self._size), 1)
            kept, centre = np.sqrt(1 - strides**2), self._bell.centre[:, None]
            noise = self._bell.stretched(self._generator.standard_normal(self.scores.shape))
            proposed = centre + kept * (self.scores - centre) + strides * noise
            new_odds = self._bell.log_odds(proposed)
            accepted = self._accept(proposed, new_odds - odds)
            odds = np.where(accepted, new_odds, odds)
            self._stride = min(self._stride * math.exp(2 * (accepted.mean() - 0.35)), 3)
            correlation *= 1 - float((accepted * (1 - kept)).mean())
            if correlation < leaving:
                return

    def _jump(self, block: Sequence[int]) -> None:
        """Propose that one input alone explains a record. Small moves could not get there from another explanation."""
        proposed = self.scores.copy()
        proposed[block] = thrown = self._thrown(len(block))
        self._accept(proposed, _log_widening(self.scores[block]) - _log_widening(thrown))

    def _thrown(self, rows: int) -> Floats:
        scores = self._generator.standard_normal((rows, self._size))
        scores[self._generator.integers(rows, size=self._size), np.arange(self._size)] *= _WIDE
        return scores

    def _accept(self, proposed: Floats, log_odds: Floats) -> NDArray[np.bool_]:
        fit = self._likelihood(proposed)
        accepted = self._heat * (fit - self._fit) + log_odds > -self._generator.standard_exponential(
            self._size
        )
        self.scores, self._fit = np.where(accepted, proposed, self.scores), np.where(accepted, fit, self._fit)
        return np.asarray(accepted)


def _log_widening(scores: Floats) -> Floats:
    """The logarithm of the density of thrown scores over that of standard ones."""
    exponents = np.square(scores) * ((1 - _WIDE**-2) / 2)
    most = exponents.max(axis=0)
    return np.asarray(most + np.log(np.exp(exponents - most).mean(axis=0) / _WIDE))
