"""How a study keeps the PDFs of its background papers."""

from collections.abc import Mapping

from elicit.authoring.reading.paper_files import too_much
from elicit.errors import Code, ElicitError, quote
from elicit.store.ledger import Ledger
from elicit.store.tables import PaperFile
from elicit.study.briefing.papers import papers_of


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
    if message := too_much(sum(sizes.values())):
        raise ElicitError(message, code=Code.TOO_LARGE)
