"""The options that say how to read a table of answers."""

from typing import Annotated

import typer

from elicit.files.answer_table.directions import SKIP, TableOptions

Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="OURS=THEIRS",
        help="Say which column has a role, such as expert or value. For example: value=best_pct.",
    ),
]
Mapped = Annotated[
    list[str] | None,
    typer.Option(
        "--map",
        metavar="COLUMN=QUESTION",
        help="Say which question a column holds. Name the column by its heading or its letter.",
    ),
]
Skipped = Annotated[
    list[str] | None,
    typer.Option(
        "--skip", metavar="COLUMN", help="Leave out a column. Name it by its heading or its letter."
    ),
]
OutOf = Annotated[
    int | None,
    typer.Option(
        min=1,
        max=10**9,
        metavar="N",
        help="The number of cases that a table's counts are out of. Give 1 for probabilities.",
    ),
]
SheetName = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="The sheet that holds the table.")
]


def table_options(
    columns: list[str] | None,
    number: int | None,
    out_of: int | None,
    sheet: str | None,
    encoding: str | None,
    mapped: list[str] | None = None,
    skipped: list[str] | None = None,
) -> TableOptions:
    pairs = [column.partition("=") for column in columns or ()]
    if not all(ours and theirs for ours, _, theirs in pairs):
        raise typer.BadParameter("Write it like value=best_pct.", param_hint="--column")
    meanings = [each.rpartition("=") for each in mapped or ()]  # a heading may hold "=" itself
    if not all(column.strip() and meaning.strip() for column, _, meaning in meanings):
        raise typer.BadParameter("Write it like Q1=detection.alarm.", param_hint="--map")
    return TableOptions(
        {ours.strip().lower(): theirs for ours, _, theirs in pairs},
        number,
        out_of,
        sheet,
        encoding,
        {column.strip(): meaning.strip() for column, _, meaning in meanings}
        | dict.fromkeys(skipped or (), SKIP),
    )
