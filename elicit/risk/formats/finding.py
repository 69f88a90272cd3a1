"""Finding a model's file from a name or a folder, and telling its format."""

import os
from pathlib import Path

from elicit.bundled import bundled_files
from elicit.errors import Code, Fault, InputError, suggest

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".ods", ".xls")


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in WORKBOOK_SUFFIXES


def is_open_psa(path: Path) -> bool:
    return path.suffix.lower() in (".xml", ".opsa", ".gz", ".zip") or os.path.isdir(path)  # noqa: PTH112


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
