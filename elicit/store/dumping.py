"""A study's rows as plain values, and back. They are the content of an archive."""

import base64
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from sqlmodel import Session

from elicit.store import tables
from elicit.store.ledger import Ledger, find_all, table_of

# Each comes after those that it refers to.
KINDS: tuple[type[tables.Stored], ...] = (
    tables.Study,
    tables.StudyText,
    tables.Picture,
    tables.Round,
    tables.Expert,
    tables.Contact,
    tables.Answer,
    tables.Submission,
    tables.Receipt,
    tables.ColumnMeaning,
    tables.Problem,
    tables.FollowUp,
    tables.Exclusion,
    tables.ReleasedComment,
    tables.Message,
    tables.Decision,
    tables.FrozenQuantification,
    tables.Copy,
    tables.Event,
    tables.PaperFile,
    tables.EditedLetter,
    tables.GivenTiers,
    tables.DraftVersion,
    tables.DraftFile,
)
_WITH_CONTENT = (tables.Picture, tables.PaperFile, tables.DraftFile)


def dump_rows(ledger: Ledger, kind: type[tables.Stored]) -> Iterator[dict[str, Any]]:
    """Counted ids are left out: the order of the rows says the same."""
    if kind is tables.Study:
        yield ledger.study.model_dump(mode="json")
        return
    for row in find_all(ledger.session, kind, study_id=ledger.study.id):
        if isinstance(row, _WITH_CONTENT):
            plain = row.model_dump(exclude={"study_id", "content"})
            yield {**plain, "content": base64.b64encode(row.content).decode()}
        else:
            yield row.model_dump(mode="json", exclude={"id", "study_id"})


def load_rows(
    session: Session, study_id: str, kind: type[tables.Stored], rows: Iterable[Mapping[str, Any]]
) -> None:
    """Raises ValueError for a row that does not fit its table."""
    checked = []
    for row in rows:
        fields = {**row, "content": base64.b64decode(row["content"])} if kind in _WITH_CONTENT else dict(row)
        if kind is tables.Study:
            checked.append(kind.model_validate(fields).model_dump())
        else:
            checked.append(kind.model_validate({**fields, "study_id": study_id}).model_dump(exclude={"id"}))
    if checked:
        session.connection().execute(table_of(kind).insert(), checked)
