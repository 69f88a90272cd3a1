"""`elicit init`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from elicit.authoring.starting.new_files import start_study
from elicit.cli.output import AsJson, done
from elicit.errors import counted


def init(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER")],
    from_model: Annotated[
        str | None,
        typer.Option(metavar="MODEL", help="Draft a question for each input that experts should set."),
    ] = None,
    from_study: Annotated[
        str | None, typer.Option(metavar="STUDY", help="Copy a bundled study, to change it.")
    ] = None,
    spreadsheet: Annotated[
        bool, typer.Option("--spreadsheet", help="Write the questionnaire as xlsx.")
    ] = False,
    workbook: Annotated[
        bool, typer.Option("--workbook", help="Write the questionnaire and the model as one xlsx.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Write a small working study into a folder, to change into your own."""
    started = start_study(
        folder, model=from_model, copy=from_study, spreadsheet=spreadsheet, workbook=workbook
    )
    lines = [
        f"Wrote {', '.join(map(str, started.files))}, with {counted(started.questions, 'question')}.",
        *started.notes,
        f"Edit the questionnaire, then run: elicit check {folder}",
    ]
    done(as_json, "\n".join(lines), **asdict(started))
