"""The distribution families that `elicit.stats` fits and `elicit.risk` draws from.

Each is written as text in one way, such as `beta(alpha=2, beta=8)`. `minimum` and `maximum` stretch a
beta, and truncate a normal or a lognormal. scipy is imported where it is used, to keep start-up quick.
"""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields, replace
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from elicit.errors import Code, ElicitError, quote, suggest

Floats = NDArray[np.float64]


def _floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def _require(holds: bool, rule: str) -> None:
    if not holds:
        raise ElicitError(f"{rule} Correct the distribution's parameters.", code=Code.OUT_OF_RANGE)


@dataclass(frozen=True)
class Distribution(ABC):
    """A probability distribution. `str()` writes it as a model file does.

    Attributes
    ----------
    family
        The name of its family, such as "beta". `parameters()` gives the numbers.
    """

    family: ClassVar[str]

    @abstractmethod
    def mean(self) -> float:
        """The expected value."""

    @abstractmethod
    def cdf(self, values: ArrayLike) -> Floats:
        """The probability of each value or less."""

    @abstractmethod
    def quantile(self, levels: ArrayLike) -> Floats:
        """The value at each level from 0 to 1."""

    def draw(self, generator: "np.random.Generator", size: int) -> Floats:
        """`size` random values."""
        return self.quantile(generator.random(size))

    def support(self) -> tuple[float, float]:
        """The least and the greatest value that can be drawn."""
        return getattr(self, "minimum", 0.0), getattr(self, "maximum", 1.0)

    def parameters(self) -> dict[str, float]:
        """The parameters that differ from their defaults."""
        values = {field: float(getattr(self, field.name)) for field in fields(self)}
        return {field.name: value for field, value in values.items() if value != field.default}

    def __str__(self) -> str:
        return f"{self.family}({', '.join(f'{name}={value!r}' for name, value in self.parameters().items())})"


@dataclass(frozen=True)
class Constant(Distribution):
    """No spread at all, as when every expert gives the same answer."""

    family = "constant"
    value: float

    def mean(self) -> float:
        return self.value

    def support(self) -> tuple[float, float]:
        return self.value, self.value

    def cdf(self, values: ArrayLike) -> Floats:
        return _floats(_floats(values) >= self.value)

    def quantile(self, levels: ArrayLike) -> Floats:
        return np.full(np.shape(levels), self.value, dtype=np.float64)


@dataclass(frozen=True)
class Uniform(Distribution):
    family = "uniform"
    minimum: float
    maximum: float

    def __post_init__(self) -> None:
        _require(self.minimum < self.maximum, "The minimum must be below the maximum.")

    def mean(self) -> float:
        return (self.minimum + self.maximum) / 2

    def cdf(self, values: ArrayLike) -> Floats:
        return _floats(np.clip((_floats(values) - self.minimum) / (self.maximum - self.minimum), 0, 1))

    def quantile(self, levels: ArrayLike) -> Floats:
        return _floats(self.minimum + _floats(levels) * (self.maximum - self.minimum))


@dataclass(frozen=True)
class Beta(Distribution):
    family = "beta"
    alpha: float
    beta: float
    minimum: float = 0.0
    maximum: float = 1.0

    def __post_init__(self) -> None:
        _require(self.alpha > 0 and self.beta > 0, "Alpha and beta must be above 0.")
        _require(self.minimum < self.maximum, "The minimum must be below the maximum.")

    def mean(self) -> float:
        return self.minimum + (self.maximum - self.minimum) * self.alpha / (self.alpha + self.beta)

    def cdf(self, values: ArrayLike) -> Floats:
        from scipy.special import betainc

        return _floats(betainc(self.alpha, self.beta, Uniform(self.minimum, self.maximum).cdf(values)))

    def quantile(self, levels: ArrayLike) -> Floats:
        from scipy.special import betaincinv

        return Uniform(self.minimum, self.maximum).quantile(
            betaincinv(self.alpha, self.beta, _floats(levels))
        )

    def draw(self, generator: "np.random.Generator", size: int) -> Floats:
        shares = generator.beta(self.alpha, self.beta, size)
        if (self.minimum, self.maximum) == (0, 1):
            return shares
        return Uniform(self.minimum, self.maximum).quantile(shares)


@dataclass(frozen=True)
class _ThreePoint(Distribution):
    minimum: float
    mode: float
    maximum: float

    def __post_init__(self) -> None:
        _require(self.minimum < self.maximum, "The minimum must be below the maximum.")
        _require(
            self.minimum <= self.mode <= self.maximum,
            "The mode must lie between the minimum and the maximum.",
        )

    @property
    def _peak(self) -> float:
        return (self.mode - self.minimum) / (self.maximum - self.minimum)


