"""`elicit risk convert`."""

from pathlib import Path
from typing import Annotated

import typer

from elicit import risk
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
from elicit.errors import Code, Fault, InputError
from elicit.outputs import write_file
from elicit.risk.formats.finding import is_open_psa, model_path
from elicit.risk.formats.open_psa.own_files import open_psa_files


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
    source, given, notes = model_path(model_name), settings_of(model, settings), []
    is_xml, has_own_files = out.suffix.lower() in (".xml", ".opsa"), is_open_psa(source) and not rewrite
    if has_own_files and (
        len(open_psa_files(source)) == 1 if is_xml else out.suffix.lower() in ("", ".zip", ".gz")
    ):
        rows = rows_of(model, values, settings)
        notes = risk.update_open_psa(source, out, rows, method=method.value, settings=given)
        if mission_time is not None:
            notes.append(
                "Open-PSA has no place for the mission time. Give it again when you use the new files."
            )
    elif is_xml:
        notes = risk.write_open_psa(
            model, out, rows_of(model, values, settings), method=method.value, settings=given
        )
        if has_own_files:
            notes.append(
                "The model's files were written anew as one. To get copies of them, name a folder or a .zip."
            )
    elif out.suffix.lower() not in (".xlsx", ".yaml", ".yml"):
        raise InputError(
            Fault(
                str(out),
                "The end of the file's name sets the format. End it in .xlsx, .xml or .yaml.",
                Code.UNSUPPORTED,
            )
        )
    elif out.resolve() == source.resolve():
        raise InputError(
            Fault(
                str(out),
                "This is the model itself, whose comments and layout would be lost. Choose another name.",
                Code.CONFLICT,
            )
        )
    elif values or settings:
        raise typer.BadParameter(
            "--values and --set can be used only for an Open-PSA file. End the name in .xml.",
            param_hint="--out",
        )
    elif out.suffix.lower() == ".xlsx":
        risk.write_workbook(model, out)
    else:
        write_file(out, model.text().encode())
    if as_json:
        print_json({"file": out, "notes": [*model.notes, *notes]})
    else:
        say("\n".join([f"Wrote {out}.", *notes]))
