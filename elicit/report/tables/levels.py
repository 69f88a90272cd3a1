"""Safety levels, and quantifications side by side."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from elicit.report import formatting
from elicit.report.formatting import figure
from elicit.report.table import FilledColumn, Table, build_table, numbers, words

if TYPE_CHECKING:  # `elicit risk` shows safety levels too, and must start quickly
    from elicit.analysis.levels.comparison import Difference
    from elicit.analysis.levels.quantification import Level, Quantification
    from elicit.analysis.levels.uncertainty import Uncertainty
    from elicit.risk import Model


class _ModelLevel(NamedTuple):
    """A level with no study behind it, and so with no other value to set beside it."""

    name: str
    label: str
    unit: str
    value: float
    published: float | None
    placeholders: Sequence[str] = ()
    model: None = None


def level_table(quantification: "Quantification") -> Table:
    """A study's safety levels with their overall intervals, beside those from the model's own values."""
    title = "Safety levels from the simulated panel" if quantification.simulated else "Safety levels"
    levels = quantification.levels
    overall = next((each for each in quantification.uncertainty if each.method == "overall"), None)
    intervals = (
        numbers("90 % interval", (interval_text(overall, each.name) for each in levels)) if overall else None
    )
    return _level_table(title, "This study", levels, formatting.DIGITS, intervals)


def metric_table(
    model: "Model",
    values: Mapping[str, float],
    digits: int,
) -> Table:
    """The safety levels of a model that is evaluated by itself."""
    levels = [
        _ModelLevel(name, each.label, each.unit, values[name], each.reference)
        for name, each in model.metrics.items()
    ]
    return _level_table("Safety levels", "Value", levels, digits)


def _level_table(
    title: str,
    heading: str,
    levels: "Sequence[Level | _ModelLevel]",
    digits: int,
    intervals: FilledColumn | None = None,
) -> Table:
    from elicit.risk.analyses.placeholders import describe  # it loads numpy, which `--help` must not

    return build_table(
        title,
        words("Safety level", (formatting.level_name(each.name, each.label) for each in levels)),
        numbers(heading, (figure(each.value, digits) for each in levels)),
        intervals,
        words("Unit", (each.unit for each in levels), drop_when_empty=True),
        words(
            "Rests on",
            (describe(each.placeholders) if each.placeholders else None for each in levels),
            drop_when_empty=True,
        ),
        numbers("Model's own values", (figure(each.model, digits) for each in levels), drop_when_empty=True),
        numbers(
            "Change", (formatting.change(each.model, each.value) for each in levels), drop_when_empty=True
        ),
        numbers("Published", (figure(each.published, digits) for each in levels), drop_when_empty=True),
    )


def interval_text(uncertainty: "Uncertainty", level: str) -> str | None:
    found = uncertainty.levels.get(level)
    if found is None:
        return None
    if found.holds_agreed:
        return f"{formatting.span(found.p05, found.p95)} (consensus held fixed)"
    mark = (
        "" if not found.caution else " (excludes the value)" if found.excludes_value else " (nothing varies)"
    )
    return f"{formatting.span(found.p05, found.p95)}{mark}"


def pooling_table(quantification: "Quantification") -> Table:
    """The levels under each pooling method."""
    found, used = quantification.by_pooling, quantification.pooling
    return build_table(
        "By pooling method",
        words(
            "Pooling method",
            (f"{formatting.pooling(each)}{' (used)' if each == used else ''}" for each in found),
        ),
        *(
            numbers(level.name, (figure(each.get(level.name)) for each in found.values()))
            for level in quantification.levels
        ),
    )


def what_if_table(levels: "Sequence[Level]", then: Mapping[str, float]) -> Table:
    return build_table(
        "What if",
        words("Safety level", (formatting.level_name(each.name, each.label) for each in levels)),
        numbers("Now", (figure(each.value) for each in levels)),
        numbers("Then", (figure(then[each.name]) for each in levels)),
        numbers("Change", (formatting.change(each.value, then[each.name]) for each in levels)),
    )


def frozen_table(found: "Sequence[Quantification]") -> Table:
    return build_table(
        "Quantifications",
        words("Name", (each.name for each in found)),
        words("Made (UTC)", (formatting.minute(each.time) for each in found)),
        numbers("Round", (each.round for each in found)),
        words("Pooling", (formatting.pooling(each.pooling) for each in found)),
        numbers("Safety level", map(_main_level, found)),
        words("Note", (", ".join(_marks(each)) for each in found), drop_when_empty=True),
    )


def _main_level(quantification: "Quantification") -> str | None:
    main = (each for each in quantification.levels if each.name == quantification.level)
    return next((f"{each.name} {figure(each.value)}" for each in main), None)


def _marks(quantification: "Quantification") -> Iterable[str]:
    facts = {
        "provisional": quantification.provisional,
        "simulated": quantification.simulated,
        "an expert has since withdrawn": quantification.after_withdrawal,
        "rests on placeholders": any(each.placeholders for each in quantification.levels),
        f"version {quantification.methods_version} of the methods": quantification.methods_version < 3,
    }
    return (mark for mark, holds in facts.items() if holds)


def difference_table(title: str, differences: "Sequence[Difference]", first: str, second: str) -> Table:
    """Levels or nodes of two quantifications, which are named `first` and `second`."""
    return build_table(
        title,
        words("What", (formatting.node_name(each.name, each.label) for each in differences)),
        numbers(first, (figure(each.first) for each in differences)),
        numbers(second, (figure(each.second) for each in differences)),
        numbers("Change", (formatting.change(each.first, each.second) for each in differences)),
    )
