"""`elicit follow-up`, `exclusion` and `comments`."""

from typing import Annotated

import typer

from elicit.cli.options import (
    Db,
    Entries,
    GoOn,
    Pseudonym,
    QuestionId,
    Reason,
    RoundNumber,
    StudyName,
    done,
    facilitator,
    go_on,
    plain,
)
from elicit.cli.output import AsJson, print_json, print_table

follow_up_commands = typer.Typer(help="Go back to an expert, and record the reply.", no_args_is_help=True)
exclusion_commands = typer.Typer(
    help="Leave an answer or an expert out of the results.", no_args_is_help=True
)
comment_commands = typer.Typer(
    help="Read experts' comments, and release them to the panel.", no_args_is_help=True
)

About = Annotated[
    str | None,
    typer.Option(
        "--question",
        metavar="ID",
        help="The question that this is about. Without it, it is about all of the expert's answers.",
    ),
]
Number = Annotated[int, typer.Argument(metavar="NUMBER")]


@follow_up_commands.command("open")
def open_(
    study: StudyName,
    expert: Pseudonym,
    question: About = None,
    text: Annotated[str | None, typer.Option(help="Your own words, in place of the neutral request.")] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Ask an expert to clarify, change or keep an answer."""
    from elicit.workflow.review.follow_up import request_follow_up

    with facilitator(db) as caller:
        number = request_follow_up(caller, study, expert, question, text)
    done(
        as_json,
        f"Follow-up {number} is open. Tell the expert: elicit mail {study} follow-up",
        follow_up=number,
    )


@follow_up_commands.command()
def waive(
    study: StudyName, expert: Pseudonym, question: About = None, db: Db = None, as_json: AsJson = False
) -> None:
    """Record that a flag needs no follow-up."""
    from elicit.workflow.review.follow_up import WAIVED, waive_follow_up

    with facilitator(db) as caller:
        waive_follow_up(caller, study, expert, question)
    done(as_json, "The flag is dealt with, and the answer stands.", outcome=WAIVED)


@follow_up_commands.command()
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
    from elicit.workflow.review.follow_up import record_reply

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


@follow_up_commands.command("list")
def list_follow_ups(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """List the follow-ups, with their replies."""
    from elicit.report.tables.review import follow_up_table
    from elicit.workflow.review.follow_up import follow_ups

    with facilitator(db) as caller:
        found = follow_ups(caller, study)
    if as_json:
        print_json({"follow_ups": list(map(plain, found))})
    else:
        print_table(follow_up_table(found))


@exclusion_commands.command()
def add(
    study: StudyName,
    expert: Pseudonym,
    reason: Reason,
    question: About = None,
    yes: GoOn = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Exclude an answer or an expert. Nothing is deleted."""
    from elicit.workflow.review.exclusions import exclude
    from elicit.workflow.review.exposure import exposure_warning

    with facilitator(db) as caller:
        go_on(warning := exposure_warning(caller, study, expert, question), yes)
        number = exclude(caller, study, expert, question, reason)
    done(as_json, f"Exclusion {number} is in force.", exclusion=number, warning=warning or None)


@exclusion_commands.command()
def undo(
    study: StudyName,
    number: Number,
    reason: Reason,
    yes: GoOn = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Undo an exclusion, so that the answer or the expert counts again."""
    from elicit.workflow.review.exclusions import exclusions, undo_exclusion
    from elicit.workflow.review.exposure import exposure_warning

    with facilitator(db) as caller:
        found = next(
            (each for each in exclusions(caller, study) if each.number == number and not each.undone), None
        )
        go_on(warning := exposure_warning(caller, study, found.expert, found.question) if found else "", yes)
        undo_exclusion(caller, study, number, reason)
    done(as_json, f"Exclusion {number} is undone.", exclusion=number, warning=warning or None)


@exclusion_commands.command("list")
def list_exclusions(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """List the exclusions, also those that were undone."""
    from elicit.report.tables.review import exclusion_table
    from elicit.workflow.review.exclusions import exclusions

    with facilitator(db) as caller:
        found = exclusions(caller, study)
    if as_json:
        print_json({"exclusions": list(map(plain, found))})
    else:
        print_table(exclusion_table(found))


@comment_commands.command("list")
def list_comments(
    study: StudyName, number: RoundNumber = None, db: Db = None, as_json: AsJson = False
) -> None:
    """List a round's comments."""
    from elicit.report.tables.review import comment_table
    from elicit.workflow.review.feedback import comments

    with facilitator(db) as caller:
        found = comments(caller, study, number)
    if as_json:
        print_json({"comments": list(map(plain, found))})
    else:
        print_table(comment_table(found))


@comment_commands.command()
def release(
    study: StudyName,
    expert: Pseudonym,
    question: QuestionId,
    text: Annotated[str, typer.Option(help="The comment, with anything identifying edited out.")],
    number: RoundNumber = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Show a comment to the panel in the next round."""
    from elicit.workflow.review.feedback import release_comment, report_quotes_comments

    with facilitator(db) as caller:
        release_comment(caller, study, expert, question, text, number)
        quoted = report_quotes_comments(caller, study)
    advice = (
        " The report will not quote it, since it is not on record that the experts agreed to that. "
        f'If they did, run "elicit decide comments {study} --reason ...".'
    )
    done(as_json, f"The comment is released.{'' if quoted else advice}", released=True, in_report=quoted)


@comment_commands.command()
def retract(
    study: StudyName,
    expert: Pseudonym,
    question: QuestionId,
    number: RoundNumber = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Stop showing a released comment."""
    from elicit.workflow.review.feedback import release_comment

    with facilitator(db) as caller:
        release_comment(caller, study, expert, question, None, number)
    done(as_json, "The comment is no longer shown.", released=False)
