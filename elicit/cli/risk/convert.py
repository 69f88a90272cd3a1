"""`elicit risk convert`."""

from pathlib import Path
from typing import Annotated

import typer

from elicit.authoring.converting import Conversion, conversion_for, convert_model
from elicit.cli.output import AsJson, print_json, say
from elicit.cli.risk.arguments import (
    Method,
    MethodOption,
    MissionTime,
    ModelName,
    Settings,
    ValuesFile,
    Variant,
    open_model,
    rows_of,
    settings_of,
)
from elicit.risk.formats.finding import model_path


def convert(
    model_name: ModelName,
    out: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help="A .xlsx, .xml or .yaml file. For an Open-PSA model, also a folder or a .zip.",
        ),
    ],
    values: ValuesFile = None,
    settings: Settings = None,
    variant: Variant = None,
    mission_time: MissionTime = None,
    method: MethodOption = Method.confidence,
    rewrite: Annotated[
        bool,
        typer.Option(
            "--rewrite", help="Write an Open-PSA model as one new file, instead of copying its own files."
        ),
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Write the model as a workbook, in Open-PSA or in YAML, or copy its own Open-PSA files with new values."""
    model = open_model(model_name, variant, mission_time, settings)
    source = model_path(model_name)
    conversion = conversion_for(source, out, rewrite=rewrite)
    if (values or settings) and not conversion.takes_values:
        raise typer.BadParameter(
            "--values and --set can be used only for an Open-PSA file. End the name in .xml.",
            param_hint="--out",
        )
    rows, chosen = rows_of(model, values, settings), settings_of(model, settings)
    notes = convert_model(conversion, model, source, out, rows, chosen, method.value)
    if conversion is Conversion.OWN_FILES and mission_time is not None:
        notes.append("Open-PSA has no place for the mission time. Give it again when you use the new files.")
    if as_json:
        print_json({"file": out, "notes": [*model.notes, *notes]})
    else:
        say("\n".join([f"Wrote {out}.", *notes]))