@dataclass(frozen=True)
class Triangular(_ThreePoint):
    family = "triangular"

    def mean(self) -> float:
        return (self.minimum + self.mode + self.maximum) / 3

    def cdf(self, values: ArrayLike) -> Floats:
        share, peak = Uniform(self.minimum, self.maximum).cdf(values), self._peak
        rising = share**2 / peak if peak > 0 else share
        falling = 1 - (1 - share) ** 2 / (1 - peak) if peak < 1 else share
        return _floats(np.where(share < peak, rising, falling))

    def quantile(self, levels: ArrayLike) -> Floats:
        level, peak = _floats(levels), self._peak
        share = np.where(level < peak, np.sqrt(level * peak), 1 - np.sqrt((1 - level) * (1 - peak)))
        return Uniform(self.minimum, self.maximum).quantile(share)


@dataclass(frozen=True)
class Pert(_ThreePoint):
    family = "pert"

    def as_beta(self) -> Beta:
        return Beta(1 + 4 * self._peak, 1 + 4 * (1 - self._peak), self.minimum, self.maximum)

    def mean(self) -> float:
        return self.as_beta().mean()

    def cdf(self, values: ArrayLike) -> Floats:
        return self.as_beta().cdf(values)

    def quantile(self, levels: ArrayLike) -> Floats:
        return self.as_beta().quantile(levels)

    def draw(self, generator: "np.random.Generator", size: int) -> Floats:
        return self.as_beta().draw(generator, size)


def _normal_mass(low: float, high: float) -> float:
    """The standard normal's mass from `low` to `high`. It is computed in the lower tail, where no digits are lost."""
    if low > 0:
        low, high = -high, -low
    return (math.erfc(-high / math.sqrt(2)) - math.erfc(-low / math.sqrt(2))) / 2


@dataclass(frozen=True)
class Normal(Distribution):
    """`mu` and `sigma` are those of the normal before it is truncated."""

    family = "normal"
    mu: float
    sigma: float
    minimum: float = -math.inf
    maximum: float = math.inf

    def __post_init__(self) -> None:
        _require(self.sigma > 0, "Sigma must be above 0.")
        _require(self.minimum < self.maximum, "The minimum must be below the maximum.")
        _require(
            _normal_mass(*self._limits) > 1e-250,
            "Almost none of the distribution lies between the minimum and the maximum.",
        )

    @property
    def _limits(self) -> tuple[float, float]:
        return (self.minimum - self.mu) / self.sigma, (self.maximum - self.mu) / self.sigma

    def mean(self) -> float:
        low, high = self._limits
        pull = (math.exp(-low * low / 2) - math.exp(-high * high / 2)) / math.sqrt(2 * math.pi)
        return self.mu + self.sigma * pull / _normal_mass(low, high)

    def cdf(self, values: ArrayLike) -> Floats:
        from scipy.special import ndtr

        low, high = self._limits
        score = np.clip((_floats(values) - self.mu) / self.sigma, low, high)
        below = ndtr(-low) - ndtr(-score) if low > 0 else ndtr(score) - ndtr(low)
        return _floats(np.clip(below / _normal_mass(low, high), 0, 1))

    def quantile(self, levels: ArrayLike) -> Floats:
        from scipy.special import ndtr, ndtri

        low, high = self._limits
        mass = _floats(levels) * _normal_mass(low, high)
        score = (
            -ndtri(np.maximum(ndtr(-low) - mass, 0)) if low > 0 else ndtri(np.minimum(ndtr(low) + mass, 1))
        )
        return _floats(np.clip(self.mu + self.sigma * score, self.minimum, self.maximum))


