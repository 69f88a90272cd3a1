"""Figures and names as people read them, alike in the terminal, the app and the report."""

import math
from datetime import datetime
from typing import TYPE_CHECKING

from elicit.figures import DIGITS as DIGITS
from elicit.figures import NONE as NONE
from elicit.figures import figure as figure

if TYPE_CHECKING:  # `elicit risk` prints with this module, and must start quickly
    from elicit.distributions import Distribution
    from elicit.study.question import Question

_METHODS = {
    "confidence": "By class (confidence)",
    "spread": "By distribution (spread)",
    "panel": "By who was asked (panel)",
}


def plain(name: str) -> str:
    """An id as words."""
    text = name.replace("_", " ").replace("/", ", ")
    return text[:1].upper() + text[1:]


def printable(text: object) -> str:
    """Without the control codes that a terminal would act on."""
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in str(text))


def in_full(number: float) -> str:
    """For a count or a sum of money, where no digit before the point may be rounded away."""
    return figure(number, max(4, len(f"{abs(number):.0f}")) if abs(number) < 1e12 else 4)


def percent(share: float | None) -> str:
    return NONE if share is None or math.isnan(share) else f"{share * 100:.1f} %"


def signed_percent(change: float | None, places: int = 1) -> str:
    """A change of under 1 % always gets two places."""
    if change is None or not math.isfinite(change):
        return NONE
    return f"{change * 100:+.{places if abs(change) >= 0.01 else 2}f} %" if abs(change) >= 5e-5 else "0 %"


def change(before: float | None, after: float | None) -> str:
    return signed_percent(after / before - 1) if before and after is not None else NONE


def times(value: float | None, other: float | None) -> str:
    """A value as a multiple of another, such as "x 2.5"."""
    return f"x {figure(value / other, 2)}" if value is not None and other and value * other >= 0 else ""


def span(low: float | None, high: float | None) -> str:
    return NONE if low is None or high is None else f"{figure(low)} to {figure(high)}"


def out_of_100(probability: float | None) -> str:
    return figure(None if probability is None else probability * 100)


def as_asked(question: "Question", value: float | None) -> str:
    return figure(None if value is None else question.shown(value))


def alpha(value: float | None) -> str:
    return "undefined" if value is None else f"{value:.3f}"


def alpha_interval(low: float | None, high: float | None) -> str:
    return NONE if low is None or high is None else f"{low:.2f} to {high:.2f}"


def correlation(value: float) -> str:
    return NONE if math.isnan(value) else f"{value:+.2f}"


def yes_or_no(holds: bool | None) -> str:
    return NONE if holds is None else "yes" if holds else "no"


def day(time: datetime) -> str:
    return f"{time:%Y-%m-%d}"


def minute(time: datetime | None) -> str:
    return NONE if time is None else f"{time:%Y-%m-%d %H:%M}"


def pooling(name: str) -> str:
    from elicit.stats.pooling_methods import METHODS  # `elicit risk` must not load the statistics

    return METHODS[name].label if name in METHODS else plain(name)


def method(name: str) -> str:
    """A method of uncertainty, under a label that says what varies."""
    return _METHODS.get(name) or plain(name)


def family(distribution: "Distribution | None") -> str:
    if distribution is None:
        return NONE
    if distribution.family == "percentiles":
        return "the pool"
    return distribution.family.replace("_", "-").replace("pert", "PERT").replace("weibull", "Weibull")


def formula(distribution: "Distribution | None") -> str:
    if distribution is None:
        return NONE
    if distribution.family == "percentiles":  # it has too many to read
        low, middle, high = map(figure, distribution.quantile([0.05, 0.5, 0.95]).tolist())
        return f"{family(distribution)} (median {middle}, and 90 % from {low} to {high})"
    return (
        f"{family(distribution)} "
        f"({', '.join(f'{name} {figure(value)}' for name, value in distribution.parameters().items())})"
    )


def node_name(node: str, label: object) -> str:
    context = node.partition("@")[2]
    return f"{label or plain(node.partition('@')[0])}{context and f' ({plain(context).lower()})'}"


def question_name(question: "Question") -> str:
    return f"{plain(question.tier)}: {question.label}"


def level_name(name: str, label: str) -> str:
    return f"{label} ({name})" if label and label != name else name
