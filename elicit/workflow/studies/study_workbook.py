"""A study in the database as one workbook, and what it keeps when that comes back."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from elicit.authoring.reading.model_files import zipped_files
from elicit.authoring.reading.study_files import STUDY_WORKBOOK, Source, read_uploaded
from elicit.authoring.starting.new_files import as_workbook
from elicit.errors import Code, Fault, InputError
from elicit.inputs import read_start
from elicit.outputs import write_file
from elicit.risk.formats.workbook.writing import is_workbook_of
from elicit.workflow.core.access import Caller, reading
from elicit.workflow.core.loading import model_of
from elicit.workflow.studies.kept_models import open_psa_files
from elicit.workflow.studies.kept_papers import paper_contents, paper_sizes
from elicit.workflow.studies.stale_files import version_for_a_file
from elicit.workflow.studies.studies import pictures_of


def workbook_files(caller: Caller, study: str) -> dict[str, bytes]:
    """The study's workbook, and any PDFs, which a workbook cannot hold."""
    with reading(caller, study) as ledger:
        parts, papers = (
            (ledger.questionnaire(), model_of(ledger), pictures_of(ledger), version_for_a_file(ledger)),
            paper_contents(ledger),
        )
    return {STUDY_WORKBOOK: as_workbook(*parts), **papers}


def write_workbook(caller: Caller, study: str, file: Path) -> list[Path]:
    """Write the workbook, and any PDFs beside it. No file is replaced: it may hold work that is not in the study."""
    contents = workbook_files(caller, study)
    if file.suffix.lower() != ".xlsx":
        raise InputError(
            Fault(str(file), "The workbook is written as xlsx. End its name in .xlsx.", Code.UNSUPPORTED)
        )
    files = {file: contents.pop(STUDY_WORKBOOK)} | {
        file.parent / name: each for name, each in contents.items()
    }
    for path, content in files.items():
        if path.exists() and read_start(path, len(content) + 1) != content:
            message = "The file exists, and was left as it is. Choose another name or folder."
            raise InputError(Fault(str(path), message, Code.DUPLICATE))
    for path, content in files.items():
        write_file(path, content)
    return list(files)


def download_name(caller: Caller, study: str) -> str:
    """The name for what `workbook_download` gives."""
    with reading(caller, study) as ledger:
        return f"{ledger.study.name}.{'zip' if paper_sizes(ledger) else 'xlsx'}"


def workbook_download(caller: Caller, study: str) -> bytes:
    """The workbook, or a zip of it and the study's PDFs."""
    files = workbook_files(caller, study)
    return zipped_files(files) if len(files) > 1 else files[STUDY_WORKBOOK]


def read_update(caller: Caller, study: str, files: Mapping[str, bytes]) -> Source:
    """Uploaded files for a study. Its pictures and PDFs need not come again, and a model may come alone."""
    with reading(caller, study) as ledger:
        text = ledger.questionnaire().text
        kept = {"questionnaire.yaml": text.encode(), **pictures_of(ledger), **paper_contents(ledger)}
    return with_kept_model(caller, study, read_uploaded(files, kept))


def with_kept_model(caller: Caller, study: str, source: Source) -> Source:
    """If a workbook comes back with its model untouched, the study keeps the model as it has it.

    So correcting a question does not cost an analyst their own Open-PSA files, and is not shown as a new model.
    """
    with reading(caller, study) as ledger:
        model, files = model_of(ledger), open_psa_files(ledger)
    if not (model and source.model and is_workbook_of(source.model, model)):
        return source
    return replace(source, model=model, open_psa_files=files)
