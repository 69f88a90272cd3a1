"""The PDFs of a study's background papers: reading them from its folder, and keeping them."""

from collections.abc import Mapping
from pathlib import Path

from elicit.errors import Code, ElicitError, Fault, InputError, quote
from elicit.inputs import MEGABYTE, read_bytes
from elicit.store.ledger import Ledger
from elicit.store.tables import PaperFile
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


def _too_much(size: int) -> str:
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
        files = [each / paper.file for base in (folder, beside) for each in (base, base / PAPER_FOLDER)]
        try:
            if (file := next((each for each in files if each.is_file()), None)) is None:
                raise ElicitError("It was not found. Put it beside the questionnaire.", code=Code.NO_FILE)
            check_pdf(content := read_bytes(file, MAX_PAPER_BYTES))
        except ElicitError as error:
            cause = error.faults[0].message if isinstance(error, InputError) else error
            message = f"The paper {quote(paper.file)} cannot be used. {cause}"
            faults.append(document.fault(path, message, error.code))
            continue
        found[paper.file] = content
        if message := _too_much(sum(map(len, found.values()))):
            faults.append(document.fault(path, message, Code.TOO_LARGE))
            break
    return found


def paper_sizes(ledger: Ledger) -> dict[str, int]:
    """In bytes, by the file's name. It reads none of their content."""
    return dict(ledger.columns(PaperFile, "name", "size"))


def paper_contents(ledger: Ledger) -> dict[str, bytes]:
    return dict(ledger.columns(PaperFile, "name", "content"))


def keep_papers(ledger: Ledger, contents: Mapping[str, bytes]) -> None:
    """Store these PDFs, and delete those that the study's questionnaire no longer names."""
    named = {each.file for each in papers_of(ledger.questionnaire().file) if each.file}
    for name in paper_sizes(ledger):
        if name not in named or name in contents:
            ledger.delete(PaperFile, name=name)
    for name in sorted(named & set(contents)):
        ledger.add(PaperFile(name=name, size=len(contents[name]), content=contents[name]))
    sizes = paper_sizes(ledger)
    if missing := sorted(named - set(sizes)):
        raise ElicitError(
            f"The questionnaire names the paper {quote(missing[0])}, which is missing. Add it to the study's files.",
            code=Code.NO_FILE,
        )
    if message := _too_much(sum(sizes.values())):
        raise ElicitError(message, code=Code.TOO_LARGE)
