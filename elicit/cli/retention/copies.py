"""`elicit backup`, `restore`, `study archive` and `study load`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.arguments import Db, NewName, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, warn
from elicit.workflow.retention.archive import load_archive, write_archive
from elicit.workflow.retention.backup import back_up_database, restore_database


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE")], db: Db = None, as_json: AsJson = False
) -> None:
    """Copy the whole database to a new SQLite file. It is safe while the app runs."""
    with facilitator(db) as caller:
        if not back_up_database(caller, file):
            warn("The database could not note this backup, so a later erasure will not name it.")
    done(as_json, f"Wrote {file}. It holds personal data, but not the secret behind the links.", file=file)


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE")], db: Db = None, as_json: AsJson = False
) -> None:
    """Fill a new, empty database from a backup."""
    with facilitator(db, create=file.is_file()) as caller:
        restore_database(caller, file)
        text = (
            f"Restored {file} into {caller.database.name}. Experts' links work again once it has the old secret. "
            "Repeat any withdrawal or finish that came after the backup."
        )
        done(as_json, text, db=caller.database.name)


def archive(
    study: StudyName,
    out: Annotated[Path, typer.Option(metavar="FILE.zip", help="The archive to write.")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write a whole study to one file. Until the study is finished, that holds personal data."""
    with facilitator(db) as caller:
        write_archive(caller, study, out)
    done(as_json, f"Wrote {out}.", study=study, file=out)


def load(
    file: Annotated[Path, typer.Argument(metavar="FILE.zip")],
    name: NewName = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Load a study from its archive."""
    with facilitator(db, create=True) as caller:
        info = load_archive(caller, file, name)
    done(as_json, f"Loaded {info.name}.", study=info.name, **asdict(info))
