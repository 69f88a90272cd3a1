"""`elicit risk draw`, and the writing of drawings that `elicit draw` shares."""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from elicit import risk
from elicit.cli.output import AsJson, print_json, progress, say
from elicit.cli.risk.arguments import (
    MissionTime,
    ModelName,
    Settings,
    ValuesFile,
    Variant,
    open_model,
    rows_of,
    settings_of,
)
from elicit.errors import Code, ElicitError, counted
from elicit.outputs import write_file
from elicit.report import drawings
from elicit.report.drawings import Figure
from elicit.report.drawings.values import record_marks


class Format(StrEnum):
    svg = "svg"
    png = "png"


Out = Annotated[
    Path,
    typer.Option(
        metavar="DIR",
        help="A folder, or a .svg or .png file. If there are several sheets, a number is added to the "
        "file's name.",
    ),
]
FormatOption = Annotated[
    Format | None,
    typer.Option("--format", help="The format of the pictures in a folder. It is svg by default."),
]
Trees = Annotated[
    list[str] | None,
    typer.Option(
        "--tree",
        metavar="NAME",
        help="Draw only this event tree or gate. A name without @ draws it in every context.",
    ),
]
Metric = Annotated[
    str | None, typer.Option("--level", metavar="NAME", help="The safety level whose consequences are shown.")
]


def draw(
    model_name: ModelName,
    out: Out,
    trees: Trees = None,
    picture_format: FormatOption = None,
    level: Metric = None,
    values: ValuesFile = None,
    settings: Settings = None,
    variant: Variant = None,
    mission_time: MissionTime = None,
    as_json: AsJson = False,
) -> None:
    """Draw the event trees and fault trees as SVG or PNG, on sheets that fit a page."""
    model = open_model(model_name, variant, mission_time, settings)
    rows, chosen = rows_of(model, values, settings), settings_of(model, settings)
    shown = drawings.model_values(model, rows, chosen)
    with progress("Drawing"):
        if shown.given and shown.given.keys() >= {*model.unset}:
            risk.evaluate(model, shown.given)  # refuses values that break a rule, such as a fork's sum
        if model.records and shown.given.keys() >= {*model.unset}:
            check = risk.check_records(model, rows, settings=chosen, update=False)
            shown = replace(shown, records=record_marks(check))
        figures = drawings.model_figures(shown, trees or (), level)
    write_figures(figures, out, picture_format, as_json)


def write_figures(figures: list[Figure], out: Path, chosen: Format | None, as_json: bool) -> None:
    if not figures:
        raise ElicitError("The model has no event tree and no top event to draw.", code=Code.MISSING)
    suffix = out.suffix.lower().removeprefix(".")
    if suffix in list(Format) and chosen in (None, suffix):
        digits = len(str(len(figures)))
        files = [out.with_stem(f"{out.stem}-{index + 1:0{digits}}") for index in range(len(figures))]
        files = files if figures[1:] else [out]
    elif suffix in (*Format, "pdf", "jpg", "jpeg", "gif", "emf", "html", "docx"):
        message = "Name a folder, or a file that ends in .svg or .png. With a file, leave out --format."
        raise typer.BadParameter(message, param_hint="--out")
    else:
        files = [out / f"{figure.name}.{chosen or Format.svg}" for figure in figures]
    with progress("Writing") as advance:
        for done, (figure, file) in enumerate(zip(figures, files, strict=True), 1):
            write_file(file, figure.png() if file.suffix.lower() == ".png" else figure.svg.encode())
            advance(done, len(files))
    if as_json:
        facts = ("kind", "trees", "sheet", "sheets", "title", "caption")
        listed = [
            {"file": file, **{key: getattr(figure, key) for key in facts}}
            for figure, file in zip(figures, files, strict=True)
        ]
        print_json({"figures": listed})
        return
    for figure, file in zip(figures, files, strict=True):
        say(f"{file}: {figure.title}")
    say(f"Wrote {counted(len(files), 'sheet')}.")
