"""`elicit follow-up`."""

from typing import Annotated

import typer

from elicit.cli.arguments import About, Db, Entries, Number, Pseudonym, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, plain, print_json, print_table
from elicit.report.tables.review import follow_up_table
from elicit.workflow.review.follow_up import (
    WAIVED,
    follow_ups,
    record_reply,
    request_follow_up,
    waive_follow_up,
)


def open_(
    study: StudyName,
    expert: Pseudonym,
    question: About = None,
    text: Annotated[str | None, typer.Option(help="Your own words, in place of the neutral request.")] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Ask an expert to clarify, change or keep an answer."""
    with facilitator(db) as caller:
        number = request_follow_up(caller, study, expert, question, text)
    done(
        as_json,
        f"Follow-up {number} is open. Tell the expert: elicit mail {study} follow-up",
        follow_up=number,
    )


def waive(
    study: StudyName, expert: Pseudonym, question: About = None, db: Db = None, as_json: AsJson = False
) -> None:
    """Record that a flag needs no follow-up."""
    with facilitator(db) as caller:
        waive_follow_up(caller, study, expert, question)
    done(as_json, "The flag is dealt with, and the answer stands.", outcome=WAIVED)


def reply(
    study: StudyName,
    number: Number,
    text: Annotated[str, typer.Option(help="What the expert said.")] = "",
    value: Entries = None,
    question: Annotated[
        str | None,
        typer.Option(
            metavar="ID", help="The question that --value answers, if the follow-up is about all answers."
        ),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Record a reply given by phone. With neither --text nor --value, the answer is kept."""
    with facilitator(db) as caller:
        outcome = record_reply(caller, study, number, text, value or [], question)
    done(
        as_json,
        "The answer is stored. Run this again for the next answer, or without --value to close the follow-up."
        if outcome == "waiting"
        else f"Follow-up {number}: {outcome}.",
        follow_up=number,
        outcome=outcome,
    )


def list_follow_ups(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """List the follow-ups, with their replies."""
    with facilitator(db) as caller:
        found = follow_ups(caller, study)
    if as_json:
        print_json({"follow_ups": list(map(plain, found))})
    else:
        print_table(follow_up_table(found))
