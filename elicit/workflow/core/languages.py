"""The language that an expert reads. Translations are those of the study's current files, in every round."""

from elicit.errors import Code, ElicitError, Remedy, quote
from elicit.languages import Language
from elicit.store.ledger import Ledger
from elicit.study.translation.offered import find_language, offered
from elicit.study.translation.translating import language_in


def language_of(ledger: Ledger, code: str | None = None) -> Language:
    """With no code, or one that the study no longer offers, it is the study's own."""
    return language_in(ledger.text(ledger.study.questionnaire), code)


def code_named(ledger: Ledger, written: str) -> str:
    file = ledger.questionnaire().file
    if (code := find_language(file, written)) is None:
        raise ElicitError(
            f"The study has no language {quote(written)}. It offers {', '.join(offered(file))}.",
            code=Code.UNKNOWN_NAME,
            remedy=Remedy(
                f'"elicit language sheet {ledger.study.name}" starts another.',
                'Add another under "Languages", on the page "Briefing".',
            ),
        )
    return code
