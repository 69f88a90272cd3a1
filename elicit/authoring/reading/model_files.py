"""Where a study's folder has its model, and which of its files are an analyst's own Open-PSA files."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from elicit.errors import Code, Fault, InputError
from elicit.inputs import read_bytes
from elicit.risk.formats.finding import WORKBOOK_SUFFIXES, is_open_psa, model_workbooks, workbooks_in
from elicit.risk.formats.open_psa.own_files import open_psa_files
from elicit.risk.formats.open_psa.sources import MAX_BYTES, ROOTS, SUFFIXES, is_packed, unpacked

MODEL_FOLDER = "model"
_TEXT_FILES = tuple(f"model{suffix}" for suffix in (".yaml", ".yml", *SUFFIXES, ".zip", ".mef", ".dft"))
MODEL_FILES = (*_TEXT_FILES, *(f"model{suffix}" for suffix in WORKBOOK_SUFFIXES))
_ROOT = re.compile("|".join(f"<{root}" for root in ROOTS).encode())


def find_model(folder: Path) -> Path | None:
    """A file named `model`; or else the folder of that name; or else the Open-PSA files in the study's folder."""
    found = [*named_files(folder, _TEXT_FILES), *(each.name for each in model_workbooks(folder, "model"))]
    if len(found) > 1:
        message = f"The folder has both {' and '.join(found)}. Remove all but one."
        raise InputError(Fault(str(folder), message, Code.DUPLICATE))
    if found:
        return folder / found[0]
    if any(map(_holds_a_model, (folder / MODEL_FOLDER).rglob("*"))):
        return folder / MODEL_FOLDER
    if loose_files(folder):
        return folder
    return next(iter(workbooks_in(folder, "model")), None)  # so that the reader says what is wrong with it


def named_files(folder: Path, names: Sequence[str]) -> list[str]:
    """Those of the folder's files that have these names, in any letter case."""
    found = [each.name for each in folder.glob("*.*") if each.name.lower() in names and each.is_file()]
    return sorted(found, key=lambda name: (names.index(name.lower()), name))


def loose_files(folder: Path) -> list[str]:
    """The Open-PSA files that lie in the folder itself."""
    return sorted(path.name for path in folder.iterdir() if _holds_a_model(path))


def _holds_a_model(path: Path) -> bool:
    if path.name.startswith(".") or not path.name.lower().endswith(SUFFIXES) or not path.is_file():
        return False
    try:
        # Without its zero bytes, UTF-16 reads as ASCII.
        return bool(_ROOT.search(unpacked(read_bytes(path, MAX_BYTES), str(path)).replace(b"\0", b"")))
    except InputError:
        return True  # so that the reader says what is wrong with it


def own_files(path: Path) -> dict[str, bytes]:
    """An Open-PSA model's files by their paths within it. A model in another format has none."""
    return open_psa_files(path) if is_open_psa(path) else {}


def in_study_folder(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """An Open-PSA model's files, under the names by which `find_model` finds them."""
    if len(files) > 1:
        return {f"{MODEL_FOLDER}/{name}": content for name, content in files.items()}
    return {f"model.xml{'.gz' * is_packed(content)}": content for content in files.values()}


def zipped_files(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in sorted(files.items()):
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
