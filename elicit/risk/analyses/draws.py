"""One joint draw of all the uncertain inputs."""

import math
from collections.abc import Mapping

import numpy as np

from elicit.distributions import Distribution, Floats, Percentiles
from elicit.risk.analyses.sampling import Uncertain, Whole

_MOST_USES = 8  # of one sample


def lean_of(group: list[Uncertain]) -> float:
    return max((member.lean for member in group), key=abs)


def leaning(lean: float, expert: Floats, own: Floats) -> Floats:
    """Normal scores that correlate by `lean` with those of any other group: a one-factor Gaussian copula."""
    return math.copysign(math.sqrt(abs(lean)), lean) * expert + math.sqrt(1 - abs(lean)) * own


class Draws:
    """`size` joint draws from one of a seed's streams. Each input is drawn when it is taken, once.

    `capped` counts, by input, the draws that fell outside its limits. With `thrifty`, each trial has the same
    distribution but needs fewer random numbers. The published methods go without it, to keep their frozen digits.
    """

    def __init__(
        self,
        groups: Mapping[str, list[Uncertain]],
        seed: int,
        stream: int,
        size: int,
        *,
        thrifty: bool = False,
    ) -> None:
        self._thrifty = thrifty
        self._spare: dict[Distribution, tuple[Floats, int]] = {}  # a sample, and how often it was used
        self.capped: dict[str, int] = {}
        self._groups = groups
        self._size = size
        # SFC64 is the quickest of numpy's bit generators, and drawing is most of a simulation.
        self._generator = np.random.Generator(
            np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(stream,)))
        )
        self._drawn: dict[str, Floats] = {}
        self._scaled: dict[str, Floats] = {}
        self._expert: Floats | None = None  # how far the expert of each trial leans

    def take(self, name: str) -> Floats:
        if name not in self._scaled:
            whole = next(member.whole for member in self._groups[name] if member.name == name)
            if whole is None:
                return self._unscaled(name)
            self._scale(whole)
        return self._scaled.pop(name)

    def _unscaled(self, name: str) -> Floats:
        if name not in self._drawn:
            self._draw(self._groups[name])
        return self._drawn.pop(name)

    def _scale(self, whole: Whole) -> None:
        sizes = np.array(whole.sizes)[:, None]
        samples = np.array([self._unscaled(name) for name in whole.members]) / sizes
        rest = self._rest(whole, whole.rest) * whole.rest_factor if whole.rest else 0
        if whole.exactly:
            samples[:, samples.sum(axis=0) + rest == 0] = 1  # nothing tells the shares apart
        total = samples.sum(axis=0) + rest
        samples *= whole.total / (total if whole.exactly else np.maximum(total, max(whole.total, 1e-300)))
        self._scaled.update(zip(whole.members, np.minimum(samples, 1) * sizes, strict=True))

    def _rest(self, whole: Whole, rest: Distribution) -> Floats:
        return rest.draw(self._generator, self._size)

    def _even_scores(self) -> Floats:
        """Normal scores in random order, one from each of equally likely classes. That steadies the percentiles."""
        from scipy.special import ndtri

        places = self._generator.permutation(self._size) + self._generator.random(self._size)
        return np.asarray(ndtri(places / self._size))

    def _leaning(self, lean: float) -> Floats:
        if self._expert is None:
            self._expert = self._generator.standard_normal(self._size)
        return leaning(lean, self._expert, self._generator.standard_normal(self._size))

    def _sample(self, distribution: Distribution) -> Floats:
        """Inputs with the same distribution can share a sample: each trial gives them different draws of it."""
        sample, uses = self._spare.get(distribution, (None, 0))
        if sample is None or uses >= min(_MOST_USES, self._size):
            sample, uses = distribution.draw(self._generator, self._size), 0
        if not self._thrifty:
            return sample
        self._spare[distribution] = sample, uses + 1
        return np.roll(sample, uses)

    def _samples(self, group: list[Uncertain]) -> list[Floats]:
        first, lean = group[0].distribution, lean_of(group)
        is_one = len(group) == 1 or all(member.distribution == first for member in group)
        if is_one and isinstance(first, Percentiles):
            samples = [first.at_scores(self._leaning(lean) if lean else self._even_scores())] * len(group)
        elif is_one:
            sample = self._sample(first)
            if lean:
                # Putting the draws in the order of the scores is many times quicker than a beta's quantiles.
                sample[np.argsort(self._leaning(lean))] = np.sort(sample)
            samples = [sample] * len(group)
        elif self._thrifty:
            # Samples in the same order rise and fall together, and are far quicker than quantiles.
            order = np.empty(self._size, dtype=np.intp)
            order[np.argsort(self._leaning(lean))] = np.arange(self._size)
            kinds = dict.fromkeys(member.distribution for member in group)
            ordered = {kind: np.sort(kind.draw(self._generator, self._size))[order] for kind in kinds}
            samples = [ordered[member.distribution] for member in group]
        else:
            levels = self._generator.random(self._size)
            if lean:
                levels[np.argsort(self._leaning(lean))] = np.sort(levels)
            quantiles = {kind: kind.quantile(levels) for kind in {member.distribution for member in group}}
            samples = [quantiles[member.distribution] for member in group]
        return samples

    def _draw(self, group: list[Uncertain]) -> None:
        for member, sample in zip(group, self._samples(group), strict=True):
            if member.factor != 1:
                sample = sample * member.factor
            if member.limits:
                low, high = member.limits
                if outside := int(np.count_nonzero((sample < low) | (sample > high))):
                    self.capped[member.name], sample = outside, np.clip(sample, low, high)
            self._drawn[member.name] = sample
