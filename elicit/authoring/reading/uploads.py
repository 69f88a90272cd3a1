"""Giving files that came with no folder their places in one, by what they hold."""

import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath

from elicit.authoring.reading.model_files import MODEL_FILES, MODEL_FOLDER
from elicit.errors import Code, ElicitError, Fault, InputError, Remedy, quote
from elicit.files.question_sheet import holds_questions
from elicit.inputs import MEGABYTE, open_zip, unpack
from elicit.risk.formats.finding import WORKBOOK_SUFFIXES, Format, format_in
from elicit.risk.formats.workbook.reading import holds_model, read_workbook
from elicit.tables.spreadsheets import read_sheets

MAX_ZIP_BYTES = 150 * MEGABYTE  # packed or not
ARCHIVE_MANIFEST = "elicit-archive.json"
_MOST_MEMBERS = 2000
_YAML = (".yaml", ".yml")
_OPEN_PSA = (".xml", ".opsa", ".gz")


def _members(content: bytes) -> list[str]:
    """The files in a zip, without those that an operating system or an office program adds."""
    try:
        names = open_zip(content).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return []
    return [
        name
        for name in names
        if not name.endswith("/")
        and not any(part.startswith((".", "~$", "__MACOSX")) for part in _parts(name))
    ]


def _parts(name: str) -> tuple[str, ...]:
    return PurePosixPath(name.replace("\\", "/")).parts or ("",)


def _suffix(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def is_archive(content: bytes) -> bool:
    return ARCHIVE_MANIFEST in _members(content)


def is_zipped_study(content: bytes) -> bool:
    """Whether a zip holds a study's files, and not just an Open-PSA model with whatever lay beside it."""
    names = [_parts(name)[-1].lower() for name in _members(content)]
    if any(
        name.startswith(("questionnaire.", "study.")) and _suffix(name) in (*_YAML, *WORKBOOK_SUFFIXES)
        for name in names
    ):
        return True
    suffixes = set(map(_suffix, names))
    return suffixes.isdisjoint(_OPEN_PSA) and not suffixes.isdisjoint((*_YAML, *WORKBOOK_SUFFIXES))


def _unzipped(name: str, content: bytes) -> Iterator[tuple[str, str, bytes]]:
    """Each member by its name for messages, with its path below the zip's one folder, if it has just one."""
    members = _members(content)
    skipped = int(len({_parts(each)[0] for each in members}) == 1 and len(_parts(members[0])) > 1)
    try:
        with open_zip(content) as archive:
            if (
                len(members) > _MOST_MEMBERS
                or sum(each.file_size for each in archive.infolist()) > MAX_ZIP_BYTES
            ):
                message = "The zip holds too much. Unpack it, and use only the study's own files."
                raise InputError(Fault(name, message, Code.TOO_LARGE))
            for member in members:
                yield f"{name}/{member}", "/".join(_parts(member)[skipped:]), unpack(archive, member)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        message = "The zip is damaged, or has a password. Unpack it, and use the files in it."
        raise InputError(Fault(name, message, Code.UNREADABLE_FILE)) from None


def _opened(files: Mapping[str, bytes]) -> Iterator[tuple[str, str, bytes]]:
    for name, content in files.items():
        if _suffix(name) == ".zip" and is_archive(content):
            fault = Fault(name, "This is the archive of a whole study, with its answers.", Code.MISPLACED)
            remedy = Remedy(
                'Load it with "elicit study load".', 'Load it under "New study", "From an archive".'
            )
            raise InputError(fault.with_remedy(remedy))
        if _suffix(name) == ".zip" and is_zipped_study(content):
            yield from _unzipped(name, content)
        else:
            yield name, _parts(name)[-1], content


def placed(files: Mapping[str, bytes]) -> dict[str, tuple[str, bytes]]:
    """Each file by its place in a study's folder, with the name that it came under."""
    found: dict[str, tuple[str, bytes]] = {}
    for uploaded, path, content in _opened(files):
        name = _role_of(path, content)
        if (
            name in found
            or not name.isprintable()
            or any(part.startswith(".") or not part for part in _parts(name))
        ):
            raise ElicitError(
                f"{quote(uploaded)} cannot be used with these files. Upload one questionnaire, one model, "
                "pictures and PDFs.",
                code=Code.UNSUPPORTED,
            )
        found[name] = uploaded, content
    if len(models := {name.partition("/")[0] for name in found} & {MODEL_FOLDER, *MODEL_FILES}) > 1:
        listed = [uploaded for name, (uploaded, _) in found.items() if name.partition("/")[0] in models]
        raise ElicitError(
            f"There is more than one model among {', '.join(listed)}. Upload only one.", code=Code.DUPLICATE
        )
    return found


def _role_of(path: str, content: bytes) -> str:
    """A browser saves a second download as "model (1).yaml", and people rename their spreadsheets."""
    name, suffix = _parts(path)[-1], _suffix(path)
    if suffix in WORKBOOK_SUFFIXES:
        return f"{'model' if holds_only_a_model(content) else 'questionnaire'}{suffix}"
    if suffix == ".zip":
        return "model.zip"
    if suffix in _OPEN_PSA:  # it keeps its name, by which another file may include it
        return path if path.startswith(f"{MODEL_FOLDER}/") else f"{MODEL_FOLDER}/{name}"
    by_content = {Format.OPEN_PSA: "model.xml", Format.GALILEO: "model.dft"}.get(format_in(content, name))
    if by_content:
        return by_content
    roles = [role for role in ("questionnaire", "model") if role in name.lower()]
    return f"{roles[0]}.yaml" if suffix in _YAML and len(roles) == 1 else name


def holds_only_a_model(workbook: bytes) -> bool:
    try:
        sheets = read_sheets(workbook, "")
    except InputError:
        return False  # the questionnaire's reader will say what is wrong with it
    return holds_model(sheets) and not holds_questions(sheets)


def left_out_of_model(name: str, content: bytes) -> list[Fault]:
    """What a file holds beside its model, if it is a workbook. Any faults of the model are raised."""
    return read_workbook(content, name)[1] if _suffix(name) in WORKBOOK_SUFFIXES else []
