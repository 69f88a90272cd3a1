"""The commands that erase: `elicit study delete`, `finish` and `leftovers`, `expert withdraw` and `scrub`."""

from dataclasses import asdict
from typing import Annotated

import typer

from elicit.cli.arguments import Db, Pseudonym, StudyName, Yes
from elicit.cli.asking import confirm
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, warn
from elicit.errors import Code, ElicitError
from elicit.report.printouts.erasure import erasure_lines, leftover_lines
from elicit.workflow.results.status import loose_ends
from elicit.workflow.retention import erase
from elicit.workflow.retention.deletion import check_deletable, delete_study
from elicit.workflow.retention.erase import Erasure
from elicit.workflow.review.exposure import exposure_warning


def delete(study: StudyName, yes: Yes = False, db: Db = None, as_json: AsJson = False) -> None:
    """Erase a study that nobody has answered, with its contacts and links."""
    with facilitator(db) as caller:
        check_deletable(caller, study)
        confirm(f"Delete {study}, with its files, contacts and links?", yes)
        _report_erasure(delete_study(caller, study), f"Deleted {study}.", as_json)


def finish(study: StudyName, yes: Yes = False, db: Db = None, as_json: AsJson = False) -> None:
    """Erase the contacts, links, background details and unreleased comments. The answers stay."""
    with facilitator(db) as caller:
        if warning := loose_ends(caller, study):
            warn(warning)
        confirm(f"Finish {study}, and erase its contacts, links, background details and comments?", yes)
        _report_erasure(
            erase.finish(caller, study), f"Finished {study}. Its personal data is erased.", as_json
        )


def leftovers(
    study: StudyName,
    deleted: Annotated[bool, typer.Option("--deleted", help="Record that you have deleted them.")] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Name the drafts, workbooks and backups that still hold erased data."""
    with facilitator(db) as caller:
        if deleted:
            erase.confirm_deleted(caller, study)
        found = erase.leftovers(caller, study)
    done(as_json, "\n".join(leftover_lines(found)), study=study, leftovers=list(map(asdict, found)))


def withdraw(
    study: StudyName, expert: Pseudonym, yes: Yes = False, db: Db = None, as_json: AsJson = False
) -> None:
    """Erase an expert, with all their answers and comments."""
    with facilitator(db) as caller:
        if warning := exposure_warning(caller, study, expert):
            warn(f"Warning: {warning}")
        confirm("Erase this expert, with all their answers?", yes)
        erased = erase.withdraw(caller, study, expert)
        _report_erasure(erased, "The expert's data is erased.", as_json, warning=warning or None)


def scrub(db: Db = None, as_json: AsJson = False) -> None:
    """Overwrite the traces of erased data. An erasure does this itself, unless the database was busy."""
    with facilitator(db) as caller:
        if not erase.scrub(caller):
            raise ElicitError(
                "The traces could not be overwritten. Close any other program that is reading the database, "
                "and try again. In PostgreSQL, the database user must also own the tables.",
                code=Code.DATABASE,
            )
    done(as_json, "The database's files hold no trace of erased data.", scrubbed=True)


def _report_erasure(erasure: Erasure, text: str, as_json: bool, **facts: object) -> None:
    done(as_json, "\n".join([text, *erasure_lines(erasure)]), **asdict(erasure), **facts)
    if not erasure.scrubbed:
        warn(
            'Traces of it remain in the database\'s files, which are in use. Run "elicit scrub" in a moment.'
        )
        raise typer.Exit(1)
