"""The evaluator's results as tables for a terminal."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple
from typing import TYPE_CHECKING

from elicit.cli.output import print_table, say

if TYPE_CHECKING:
    from elicit.risk import Evaluation, Model, Simulation
    from elicit.risk.cases import CaseResults
    from elicit.risk.importances import Importance, Sensitivity
    from elicit.risk.options import Comparison
    from elicit.risk.profiles import Profile


def _shown(value: float | None, form: str) -> str | None:
    return None if value is None or math.isnan(value) else format(value, form)


def _figure(value: float | None) -> str | None:
    return _shown(value, ",.0f" if value and 1e3 <= abs(value) < 1e12 else ".4g")


def _table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table with its numbers rounded, without empty columns, and not at all if it has no rows."""
    cells = [[_figure(cell) if isinstance(cell, float) else cell for cell in row] for row in rows]
    kept = [index for index in range(len(headings)) if any(row[index] not in (None, "") for row in cells)]
    if cells:
        print_table(
            title, [headings[index] for index in kept], [[row[index] for index in kept] for row in cells]
        )


def metrics(model: "Model", values: Mapping[str, float]) -> None:
    rows = [
        (name, "" if each.label == name else each.label, values[name], each.reference, each.unit)
        for name, each in model.metrics.items()
    ]
    _table("Safety levels", ["Metric", "Meaning", ">Value", ">Published", "Unit"], rows)


def gates(model: "Model", values: Mapping[str, float], title: str) -> None:
    rows = [
        (name, "" if model.gates[name].label == name else model.gates[name].label, value)
        for name, value in values.items()
    ]
    _table(title, ["Name", "Meaning", ">Probability"], rows)


def sequences(result: "Evaluation", parts: "Profile") -> None:
    rows = [(name, value, parts.by_sequence[name].frequency) for name, value in result.sequences.items()]
    _table("Sequences", ["Sequence", ">Probability", ">Frequency"], rows)


def profile(model: "Model", parts: "Profile") -> None:
    splits = {"Event tree": parts.by_event_tree, "Context": parts.by_context, "Scenario": parts.by_scenario}
    for title, split in splits.items():
        if len(split) > 1 and model.metrics:
            names = [f">{name}" for name in next(iter(split.values())).metrics]
            rows = [
                (name or "(none)", part.frequency, *part.metrics.values()) for name, part in split.items()
            ]
            _table(f"By {title.lower()}", [title, ">Frequency", *names], rows)
    headings = [">N", ">Frequency of N or more deaths", ">Intolerable above", ">Negligible below", "Region"]
    _table("F-N curve", headings, map(astuple, parts.fn_curve))
    headings = ["Group", ">Exposure", ">Risk", ">Intolerable above", "Region"]
    _table("Individual risk", headings, map(astuple, parts.individual_risk.values()))
    _table("Power-mean index", [">Power", ">Index"], parts.power_means.items())


def simulation(result: "Simulation") -> None:
    groups = {"Top events": result.top_events, "Safety levels": result.metrics}
    for title, summaries in (groups if result.metrics else groups | {"Sequences": result.sequences}).items():
        rows = [(name, *astuple(summary)) for name, summary in summaries.items()]
        _table(title, ["Name", ">Mean", ">SD", ">5 %", ">Median", ">95 %"], rows)


def sensitivity(
    scaled: "Sensitivity", measures: "Sequence[Importance]", correlations: Mapping[str, float], top: int
) -> None:
    output = scaled.output
    say(f"{output} is {_figure(scaled.base)}. A key input moves it by more than 1 %.")
    groups = {"Node": scaled.nodes, "Fitted node": scaled.fitted, "Parameter": scaled.parameters}
    for title, effects in groups.items():
        rows = [
            (each.kind, each.label, each.value, _shown(each.change, "+.2%"), "key" if each.key else "")
            for each in effects[:top]
        ]
        heading = f"{title}s times {scaled.factor:g}, in every context at once"
        _table(heading, [title, "Meaning", f">{output}", ">Change", ""], rows)
    headings = ["Node", ">Probability", ">Birnbaum", ">Achievement worth", ">Reduction worth"]
    _table("Importance", headings, map(astuple, measures[:top]))
    ranked = [(name, _shown(value, "+.2f")) for name, value in correlations.items()]
    _table(f"Rank correlation with {output}", ["Input", ">Spearman"], ranked[:top])


def comparison(result: "Comparison") -> None:
    metric = result.metric
    options = [
        (
            name,
            each.label,
            each.results[metric],
            _shown(each.relative_reductions[metric], ".1%"),
            each.averted,
        )
        for name, each in result.options.items()
    ]
    headings = ["Option", "Meaning", f">{metric}", ">Reduction", ">Averted over the service life"]
    _table("Risk control options", headings, [("(none)", "", result.base[metric], None, None), *options])
    verdicts = {None: "", True: "yes", False: "no"}
    costs = [
        (name, cost.label, cost.npv, cost.gcaf, cost.ncaf, verdicts[cost.effective])
        for name, each in result.options.items()
        for cost in each.appraisals
    ]
    title = f"Costs in {result.currency}" if result.currency else "Costs"
    _table(title, ["Option", "Measure", ">NPV", ">GCAF", ">NCAF", "Below the limit"], costs)


def cases(model: "Model", result: "CaseResults") -> None:
    rows: list[tuple[object, ...]] = [
        (name, float(result.counts[name]), *values.values()) for name, values in result.cases.items()
    ]
    rows.append(("Mean", "", *result.means.values()))
    if result.totals:
        rows.append(("Total", "", *map(result.totals.get, result.means)))
    _table(model.title, ["Case", ">Count", *(f">{name}" for name in result.means)], rows)
