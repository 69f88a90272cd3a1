"""The arguments, options and helpers that the commands on a study share."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from elicit.cli.output import print_json, say, warn

if TYPE_CHECKING:
    from elicit.files.answer_table import TableOptions
    from elicit.workflow.core.access import Caller


def _checked_database(db: str | None) -> str | None:
    """Refuse a connection string early. Without its quotes, the parser would print the rest, password and all."""
    if db and "=" in db:
        from elicit.store.location import database_url

        database_url(db)
    return db


DB_HELP = "A SQLite file or a PostgreSQL URL. By default it is $ELICIT_DB, or else elicit.sqlite."
Db = Annotated[
    str | None, typer.Option("--db", metavar="PATH_OR_URL", help=DB_HELP, callback=_checked_database)
]
StudyName = Annotated[str, typer.Argument(metavar="STUDY", help="The study's name in the database.")]
Pseudonym = Annotated[str, typer.Argument(metavar="EXPERT", help="The expert's pseudonym.")]
Reason = Annotated[
    str, typer.Option(metavar="TEXT", help="Your reason, which is kept in the study's record.")
]
RoundNumber = Annotated[
    int | None,
    typer.Option("--round", min=1, metavar="N", help="The round's number. By default it is the last round."),
]
Yes = Annotated[bool, typer.Option("--yes", help="Do not ask before erasing.")]
GoOn = Annotated[bool, typer.Option("--yes", help="Do not ask, even if others have seen the results.")]
QuestionId = Annotated[str, typer.Argument(metavar="QUESTION")]
Level = Annotated[
    str | None, typer.Option(metavar="NAME", help="The safety level that impact is measured on.")
]
Entries = Annotated[
    list[str] | None,
    typer.Option(
        "--value", metavar="ENTRY", help="The answer, as an expert would type it. Repeat it for each line."
    ),
]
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
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The encoding of a CSV file that is not Unicode, such as cp1252."),
]

before_command: dict[str, str | None] = {}  # --db may also come before the command's name


def database_named(db: str | None) -> str | None:
    return db or before_command.get("db")


@contextmanager
def facilitator(db: str | None, *, create: bool = False) -> "Iterator[Caller]":
    from elicit.store.database import Database
    from elicit.workflow.core.access import command_line

    with Database(database_named(db), create=create) as database:
        if database.backup_before_migration:
            warn(
                f"The database was migrated. Its earlier state is kept in {database.backup_before_migration}."
            )
        yield command_line(database)


def done(as_json: bool, text: str, **facts: Any) -> None:
    """Report a step: in words, or as JSON."""
    if as_json:
        print_json(facts)
    else:
        say(text)


def plain(result: Any) -> dict[str, Any]:
    """A result for JSON, with its question as that question's id."""
    facts = asdict(result)
    if isinstance(facts.get("question"), dict):
        facts["question"] = facts["question"]["id"]
    return facts


def confirm(question: str, yes: bool) -> None:
    if not yes and not typer.confirm(f"{question} This cannot be undone.", err=True):
        warn("Nothing was erased.")
        raise typer.Exit(1)


def go_on(warning: str, yes: bool) -> None:
    """Show the warning, and ask whether to go on. A script is not asked, and goes on."""
    if warning:
        warn(f"Warning: {warning}")
        if not yes and sys.stdin.isatty() and not typer.confirm("Go on?", err=True):
            warn("Nothing was changed.")
            raise typer.Exit(1)


def table_options(
    columns: list[str] | None,
    number: int | None,
    out_of: int | None,
    sheet: str | None,
    encoding: str | None,
    mapped: list[str] | None = None,
    skipped: list[str] | None = None,
) -> "TableOptions":
    from elicit.files.answer_table.options import SKIP, TableOptions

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
