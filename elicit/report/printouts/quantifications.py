"""Quantifications: one alone, a list of them, and two side by side."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from elicit.analysis.levels.comparison import Comparison
from elicit.analysis.levels.quantification import Quantification
from elicit.errors import counted
from elicit.report import formatting
from elicit.report.headline import headline, updated_headline
from elicit.report.printouts import Printout, with_rows
from elicit.report.printouts.doubts import doubt_lines
from elicit.report.tables import agreed, answers, intervals, levels, own_results, rounds
from elicit.report.tables.model_records import comparison_table
from elicit.report.tables.study_records import beside_the_panel_table
from elicit.study.assignment import SIMULATED
from elicit.workflow.results.export import notes_besides_doubts

_LISTED = ("name", "time", "round", "provisional", "simulated", "after_withdrawal", "pooling", "levels")


def quantification_printout(quantification: Quantification) -> Printout:
    yield (
        f"{quantification.name or quantification.study}: round {quantification.round}, "
        f"{counted(quantification.experts, 'expert')}, "
        f"pooled by {formatting.pooling(quantification.pooling).lower()}."
    )
    yield from leading_printout(quantification)
    if check := quantification.records:
        yield from with_rows(beside_the_panel_table(quantification), comparison_table(check))
    yield from with_rows(
        intervals.uncertainty_table(quantification),
        intervals.interval_table(quantification),
        levels.pooling_table(quantification),
        own_results.own_spread_table(quantification),
        rounds.round_level_table(quantification.by_round),
        answers.remark_table(quantification.questions, ids=True),
        agreed.agreed_table(quantification.agreed, ids=True),
        agreed.individual_level_table(quantification),
    )
    yield from notes_besides_doubts(quantification)


def leading_printout(quantification: Quantification) -> Printout:
    """The main level with its overall interval, the doubts, and then all levels."""
    if text := headline(quantification):
        yield f"\n{text}"
    if text := updated_headline(quantification):
        yield text
    yield from doubt_lines(quantification.doubts)
    yield from with_rows(
        levels.level_table(quantification), intervals.other_figure_table(quantification.levels)
    )


def listed_json(found: Iterable[Quantification]) -> dict[str, Any]:
    listed = [{key: value for key, value in each.plain().items() if key in _LISTED} for each in found]
    return {"quantifications": listed}


def comparison_json(both: Comparison) -> dict[str, Any]:
    return {
        "levels": list(map(asdict, both.levels)),
        "nodes": list(map(asdict, both.nodes)),
        "settings": both.settings,
        "simulated": both.first.simulated,
    }


def comparison_printout(both: Comparison, first: str, second: str) -> Printout:
    yield levels.difference_table("Safety levels", both.levels, first, second)
    yield levels.difference_table("Nodes that differ", both.nodes, first, second)
    yield "\n".join([*both.settings, *([SIMULATED] if both.first.simulated else [])])
