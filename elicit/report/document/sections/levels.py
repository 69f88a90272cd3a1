"""The safety levels and how sure they are: by each method, round by round, and expert by expert."""

from collections.abc import Sequence
from dataclasses import replace

from elicit.analysis.levels.quantification import Level, Quantification
from elicit.errors import counted
from elicit.report import charts, formatting
from elicit.report.charts.ranges import Range, RangeRow, range_chart
from elicit.report.document import facts
from elicit.report.document.content import (
    Figure,
    Section,
    captioned,
    finding,
    paragraph,
    section,
    sentences,
    some_of,
    subsection,
)
from elicit.report.formatting import figure, span
from elicit.report.headline import headline, level_named, with_unit
from elicit.report.tables import intervals, levels, own_results, rounds
from elicit.workflow.results.report_data import ReportData

_MOST_ROWS, _MOST_COLUMNS = 6, 6


def main_first(made: Quantification) -> list[Level]:
    return sorted(made.levels, key=lambda each: each.name != made.level)


def _row(level: Level, ranges: Sequence[Range]) -> RangeRow:
    value = "undefined" if level.value is None else with_unit(level)
    resting = f" Rests on {counted(len(level.placeholders), 'placeholder')}." * bool(level.placeholders)
    named = f"{level.name}: " * (level.label != level.name)
    return RangeRow(level.label, f"{named}{value}.{resting}", level.value, ranges)


def overview(made: Quantification, shown: Sequence[Level]) -> Figure:
    """The levels with their overall intervals or, under an earlier version of the methods, with the others."""
    methods = [each for each in intervals.leading(made) if any(one.name in each.levels for one in shown)]

    def ranges(name: str) -> list[Range]:
        return [
            Range(f"{formatting.method(each.method)}: {levels.interval_text(each, name)}", one.p05, one.p95)
            for each in methods
            if (one := each.levels.get(name))
        ]

    meaning = (
        "Each interval leaves out a part of the uncertainty." if methods else "No interval was worked out."
    )
    if any(each.method == "overall" for each in methods):
        meaning = "In the overall interval, every uncertain input varies."
    return Figure(
        sentences(
            f"The safety levels (black stroke){' with their 90 % intervals' * bool(methods)}, each on its own scale.",
            "A dotted line is 0.",
            meaning,
            some_of(shown, made.levels, "levels"),
        ),
        range_chart([_row(each, ranges(each.name)) for each in shown]),
    )


def build(data: ReportData) -> Section | None:
    made = data.quantification
    if not made.levels:
        return None
    main = level_named(made)
    return section(
        "Safety levels",
        finding(headline(made), against_the_model(main)),
        _distribution(made, main) or overview(made, main_first(made)[:_MOST_ROWS]),
        captioned(
            "The safety levels. “Model's own values” is the level before any answer of this study is put in.",
            levels.level_table(made),
        ),
        captioned(
            "Other figures for the same levels, where they differ.", intervals.other_figure_table(made.levels)
        ),
        subsection(
            "What the intervals measure",
            captioned("What each method measures.", intervals.uncertainty_table(made)),
            captioned("The 90 % intervals that answer narrower questions.", intervals.interval_table(made)),
        ),
        _by_round(made),
        _own_results(made),
        subsection(
            "Under each pooling method",
            finding(facts.pooling_range(made)),
            *(
                captioned(
                    "The levels under each pooling method.",
                    levels.pooling_table(replace(made, levels=made.levels[start : start + _MOST_COLUMNS])),
                )
                for start in range(0, len(made.levels), _MOST_COLUMNS)
            ),
        ),
        key="levels",
    )


def _distribution(made: Quantification, main: Level | None) -> Figure | None:
    if main is None or (chart := charts.histogram(made, main.name)) is None:
        return None
    return Figure(f"The distribution of {main.name} in the trials.", chart)


def against_the_model(main: Level | None) -> str:
    if main is None or main.model is None or main.value is None:
        return ""
    if figure(main.model) == figure(main.value):
        return f"With the model's own values, {main.name} is the same."
    return f"With the model's own values, {main.name} is {figure(main.model)}."


def _by_round(made: Quantification) -> Section | None:
    found = [each for each in made.by_round if each.name == made.level]
    across, course = made.across_rounds.get(made.level or ""), ""
    if len(found) > 1:
        first, last = found[0], found[-1]
        course = (
            f"{made.level} was {figure(first.value)} in round {first.round}, and {figure(last.value)} in "
            f"round {last.round}. Feedback brings the answers closer together, but this does not add "
            "evidence."
        )
    return subsection(
        "Round by round",
        finding(course),
        Figure(f"{made.level} in each round.", charts.round_level_chart(found, across)) if found else None,
        captioned("The levels round by round.", rounds.round_level_table(made.by_round)),
    )


def _own_results(made: Quantification) -> Section | None:
    title = "The experts' own results"
    if not made.own_results:
        few = (
            "To protect the experts, the spread of their own results is given only if at least five of "
            "them have a result."
        )
        return subsection(title, paragraph(few)) if made.uncertainty else None
    known = [each for each in main_first(made) if each.name in made.own_results]
    shown, own = known[:_MOST_ROWS], made.own_results[known[0].name]
    halves = {
        name: Range(f"Middle half: {span(each.q1, each.q3)}", each.q1, each.q3)
        for name, each in made.own_results.items()
    }
    return subsection(
        title,
        finding(
            f"Taken one expert at a time, the middle half of the {own.experts} experts put {known[0].name} at",
            f"{span(own.q1, own.q3)}. Their median is {figure(own.median)}.",
        ),
        Figure(
            sentences(
                "The middle half of the experts' own results, and the panel's value (black stroke).",
                some_of(shown, known, "levels"),
            ),
            range_chart([_row(each, [halves[each.name]]) for each in shown]),
        ),
        captioned("The spread of the experts' own results.", own_results.own_spread_table(made)),
    )
