"""`elicit records`."""

from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.arguments import Db, RoundNumber, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, print_json, print_out, progress
from elicit.cli.results.choosing import Frozen, chosen_quantification
from elicit.report.printouts.study_records import study_records_json, study_records_printout
from elicit.workflow.results.export import with_updating
from elicit.workflow.results.records import export_updated


def records(
    study: StudyName,
    name: Frozen = None,
    number: RoundNumber = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the updated node table, as .csv, .xlsx or .json."),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Compare the result with the model's records, and update it with those that have a weight."""
    with facilitator(db) as caller, progress("Checking against the records") as advance:
        made = with_updating(caller, chosen_quantification(caller, study, name, number, full=False), advance)
        if out:
            export_updated(caller, made, out)
    if as_json:
        print_json(study_records_json(made, out))
    else:
        print_out(study_records_printout(made, out))
