"""What the F-N curve says of the model's criterion lines, in words."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from elicit.errors import some
from elicit.report.formatting import figure
from elicit.risk.analyses.fn_curves import CurvePoint, region_of

if TYPE_CHECKING:
    from elicit.risk import Profile

BAND = "The shaded band is the overall 90 % interval."
_UPPER, _LOWER = "the model's line for intolerable risk", "the model's line for negligible risk"


def _where(counts: Iterable[float]) -> str:
    return f"N = {some([figure(each) for each in counts], 4)}"


def _worst(curve: Sequence[CurvePoint]) -> str | None:
    """At the values in use, and with every number of deaths as it stands."""
    regions = {region_of(each.frequency, each.intolerable, each.negligible) for each in curve}
    return next((each for each in ("intolerable", "alarp", None, "negligible") if each in regions), None)


def _above(curve: Sequence[CurvePoint]) -> list[CurvePoint]:
    return [each for each in curve if each.intolerable is not None and each.frequency > each.intolerable]


def societal_verdict(profile: "Profile") -> str:
    """Empty if the model has no criterion line."""
    curve, band, means = profile.fn_curve, profile.fn_band, profile.fn_by_means
    if not curve or (curve[0].intolerable is None and curve[0].negligible is None):
        return ""
    if means and (_worst(means) != _worst(curve) or curve[-1].fatalities < 1):
        return _of_fractions(means)
    certain = [
        each.fatalities for each in band if each.intolerable is not None and each.low > each.intolerable
    ]
    if above := certain if band else [each.fatalities for each in _above(curve)]:
        return f"The F-N curve lies above {_UPPER} at {_where(above)}."
    if crossed := [each.fatalities for each in band if each.crosses(each.intolerable)] or [
        each.fatalities for each in _above(curve)
    ]:
        text = f"The F-N verdict is open: {_UPPER} runs through the curve's 90 % band at {_where(crossed)}."
        above = [each.fatalities for each in _above(curve)]
        return f"{text} The curve itself lies above it at {_where(above)}." if above else text
    below = f"The F-N curve nowhere exceeds {_UPPER}." * (curve[0].intolerable is not None)
    reaching = [each for each in band if each.negligible is not None and each.high > each.negligible]
    if reaching and all(each.crosses(each.negligible) for each in reaching):
        where = _where(each.fatalities for each in reaching)
        return f"{below} Whether the risk is negligible is open: that line runs through the band at {where}.".strip()
    if _worst(curve) == "negligible" and not reaching:
        return f"The whole F-N curve lies below {_LOWER}."
    if not below:
        return f"The F-N curve reaches {_LOWER}. The model has no upper line."
    alarp = " It is not negligible everywhere, so the risk must be as low as reasonably practicable (ALARP)."
    return below + alarp * (curve[0].negligible is not None)


def _of_fractions(means: Sequence[CurvePoint]) -> str:
    cause = "The F-N curve gives no verdict as it is drawn, because a fractional number of deaths can only be a mean."
    if above := _above(means):
        first = above[0]
        found = f"F({figure(first.fatalities)}) is {figure(first.frequency)}, which is above {_UPPER}"
    else:
        found = f"F(1) is {figure(means[0].frequency)}"
    remedy = 'Give the model whole numbers of deaths, or set its "distribution" to "poisson".'
    return f"{cause} If each is the mean of a Poisson distribution, {found}. {remedy}"
