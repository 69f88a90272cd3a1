"""A whole study as one file, and back."""

import io
import json
import math
import zipfile
import zlib
from pathlib import Path
from typing import Any

from sqlalchemy.exc import DataError, IntegrityError

from elicit import __version__
from elicit.analysis.levels.quantification import from_plain
from elicit.errors import Code, ElicitError, Fault, InputError, quote
from elicit.inputs import MEGABYTE, read_bytes, unpack
from elicit.store.dumping import KINDS, dump_rows, load_rows
from elicit.store.ledger import Ledger, find_one
from elicit.store.tables import (
    Answer,
    Copy,
    DraftVersion,
    FrozenQuantification,
    Round,
    Stored,
    Study,
    StudyText,
    now,
)
from elicit.study.kinds import kind_of
from elicit.study.questionnaire import digest
from elicit.workflow.core.access import Caller, reading, transaction
from elicit.workflow.core.consent import default_consent
from elicit.workflow.core.loading import load_matrix, model_of
from elicit.workflow.drafts.drafts import read_version
from elicit.workflow.results.decisions import decisions_of
from elicit.workflow.rounds.handing_out import note_copies, write_over_copy
from elicit.workflow.studies.corrections import corrected_texts
from elicit.workflow.studies.kept_papers import keep_papers
from elicit.workflow.studies.studies import StudyInfo, check_name, describe

ARCHIVE_FORMAT = 4
MAX_ARCHIVE_BYTES = 200 * MEGABYTE
MAX_ARCHIVE_UNPACKED_BYTES = 1000 * MEGABYTE
# What an archive may unpack to: so much in any case, and so much more for each byte of the file. The most
# uniform answers that a study can hold stay well below this, since no two of its rows are the same.
_MOST_BYTES = (150 * MEGABYTE, 200)
_MOST_ROWS = (10_000, 1)
_MOST_VALUES = (1_000_000, 20)
_MANIFEST = "elicit-archive.json"
# The format that first had each table. An older archive has no rows for it.
_ADDED_IN = {"column_meaning": 2, "paper_file": 3, "edited_letter": 3, "given_tiers": 3}
_ADDED_IN |= {"draft_version": 3, "draft_file": 3}


def archive_bytes(caller: Caller, study: str, place: str = "a download") -> bytes:
    """A zip of JSON Lines files, one for each table. `docs/file-formats.md` describes it."""
    stream = io.BytesIO()
    with reading(caller, study) as ledger, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        manifest = {"format": ARCHIVE_FORMAT, "product_version": __version__, "study": ledger.study.name}
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=2))
        for kind in KINDS:
            archive.writestr(
                f"{kind.__tablename__}.jsonl",
                "".join(f"{json.dumps(row)}\n" for row in dump_rows(ledger, kind)),
            )
    note_copies(caller, study, "archive", [(None, place)])
    return stream.getvalue()


def write_archive(caller: Caller, study: str, file: Path) -> None:
    if file.exists():
        raise ElicitError(
            f"{file} exists already, and was left as it is. Choose a new name.", code=Code.DUPLICATE
        )
    started = now()
    write_over_copy(caller, study, file, archive_bytes(caller, study, str(file.resolve())), started)


def load_archive(caller: Caller, file: Path, name: str | None = None) -> StudyInfo:
    content = read_bytes(file, MAX_ARCHIVE_BYTES)
    return load_archive_bytes(caller, content, str(file), name, place=str(file.resolve()))


