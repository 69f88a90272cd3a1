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
from elicit.report.tables import levels, own_results, rounds
from elicit.workflow.results.report_data import ReportData

_MOST_ROWS, _MOST_COLUMNS = 6, 6
_MEANINGS = {
    "panel": "“Panel” shows how much depends on which experts were asked",
    "spread": "“Spread” shows how far the experts differ",
    "overall": "“Overall” lets every uncertain input vary",
    "confidence": "“Confidence” shows how sure the sources are",
}


def main_first(made: Quantification) -> list[Level]:
    return sorted(made.levels, key=lambda each: each.name != made.level)


def _row(level: Level, ranges: Sequence[Range]) -> RangeRow:
    value = "undefined" if level.value is None else facts.with_unit(level)
    resting = f" Rests on {counted(len(level.placeholders), 'placeholder')}." * bool(level.placeholders)
    named = f"{level.name}: " * (level.label != level.name)
    return RangeRow(level.label, f"{named}{value}.{resting}", level.value, ranges)


def overview(made: Quantification, shown: Sequence[Level]) -> Figure:
    """The levels with their intervals. After several rounds, the panel's spans the first and the last."""
    methods = [each for each in reversed(made.uncertainty) if any(one.name in each.levels for one in shown)]

    def ranges(name: str) -> list[Range]:
        found = []
        for each in methods:
            if each.method == "panel" and (ends := made.across_rounds.get(name)):
                held = " (consensus held fixed)" * any(one.agreed for one in made.by_round)
                found.append(Range(f"Panel: {span(*ends)}{held}", *ends))
            elif interval := each.levels.get(name):
                text = f"{formatting.plain(each.method)}: {levels.interval_text(each, name)}"
                found.append(Range(text, interval.p05, interval.p95))
        return found

    across = ", over the first and the last round" * any(each.name in made.across_rounds for each in shown)
    meanings = [_MEANINGS[each.method] + across * (each.method == "panel") + "." for each in methods]
    return Figure(
        sentences(
            f"The safety levels (black stroke){' with their 90 % intervals' * bool(methods)}, each on its own scale.",
            "The dotted line is 0.",
            *meanings or ["No interval was worked out."],
            some_of(shown, made.levels, "levels"),
        ),
        range_chart([_row(each, ranges(each.name)) for each in shown]),
    )


def build(data: ReportData) -> Section | None:
    made = data.quantification
    if not made.levels:
        return None
    main = facts.main_level(made)
    return section(
        "Safety levels",
        finding(facts.headline(made), against_the_model(main)),
        _distribution(made, main) or overview(made, main_first(made)[:_MOST_ROWS]),
        captioned(
            "The safety levels. “Model's own values” is the level before any answer of this study is put in.",
            levels.level_table(made),
        ),
        subsection(
            "How sure the levels are",
            captioned("The 90 % intervals of the levels.", levels.interval_table(made)),
            captioned("What each method measures.", levels.uncertainty_table(made)),
        )
        if made.uncertainty
        else None,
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
    if main is None or main.value is None:
        return None
    found = [one for each in made.uncertainty if (one := each.levels.get(main.name)) and one.has_width]
    if not found:
        return None
    # A few extreme trials would else squeeze all the others into a corner.
    highest = 2 * max(main.value, *(each.p95 for each in found)) - min(each.p05 for each in found)
    cut = f"Trials above {figure(highest)} are not drawn." * any(each.edges[-1] > highest for each in found)
    caption = sentences(f"The distribution of {main.name} under each method.", cut)
    return Figure(caption, charts.histogram(made, main.name, highest))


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
    spanning = (
        f"The panel interval that spans the first and the last round is {span(*across)}." if across else ""
    )
    return subsection(
        "Round by round",
        finding(course, spanning),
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
