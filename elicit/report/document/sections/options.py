"""The risk control options under uncertainty."""

import math

from elicit.analysis.levels.options import OptionOutlook
from elicit.report import charts
from elicit.report.charts.ranges import LABEL_LETTERS
from elicit.report.document.content import (
    Figure,
    Section,
    Style,
    captioned,
    finding,
    paragraph,
    section,
    sentences,
)
from elicit.report.formatting import percent
from elicit.report.tables import evaluator
from elicit.report.tables.options import option_finding, outlook_tables
from elicit.workflow.results.report_data import ReportData

_TITLE, _KEY = "Risk control options", "options"


def _has_verdicts(outlook: OptionOutlook) -> bool:
    comparison = outlook.comparison
    return comparison.limit is not None and any(each.appraisals for each in comparison.options.values())


def _verdicts(outlook: OptionOutlook) -> str:
    questions = outlook.to_ask_again() if _has_verdicts(outlook) else None
    return option_finding(outlook.comparison, outlook.uncertainty, questions)


def _largest_reduction(outlook: OptionOutlook) -> str:
    level = outlook.comparison.metric
    found = [
        (share, each.label or name)
        for name, each in outlook.comparison.options.items()
        if 0 < (share := each.relative_reductions.get(level, math.nan)) < math.inf
        and each.reductions[level] > 0
    ]
    if not found:
        return ""
    share, label = max(found)
    return f"The most that one control option lowers {level} is {percent(share)}, with “{label}”."


def in_words(data: ReportData) -> str:
    """For the first page."""
    if (outlook := data.options) is None:
        return ""
    if _has_verdicts(outlook):
        return f"The control options are judged by their cost of averting a fatality. {_verdicts(outlook)}"
    return _largest_reduction(outlook)


def build(data: ReportData) -> Section | None:
    if (outlook := data.options) is None:
        failure = finding("The control options cannot be weighed.", data.options_failure)
        return section(_TITLE, failure, key=_KEY) if data.options_failure else None
    comparison = outlook.comparison
    level, costs = comparison.metric, evaluator.cost_table(comparison)
    return section(
        _TITLE,
        finding(_largest_reduction(outlook), _verdicts(outlook)),
        Figure(
            sentences(
                "The control options at the study's values (black stroke), with their 90 % intervals.",
                "GCAF is the gross cost of averting a fatality." * bool(costs.rows),
            ),
            charts.option_chart(comparison, outlook.uncertainty, LABEL_LETTERS),
        ),
        *(paragraph(each, style=Style.WARNING) for each in outlook.notes),
        captioned(f"{level} with each control option.", evaluator.option_table(comparison, level)),
        *(captioned(f"{each.title}.", each) for each in outlook_tables(outlook)),
        captioned("The costs of the control options.", costs),
        key=_KEY,
    )
