"""Finding the entries of a returned workbook, wherever its rows, columns and sheets have moved."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from elicit.errors import Code, Fault, InputError
from elicit.files.workbook.marks import COLUMN, FORMAT, PREFIX, TAG, TICKET, Field, Tag, Ticket, checksum
from elicit.languages import ENGLISH, Language
from elicit.tables import excel_limits
from elicit.tables.cells import Cell, Sheet

Key = tuple[Field, str, int]

# A questionnaire has at most 10,000 questions. These keep a file of copied marks from taking hours or gigabytes.
_MAX_MARKS = 250_000
_MAX_SEARCHED_CELLS = 10_000_000

_AFRESH = "Send the expert a fresh workbook, or copy the answers into one."


@dataclass(frozen=True)
class Found:
    cell: Cell
    prefill: str
    displaced: bool  # the row no longer holds the text that it was written with


@dataclass(frozen=True)
class Returned:
    ticket: Ticket
    entries: Mapping[Key, list[Found]]  # several where a sheet or a row was copied
    language: Language = ENGLISH  # the study knows it by the ticket

    def find(self, field: Field, subject: str = "", part: int = 0) -> list[Found]:
        return self.entries.get((field, subject, part), [])

    def text(self, field: Field, subject: str = "") -> str | None:
        """The text of an entry that was changed from its prefilling, or else None."""
        return next(
            (each.cell.text for each in self.find(field, subject) if each.cell.text != each.prefill), None
        )


def read_returned(sheets: Sequence[Sheet], name: str) -> Returned | None:
    """None if the sheets are no questionnaire of ours."""
    tickets: set[str] = set()
    entries: dict[Key, list[Found]] = {}
    counted = searched = 0
    too_many = Fault(
        name, f"The workbook holds far too many copies of its questions. {_AFRESH}", Code.TOO_LARGE
    )
    for sheet in sheets:
        marks = list(islice(_marks(sheet), _MAX_MARKS + 1))
        if len(marks) > _MAX_MARKS:
            raise InputError(too_many)
        tickets.update(text for _, _, text in marks if text.startswith(TICKET))
        columns: dict[str, list[int]] = {}
        for _, column, text in marks:
            if text.startswith(COLUMN):
                columns.setdefault(text.removeprefix(COLUMN), []).append(column)
        found = []
        for row, _, text in marks:
            if not text.startswith(TAG) or (tag := _tag(text)) is None:
                continue
            if tag.column not in columns:
                message = f"The hidden first row or a column of answers was removed from a sheet. {_AFRESH}"
                raise InputError(Fault(f"{name}, {sheet.name}", message, Code.UNREADABLE_FILE))
            counted, searched = counted + len(columns[tag.column]), searched + sum(columns[tag.column])
            if counted > _MAX_MARKS or searched > _MAX_SEARCHED_CELLS:
                raise InputError(too_many)
            found += [
                (tag, row, column, _astray(sheet, tag, row, column)) for column in set(columns[tag.column])
            ]
        # Questions look alike, so in a column that was shifted most cells still seem to be in place.
        shifted = {
            each
            for tag, _, column, astray in found
            if astray and tag.field is Field.REFUSAL
            for each in (column - 1, column)
        }
        for tag, row, column, astray in found:
            entry = Found(sheet.cell(row, column), tag.prefill, astray or column in shifted)
            entries.setdefault((tag.field, tag.subject, tag.part), []).append(entry)
    if not tickets and not entries:
        return None
    if len(tickets) != 1:
        cause = (
            "The sheets come from different workbooks" if tickets else "The workbook's hidden id was removed"
        )
        raise InputError(Fault(name, f"{cause}. {_AFRESH}", Code.UNREADABLE_FILE))
    return Returned(_ticket(tickets.pop(), name), entries)


def _astray(sheet: Sheet, tag: Tag, row: int, column: int) -> bool:
    """Whether the entry's label is gone from its left. A tick's label is the nearest text."""
    if not tag.label:
        return False
    texts = [
        value
        for value in sheet.rows[row][:column]
        if isinstance(value, str) and 0 < len(value) <= excel_limits.CELL
    ]
    return tag.label not in map(checksum, texts[-1:] if tag.field in (Field.REFUSAL, Field.KEEP) else texts)


def _marks(sheet: Sheet) -> Iterator[tuple[int, int, str]]:
    for row, values in sheet.rows.items():
        for column, value in enumerate(values):
            if type(value) is str and value.startswith(PREFIX) and len(value) <= excel_limits.CELL:
                yield row, column, value.strip()


@lru_cache(maxsize=4096)  # the workbooks of a batch have mostly the same tags
def _tag(text: str) -> Tag | None:
    try:
        field, column, subject, part, prefill, label = json.loads(text.removeprefix(TAG))
        return Tag(Field(field), str(column), str(subject), int(part), str(prefill), int(label))
    except (ValueError, TypeError, OverflowError, RecursionError):
        return None  # its question is then reported as missing from the workbook


def _ticket(text: str, name: str) -> Ticket:
    try:
        written, *fields = text.removeprefix(TICKET).split(":")
        if int(written) > FORMAT:
            raise InputError(
                Fault(name, "The workbook was made by a newer release. Upgrade elicit.", Code.NEWER_RELEASE)
            )
        study, number, pseudonym, version, edition, signature = fields
        return Ticket(study, int(number), pseudonym, version, edition, signature)
    except ValueError:
        raise InputError(
            Fault(name, f"The workbook's hidden id was altered. {_AFRESH}", Code.UNREADABLE_FILE)
        ) from None
