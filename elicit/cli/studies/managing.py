"""`elicit study add`, `update`, `list` and `workbook`: the studies in a database, and their files."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from elicit.authoring.reading.study_files import read_source
from elicit.cli.arguments import Db, NewName, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, print_json, print_out, print_table, say
from elicit.cli.studies.checking import warn_of
from elicit.errors import counted
from elicit.report.printouts.checks import warnings_json
from elicit.report.printouts.updates import change_printout, outcome_printout, revision_json
from elicit.report.tables.records import study_table
from elicit.workflow.studies.revising import revise_study
from elicit.workflow.studies.studies import add_study, list_studies
from elicit.workflow.studies.study_workbook import write_workbook

Folder = Annotated[
    str,
    typer.Argument(
        metavar="FOLDER", help="A study's folder, workbook or zip, or the name of a bundled study."
    ),
]


def add(
    folder: Folder,
    name: NewName = None,
    simulated: Annotated[
        bool, typer.Option("--simulated", help="Mark all its answers as simulated.")
    ] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Add a study to the database. It takes the name of its folder or workbook."""
    source = read_source(folder)
    with facilitator(db, create=True) as caller:
        added = add_study(caller, source, name, simulated=simulated)
    text = f"Added {added.name}, with {counted(added.questions, 'question')}."
    text += f" Next: elicit invite {added.name} --count 10"
    warn_of(source.warnings)
    done(as_json, text, study=added.name, **asdict(added), warnings=warnings_json(source.warnings))


def update(
    study: StudyName,
    folder: Folder,
    correction: Annotated[
        bool,
        typer.Option(
            "--correction",
            help="Record that the changed texts have the same meaning as before, so the answers are kept.",
        ),
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show what would change.")] = False,
    based_on: Annotated[
        str | None,
        typer.Option(
            metavar="VERSION",
            help="The version that a dry run gave. The update is refused if the study has changed since.",
        ),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Replace a study's files, and show what that does to the answers. New wording waits for the next round."""
    with facilitator(db) as caller:
        revision = revise_study(
            caller, study, read_source(folder), correction=correction, dry_run=dry_run, based_on=based_on
        )
    warn_of(revision.warnings)
    if as_json:
        print_json(revision_json(study, revision))
        return
    print_out(change_printout(revision))
    review = revision.review
    if not correction and (review.has_texts or review.reworded):
        again = "add" if dry_run else "run this again with"
        say(
            f"If the changed texts have the same meaning as before, {again} --correction to keep the answers."
        )
    if dry_run:
        say(
            "Nothing was updated. To apply exactly these changes, replace --dry-run with --based-on "
            f"{review.version}."
        )
    else:
        print_out(outcome_printout(study, review, correction=correction))


def list_(db: Db = None, as_json: AsJson = False) -> None:
    """List the studies in the database."""
    with facilitator(db) as caller:
        studies = list_studies(caller)
    if as_json:
        print_json({"studies": [{"study": each.name, **asdict(each)} for each in studies]})
    else:
        print_table(study_table(studies))


def workbook(
    study: StudyName,
    out: Annotated[Path, typer.Option(metavar="FILE.xlsx", help="The workbook to write.")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write a study's questionnaire and model as one workbook, to change and to update the study with."""
    with facilitator(db) as caller:
        files = write_workbook(caller, study, out)
    done(as_json, f"Wrote {', '.join(map(str, files))}.", study=study, files=files)
