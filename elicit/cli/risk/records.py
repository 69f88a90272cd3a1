"""`elicit risk records`: a model against what has happened."""

from pathlib import Path
from typing import Annotated

import typer

from elicit import risk
from elicit.cli.output import AsJson, print_json, print_out, progress, say, warn
from elicit.cli.risk.arguments import (
    MissionTime,
    ModelName,
    Seed,
    Settings,
    Trials,
    ValuesFile,
    Variant,
    doubts_of,
    open_model,
    rows_of,
    settings_of,
)
from elicit.errors import Code, ElicitError
from elicit.report.printouts.model_records import records_json, records_printout
from elicit.risk.analyses.records.checking import TRIALS
from elicit.risk.analyses.records.exporting import LOSES_DEPENDENCE


def records(
    model_name: ModelName,
    values: ValuesFile = None,
    settings: Settings = None,
    variant: Variant = None,
    mission_time: MissionTime = None,
    trials: Trials = TRIALS,
    seed: Seed = 0,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the updated inputs to this file, as a node table."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Compare the model with its records, and update it by those that have a weight."""
    model = open_model(model_name, variant, mission_time, settings)
    rows, chosen = rows_of(model, values, settings), settings_of(model, settings)
    with progress("Checking the records", logged=True) as report:
        check = risk.check_records(model, rows, settings=chosen, trials=trials, seed=seed, progress=report)
    if out:
        if not check.updated:
            reason = check.not_updated or "No record has a weight. Give one a weight and a reason."
            raise ElicitError(f"There is no updated node table to write. {reason}", code=Code.MISSING)
        risk.write_node_table(risk.updated_node_table(model, check.updated, rows, settings=chosen), out)
        warn(f"Wrote {out}. {LOSES_DEPENDENCE}")
    if as_json:
        notes = {"notes": [*model.notes, *check.notes]}
        print_json(records_json(check) | notes | doubts_of(model, rows, settings))
    elif check.records:
        say(f"{model.title}: {trials:,} trials by overall, seed {seed}")
        print_out(records_printout(check))
    else:
        say('The model has no records. Add them under "records", or on the sheet "Records" of its workbook.')
