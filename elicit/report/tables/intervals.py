"""How sure the safety levels are: the overall interval first, and the narrower ones behind it."""

from collections.abc import Iterable, Sequence

from elicit.analysis.levels.intervals import Interval
from elicit.analysis.levels.quantification import Level, Quantification
from elicit.analysis.levels.uncertainty import EXPLANATIONS, Uncertainty
from elicit.report import formatting
from elicit.report.formatting import figure
from elicit.report.headline import differs
from elicit.report.table import Table, build_table, numbers, words
from elicit.report.tables.levels import interval_text

_PARTIAL = "Each leaves out a part of the uncertainty, so none is the uncertainty of the result."


def narrower(quantification: Quantification) -> list[Uncertainty]:
    return [each for each in quantification.uncertainty if each.method != "overall"]


def leading(quantification: Quantification) -> list[Uncertainty]:
    """The overall interval. A quantification of an earlier version of the methods has only the others."""
    return [each for each in quantification.uncertainty if each.method == "overall"] or narrower(
        quantification
    )


def _cautions(intervals: Iterable[Interval]) -> list[str]:
    return list(dict.fromkeys(each.caution for each in intervals if each.caution))


def other_figure_table(levels: Sequence[Level]) -> Table:
    """It has a row only for a level from which one of these figures differs enough to matter."""
    shown = [
        each
        for each in levels
        if any(differs(each, other) for other in (each.at_medians, each.overall_mean, each.experts_mean))
    ]
    return build_table(
        "Other figures for the same levels",
        words("Level", (each.name for each in shown)),
        numbers("Value", (figure(each.value) for each in shown)),
        numbers("At the medians", (figure(each.at_medians) for each in shown), drop_when_empty=True),
        numbers(
            "Mean of the overall draws", (figure(each.overall_mean) for each in shown), drop_when_empty=True
        ),
        numbers(
            "Mean of the experts' own results",
            (figure(each.experts_mean, 2) for each in shown),
            drop_when_empty=True,
        ),
        note="“At the medians” is the level if each question takes the median of its pool. That leaves out the "
        "tails, so it is not an expected value.",
    )


def interval_table(quantification: Quantification) -> Table:
    """The three intervals that answer narrower questions, and the one that spans the rounds."""
    methods, spans = narrower(quantification), quantification.across_rounds
    levels = quantification.levels if methods else []
    return build_table(
        "90 % intervals for narrower questions",
        words("Level", (each.name for each in levels)),
        numbers("Value", (figure(each.value) for each in levels)),
        *(
            numbers(formatting.method(method.method), (interval_text(method, each.name) for each in levels))
            for method in methods
        ),
        numbers(
            "Panel, first and last round",
            (formatting.span(*spans.get(each.name, (None, None))) for each in levels),
            drop_when_empty=True,
        ),
        note=" ".join([_PARTIAL, *_cautions(each for method in methods for each in method.levels.values())]),
    )


def uncertainty_table(quantification: Quantification, level: str | None = None) -> Table:
    """What each method measures and, if a level is named, the interval that it gives for that level."""
    methods = sorted(quantification.uncertainty, key=lambda each: each.method != "overall")
    cautions = _cautions(each.levels[level] for each in methods if level in each.levels) if level else []
    return build_table(
        "Methods for the uncertainty",
        words("Method", (formatting.method(each.method) for each in methods)),
        numbers("90 % interval", (interval_text(each, level) for each in methods)) if level else None,
        numbers("Trials", (formatting.in_full(each.trials) for each in methods)),
        # An earlier release stored explanations that claimed too much.
        words("What it measures", (f"{EXPLANATIONS[each.method]} {each.note}".strip() for each in methods)),
        note=" ".join(cautions),
    )
