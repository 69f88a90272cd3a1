"""`elicit study status`."""

from elicit.cli.arguments import Db, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, print_json, print_out
from elicit.report.printouts.status import status_json, status_printout
from elicit.workflow.results.status import status as status_of


def status(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """Say where a study stands, and what needs doing now."""
    with facilitator(db) as caller:
        found = status_of(caller, study)
    if as_json:
        print_json(status_json(study, found))
    else:
        print_out(status_printout(found))
