"""`elicit compare`."""

from typing import Annotated

import typer

from elicit.analysis.levels.side_by_side import SideBySide
from elicit.cli.arguments import Db
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, print_json, print_out
from elicit.report.printouts.side_by_side import side_by_side_json, side_by_side_printout
from elicit.workflow.results.compare import compare_studies


def print_side_by_side(found: SideBySide, as_json: bool) -> None:
    if as_json:
        print_json(side_by_side_json(found))
    else:
        print_out(side_by_side_printout(found))


def compare(
    studies: Annotated[list[str], typer.Argument(metavar="STUDY STUDY...")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Show the levels of several studies, and the questions that they share, side by side."""
    with facilitator(db) as caller:
        found = compare_studies(caller, studies)
    print_side_by_side(found, as_json)
