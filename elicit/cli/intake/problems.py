"""`elicit problems`."""

from typing import Annotated

import typer

from elicit.cli.arguments import Db, Entries, Number, Reason, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, plain, print_json, print_table, say
from elicit.report.tables.review import problem_table
from elicit.workflow.intake import problems


def list_problems(
    study: StudyName,
    settled: Annotated[bool, typer.Option("--all", help="Also list the problems that are settled.")] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """List the problems that still need to be settled."""
    with facilitator(db) as caller:
        found = problems.problems(caller, study, settled=settled)
    if as_json:
        print_json({"problems": list(map(plain, found))})
    elif not found:
        say("No problem is open.")
    else:
        print_table(problem_table(found))


def settle(
    study: StudyName,
    number: Number,
    reason: Reason,
    value: Entries = None,
    part: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=ENTRY", help="One part of the answer, as in best=7. The others stay as typed."
        ),
    ] = None,
    take_comment: Annotated[bool, typer.Option("--take-comment", help="Use the file's comment.")] = False,
    drop: Annotated[
        bool, typer.Option("--drop", help="Drop the entry, even if the question is then unanswered.")
    ] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Settle a problem by giving the answer that was meant. Without --value, the stored answer is kept."""
    parts = {name: entry for name, _, entry in (each.partition("=") for each in part or ())}
    if parts and (value or not all(name.strip() and entry.strip() for name, entry in parts.items())):
        raise typer.BadParameter("Write it like best=7, and leave out --value.", param_hint="--part")
    with facilitator(db) as caller:
        stored = problems.settle(
            caller, study, number, reason, value or [], take_comment=take_comment, parts=parts, drop=drop
        )
    whole = f" The answer is {' / '.join(stored)}." if len(stored) > 1 else ""
    done(as_json, f"Problem {number} is settled.{whole}", problem=number, entries=list(stored))
