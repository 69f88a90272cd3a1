"""Finding the entries of a returned workbook, wherever its rows, columns and sheets have moved."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice

from elicit.errors import Code, Fault, InputError
from elicit.files.workbook.marks import (
    COLUMN,
    FORMAT,
    PREFIX,
    TAG,
    TICKET,
    Field,
    Tag,
    Ticket,
    checksum,
    plain_checksum,
)
from elicit.languages import ENGLISH, Language
from elicit.tables import excel_limits
from elicit.tables.cells import Cell, Sheet

Key = tuple[Field, str, int]

# A questionnaire has at most 10,000 questions. These keep a file of copied marks from taking hours or gigabytes.
_MAX_MARKS = 250_000
_MAX_SEARCHED_CELLS = 10_000_000
_MAX_LABELS = 3

_AFRESH = "Send the expert a fresh workbook, or copy the answers into one."


@dataclass(frozen=True)
class Found:
    cell: Cell
    prefill: str
    label: int  # the checksum of the text that the row was written with, or 0 if any will do
    beside: frozenset[int]  # those of the texts that stand there now
    shifted: bool = False  # its whole column was moved up or down

    def is_displaced(self, labels: Iterable[str] = ()) -> bool:
        """Whether the row has lost its text. An earlier release's tag is compared with each of the `labels`."""
        if self.shifted or not self.label or self.label in self.beside:
            return self.shifted
        return not any(
            plain_checksum(each) == self.label and checksum(each) in self.beside for each in labels
        )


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
                (
                    tag,
                    Found(sheet.cell(row, column), tag.prefill, tag.label, _beside(sheet, tag, row, column)),
                )
                for column in set(columns[tag.column])
            ]
        # Questions look alike, so in a column that was shifted most cells still seem to be in place.
        shifted = {
            each
            for tag, entry in found
            if tag.field is Field.REFUSAL and entry.label not in (0, *entry.beside)
            for each in (entry.cell.column - 1, entry.cell.column)
        }
        for tag, entry in found:
            placed = replace(entry, shifted=True) if entry.cell.column in shifted else entry
            entries.setdefault((tag.field, tag.subject, tag.part), []).append(placed)
    if not tickets and not entries:
        return None
    if len(tickets) != 1:
        cause = (
            "The sheets come from different workbooks" if tickets else "The workbook's hidden id was removed"
        )
        raise InputError(Fault(name, f"{cause}. {_AFRESH}", Code.UNREADABLE_FILE))
    return Returned(_ticket(tickets.pop(), name), entries)


def _beside(sheet: Sheet, tag: Tag, row: int, column: int) -> frozenset[int]:
    """The checksums of the texts on the entry's left that may be its label. A tick's label is the nearest text."""
    if not tag.label:
        return frozenset()
    texts = [
        value
        for value in sheet.rows[row][:column]
        if isinstance(value, str) and 0 < len(value) <= excel_limits.CELL
    ]
    near = texts[-1:] if tag.field in (Field.REFUSAL, Field.KEEP) else texts
    return frozenset([tag.label] if tag.label in map(checksum, near) else map(checksum, near[:_MAX_LABELS]))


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
