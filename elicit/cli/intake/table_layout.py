"""The options that say how to read a table of answers."""

from typing import Annotated, Any

import typer

from elicit.files.answer_table.directions import SKIP, Decision, More, TableOptions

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
        help="Say what a column holds: a question, or expert, question, round or value. Name it by its heading or "
        "its letter, or several as D:K.",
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
Answers = Annotated[
    list[str] | None,
    typer.Option("--answers", metavar="COLUMNS", help="Read answers only from these columns, such as D:K."),
]
Kinds = Annotated[
    list[str] | None,
    typer.Option(
        "--kind",
        metavar="COLUMNS=KIND",
        help="Say what the answers are: count, number, tick, rating:1..5 or rating:Never,Rarely,Often.",
    ),
]
Where = Annotated[
    list[str] | None,
    typer.Option("--where", metavar="COLUMN=VALUE", help="Read only the rows that have this value."),
]
Anonymous = Annotated[
    bool | None,
    typer.Option("--anonymous/--named", help="Say whether each row is another expert, who has no name."),
]
Sheets = Annotated[
    More | None, typer.Option("--sheets", help="Read every sheet, and say what the further ones hold.")
]
Blocks = Annotated[
    More | None, typer.Option("--blocks", help="Say what the repeated blocks of columns hold.")
]
People = Annotated[
    list[str] | None,
    typer.Option(
        "--person",
        metavar="NAME=WHO",
        help="Say who someone is, where elicit asks: same, new or skip. The name all stands for everyone in doubt.",
    ),
]


def table_options(
    *,
    columns: list[str] | None = None,
    mapped: list[str] | None = None,
    skipped: list[str] | None = None,
    answers: list[str] | None = None,
    kinds: list[str] | None = None,
    where: list[str] | None = None,
    people: list[str] | None = None,
    **others: Any,
) -> TableOptions:
    """`others` are the options that `TableOptions` takes as they are."""
    pairs = [column.partition("=") for column in columns or ()]
    if not all(ours and theirs for ours, _, theirs in pairs):
        raise typer.BadParameter("Write it like value=best_pct.", param_hint="--column")
    values: dict[str, list[str]] = {}
    for column, value in _pairs(where, "--where", "year=2012", may_be_empty=True):
        values.setdefault(column, []).append(value)
    decided = _pairs(people, "--person", "Ada=same")
    if any(said.lower() not in list(Decision) for _, said in decided):
        raise typer.BadParameter(
            f"After the name, write one of {', '.join(Decision)}.", param_hint="--person"
        )
    return TableOptions(
        {ours.strip().lower(): theirs for ours, _, theirs in pairs},
        mapped=dict(_pairs(mapped, "--map", "Q1=detection.alarm")) | dict.fromkeys(skipped or (), SKIP),
        answers=tuple(answers or ()),
        kinds=dict(_pairs(kinds, "--kind", "D:K=rating:1..5")),
        where=values,
        people={name: Decision(said.lower()) for name, said in decided},
        **others,
    )


def _pairs(
    given: list[str] | None, flag: str, example: str, *, may_be_empty: bool = False
) -> list[tuple[str, str]]:
    pairs = [each.rpartition("=") for each in given or ()]  # a heading may hold "=" itself
    if not all(name.strip() and (said.strip() or may_be_empty) for name, _, said in pairs):
        raise typer.BadParameter(f"Write it like {example}.", param_hint=flag)
    return [(name.strip(), said.strip()) for name, _, said in pairs]
