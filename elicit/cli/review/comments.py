"""`elicit comments`."""

from typing import Annotated

import typer

from elicit.cli.arguments import Db, Pseudonym, QuestionId, RoundNumber, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, plain, print_json, print_table
from elicit.report.tables.review import comment_table
from elicit.workflow.review.feedback import comments, release_comment, report_quotes_comments


def list_comments(
    study: StudyName, number: RoundNumber = None, db: Db = None, as_json: AsJson = False
) -> None:
    """List a round's comments."""
    with facilitator(db) as caller:
        found = comments(caller, study, number)
    if as_json:
        print_json({"comments": list(map(plain, found))})
    else:
        print_table(comment_table(found))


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
    with facilitator(db) as caller:
        release_comment(caller, study, expert, question, text, number)
        quoted = report_quotes_comments(caller, study)
    advice = (
        " The report will not quote it, since it is not on record that the experts agreed to that. "
        f'If they did, run "elicit decide comments {study} --reason ...".'
    )
    done(as_json, f"The comment is released.{'' if quoted else advice}", released=True, in_report=quoted)


def retract(
    study: StudyName,
    expert: Pseudonym,
    question: QuestionId,
    number: RoundNumber = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Stop showing a released comment."""
    with facilitator(db) as caller:
        release_comment(caller, study, expert, question, None, number)
    done(as_json, "The comment is no longer shown.", released=False)
