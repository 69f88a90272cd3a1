"""`elicit risk evaluate` and `cases`: exact results."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from elicit import risk
from elicit.cli.output import AsJson, print_json, print_table, print_tables, progress, say, warn
from elicit.cli.risk.arguments import DIGITS, MissionTime, ModelName, Settings, ValuesFile, Variant, load
from elicit.report.tables import evaluator as tables
from elicit.report.tables.levels import metric_table


def evaluate(
    model_name: ModelName,
    values: ValuesFile = None,
    settings: Settings = None,
    variant: Variant = None,
    mission_time: MissionTime = None,
    gates: Annotated[bool, typer.Option("--gates", help="Give every gate, not only the top events.")] = False,
    sequences: Annotated[bool, typer.Option("--sequences", help="List the sequences too.")] = False,
    as_json: AsJson = False,
) -> None:
    """Compute the safety levels, top events and sequences exactly, and show where the risk comes from."""
    model, given = load(model_name, variant, mission_time, values, settings)
    with progress("Evaluating"):
        result = risk.evaluate(model, given)
        profile = risk.risk_profile(model, given)
        every_gate = {"gates": result.gates} if gates else {}
        left_out = result.left_out
        phases = {
            alignment: {
                name: {"metrics": each.metrics, "top_events": each.top_events, "sequences": each.sequences}
                for name, each in found.items()
            }
            for alignment, found in result.phases.items()
        }
    for name, reason in left_out.items():
        warn(f"{name} is left out, and no sequence uses it. {reason}")
    if as_json:
        main = {"metrics": result.metrics, "top_events": result.top_events, "sequences": result.sequences}
        units = {name: metric.unit for name, metric in model.metrics.items()}
        about = {
            "units": units,
            "replaced": len(given),
            "mission_time": model.mission_time,
            "notes": model.notes,
        }
        print_json({**main, **about, "phases": phases, **every_gate, **asdict(profile)})
        return
    say(f"{model.title}, with {len(given)} of its values replaced" if given else model.title)
    if model.uses_mission_time:
        say(f"The mission time is {model.mission_time:,g} hours.")
    title, shown = ("Gates", result.gates) if gates else ("Top events", result.top_events)
    print_tables(tables.gate_table(title, model, shown, DIGITS))
    if sequences or not model.metrics:
        print_tables(tables.sequence_table(result, profile, DIGITS))
    print_tables(*tables.phase_tables(model, result, DIGITS))
    splits = {
        "Event tree": profile.by_event_tree,
        "Context": profile.by_context,
        "Scenario": profile.by_scenario,
    }
    for split_by, parts in splits.items():
        if len(parts) > 1 and model.metrics:
            print_table(tables.contribution_table(split_by, parts, digits=DIGITS, shares=False))
    print_tables(
        tables.fn_table(profile.fn_curve, DIGITS),
        tables.individual_risk_table(profile, DIGITS),
        tables.power_mean_table(profile, DIGITS),
        metric_table(model, result.metrics, DIGITS),
    )


def cases(
    model_name: ModelName,
    table: Annotated[
        Path,
        typer.Argument(
            metavar="TABLE", help='A table with a column "case", and a column for each input to set.'
        ),
    ],
    values: ValuesFile = None,
    settings: Settings = None,
    variant: Variant = None,
    mission_time: MissionTime = None,
    as_json: AsJson = False,
) -> None:
    """Evaluate the model for each row of a table, such as the ships of a fleet."""
    model, given = load(model_name, variant, mission_time, values, settings)
    result = risk.evaluate_cases(model, risk.read_cases(model, table), given)
    if as_json:
        print_json(asdict(result) | {"notes": model.notes})
    else:
        print_table(tables.case_table(model, result, DIGITS))
