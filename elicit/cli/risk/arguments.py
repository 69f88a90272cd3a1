"""The arguments that the `elicit risk` commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from elicit import risk
from elicit.authoring.given_values import table_doubts, table_warnings
from elicit.cli.output import warn
from elicit.errors import quote
from elicit.report.printouts.doubts import doubt_lines, doubts_json
from elicit.risk import Model, NodeValue, load_model
from elicit.risk.analyses.evaluation import inputs_named

ModelName = Annotated[
    str,
    typer.Argument(
        metavar="MODEL", help="A bundled name, a workbook, a YAML file, or an Open-PSA file, folder or zip."
    ),
]
Variant = Annotated[str | None, typer.Option(metavar="NAME", help="Use one of the model's variants.")]
MissionTime = Annotated[
    float | None,
    typer.Option(
        min=0,
        metavar="HOURS",
        help="The mission time in hours. By default it is the model's own, or else 8,760.",
    ),
]
ValuesFile = Annotated[
    Path | None,
    typer.Option("--values", metavar="FILE", help="A node table to use in place of the model's values."),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="Set a node or parameter. A name without @ sets it in every context.",
    ),
]

# One digit more than elsewhere: these results are checked against other programs and published figures.
DIGITS = 4


class Method(StrEnum):
    confidence = "confidence"
    spread = "spread"
    overall = "overall"


MethodOption = Annotated[
    Method,
    typer.Option(
        help="With confidence, each node varies around its value, as its confidence class says. With "
        "spread, it is drawn from its distribution. With overall, every uncertain input varies, as in a study's "
        "own interval."
    ),
]
Trials = Annotated[int, typer.Option(min=2, metavar="N", help="How many times to draw the inputs.")]
Seed = Annotated[int, typer.Option(min=0, metavar="S", help="The same seed gives the same result.")]


def open_model(
    name: str, variant: str | None, mission_time: float | None, settings: list[str] | None = None
) -> Model:
    """The model, with any house events that are set. This also shows the model's notes."""
    model = load_model(name, variant=variant, mission_time=mission_time)
    model = model.with_house_events(settings_of(model, settings))
    for note in model.notes:
        warn(note)
    if mission_time is not None and not model.uses_mission_time:
        warn("No formula of this model uses the mission time, so --mission-time changes nothing.")
    return model


def settings_of(model: Model, settings: list[str] | None) -> dict[str, float]:
    values: dict[str, float] = {}
    for setting in settings or ():
        name, _, text = setting.partition("=")
        try:
            is_house = name.strip() in model.house_events
            value = float({"true": "1", "false": "0"}.get(text.strip().lower(), text) if is_house else text)
        except ValueError:
            message = f"{quote(setting)} is not NAME=NUMBER. Write it like pump.fails=0.25."
            raise typer.BadParameter(message, param_hint="--set") from None
        values |= dict.fromkeys(inputs_named(model, name.strip()), value)
    return values


def rows_of(model: Model, values: Path | None, settings: list[str] | None) -> list[NodeValue]:
    """The rows of the node table. This shows its doubts, and which results rest on placeholders."""
    if values is None:
        return []
    rows = risk.read_node_table(
        values, model
    )  # through the package, which loads the readers of tables only now
    for warning in table_warnings(model, rows, settings_of(model, settings)):
        warn(warning)
    for lines in doubt_lines(table_doubts(rows, settings_of(model, settings))):
        warn(lines)
    return rows


def doubts_of(model: Model, rows: list[NodeValue], settings: list[str] | None) -> dict[str, Any]:
    """For JSON."""
    return doubts_json(table_doubts(rows, settings_of(model, settings)))
