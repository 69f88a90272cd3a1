"""Writing workbooks and papers to a folder or a zip, and recording where personal data went."""

import io
import zipfile
from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import datetime
from itertools import chain
from pathlib import Path

from elicit.authoring.reading.paper_files import PAPER_FOLDER
from elicit.database_files import is_database_file
from elicit.errors import Code, ElicitError, counted
from elicit.inputs import read_start
from elicit.outputs import write_file
from elicit.store.tables import Copy
from elicit.workflow.core.access import Caller, changing, reading, require
from elicit.workflow.rounds.assignments import (
    Workbook,
    workbooks,
)
from elicit.workflow.studies.kept_papers import paper_contents

Progress = Callable[[int, int], None]


def _papers_for(prepared: Sequence[Workbook]) -> list[str]:
    return sorted({paper.file for each in prepared for paper in each.assignment.briefing.files})


def paper_files(caller: Caller, study: str, names: Collection[str]) -> dict[str, bytes]:
    """The content of these PDFs, by their names."""
    with reading(caller, study) as ledger:
        contents = paper_contents(ledger) if names else {}
    if set(names) - set(contents):
        raise ElicitError("A background paper was removed just now. Try again.", code=Code.CONFLICT)
    return {name: contents[name] for name in names}


def save_papers(caller: Caller, study: str, names: Collection[str], folder: Path) -> None:
    files = {folder / name: content for name, content in paper_files(caller, study, names).items()}
    for path, content in files.items():
        if path.exists() and read_start(path, len(content) + 1) != content:
            raise ElicitError(
                f"{path} exists, and is not the study's paper of that name. Delete it, or choose another folder.",
                code=Code.DUPLICATE,
            )
    for path, content in files.items():
        write_file(path, content)


def note_copies(caller: Caller, study: str, kind: str, places: Sequence[tuple[str | None, str]]) -> None:
    """Remember where personal data went outside the database, so that an erasure can name the places."""
    with changing(caller, study, even_finished=True) as ledger:
        for pseudonym, place in places:
            ledger.delete(Copy, pseudonym=pseudonym, kind=kind, place=place, outdated=False)
            ledger.add(Copy(study_id="", pseudonym=pseudonym, kind=kind, place=place))
        ledger.record(f"wrote out {counted(len(places), 'file')}: {kind}")


def write_over_copy(caller: Caller, study: str, path: Path, content: bytes, since: datetime) -> None:
    """Write a file whose content was gathered `since` then. An earlier one stays a leftover until it is gone."""
    require(caller)
    write_file(path, content, private=True)
    with changing(caller, study, even_finished=True) as ledger:
        for each in ledger.all(Copy, place=str(path.resolve()), outdated=True):
            if each.time < since:
                ledger.session.delete(each)


def save_workbooks(
    caller: Caller, study: str, prepared: Sequence[Workbook], folder: Path, progress: Progress | None = None
) -> list[Path]:
    paths = [folder / each.file_name for each in prepared]
    # A file of that name may be a returned workbook, whose answers would be lost.
    if present := [path for path in paths if path.exists() and not _is_untouched(path)]:
        raise ElicitError(
            f"{present[0]} exists, and has been changed since it was written. Choose another folder.",
            code=Code.DUPLICATE,
        )
    places = [
        (each.assignment.pseudonym, str(path.resolve())) for each, path in zip(prepared, paths, strict=True)
    ]
    save_papers(caller, study, _papers_for(prepared), folder / PAPER_FOLDER)
    note_copies(caller, study, "workbook", places)
    for done, (workbook, path) in enumerate(zip(prepared, paths, strict=True), 1):
        write_file(path, _sealed(workbook.content()))
        if progress:
            progress(done, len(paths))
    return paths


_SEAL = b"as written by elicit"


def _sealed(content: bytes) -> bytes:
    """Mark a workbook as untouched, by a comment in its zip. Any program that saves it again drops the comment."""
    stream = io.BytesIO(content)
    with zipfile.ZipFile(stream, "a") as archive:
        archive.comment = _SEAL
    return stream.getvalue()


def _is_untouched(path: Path) -> bool:
    try:
        return not is_database_file(path) and path.read_bytes().endswith(_SEAL)
    except OSError:
        return False


def zipped_workbooks(caller: Caller, study: str, *, follow_up: bool = False) -> bytes:
    prepared = workbooks(caller, study, follow_up=follow_up)
    note_copies(
        caller,
        study,
        "workbook",
        [(each.assignment.pseudonym, f"{each.file_name}, in a download") for each in prepared],
    )
    papers = paper_files(caller, study, _papers_for(prepared))
    return zipped(
        chain(
            ((each.file_name, each.content()) for each in prepared),
            ((f"{PAPER_FOLDER}/{name}", content) for name, content in papers.items()),
        )
    )


def zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files:
            archive.writestr(name, content)
    return stream.getvalue()
