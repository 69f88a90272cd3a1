"""`elicit audit`."""

from dataclasses import asdict
from typing import Annotated

import typer

from elicit.cli.arguments import Db
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, print_json, print_table
from elicit.report.tables.records import audit_table
from elicit.workflow.studies.studies import audit_trail


def audit(
    study: Annotated[str | None, typer.Argument(metavar="[STUDY]")] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Show who did what in a study. With no study, show what was done to accounts and backups."""
    with facilitator(db) as caller:
        trail = audit_trail(caller, study)
    if as_json:
        print_json({"events": list(map(asdict, trail))})
    else:
        print_table(audit_table(trail))
