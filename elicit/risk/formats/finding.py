"""Finding a model's file from a name or a folder, and telling its format: by its content, or else by its name."""

import os
import re
from enum import Enum, auto
from pathlib import Path

from elicit.bundled import bundled_files
from elicit.errors import Code, Fault, InputError, suggest
from elicit.inputs import read_start

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".ods", ".xls")
LOOKED_AT = 200_000  # bytes


class Format(Enum):
    YAML = auto()
    WORKBOOK = auto()
    OPEN_PSA = auto()
    GALILEO = auto()


_BY_SUFFIX = {
    **dict.fromkeys(WORKBOOK_SUFFIXES, Format.WORKBOOK),
    **dict.fromkeys((".xml", ".opsa", ".gz", ".zip"), Format.OPEN_PSA),
    ".dft": Format.GALILEO,
}
# In this order, since the description in a YAML model may quote any other format.
_SIGNS = (
    (Format.WORKBOOK, rb"(?s)\APK\x03\x04.*(?:xl/work|opendocument\.spreadsheet)"),
    (Format.OPEN_PSA, rb"\A\x1f\x8b|(?s:\A\s*<.*?(?<=<)(?:opsa-mef|open-psa)\b)"),
    (Format.YAML, rb"(?m)^(?:format|extends) *:"),
    (Format.GALILEO, rb'(?im)^[ \t]*toplevel\s+(?:"[^"\n]+"|\w+)\s*;'),
)


def format_of(path: Path) -> Format:
    # Unlike pathlib, os.path takes a name that is too long for one that does not exist.
    if os.path.isdir(path):  # noqa: PTH112
        return Format.OPEN_PSA
    start = read_start(path, LOOKED_AT) if os.path.isfile(path) else b""  # noqa: PTH113
    return format_in(start, path.name)


def format_in(content: bytes, name: str) -> Format:
    by_name = _BY_SUFFIX.get(Path(name).suffix.lower(), Format.YAML)
    if content.startswith(b"PK") and name.lower().endswith(".zip"):
        return by_name  # a workbook may lie in it, beside the model
    return by_content(content) or by_name


def by_content(content: bytes) -> Format | None:
    start = as_ascii(content)
    return next((found for found, sign in _SIGNS if re.search(sign, start)), None)


def as_ascii(content: bytes) -> bytes:
    """Without its zero bytes and its byte order mark, UTF-16 reads as ASCII."""
    return content[:LOOKED_AT].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff").replace(b"\r\n", b"\n")


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in WORKBOOK_SUFFIXES


def is_open_psa(path: Path) -> bool:
    return format_of(path) is Format.OPEN_PSA


def model_path(source: str | Path) -> Path:
    """The file, or the folder of Open-PSA files, that a name stands for."""
    bundled = bundled_files("model.yaml")
    path = bundled.get(source, Path(source)) if isinstance(source, str) else source
    # Unlike pathlib, os.path takes a name that is too long for one that does not exist.
    if os.path.isdir(path):  # noqa: PTH112
        path = _model_in(path)
    if not path.suffix and not os.path.exists(path):  # noqa: PTH110
        message = f"There is no such file or bundled model. {suggest(str(source), bundled)}"
        raise InputError(Fault(str(source), message, Code.NO_FILE))
    return path


def workbooks_in(folder: Path, stem: str) -> list[Path]:
    """The folder's workbooks of this name, in any letter case."""
    return sorted(each for each in folder.glob("*.*") if each.stem.lower() == stem and is_workbook(each))


def model_workbooks(folder: Path, stem: str) -> list[Path]:
    """Those of them that hold a model. Another may be, for example, a table of its nodes."""
    if not (found := workbooks_in(folder, stem)):
        return []
    from elicit.risk.formats.workbook.reading import is_model_workbook

    return list(filter(is_model_workbook, found))


def _model_in(folder: Path) -> Path:
    found = [each for each in [folder / "model.yaml"] if each.is_file()] + model_workbooks(folder, "model")
    found += model_workbooks(folder, "questionnaire") or ([] if found else model_workbooks(folder, "study"))
    if len(found) > 1:
        message = f"The folder has a model in both {found[0].name} and {found[1].name}. Name the one to use."
        raise InputError(Fault(str(folder), message, Code.DUPLICATE))
    return found[0] if found else folder
