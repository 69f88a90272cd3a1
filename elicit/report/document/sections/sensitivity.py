"""The inputs and the questions that move the main safety level most."""

import math
from dataclasses import replace

from elicit.errors import counted
from elicit.report import charts
from elicit.report.charts.ranges import LABEL_LETTERS, bar_chart
from elicit.report.document import facts
from elicit.report.document.content import (
    Figure,
    Section,
    finding,
    paragraph,
    section,
    sentences,
    some_of,
    subsection,
)
from elicit.report.formatting import percent
from elicit.workflow.results.report_data import ReportData

_MOST_INPUTS, _MOST_QUESTIONS = 15, 10


def build(data: ReportData) -> Section | None:
    if not (data.sensitivity and data.model):
        return None
    made, (lower, higher) = data.quantification, data.sensitivity
    shares = facts.variance_shares(data)
    shown = shares[:_MOST_QUESTIONS]
    moving = tuple(each for each in lower.nodes if math.isfinite(each.change) and each.change)
    undefined = sum(not math.isfinite(each.change) for each in lower.nodes)
    key = f"The model has {counted(sum(each.key for each in lower.nodes), 'key input')}."
    unmoved = f"No relative change of {made.level} was found when one kind of input is 10 % lower."
    return section(
        "Sensitivity",
        finding(sentences(strongest, key) if (strongest := facts.strongest_inputs(data)) else unmoved),
        Figure(
            "The inputs with the largest effect. A bar is missing where 10 % more would give a probability "
            "above 1.",
            charts.tornado(
                replace(lower, nodes=moving), higher, data.model.tiers, _MOST_INPUTS, LABEL_LETTERS
            ),
        )
        if moving
        else None,
        paragraph(
            "Each kind of input is changed by 10 % in all its contexts at once. By the published rule, a key input "
            "moves the level by more than 1 % when lowered.",
            f" No change can be given for {counted(undefined, 'kind')} of input. This happens if the level "
            "is 0, or if an input cannot change alone, such as a branch of a fork that must add up to 1."
            * bool(undefined),
        ),
        subsection(
            "The questions that matter most",
            finding(facts.largest_share(data)),
            Figure(
                sentences(
                    "The questions on which more agreement, or more experts, would narrow the result most.",
                    some_of(shown, shares, "that have a share"),
                ),
                bar_chart(
                    [(label, share, percent(share)) for label, share in shown],
                    f"Share of the variance of {made.level}",
                ),
            ),
            paragraph(
                "A question's share is proportional to the variance of its pooled answer, times the square "
                "of the level's derivative with respect to that answer. The questions are taken as "
                "independent."
            ),
        )
        if shares
        else None,
        key="sensitivity",
    )
