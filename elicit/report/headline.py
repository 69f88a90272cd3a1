"""The sentences that every channel leads with: a safety level and its overall interval."""

from elicit.analysis.levels.doubts.result import SERIOUS, factor_between
from elicit.analysis.levels.quantification import Level, Quantification
from elicit.report.formatting import figure, level_name
from elicit.report.record_words import updating_finding


def level_named(made: Quantification, name: str | None = None) -> Level | None:
    """By default the main one."""
    return next((each for each in made.levels if each.name == (name or made.level)), None)


def with_unit(level: Level) -> str:
    return f"{figure(level.value)} {'' if level.unit == 'probability' else level.unit}".strip()


def differs(level: Level, other: float | None) -> bool:
    """Whether another figure for the level is far enough from it to matter."""
    return factor_between(level.value, other) >= SERIOUS


def headline(made: Quantification, name: str | None = None) -> str:
    """It is empty if there is no such level. Where there is no overall interval, no other takes its place."""
    if (level := level_named(made, name)) is None:
        return ""
    subject = level_name(level.name, level.label)
    if level.value is None:
        return f"{subject} is undefined with these values."
    text, interval = f"{subject} is {with_unit(level)}", made.overall(level.name)
    if interval is None:
        text += ". It has no overall interval."
    elif not interval.has_width:
        text += ". It has no interval, which does not make it certain."
    else:
        ends = f"{figure(interval.p05)} and {figure(interval.p95)}"
        text += f", {'but' if interval.excludes_value else 'and'} very likely between {ends} (90 % interval)."
    if differs(level, level.at_medians):
        text += f" At the inputs' medians, which leave out the tails, it would be {figure(level.at_medians)}."
    return text


def updated_headline(made: Quantification, name: str | None = None) -> str:
    """What stands beside the headline if records have a weight."""
    level = level_named(made, name)
    return updating_finding(made.records, level.name if level else None)
