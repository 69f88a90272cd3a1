"""Which inputs are uncertain, and one joint draw of them all."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from elicit.distributions import Beta, Constant, Distribution, Floats, Gamma, Uniform
from elicit.errors import Code, ElicitError, quote, suggest
from elicit.risk.analyses.inputs import Inputs
from elicit.risk.engine.compiled import Model, compiler_of
from elicit.risk.engine.computing import compute
from elicit.risk.model.deviates import distribution_of, level_name
from elicit.risk.model.expressions import names_in
from elicit.risk.model.structure import CONFIDENCE, Input

Method = Literal["confidence", "spread"]


# With a smaller shape, a beta's draws gather far below its mean. This is the shape that probabilistic risk
# assessment uses for a vague prior with a known mean.
LEAST_SHAPE = 0.5
# A parameter that is not a probability is about as uncertain, in proportion, as a node of this probability.
_LIKE_A_NODE_OF = 0.1
_WHOLE = 1e-6


@dataclass(frozen=True)
class Whole:
    """Inputs whose draws are scaled together, to add up to `total` or, unless `exactly`, to no more."""

    members: tuple[str, ...]
    total: float
    exactly: bool


@dataclass(frozen=True)
class Uncertain:
    """An input that is drawn. It has `limits` only if its draws could pass them."""

    name: str
    distribution: Distribution
    factor: float = 1.0
    limits: tuple[float, float] | None = None
    lean: float = 0.0
    whole: Whole | None = None


def uncertain_inputs(
    model: Model, inputs: Inputs, method: str, least_shape: float = LEAST_SHAPE
) -> list[list[Uncertain]]:
    """The inputs that `method` draws, in groups that share a draw, in the model's order."""
    if method not in get_args(Method):
        raise ElicitError(
            f"{quote(method)} is not a method of simulation. {suggest(method, get_args(Method))}",
            code=Code.UNKNOWN_NAME,
        )
    groups: dict[tuple[str, str], list[Uncertain]] = defaultdict(list)
    for name, parameter in model.parameters.items():
        if parameter.distribution and name not in inputs.given and name not in inputs.rows:
            groups["input", name].append(Uncertain(name, parameter.distribution))
    for name, row in inputs.rows.items():
        if method == "confidence" and row.confidence in CONFIDENCE:
            centre = row.probability
            if name in model.nodes and model.nodes[name].formula is not None:
                [centre] = compute(model, [name], inputs.given)
            if (around := _around(centre, CONFIDENCE[row.confidence], row.limits, least_shape)) is None:
                continue
            member = Uncertain(
                name, around, limits=row.limits if around.support()[1] > row.limits[1] else None
            )
        elif row.distribution:
            low, high = row.distribution.support()
            beyond = low * row.factor < row.limits[0] or high * row.factor > row.limits[1]
            lean = row.lean_correlation if method == "spread" else 0.0
            member = Uncertain(name, row.distribution, row.factor, row.limits if beyond else None, lean)
        else:
            continue
        groups[("draw", row.draw) if row.draw else ("input", name)].append(member)
    _add_deviates(model, inputs, groups)
    drawn = by_name(list(groups.values()))
    wholes = _wholes(inputs, drawn, _classed_forks(model, inputs, drawn) if method == "confidence" else [])
    return [
        [replace(each, whole=wholes[each.name]) if each.name in wholes else each for each in group]
        for group in groups.values()
    ]


def _add_deviates(model: Model, inputs: Inputs, groups: dict[tuple[str, str], list[Uncertain]]) -> None:
    """Add the inputs whose distribution has formulas for its numbers.

    If those vary too, by trial or by phase, only a level is drawn, and the program takes the quantile at it.
    """
    parts: dict[str, Input] = {**model.parameters, **model.nodes}
    if not any(part.deviate() for part in parts.values()):
        return
    varying = {member.name for group in groups.values() for member in group}
    for name in compiler_of(model).structure.order:
        if name in varying or name in inputs.given:
            continue
        part = parts.get(name)
        if follows := not varying.isdisjoint(names_in(part.formula) if part else model.gates[name].inputs):
            varying.add(name)
        if not (part and (deviate := part.deviate())):
            continue
        varying.add(name)
        if follows or (model.alignments and model.uses_mission_time):
            member = Uncertain(level_name(name), Uniform(0, 1))
        else:
            _, *numbers = compute(model, [name, *deviate[1]], inputs.given)
            distribution = distribution_of(deviate[0], numbers)
            low, high = distribution.support()
            beyond = name in model.nodes and (low < 0 or high > 1)
            member = Uncertain(name, distribution, limits=(0.0, 1.0) if beyond else None)
        draw = model.nodes[name].draw if name in model.nodes else ""
        groups[("draw", draw) if draw else ("input", name)].append(member)


