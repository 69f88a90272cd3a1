"""`elicit risk models`, `template`, `nodes` and `convert`: listing models, and writing their files."""

from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.output import AsJson, print_json, print_table, say, warn
from elicit.cli.risk.inputs import (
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
from elicit.errors import Code, Fault, InputError, counted
from elicit.report.tables import evaluator as tables


def models(mission_time: MissionTime = None, as_json: AsJson = False) -> None:
    """List the bundled models."""
    from elicit import risk
    from elicit.bundled import bundled_files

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
    from elicit.risk.formats.workbook.writing import template_model, write_workbook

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
    from elicit import risk

    model = open_model(model_name, variant, mission_time)
    risk.write_node_table(rows := risk.node_table(model), out)
    if model.unset:
        warn(f"These have no value yet. Add a row for each to the table: {', '.join(model.unset)}.")
    if as_json:
        print_json({"file": out, "nodes": len(rows), "unset": model.unset, "notes": model.notes})
    else:
        say(f"Wrote {counted(len(rows), 'node')} to {out}.")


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
    from elicit import risk
    from elicit.outputs import write_file
    from elicit.risk.formats.finding import is_open_psa, model_path
    from elicit.risk.formats.open_psa.own_files import open_psa_files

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
