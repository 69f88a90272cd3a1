"""Which wording of a round a workbook was made from."""

from elicit.languages import ENGLISH, Language
from elicit.store.ledger import Ledger, wordings_of
from elicit.store.tables import Round, StudyText
from elicit.study.questionnaire import Questionnaire, digest
from elicit.study.translation.translating import for_reading, language_in

_LENGTH = 12


def workbook_version(round_: Round, wording: str | None = None) -> str:
    """A hash of a round's wording and of which questions it asks, since a cancelled round's number is reused."""
    return digest(f"{wording or wordings_of(round_)[-1]} {' '.join(round_.asked)}")[:_LENGTH]


def with_language(ledger: Ledger, version: str, language: Language) -> str:
    """The version also names the language, and the study's files that held its translation at the time."""
    return version if language is ENGLISH else f"{version}.{language.code}.{ledger.study.questionnaire}"


def language_as_sent(ledger: Ledger, version: str) -> Language:
    """The language as it was when the workbook was made, so that its labels can be read after a correction."""
    if "." not in version:
        return ENGLISH
    code, _, files = version.partition(".")[2].partition(".")
    # A database that was restored from a backup may lack those files.
    known = ledger.columns(StudyText, "digest", digest=files)
    return language_in(ledger.text(files if known else ledger.study.questionnaire), code)


def wording_as_sent(ledger: Ledger, round_: Round, version: str) -> Questionnaire | None:
    """The round's questionnaire before any corrections that came later. None if the version is not this round's."""
    for wording in wordings_of(round_):
        known = (workbook_version(round_, wording), wording[:_LENGTH])  # the second is release 0.1.0's
        if version.partition(".")[0] in known:
            return for_reading(ledger.text(wording), language_as_sent(ledger, version))
    return None
