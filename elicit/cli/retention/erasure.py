"""The commands that erase, and those that deal with what an erasure leaves."""

from dataclasses import asdict
from typing import Annotated

import typer

from elicit.cli.arguments import Db, Pseudonym, StudyName, Yes
from elicit.cli.asking import confirm
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, warn
from elicit.errors import counted
from elicit.report.printouts.erasure import erasure_lines, leftover_lines, lines_ahead, mention_lines
from elicit.workflow.results.status import loose_ends
from elicit.workflow.retention import erase, renaming
from elicit.workflow.retention.deletion import check_deletable, delete_study
from elicit.workflow.retention.erase import Erasure
from elicit.workflow.retention.mentions import Mention, MentionsDecided, decide_mentions, list_mentions
from elicit.workflow.retention.traces import require_scrub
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
        if not yes:
            _show_ahead(erase.mentions_ahead(caller, study))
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
        if not yes:
            _show_ahead(erase.mentions_ahead(caller, study, expert))
        confirm("Erase this expert, with all their answers?", yes)
        erased = erase.withdraw(caller, study, expert)
        _report_erasure(erased, "The expert's data is erased.", as_json, warning=warning or None)


def scrub(db: Db = None, as_json: AsJson = False) -> None:
    """Overwrite the traces of erased data. An erasure does this itself, unless the database was busy."""
    with facilitator(db) as caller:
        require_scrub(caller)
    done(as_json, "The database's files hold no trace of erased data.", scrubbed=True)


def mentions(
    study: StudyName,
    chosen: Annotated[
        list[str] | None, typer.Option("--erase", metavar="ID", help="Erase this match. May be repeated.")
    ] = None,
    erase_all: Annotated[bool, typer.Option("--erase-all", help="Erase every match.")] = False,
    keep_rest: Annotated[
        bool, typer.Option("--keep-rest", help="Keep the other matches, and stop listing them.")
    ] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """List the words that may be an erased expert's name, and erase or keep them."""
    with facilitator(db) as caller:
        result = MentionsDecided(0, True, list_mentions(caller, study))
        if chosen or erase_all or keep_rest:
            every = [each.id for each in result.mentions]
            result = decide_mentions(
                caller, study, every if erase_all else chosen or (), keep=every if keep_rest else ()
            )
    lines = mention_lines(study, result.mentions) or ["No doubtful match is left."]
    erased = [f"Erased {counted(result.erased, 'word')}."] if result.erased else []
    done(as_json, "\n".join([*erased, *lines]), study=study, **asdict(result))
    _stop_at_traces(result.scrubbed)


def rename_quantification(
    study: StudyName,
    name: Annotated[str, typer.Argument(metavar="NAME")],
    new_name: Annotated[str, typer.Argument(metavar="NEW_NAME")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Give a frozen quantification another name. Its figures stay as they are."""
    with facilitator(db) as caller:
        scrubbed = renaming.rename_quantification(caller, study, name, new_name)
    text = "The quantification is renamed. Earlier exports, reports and backups still have the old name."
    done(as_json, text, study=study, name=new_name.strip(), scrubbed=scrubbed)
    _stop_at_traces(scrubbed)


def _show_ahead(found: list[Mention]) -> None:
    if found:
        warn("\n".join(lines_ahead(found)))


def _report_erasure(erasure: Erasure, text: str, as_json: bool, **facts: object) -> None:
    done(as_json, "\n".join([text, *erasure_lines(erasure)]), **asdict(erasure), **facts)
    _stop_at_traces(erasure.scrubbed)


def _stop_at_traces(scrubbed: bool) -> None:
    if not scrubbed:
        warn(
            'Traces of it remain in the database\'s files, which are in use. Run "elicit scrub" in a moment.'
        )
        raise typer.Exit(1)
