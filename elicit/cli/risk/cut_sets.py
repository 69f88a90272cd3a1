"""`elicit risk cut-sets`."""

from dataclasses import asdict
from typing import Annotated

import typer

from elicit import risk
from elicit.cli.output import AsJson, print_json, print_out, progress, warn
from elicit.cli.risk.arguments import (
    DIGITS,
    MissionTime,
    ModelName,
    Settings,
    ValuesFile,
    Variant,
    open_model,
    rows_of,
    settings_of,
)
from elicit.report.printouts.cut_sets import cut_set_printout


def cut_sets(
    model_name: ModelName,
    values: ValuesFile = None,
    settings: Settings = None,
    variant: Variant = None,
    mission_time: MissionTime = None,
    order: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Count and list only sets of at most N events.")
    ] = None,
    top: Annotated[
        int, typer.Option(min=0, metavar="N", help="How many sets to list. It does not change the count.")
    ] = 20,
    output: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Use only this gate or sequence. By default all top events are used."
        ),
    ] = None,
    sequences: Annotated[
        bool, typer.Option("--sequences", help="Also give the cut sets of every sequence.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Count the minimal cut sets exactly, and list the most probable ones."""
    model = open_model(model_name, variant, mission_time, settings)
    rows, chosen = rows_of(model, values, settings), settings_of(model, settings)
    names = [*(output or model.top_events), *(model.sequences if sequences else ())]
    with progress("Finding cut sets"):
        result = risk.cut_sets(model, rows, outputs=names, order=order, top=top, settings=chosen)
    if not names:
        warn("The model has no top event. Name a gate with --output, or give --sequences.")
    for name, reason in result.left_out.items():
        warn(f"{name} is left out. {reason}")
    if model.alignments:
        warn(
            "Cut sets take each house event as it is defined. To get the cut sets of one phase, set its "
            "house events with --set."
        )
    if as_json:
        print_json(asdict(result) | {"notes": model.notes})
    else:
        print_out(cut_set_printout(model, result, order, DIGITS))
