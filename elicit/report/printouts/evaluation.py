"""A model's exact results."""

from dataclasses import asdict
from typing import Any

from elicit.report.printouts import Printout, with_rows
from elicit.report.societal_risk import societal_verdict
from elicit.report.tables import evaluator as tables
from elicit.report.tables.levels import metric_table
from elicit.risk import Evaluation, Model, Profile


def _results(result: Evaluation) -> dict[str, Any]:
    return {"metrics": result.metrics, "top_events": result.top_events, "sequences": result.sequences}


def evaluation_json(
    model: Model, replaced: int, result: Evaluation, profile: Profile, *, gates: bool
) -> dict[str, Any]:
    """`replaced` is the number of the model's values that were replaced."""
    return {
        **_results(result),
        "units": {name: metric.unit for name, metric in model.metrics.items()},
        "replaced": replaced,
        "mission_time": model.mission_time,
        "notes": model.notes,
        "phases": {
            alignment: {name: _results(each) for name, each in found.items()}
            for alignment, found in result.phases.items()
        },
        **({"gates": result.gates} if gates else {}),
        **asdict(profile),
    }


def evaluation_printout(
    model: Model,
    replaced: int,
    result: Evaluation,
    profile: Profile,
    digits: int,
    *,
    gates: bool,
    sequences: bool,
) -> Printout:
    yield f"{model.title}, with {replaced} of its values replaced" if replaced else model.title
    if model.uses_mission_time:
        yield f"The mission time is {model.mission_time:,g} hours."
    title, shown = ("Gates", result.gates) if gates else ("Top events", result.top_events)
    yield from with_rows(tables.gate_table(title, model, shown, digits))
    if sequences or not model.metrics:
        yield from with_rows(tables.sequence_table(result, profile, digits))
    yield from with_rows(*tables.phase_tables(model, result, digits))
    splits = {
        "Event tree": profile.by_event_tree,
        "Context": profile.by_context,
        "Scenario": profile.by_scenario,
    }
    for split_by, parts in splits.items():
        if len(parts) > 1 and model.metrics:
            yield (tables.contribution_table(split_by, parts, digits=digits, shares=False))
    yield from with_rows(tables.fn_table(profile, digits))
    if verdict := societal_verdict(profile):
        yield verdict
        yield ""
    yield from with_rows(
        tables.individual_risk_table(profile, digits),
        tables.power_mean_table(profile, digits),
        metric_table(model, result.metrics, digits),
    )