def load_archive_bytes(
    caller: Caller, content: bytes, file: str, name: str | None = None, *, place: str = ""
) -> StudyInfo:
    """`place` is where the archive lies, if that is known."""
    damaged = InputError(
        Fault(
            file,
            "This is no study archive, or it is damaged. Write it again, or use a backup.",
            Code.UNREADABLE_FILE,
        )
    )
    with transaction(caller, writes=True) as session:
        try:
            archive = zipfile.ZipFile(io.BytesIO(content))
            _check_size(archive, len(content), file)
            if (version := json.loads(unpack(archive, _MANIFEST))["format"]) > ARCHIVE_FORMAT:
                raise InputError(
                    Fault(file, "The archive is from a newer release. Upgrade elicit.", Code.NEWER_RELEASE)
                )
            rows = {
                kind: list(map(json.loads, io.BytesIO(unpack(archive, f"{kind.__tablename__}.jsonl"))))
                if version >= _ADDED_IN.get(str(kind.__tablename__), 1)
                else []
                for kind in KINDS
            }
            _bring_up_to_date(rows, version)
            (study,) = rows[Study]
            study["name"] = check_name(name or study["name"], "study")
            if present := find_one(session, Study, id=str(study["id"])):
                raise ElicitError(
                    f"This study is in the database already, as {quote(present.name)}. Use another database.",
                    code=Code.DUPLICATE,
                )
            if find_one(session, Study, name=study["name"]):
                raise ElicitError(
                    f"There is a study {quote(study['name'])} already. Give this one another name.",
                    code=Code.DUPLICATE,
                )
            if any(digest(row["text"]) != row["digest"] for row in rows[StudyText]):
                raise damaged
            for kind in KINDS:
                load_rows(session, study["id"], kind, rows[kind])
            ledger = Ledger(session, study["name"], caller.name, writes=True)
            _open_everything(ledger)
            if place and not ledger.study.finished:
                ledger.add(Copy(study_id="", kind="archive", place=place))
            ledger.record("loaded the study from an archive")
            return describe(ledger)
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            RuntimeError,
            LookupError,
            ValueError,
            TypeError,
            AttributeError,
            OverflowError,
            IntegrityError,
            DataError,
        ):
            raise damaged from None


def _check_size(archive: zipfile.ZipFile, packed: int, file: str) -> None:
    """Before anything is parsed, since an empty row takes a hundred times its size in memory."""

    def check(found: int, limit: tuple[int, int], what: str, ceiling: float = math.inf) -> None:
        if found > (most := min(limit[0] + limit[1] * packed, ceiling)):
            message = f"The archive unpacks to more than {most:,} {what}, the limit for a file of its size."
            raise InputError(Fault(file, f"{message} Write it again, or use a backup.", Code.TOO_LARGE))

    size = sum(member.file_size for member in archive.infolist())
    check(size, _MOST_BYTES, "bytes", MAX_ARCHIVE_UNPACKED_BYTES)
    rows = values = 0
    for member in archive.infolist():
        content = unpack(archive, member)
        check(rows := rows + content.count(b"\n"), _MOST_ROWS, "rows")
        check(values := values + sum(map(content.count, (b",", b"[", b"{"))), _MOST_VALUES, "values")


def _bring_up_to_date(rows: dict[type[Stored], list[dict[str, Any]]], version: int) -> None:
    """Do to the rows of an older archive what the migrations do to a database."""
    if version < 2:
        for answer in rows[Answer]:
            answer["value"] = answer.pop("probability")
        for round_ in rows[Round]:
            round_["dropouts"] = "omit"


def _open_everything(ledger: Ledger) -> None:
    """So that what cannot be used is refused now, and does not break a page later."""
    rounds = ledger.all(Round)
    for round_ in rounds:
        load_matrix(ledger, round_)
    corrected_texts(ledger, rounds)
    model_of(ledger)
    default_consent(ledger)
    decisions_of(ledger)
    keep_papers(ledger, {})
    _check_answers(ledger)
    for frozen in ledger.all(FrozenQuantification):
        from_plain(json.loads(frozen.content))
    for version in ledger.all(DraftVersion):
        if version.draft != ledger.study.id or not isinstance(
            read_version(version)[0]["questionnaire"], dict
        ):
            raise ValueError


def _check_answers(ledger: Ledger) -> None:
    """The database holds any number, so only an answer's own question can tell that it is impossible."""
    questions = {each.number: ledger.questionnaire(each).questions for each in ledger.all(Round)}
    for answer in ledger.answers():
        question, values = questions[answer.round][answer.question], answer.response.values
        limits = (
            kind_of(question).for_part(question, part).stored_limits for part in range(len(question.parts))
        )
        if values and not all(low <= each <= high for each, (low, high) in zip(values, limits, strict=True)):
            raise ValueError