def _around(
    centre: float, weight: float, limits: tuple[float, float], least_shape: float
) -> Distribution | None:
    """The distribution of a confidence class, with `centre` as its mean. None for a value at a limit."""
    low, high = limits
    if limits != (0, 1):
        least_shape = weight * _LIKE_A_NODE_OF
    if not math.isfinite(high - low):
        low = low if math.isfinite(low) else 0.0
        return Gamma(least_shape, (centre - low) / least_shape, low) if low < centre < high else None
    share = (centre - low) / (high - low)
    if not 1e-300 < share < 1:
        return None
    weight = max(weight, least_shape / min(share, 1 - share))
    return Beta(weight * share, weight * (1 - share), low, high)


def _classed_forks(model: Model, inputs: Inputs, drawn: Mapping[str, object]) -> list[dict[str, float]]:
    """The values of each fork with no remainder, in which several branches are drawn by a confidence class."""
    forks: list[dict[str, float]] = []
    taken = {name for name, row in inputs.rows.items() if row.share_of}
    for branches in (fork for tree in model.event_trees.values() for fork in tree.forks()):
        names = [each.probability for each in branches if isinstance(each.probability, str) and not each.free]
        rows = {name: inputs.rows[name] for name in names if name in inputs.rows and name not in taken}
        classed = [name for name, row in rows.items() if name in drawn and row.confidence in CONFIDENCE]
        values = {name: row.probability for name, row in rows.items()}
        if len(rows) == len(branches) and len(classed) > 1 and abs(sum(values.values()) - 1) <= _WHOLE:
            forks.append(values)
            taken.update(values)
    return forks


def _wholes(inputs: Inputs, drawn: Mapping[str, object], forks: list[dict[str, float]]) -> dict[str, Whole]:
    shares: dict[str, dict[str, float]] = defaultdict(dict)
    for name, row in inputs.rows.items():
        if row.share_of:
            shares[row.share_of][name] = row.probability
    wholes: dict[str, Whole] = {}
    for values in (*shares.values(), *forks):
        total, members = sum(values.values()), tuple(name for name in values if name in drawn)
        if total <= 1 + _WHOLE:  # more than that is a mistake, which the model's own check must see
            fixed = sum(value for name, value in values.items() if name not in drawn)
            wholes |= dict.fromkeys(members, Whole(members, max(1 - fixed, 0), total >= 1 - _WHOLE))
    return wholes


def count_varying(groups: list[list[Uncertain]]) -> int:
    return sum(not isinstance(member.distribution, Constant) for group in groups for member in group)


def by_name(groups: list[list[Uncertain]]) -> dict[str, list[Uncertain]]:
    return {member.name: group for group in groups for member in group}


class Draws:
    """`size` joint draws from one of a seed's streams. Each input is drawn when it is taken, once.

    `capped` counts, by input, the draws that fell outside its limits.
    """

    def __init__(self, groups: Mapping[str, list[Uncertain]], seed: int, stream: int, size: int) -> None:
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
        samples = np.array([self._unscaled(name) for name in whole.members])
        if whole.exactly:
            samples[:, samples.sum(axis=0) == 0] = 1  # nothing tells the shares apart
        total = samples.sum(axis=0)
        samples *= whole.total / (total if whole.exactly else np.maximum(total, max(whole.total, 1e-300)))
        self._scaled.update(zip(whole.members, np.minimum(samples, 1), strict=True))

    def _leaning(self, lean: float) -> Floats:
        """Normal scores that correlate by `lean` with those of any other group: a one-factor Gaussian copula."""
        if self._expert is None:
            self._expert = self._generator.standard_normal(self._size)
        own = self._generator.standard_normal(self._size)
        return math.copysign(math.sqrt(abs(lean)), lean) * self._expert + math.sqrt(1 - abs(lean)) * own

    def _draw(self, group: list[Uncertain]) -> None:
        first, lean = group[0].distribution, max((member.lean for member in group), key=abs)
        if len(group) == 1 or all(member.distribution == first for member in group):
            sample = first.draw(self._generator, self._size)
            if lean:
                # Putting the draws in the order of the scores is many times quicker than a beta's quantiles.
                sample[np.argsort(self._leaning(lean))] = np.sort(sample)
            samples = [sample] * len(group)
        else:
            levels = self._generator.random(self._size)
            if lean:
                levels[np.argsort(self._leaning(lean))] = np.sort(levels)
            quantiles = {kind: kind.quantile(levels) for kind in {member.distribution for member in group}}
            samples = [quantiles[member.distribution] for member in group]
        for member, sample in zip(group, samples, strict=True):
            if member.factor != 1:
                sample = sample * member.factor
            if member.limits:
                low, high = member.limits
                if outside := int(np.count_nonzero((sample < low) | (sample > high))):
                    self.capped[member.name], sample = outside, np.clip(sample, low, high)
            self._drawn[member.name] = sample
