"""`elicit study add`, `update`, `list` and `workbook`: the studies in a database, and their files."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from elicit.authoring.reading.study_files import read_source
from elicit.cli.arguments import Db, NewName, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, print_json, print_table, say
from elicit.cli.studies.checking import warn_of
from elicit.errors import counted
from elicit.report.tables.changes import change_table, effects
from elicit.report.tables.records import study_table
from elicit.study.comparison import Nature
from elicit.workflow.studies.studies import add_study, list_studies, update_and_review
from elicit.workflow.studies.study_workbook import with_kept_model, write_workbook
from elicit.workflow.studies.updates import refuse_obstacles, review_update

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
    done(as_json, text, study=added.name, **asdict(added), warnings=warn_of(source))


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
        source = with_kept_model(caller, study, read_source(folder))
        if dry_run:
            refuse_obstacles(review := review_update(caller, study, source, correction=correction))
            facts = {}
        else:
            info, review = update_and_review(caller, study, source, correction=correction, based_on=based_on)
            facts = asdict(info)
    facts |= {key: value for key, value in asdict(review).items() if key not in ("obstacles", "doubts")}
    facts["warnings"] = warn_of(replace(source, warnings=(*source.warnings, *review.doubts)))
    if review.changes and not as_json:
        print_table(change_table(review, most=None) if dry_run else change_table(review))
        say()
    lines = [*([] if review.changes else ["Nothing differs from the study as it is."]), *effects(review)]
    if not correction and (review.has_texts or review.reworded):
        again = "add" if dry_run else "run this again with"
        lines.append(
            f"If the changed texts have the same meaning as before, {again} --correction to keep the answers."
        )
    if dry_run:
        lines.append(
            "Nothing was updated. To apply exactly these changes, replace --dry-run with --based-on "
            f"{review.version}."
        )
    elif correction and review.has_texts:
        lines.append(f"Corrected {study}.")
    elif review.changes:
        waits = review.rounds and any(
            each.nature in (Nature.TEXT, Nature.STRUCTURE) for each in review.changes
        )
        later = " Changes to the wording take effect in the next round." if waits else ""
        lines.append(f"Updated {study}.{later}")
    done(as_json, "\n".join(lines), study=study, **facts, updated=not dry_run, effects=effects(review))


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
