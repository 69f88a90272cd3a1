"""The files that a facilitator hands in: singly, by folder, in a zip or attached to a mail."""

import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path, PurePath, PurePosixPath

from elicit.database_files import is_database_file
from elicit.errors import Code, Fault, InputError
from elicit.files.replies import HEAD_BYTES, MAX_MAIL_BYTES, attachments, sent_at
from elicit.inputs import MEGABYTE, open_member, open_zip, read_bytes, read_start, too_large, unpack
from elicit.tables.cells import MAX_FILE_BYTES

MAX_ZIP_BYTES = 200 * MEGABYTE
MAX_ZIP_UNPACKED_BYTES = 1000 * MEGABYTE
MAX_ZIP_FILES = 5000
_MAX_ZIP_ENTRIES = 250_000  # with those of the workbooks inside, which show through if they are not packed
_DEEPEST = 3  # a zip of mails, one of which has a zip attached

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Incoming:
    """A file that is read only when its turn comes, so that a batch takes the memory of one file."""

    name: str
    read: Callable[[], bytes]


def from_paths(paths: Iterable[Path], progress: Progress | None = None) -> Iterator[Incoming]:
    """In the order given. Within a folder or a zip the oldest file comes first, so the newest counts.

    `progress` is told how many files are done, and how many are known so far.
    """
    return _opened([file for path in paths for file in _files_at(path)], progress)


def from_uploads(files: Iterable[tuple[str, bytes]], progress: Progress | None = None) -> Iterator[Incoming]:
    """As `from_paths`, for names with their content. Mails among them are put in the order of sending."""
    uploads = list(files)
    mails = iter(
        sorted(
            (each for each in uploads if _is_mail(each[0])),
            key=lambda each: sent_at(each[1][:HEAD_BYTES]) or 0,
        )
    )
    return _opened([_held(*(next(mails) if _is_mail(each[0]) else each)) for each in uploads], progress)


def from_bytes(name: str, content: bytes) -> Iterator[Incoming]:
    return from_uploads([(name, content)])


def _is_mail(name: str) -> bool:
    return name.lower().endswith(".eml")


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def _limit(name: str) -> int:
    return MAX_ZIP_BYTES if _is_zip(name) else MAX_MAIL_BYTES if _is_mail(name) else MAX_FILE_BYTES


def _held(name: str, content: bytes) -> Incoming:
    return Incoming(name, lambda: content)


def _files_at(path: Path) -> list[Incoming]:
    files = [path]
    if path.is_dir():
        files = [
            each
            for each in path.rglob("*")
            if each.is_file() and not _litter(each.relative_to(path)) and not is_database_file(each)
        ]
        files.sort(key=lambda each: (_time_of_file(each), each))
        if not files:
            return [_refused(str(path), "The folder holds no file. Check its name.", Code.NO_FILE)]
    return [Incoming(str(file), partial(read_bytes, file, _limit(file.name))) for file in files]


def _time_of_file(file: Path) -> float:
    """When a file was last changed. For a mail it is the time of sending, since mails are often saved all at once."""
    with suppress(InputError):
        if _is_mail(file.name) and (sent := sent_at(read_start(file, HEAD_BYTES))):
            return sent
    return file.stat().st_mtime


def _time_of_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> float:
    if _is_mail(member.filename):
        with suppress(Exception), open_member(archive, member) as stream:  # a fault is reported in its turn
            if sent := sent_at(stream.read(HEAD_BYTES)):
                return sent
    with suppress(ValueError, OverflowError, OSError):
        return datetime(*member.date_time).timestamp()  # noqa: DTZ001 (a zip keeps local time)
    return 0


def _opened(files: list[Incoming], progress: Progress | None) -> Iterator[Incoming]:
    """Replace each zip and mail by the files in it.

    A zip may hold mails and a mail zips, but neither may hold its own kind.
    """
    waiting: list[tuple[Incoming, tuple[str, ...]]] = [(file, ()) for file in reversed(files)]
    done = 0
    while waiting:
        file, within = waiting.pop()
        kind = "zip" if _is_zip(file.name) else "mail" if _is_mail(file.name) else ""
        if kind and (kind in within[-1:] or len(within) == _DEEPEST):
            message = f"This is a {kind} inside a {within[-1]}. Unpack it, and hand in the files."
            file = _refused(file.name, message, Code.UNSUPPORTED)
        elif kind:
            try:
                inner = (_members if kind == "zip" else _attached)(file.name, file.read())
            except InputError as error:
                file = _refused(file.name, error.faults[0].message, error.code)
            else:
                waiting += [(each, (*within, kind)) for each in reversed(inner)]
                continue
        if progress:
            progress(done, done + 1 + len(waiting))
        yield file
        done += 1


def _attached(name: str, content: bytes) -> list[Incoming]:
    return [_held(f"{name}/{inner}", attached) for inner, attached in attachments(content, name)]


def _members(name: str, content: bytes) -> list[Incoming]:
    limits = f"{MAX_ZIP_FILES:,} files or {MAX_ZIP_UNPACKED_BYTES // MEGABYTE:,} MB"
    too_many = Fault(name, f"The zip holds more than the limit of {limits}. Split it.", Code.TOO_LARGE)
    if content.count(b"PK\x01\x02") > _MAX_ZIP_ENTRIES:
        raise InputError(too_many)
    try:
        archive = open_zip(content)
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(Fault(name, "The zip is damaged. Ask for it again.", Code.UNREADABLE_FILE)) from None
    members = [
        each for each in archive.infolist() if not each.is_dir() and not _litter(PurePosixPath(each.filename))
    ]
    if len(members) > MAX_ZIP_FILES or sum(each.file_size for each in members) > MAX_ZIP_UNPACKED_BYTES:
        raise InputError(too_many)
    if not members:
        raise InputError(Fault(name, "The zip holds no file. Ask for it again.", Code.NO_FILE))
    members.sort(key=lambda each: (_time_of_member(archive, each), each.filename))
    return [
        Incoming(inner := f"{name}/{each.filename}", partial(_unpack, archive, each, inner))
        for each in members
    ]


def _litter(path: PurePath) -> bool:
    """What Office, macOS and Windows leave beside a person's files, and the papers that went with the workbooks."""
    return path.match("papers/*.[pP][dD][fF]") or any(
        part.startswith((".", "~$")) or part in ("__MACOSX", "Thumbs.db", "desktop.ini")
        for part in path.parts
    )


def _refused(name: str, message: str, code: Code) -> Incoming:
    def refuse() -> bytes:
        raise InputError(Fault(name, message, code))

    return Incoming(name, refuse)


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> bytes:
    if member.file_size > _limit(name):
        raise too_large(name, _limit(name))
    if member.flag_bits & 1:
        raise InputError(
            Fault(
                name,
                "The zip is encrypted. Unpack it with its password, and hand in the files.",
                Code.UNREADABLE_FILE,
            )
        )
    try:
        return unpack(archive, member)
    except Exception:  # each method of packing has errors of its own
        raise InputError(
            Fault(
                name,
                "The file cannot be unpacked. Unpack the zip by hand, or ask for it again.",
                Code.UNREADABLE_FILE,
            )
        ) from None
