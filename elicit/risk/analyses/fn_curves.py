"""The F-N curve, its band under the overall draws, and what they say of the criterion lines."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from elicit.distributions import Floats
from elicit.risk.engine.compiled import Model, compiler_of, origin_of
from elicit.risk.engine.computing import compute
from elicit.risk.engine.program import STRICT, Lenient

if TYPE_CHECKING:
    from elicit.risk.analyses.inputs import Inputs

MAX_CURVE_POINTS = 300
OPEN = "open"
BAND_TRIALS = 5000
_BAND_POINTS = 100


@dataclass(frozen=True)
class CurvePoint:
    """One point of the F-N curve.

    Attributes
    ----------
    fatalities, frequency
        N, and the frequency of N or more deaths.
    intolerable, negligible
        The height of the two lines at N, or None for a line that is not set.
    region
        It is intolerable, alarp or negligible. It is open if a line runs through the band at N. It is None if the
        lines do not decide it, or if it depends on taking a fractional number of deaths as exact.
    """

    fatalities: float
    frequency: float
    intolerable: float | None
    negligible: float | None
    region: str | None


@dataclass(frozen=True)
class BandPoint:
    """The 90 % interval of the F-N curve at one N, when every uncertain input varies.

    Attributes
    ----------
    fatalities
        N.
    low, high
        The 5th and the 95th percentile of the frequency of N or more deaths.
    intolerable, negligible
        The height of the two lines at N, or None for a line that is not set.
    """

    fatalities: float
    low: float
    high: float
    intolerable: float | None
    negligible: float | None

    def crosses(self, line: float | None) -> bool:
        """Whether a line of this height runs through the band."""
        return line is not None and self.low <= line < self.high


def region_of(value: float, intolerable: float | None, negligible: float | None) -> str | None:
    if intolerable is not None and value > intolerable:
        return "intolerable"
    if negligible is not None and value < negligible:
        return "negligible"
    return None if intolerable is None else "alarp"


def _lines(model: Model, count: float) -> tuple[float | None, float | None]:
    criteria = origin_of(model).file.societal_risk
    anchors = (criteria.intolerable, criteria.negligible) if criteria else (None, None)
    upper, lower = (each * count**criteria.slope if criteria and each else None for each in anchors)
    return upper, lower


def has_lines(model: Model) -> bool:
    return _lines(model, 1) != (None, None)


def _point(model: Model, count: float, frequency: float) -> CurvePoint:
    lines = _lines(model, count)
    return CurvePoint(count, frequency, *lines, region_of(frequency, *lines))


def _whole_numbers(mean: float) -> Floats:
    """The numbers of deaths that a Poisson distribution with this mean can reach."""
    most = math.ceil(mean + 6 * math.sqrt(mean) + 3)
    if most > MAX_CURVE_POINTS:
        return np.unique(np.geomspace(1, float(most), MAX_CURVE_POINTS).round())
    return np.arange(1.0, most + 1)


def _reaching(counts: Any, tolls: Any, are_means: Any) -> Floats:
    """The probability of so many deaths or more, if a toll is exact, or else the mean of a Poisson distribution."""
    exactly = np.asarray(tolls * (1 + 1e-11) >= counts, dtype=np.float64)
    if not np.any(are_means):
        return exactly
    from scipy.special import gammainc

    return np.where(
        are_means, gammainc(np.ceil(counts), tolls), exactly
    )  # P(Poisson >= n) is the gamma's cdf


def fn_curves(
    model: Model, given: Mapping[str, float], frequencies: Sequence[float]
) -> tuple[tuple[CurvePoint, ...], tuple[CurvePoint, ...]]:
    """The curve as the model states it; and, where lines judge it, the curve with fractional tolls taken as means."""
    criteria = origin_of(model).file.societal_risk
    if criteria is None:
        return (), ()
    found = compute(model, [("fatalities", index) for index in range(len(frequencies))], given)
    # Rounding joins tolls that differ only by the order of a multiplication.
    by_toll: dict[float, float] = defaultdict(float)
    for toll, frequency in zip(found, frequencies, strict=True):
        if toll > 0 and frequency > 0:
            by_toll[float(f"{toll:.12g}")] += frequency
    if not by_toll:
        return (), ()
    tolls = np.array(sorted(by_toll))
    weights = np.array([by_toll[toll] for toll in tolls])

    def curve(counts: Floats, at_least: Floats) -> tuple[CurvePoint, ...]:
        return tuple(_point(model, *each) for each in zip(counts.tolist(), at_least.tolist(), strict=True))

    def by_means(counts: Floats, are_means: Any) -> tuple[CurvePoint, ...]:
        return curve(counts, _reaching(counts[:, None], tolls, are_means) @ weights)

    if criteria.distribution != "fixed":
        return by_means(_whole_numbers(tolls[-1]), True), ()
    stated, fractional = curve(tolls, np.cumsum(weights[::-1])[::-1]), tolls % 1 != 0
    if not (fractional.any() and has_lines(model)):
        return stated, ()
    judged = tuple(
        each if each.fatalities >= 1 and each.region == other.region else replace(each, region=None)
        for each, other in zip(stated, by_means(np.ceil(tolls), fractional), strict=True)
    )
    return judged, by_means(np.union1d(_whole_numbers(tolls[fractional][-1]), tolls[~fractional]), fractional)


def fn_band(
    model: Model, inputs: "Inputs", curve: Sequence[CurvePoint], trials: int, seed: int
) -> tuple[BandPoint, ...]:
    """From the draws of the overall interval. It is empty if nothing varies."""
    from elicit.risk.analyses.sampling import uncertain_inputs
    from elicit.risk.analyses.simulation import trial_inputs

    criteria, compiler = origin_of(model).file.societal_risk, compiler_of(model)
    if not (curve and criteria and (groups := uncertain_inputs(model, inputs, "overall"))):
        return ()
    keys = tuple((what, index) for what in ("frequency", "fatalities") for index in range(len(compiler.ends)))
    chunks = [
        [
            np.broadcast_to(each, size)
            for each in compiler.program(keys).run({**inputs.given, **drawn, STRICT: Lenient()})
        ]
        for size, drawn in trial_inputs(model, inputs, groups, trials, seed, "overall")
    ]
    frequencies, tolls = np.split(np.hstack([np.array(each) for each in chunks]), 2)
    if np.isnan(frequencies).any() or np.isnan(tolls).any():
        return ()
    by_toll: dict[bytes, Floats] = {}
    for frequency, toll in zip(frequencies, tolls, strict=True):
        if toll.any():
            key = (toll if np.ptp(toll) else toll[:1]).tobytes()
            by_toll[key] = by_toll.get(key, 0) + frequency
    varying = [toll for key in by_toll if (toll := np.frombuffer(key)).size > 1]
    counts = np.array([each.fatalities for each in curve])
    if varying:  # an uncertain toll can reach a line beyond the curve's own points
        counts = np.union1d(counts, [max(math.floor(np.quantile(each, 0.94)), 1) for each in varying])
    if len(counts) > _BAND_POINTS:
        counts = counts[np.unique(np.geomspace(1, len(counts), _BAND_POINTS).round().astype(int)) - 1]
    are_means = criteria.distribution != "fixed"
    with np.errstate(over="ignore", invalid="ignore"):
        found = sum(
            frequency * _reaching(counts[:, None], np.frombuffer(key), are_means)
            for key, frequency in by_toll.items()
        )
        lows, highs = np.quantile(np.minimum(found, 1e300), [0.05, 0.95], axis=1).tolist()
    band = [
        BandPoint(*each, *_lines(model, each[0])) for each in zip(counts.tolist(), lows, highs, strict=True)
    ]
    return tuple(band) if any(each.high > each.low * (1 + 1e-9) for each in band) else ()


def with_open_regions(curve: Sequence[CurvePoint], band: Sequence[BandPoint]) -> tuple[CurvePoint, ...]:
    crossed = {
        each.fatalities for each in band if each.crosses(each.intolerable) or each.crosses(each.negligible)
    }
    return tuple(
        replace(each, region=OPEN) if each.region and each.fatalities in crossed else each for each in curve
    )
