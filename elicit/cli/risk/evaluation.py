"""`elicit risk evaluate` and `cases`: exact results."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from elicit import risk
from elicit.cli.output import AsJson, print_json, print_out, print_table, progress, warn
from elicit.cli.risk.arguments import (
    DIGITS,
    MissionTime,
    ModelName,
    Settings,
    ValuesFile,
    Variant,
    doubts_of,
    open_model,
    rows_of,
    settings_of,
)
from elicit.report.printouts.evaluation import evaluation_json, evaluation_printout
from elicit.report.tables import evaluator as tables
from elicit.risk.analyses.fn_curves import BAND_TRIALS, has_lines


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
    model = open_model(model_name, variant, mission_time, settings)
    rows = rows_of(model, values, settings)
    given = risk.values_of(model, rows) | settings_of(model, settings)
    with progress("Evaluating"):
        result = risk.evaluate(model, given)
        # A verdict on the F-N curve needs its band. Nothing else here is drawn.
        profile = (
            risk.risk_profile(model, rows, trials=BAND_TRIALS, settings=settings_of(model, settings))
            if has_lines(model)
            else risk.risk_profile(model, given)
        )
        # Gates and phases are worked out when they are first read, so both forms of output wait for them here.
        facts, left_out = evaluation_json(model, len(given), result, profile, gates=gates), result.left_out
    for name, reason in left_out.items():
        warn(f"{name} is left out, and no sequence uses it. {reason}")
    if as_json:
        print_json(facts | doubts_of(model, rows, settings))
    else:
        print_out(
            evaluation_printout(model, len(given), result, profile, DIGITS, gates=gates, sequences=sequences)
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
    model = open_model(model_name, variant, mission_time, settings)
    rows = rows_of(model, values, settings)
    given = risk.values_of(model, rows) | settings_of(model, settings)
    result = risk.evaluate_cases(model, risk.read_cases(model, table), given)
    if as_json:
        print_json(asdict(result) | {"notes": model.notes} | doubts_of(model, rows, settings))
    else:
        print_table(tables.case_table(model, result, DIGITS))
