"""Flags, follow-ups and exclusions, as counts that name nobody."""

from elicit.errors import counted
from elicit.report.charts.ranges import bar_chart
from elicit.report.document.content import (
    Figure,
    Section,
    captioned,
    finding,
    paragraph,
    section,
    sentences,
    subsection,
)
from elicit.report.formatting import figure
from elicit.report.tables import review
from elicit.workflow.results.report_data import ReportData
from elicit.workflow.results.review_record import Ending


def excluded(data: ReportData) -> str:
    if not (data.excluded_answers or data.excluded_experts):
        earlier = "Answers of earlier rounds were excluded, but none in this round."
        return earlier if data.review.reasons else "No answer is excluded."
    whole = f", which include all those of {counted(data.excluded_experts, 'expert')}" * bool(
        data.excluded_experts
    )
    return f"The results leave out {counted(data.excluded_answers, 'answer')}{whole}."


def effect_of_exclusions(data: ReportData) -> str:
    level, effect = data.quantification.level, data.review.effect
    if effect is None:
        return f"{level} cannot be compared with and without the exclusions." * bool(
            level and data.review.reasons
        )
    reported = figure(effect.reported, 2)
    if effect.restored == effect.reported:
        return f"To two digits, {level} is {reported} both with and without the excluded answers."
    return f"With all excluded answers put back, {level} would be {figure(effect.restored, 2)} in place of {reported}."


def standing_flags(data: ReportData) -> str:
    count = data.review.endings.get(Ending.STANDING, 0)
    stand = "stands, with no follow-up of its own" if count == 1 else "stand, with no follow-up of their own"
    return f"{counted(count, 'flag')} still {stand}." * bool(count)


def build(data: ReportData) -> Section:
    record, level = data.review, data.quantification.level or ""
    total = sum(record.endings.values())
    flags = (
        f"Answers or experts were flagged or followed up in {counted(total, 'case')}."
        if total
        else "No answer is flagged, and none was followed up."
    )
    bars = [(review.ENDINGS[each], count, str(count)) for each, count in record.endings.items()]
    return section(
        "Flags, follow-ups and exclusions",
        finding(flags, standing_flags(data), excluded(data), effect_of_exclusions(data)),
        Figure("How the flags and follow-ups ended.", bar_chart(bars, "Cases")) if bars else None,
        paragraph(
            sentences(
                "A case is one answer, or one expert as a whole, that was flagged at the end of a round or that a",
                "facilitator followed up. Each case is counted once, under its latest outcome. A flag does not",
                "mean that an answer is wrong: the rule also flags some well-founded answers. Only an exclusion",
                "removes an answer.",
            )
        ),
        captioned("The follow-ups and exclusions.", review.review_count_table(data)),
        subsection(
            "Exclusions",
            captioned("Why answers were excluded.", review.exclusion_reason_table(record.reasons)),
            None
            if record.effect is None
            else captioned(
                f"{level} with and without the exclusions.",
                review.exclusion_effect_table(record.effect, level),
            ),
        ),
        key="review",
    )