@dataclass(frozen=True)
class Lognormal(Distribution):
    """`mu` and `sigma` are those of the natural logarithm, before truncation."""

    family = "lognormal"
    mu: float
    sigma: float
    minimum: float = 0.0
    maximum: float = math.inf

    def __post_init__(self) -> None:
        _require(0 <= self.minimum < self.maximum, "The minimum must be 0 or more, and below the maximum.")
        _require(self.mu + self.sigma * self.sigma / 2 < 700, "Mu and sigma are too large for a finite mean.")
        self._logarithm()

    def _logarithm(self) -> Normal:
        low = math.log(self.minimum) if self.minimum else -math.inf
        return Normal(self.mu, self.sigma, low, math.log(self.maximum))

    def mean(self) -> float:
        low, high = self._logarithm()._limits
        kept = _normal_mass(low - self.sigma, high - self.sigma) / _normal_mass(low, high)
        return math.exp(self.mu + self.sigma**2 / 2) * kept

    def cdf(self, values: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return self._logarithm().cdf(np.log(np.maximum(_floats(values), 0)))

    def quantile(self, levels: ArrayLike) -> Floats:
        return _floats(np.clip(np.exp(self._logarithm().quantile(levels)), self.minimum, self.maximum))


@dataclass(frozen=True)
class LogitNormal(Distribution):
    """`mu` and `sigma` are those of the log-odds of the value's share of `maximum`."""

    family = "logit_normal"
    mu: float
    sigma: float
    maximum: float = 1.0

    def __post_init__(self) -> None:
        _require(self.sigma > 0, "Sigma must be above 0.")
        _require(self.maximum > 0, "The maximum must be above 0.")

    def mean(self) -> float:
        from scipy.special import expit

        # No closed form exists. On a smooth bell the trapezoidal rule converges geometrically.
        scores = np.linspace(-12, 12, 4801)
        share = np.average(expit(self.mu + self.sigma * scores), weights=np.exp(-(scores**2) / 2))
        return float(share * self.maximum)

    def cdf(self, values: ArrayLike) -> Floats:
        from scipy.special import logit

        return Normal(self.mu, self.sigma).cdf(logit(np.clip(_floats(values) / self.maximum, 0, 1)))

    def quantile(self, levels: ArrayLike) -> Floats:
        from scipy.special import expit

        return _floats(expit(Normal(self.mu, self.sigma).quantile(levels)) * self.maximum)


@dataclass(frozen=True)
class Gamma(Distribution):
    """Its mean is `minimum` plus `shape` times `scale`."""

    family = "gamma"
    shape: float
    scale: float
    minimum: float = 0.0

    def __post_init__(self) -> None:
        _require(self.shape > 0 and self.scale > 0, "The shape and the scale must be above 0.")

    def mean(self) -> float:
        return self.minimum + self.shape * self.scale

    def support(self) -> tuple[float, float]:
        return self.minimum, math.inf

    def cdf(self, values: ArrayLike) -> Floats:
        from scipy.special import gammainc

        return _floats(gammainc(self.shape, np.maximum(_floats(values) - self.minimum, 0) / self.scale))

    def quantile(self, levels: ArrayLike) -> Floats:
        from scipy.special import gammaincinv

        return _floats(self.minimum + self.scale * gammaincinv(self.shape, _floats(levels)))

    def draw(self, generator: "np.random.Generator", size: int) -> Floats:
        return self.minimum + generator.gamma(self.shape, self.scale, size)


@dataclass(frozen=True)
class Weibull(Distribution):
    """A Weibull distribution that starts at `minimum`."""

    family = "weibull"
    shape: float
    scale: float
    minimum: float = 0.0

    def __post_init__(self) -> None:
        _require(
            self.shape >= 0.01 and self.scale > 0, "The shape must be 0.01 or more, and the scale above 0."
        )

    def mean(self) -> float:
        return self.minimum + self.scale * math.gamma(1 + 1 / self.shape)

    def support(self) -> tuple[float, float]:
        return self.minimum, math.inf

    def cdf(self, values: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return _floats(
                -np.expm1(-((np.maximum(_floats(values) - self.minimum, 0) / self.scale) ** self.shape))
            )

    def quantile(self, levels: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return _floats(self.minimum + self.scale * (-np.log1p(-_floats(levels))) ** (1 / self.shape))


@dataclass(frozen=True)
class Percentiles(Distribution):
    """A distribution that is given by its percentiles, as in `percentiles(p5=1, p50=4, p95=30)`.

    Against normal scores it is straight between them, on a logarithmic scale if all are above 0. It never goes beyond
    the first and the last.

    Attributes
    ----------
    percents
        The percentiles that are given, rising, each between 0 and 100.
    values
        The value at each of them.
    """

    family = "percentiles"
    percents: tuple[float, ...]
    values: tuple[float, ...]

    def __post_init__(self) -> None:
        percents, values = list(self.percents), list(self.values)
        _require(len(percents) == len(values) >= 2, "At least two percentiles are needed.")
        _require(
            percents == sorted(set(percents)) and percents[0] > 0 and percents[-1] < 100,
            "Each percentile must be another one between p0 and p100.",
        )
        _require(values == sorted(values), "A higher percentile must not have a lower value.")

    @cached_property
    def _line(self) -> tuple[Floats, Floats]:
        from scipy.special import ndtri

        values = _floats(self.values)
        return ndtri(_floats(self.percents) / 100), np.log(values) if values[0] > 0 else values

    def at_scores(self, scores: ArrayLike) -> Floats:
        """The value at each normal score."""
        found = np.interp(_floats(scores), *self._line)
        return _floats(np.clip(np.exp(found) if self.values[0] > 0 else found, *self.support()))

    def mean(self) -> float:
        scores, (nodes, shares) = self._line[0], np.polynomial.legendre.leggauss(16)
        half = np.diff(scores)[:, None] / 2
        at = scores[:-1, None] + half * (nodes + 1)
        inside = np.sum(self.at_scores(at) * np.exp(-(at**2) / 2) * half * shares) / math.sqrt(2 * math.pi)
        ends = self.values[0] * self.percents[0] + self.values[-1] * (100 - self.percents[-1])
        return float(np.clip(inside + ends / 100, *self.support()))

    def support(self) -> tuple[float, float]:
        return self.values[0], self.values[-1]

    def cdf(self, values: ArrayLike) -> Floats:
        from scipy.special import ndtr

        given, (low, high) = _floats(values), self.support()
        inside = np.clip(given, low, high)
        levels = ndtr(np.interp(np.log(inside) if low > 0 else inside, *self._line[::-1]))
        return _floats(np.where(given < low, 0, np.where(given >= high, 1, levels)))

    def quantile(self, levels: ArrayLike) -> Floats:
        from scipy.special import ndtri

        return self.at_scores(ndtri(_floats(levels)))

    def parameters(self) -> dict[str, float]:
        names = (f"p{np.format_float_positional(each, trim='-')}" for each in self.percents)
        return dict(zip(names, map(float, self.values), strict=True))


FAMILIES: dict[str, type[Distribution]] = {
    kind.family: kind
    for kind in (Constant, Uniform, Beta, Triangular, Pert, Normal, Lognormal, LogitNormal, Gamma, Weibull)
}


def multiplied(distribution: Distribution, factor: float) -> Distribution:
    """The distribution of the values times a factor above 0, in the same family."""
    if isinstance(distribution, Percentiles):
        return replace(distribution, values=tuple(each * factor for each in distribution.values))
    sizes = (
        "value",
        "minimum",
        "mode",
        "maximum",
        "scale",
        *("mu", "sigma") * isinstance(distribution, Normal),
    )
    changes = {name: getattr(distribution, name) * factor for name in sizes if hasattr(distribution, name)}
    if isinstance(distribution, Lognormal):
        changes["mu"] = distribution.mu + math.log(factor)
    return replace(distribution, **changes)


def _require_finite(parameters: Mapping[str, float]) -> None:
    # Far below the largest float, so that a range or a square stays finite too.
    _require(
        all(abs(value) < 1e150 for value in parameters.values()), "Every parameter must be a finite number."
    )


def _percentiles(parameters: Mapping[str, float]) -> Percentiles:
    if not all(re.fullmatch(r"p[0-9]{1,3}(\.[0-9]+)?", name) for name in parameters):
        raise ElicitError(
            'Name each percentile by p and its number, as in "percentiles(p5=1, p50=4, p95=30)".',
            code=Code.SYNTAX,
        )
    _require_finite(parameters)
    pairs = sorted((float(name[1:]), value) for name, value in parameters.items())
    return Percentiles(tuple(each for each, _ in pairs), tuple(each for _, each in pairs))


def make_distribution(family: str, parameters: Mapping[str, float]) -> Distribution:
    if family == Percentiles.family:
        return _percentiles(parameters)
    if family not in FAMILIES:
        raise ElicitError(
            f"{quote(family)} is not a known distribution. {suggest(family, FAMILIES)}",
            code=Code.UNKNOWN_NAME,
        )
    known = fields(FAMILIES[family])
    needed = [field.name for field in known if field.default is MISSING]
    optional = [field.name for field in known if field.default is not MISSING]
    if not set(needed) <= set(parameters) <= {*needed, *optional}:
        rest = f", and may have {' and '.join(optional)}" if optional else ""
        raise ElicitError(f"A {family} distribution needs {' and '.join(needed)}{rest}.", code=Code.MISSING)
    _require_finite(parameters)
    return FAMILIES[family](**parameters)


def parse_distribution(text: str) -> Distribution:
    """Read what `str()` of a distribution gives."""
    unreadable = ElicitError(
        f'{quote(text)} cannot be read as a distribution. Write it like "beta(alpha=2, beta=8)".',
        code=Code.SYNTAX,
    )
    call = re.fullmatch(r"(\w+) *\((.*)\)", text.strip())
    if call is None:
        raise unreadable
    try:
        pairs = [item.split("=") for item in call[2].split(",")]
        parameters = {name.strip(): float(value) for name, value in pairs}
    except ValueError:
        raise unreadable from None
    if len(parameters) < len(pairs):
        raise unreadable
    return make_distribution(call[1].lower(), parameters)
