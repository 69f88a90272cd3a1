"""The arguments and options that several commands share."""

from typing import Annotated

import typer


def _checked_database(db: str | None) -> str | None:
    """Refuse a connection string early. Without its quotes, the parser would print the rest, password and all."""
    if db and "=" in db:
        from elicit.store.location import database_url  # `--help` does without SQLAlchemy

        database_url(db)
    return db


DB_HELP = "A SQLite file or a PostgreSQL URL. By default it is $ELICIT_DB, or else elicit.sqlite."
Db = Annotated[
    str | None, typer.Option("--db", metavar="PATH_OR_URL", help=DB_HELP, callback=_checked_database)
]
StudyName = Annotated[str, typer.Argument(metavar="STUDY", help="The study's name in the database.")]
NewName = Annotated[str | None, typer.Option(help="The name to give it in the database.")]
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
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The encoding of a CSV file that is not Unicode, such as cp1252."),
]
Deadline = Annotated[
    str | None, typer.Option(metavar="YYYY-MM-DD", help="The last day to answer, as the experts are told it.")
]
Tiers = Annotated[
    list[str] | None,
    typer.Option("--tier", metavar="ID", help="Ask only this tier. Repeat the option for more tiers."),
]
About = Annotated[
    str | None,
    typer.Option(
        "--question",
        metavar="ID",
        help="The question that this is about. Without it, it is about all of the expert's answers.",
    ),
]
Number = Annotated[int, typer.Argument(metavar="NUMBER")]
Limit = Annotated[
    float | None,
    typer.Option(metavar="AMOUNT", help="The highest acceptable GCAF, in place of the model's limit."),
]
before_command: dict[str, str | None] = {}  # --db may also come before the command's name


def database_named(db: str | None) -> str | None:
    return db or before_command.get("db")
