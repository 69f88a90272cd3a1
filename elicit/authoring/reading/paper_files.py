"""The PDFs of a study's background papers, as they are read from its folder."""

from pathlib import Path

from elicit.errors import Code, ElicitError, Fault, InputError, quote, sentences
from elicit.inputs import MEGABYTE, find_file, read_bytes
from elicit.study.briefing.papers import key_path, papers_of
from elicit.study.questionnaire import Questionnaire
from elicit.yamlfile import Document

MAX_PAPER_BYTES = 25 * MEGABYTE
MAX_PAPERS_BYTES = 100 * MEGABYTE  # of one study, so that its archive can still be loaded
PAPER_FOLDER = "papers"


def check_pdf(content: bytes) -> None:
    if len(content) > MAX_PAPER_BYTES:
        raise ElicitError(
            f"It is larger than {MAX_PAPER_BYTES // MEGABYTE} MB. Save it smaller, or give a link to it.",
            code=Code.TOO_LARGE,
        )
    if not content.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"%PDF-"):
        raise ElicitError("It is not a PDF. Save or print it as a PDF.", code=Code.UNREADABLE_FILE)


def too_much(size: int) -> str:
    if size <= MAX_PAPERS_BYTES:
        return ""
    return f"A study's PDFs may have {MAX_PAPERS_BYTES // MEGABYTE} MB in all. Give links to the largest instead."


def read_papers(
    folder: Path, document: Document, questionnaire: Questionnaire, faults: list[Fault]
) -> dict[str, bytes]:
    """The PDFs that the questionnaire names. What is wrong with them is added to `faults`."""
    found: dict[str, bytes] = {}
    for paper in papers_of(questionnaire.file):
        if not paper.file or paper.file in found:
            continue
        path = key_path(paper.place)
        # A paper may lie beside a file that this study extends.
        beside = Path(document.place(path).rpartition(":")[0] or folder).parent
        folders = [each for base in (folder, beside) for each in (base, base / PAPER_FOLDER)]
        try:
            if (file := find_file(paper.file, *folders)) is None:
                raise ElicitError("It was not found. Put it beside the questionnaire.", code=Code.NO_FILE)
            check_pdf(content := read_bytes(file, MAX_PAPER_BYTES))
        except ElicitError as error:
            cause = error.faults[0].message if isinstance(error, InputError) else error.message
            message = sentences(f"The paper {quote(paper.file)} cannot be used.", cause)
            faults.append(document.fault(path, message, error.code))
            continue
        found[paper.file] = content
        if message := too_much(sum(map(len, found.values()))):
            faults.append(document.fault(path, message, Code.TOO_LARGE))
            break
    return found
