"""`elicit risk models`, `template` and `nodes`: listing models, and writing their files."""

from pathlib import Path
from typing import Annotated

import typer

from elicit import risk
from elicit.bundled import bundled_files
from elicit.cli.output import AsJson, print_json, print_table, say, warn
from elicit.cli.risk.arguments import MissionTime, ModelName, Variant, open_model
from elicit.errors import Code, Fault, InputError, counted
from elicit.report.tables import evaluator as tables
from elicit.risk.formats.workbook.writing import template_model, write_workbook


def models(mission_time: MissionTime = None, as_json: AsJson = False) -> None:
    """List the bundled models."""
    titles = {
        name: risk.load_model(name, mission_time=mission_time).title for name in bundled_files("model.yaml")
    }
    if as_json:
        print_json({"models": titles})
    else:
        print_table(tables.model_table(titles))


def template(
    out: Annotated[Path, typer.Option(metavar="FILE.xlsx", help="The workbook to write.")],
    as_json: AsJson = False,
) -> None:
    """Write a workbook with a small example model, to change into your own."""
    if out.exists():
        raise InputError(
            Fault(str(out), "The file exists, and was left as it is. Choose a new name.", Code.DUPLICATE)
        )
    write_workbook(template_model(), out)
    if as_json:
        print_json({"file": out})
    else:
        say(f"Wrote {out}. Change it, then run: elicit risk evaluate {out}")


def nodes(
    model_name: ModelName,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .csv, .xlsx or .json file.")],
    variant: Variant = None,
    mission_time: MissionTime = None,
    as_json: AsJson = False,
) -> None:
    """Write the model's nodes as a table, which --values reads back."""
    model = open_model(model_name, variant, mission_time)
    risk.write_node_table(rows := risk.node_table(model), out)
    if model.unset:
        warn(f"These have no value yet. Add a row for each to the table: {', '.join(model.unset)}.")
    if as_json:
        print_json({"file": out, "nodes": len(rows), "unset": model.unset, "notes": model.notes})
    else:
        say(f"Wrote {counted(len(rows), 'node')} to {out}.")
