"""Taking in returned files. Each is one transaction, and a bad one never stops the others."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice
from pathlib import PurePath

from elicit.errors import Code, ElicitError
from elicit.files.answer_table import TableOptions
from elicit.files.batch import Incoming
from elicit.files.workbook.reading import read_returned
from elicit.store.database import DatabaseError
from elicit.store.ledger import Ledger
from elicit.tables.spreadsheets import is_spreadsheet, read_sheets
from elicit.workflow.core.access import AccessError, Caller, Role, changing, reading
from elicit.workflow.core.lookup import require_reason
from elicit.workflow.intake.collect_table import read_table
from elicit.workflow.intake.collect_workbook import store_workbook
from elicit.workflow.intake.replacing import Choice
from elicit.workflow.intake.save_answers import FileReport, Remark

TEXT_SUFFIXES = ("", ".csv", ".tsv", ".tab", ".txt")

Store = Callable[[Ledger, FileReport], None]


@dataclass(frozen=True)
class Intake:
    """`consent` is a facilitator's record of where consent was given, for files that lack it."""

    dry_run: bool = False
    consent: str | None = None
    table: TableOptions = field(default_factory=TableOptions)
    choice: Choice = field(default_factory=Choice)


class _RehearsedError(Exception):
    """Rolls back the transaction of a dry run."""


def ingest(
    caller: Caller, study: str, files: Iterable[Incoming], intake: Intake | None = None
) -> Iterator[FileReport]:
    """Store the files one by one. An expert can hand in only their own workbook."""
    intake = intake or Intake()
    for_another = intake.choice.new_expert or intake.choice.expert
    staff_only = intake.consent is not None or for_another
    with reading(caller, study, *([Role.FACILITATOR] if staff_only else [Role.FACILITATOR, Role.EXPERT])):
        if intake.consent is not None:
            intake = replace(intake, consent=require_reason(intake.consent))
    if for_another:
        # With several files, the choice applies only to those that are held back.
        files = iter(files)
        first = list(islice(files, 2))
        files = chain(first, files)
        intake = replace(intake, choice=replace(intake.choice, only_if_held=len(first) > 1))
    rehearsed: list[tuple[str | None, Store]] = []
    for file in files:
        report = FileReport(file.name)
        try:
            owner, store = _read(caller, study, file, intake)
            with suppress(_RehearsedError), changing(caller, study, caller.role) as ledger:
                # Nothing of a dry run is kept, so the earlier files that bear on this one are applied again.
                for other, earlier in rehearsed:
                    if None in (owner, other) or owner == other:
                        earlier(ledger, FileReport(""))
                store(ledger, report)
                if intake.dry_run:
                    rehearsed.append((owner, store))
                    raise _RehearsedError
        except (DatabaseError, AccessError):
            raise
        except ElicitError as error:
            fault = error.faults_at(file.name)[0].on(caller.channel)
            place = fault.place.removeprefix(file.name).lstrip(", ").replace(":", "line ", 1)
            reason = Remark(file.name, None, None, str(replace(fault, place=place)), fault.code)
            report = FileReport(file.name, refused=True, problems=[reason])
        yield report


def _read(caller: Caller, study: str, file: Incoming, intake: Intake) -> tuple[str | None, Store]:
    """Parse a file, outside any lock. Returns whose it is, and the step that stores it."""
    content = file.read()
    digest = hashlib.sha256(content).hexdigest()
    if file.name.lower().endswith(".msg"):
        raise ElicitError(
            "This is a mail in Outlook's own format. Save it as .eml, or save its workbook, and hand that in.",
            code=Code.UNSUPPORTED,
        )
    if is_spreadsheet(content):
        if returned := read_returned(read_sheets(content, file.name), file.name):
            owner = None if intake.choice.expert else returned.ticket.pseudonym
            return owner, partial(store_workbook, caller, returned, digest, intake.consent, intake.choice)
    elif PurePath(file.name).suffix.lower() not in TEXT_SUFFIXES:
        raise ElicitError(
            "This file is not a workbook or a table. Hand in the questionnaire as xlsx, xls or ods, or a "
            "table as CSV.",
            code=Code.UNREADABLE_FILE,
        )
    if caller.role is Role.EXPERT:
        raise ElicitError(
            "This is not your questionnaire. Download your workbook here, and fill in that one.",
            code=Code.NOT_ALLOWED,
        )
    return None, read_table(caller, study, file.name, content, intake.table, intake.consent)
