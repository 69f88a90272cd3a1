"""`elicit workbooks` and `study preview`."""

from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.arguments import Db, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, progress, say, warn
from elicit.errors import counted
from elicit.outputs import write_file
from elicit.workflow.rounds import assignments, handing_out
from elicit.workflow.rounds.assignments import preview_workbook


def workbooks(
    study: StudyName,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write the workbooks to.")],
    expert: Annotated[
        list[str] | None, typer.Option(metavar="PSEUDONYM", help="Write only this expert's workbook.")
    ] = None,
    follow_up: Annotated[
        bool, typer.Option("--follow-up", help="Write the short workbooks for the open follow-ups.")
    ] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write each expert's workbook for the open round, with what they have answered so far."""
    with facilitator(db) as caller, progress("Writing workbooks") as advance:
        prepared = assignments.workbooks(caller, study, expert or [], follow_up=follow_up)
        files = handing_out.save_workbooks(caller, study, prepared, out, advance)
    if any(each.assignment.briefing.files for each in prepared):
        warn(f"The background papers are in {out / 'papers'}. Send them with the workbooks.")
    done(
        as_json,
        f"Wrote {counted(len(files), 'workbook')} to {out}. Each is named after its expert's pseudonym.",
        files=files,
    )


def preview(
    study: StudyName,
    out: Annotated[Path, typer.Option(metavar="FILE.xlsx", help="The workbook to write.")],
    db: Db = None,
) -> None:
    """Write a workbook to look at. It belongs to no expert, and cannot be handed in."""
    with facilitator(db) as caller:
        write_file(out, preview_workbook(caller, study))
    say(f"Wrote {out}.")
