"""Where the risk comes from, and who bears it."""

from dataclasses import replace

from elicit.report import charts
from elicit.report.charts.ranges import bar_chart
from elicit.report.document import facts, trees
from elicit.report.document.content import (
    Figure,
    Reference,
    Section,
    captioned,
    finding,
    paragraph,
    section,
    sentences,
    some_of,
    subsection,
)
from elicit.report.formatting import figure, percent
from elicit.report.societal_risk import BAND, societal_verdict
from elicit.report.table import Table
from elicit.report.tables import evaluator
from elicit.risk.analyses.profiles import Profile
from elicit.workflow.results.report_data import ReportData

_MOST_BARS, _MOST_LEVELS = 10, 4


def build(data: ReportData, sheets: trees.Sheets) -> Section | None:
    if not (data.profile and data.model and data.model.event_trees):
        return None
    level, unit, splits = data.quantification.level, data.profile.frequency_unit, list(facts.splits(data))
    divided = [each for each in splits if each.shares and len(each.parts) > 1]
    figures = [
        Figure(
            sentences(
                f"The shares of {level} by {each.by.lower()}.",
                some_of(each.shares[:_MOST_BARS], each.shares, "parts that have a share"),
            ),
            bar_chart(
                [(label, share, percent(share)) for label, share in each.shares[:_MOST_BARS]],
                f"Share of {level}",
            ),
        )
        for each in divided
    ]
    whole = f"{level} is not divided into shares here. The event trees show how often each sequence occurs."
    return section(
        "Where the risk comes from",
        finding(*[each.in_words() for each in divided] or [whole]),
        *figures,
        *(
            captioned(
                sentences(f"The risk by {each.by.lower()}.", unit and f"Frequencies are {unit}."), table
            )
            for each in splits
            for table in _tables(each)
        ),
        _societal(data.profile),
        subsection(
            "Individual risk",
            captioned("The risk to one person of each group.", evaluator.individual_risk_table(data.profile)),
        ),
        subsection(
            "The event trees",
            *sheets.in_the_text,
            paragraph(f"The {'other ' * bool(sheets.in_the_text)}trees are in ", Reference(trees.KEY), ".")
            if sheets.behind or sheets.note
            else None,
        ),
        key="origins",
    )


def _tables(split: facts.Split) -> list[Table]:
    """Each level takes two columns, so a page has room for only a few at a time."""
    names = list(next(iter(split.parts.values())).metrics)
    return [
        evaluator.contribution_table(
            split.by,
            {
                key: replace(
                    each, metrics={name: each.metrics[name] for name in names[start : start + _MOST_LEVELS]}
                )
                for key, each in split.parts.items()
            },
            split.labels,
        )
        for start in range(0, len(names) or 1, _MOST_LEVELS)
    ]


def _societal(profile: Profile) -> Section | None:
    if not (curve := profile.fn_curve):
        return None
    unit, first = profile.frequency_unit, curve[0]
    lives = "life is" if first.fatalities == 1 else "lives are"
    what = (
        f"At least {figure(first.fatalities)} {lives} lost" if first.fatalities >= 1 else "Lives are at stake"
    )
    often = sentences(f"{what} with a frequency of", figure(first.frequency), unit)
    return subsection(
        "The F-N curve",
        finding(
            f"{often}.",
            societal_verdict(profile) or "The model has no criterion lines to judge the curve by.",
        ),
        Figure(
            sentences(
                "How often N or more lives are lost, at the study's values.",
                BAND * bool(profile.fn_band),
                f"Frequencies are {unit}."
                if unit
                else "The model does not state the unit of its frequencies.",
            ),
            charts.fn_chart(curve, unit, profile.fn_band),
        ),
        captioned(
            sentences("The points of the F-N curve.", unit and f"Frequencies are {unit}."),
            evaluator.fn_table(profile),
        ),
    )
