"""Which wording of a round a workbook was made from."""

from elicit.store.ledger import Ledger, wordings_of
from elicit.store.tables import Round
from elicit.study.loading import parse_questionnaire
from elicit.study.questionnaire import Questionnaire, digest

_LENGTH = 12


def workbook_version(round_: Round, wording: str | None = None) -> str:
    """It covers the questions that are asked, since a cancelled round's number is used again."""
    return digest(f"{wording or wordings_of(round_)[-1]} {' '.join(round_.asked)}")[:_LENGTH]


def wording_as_sent(ledger: Ledger, round_: Round, version: str) -> Questionnaire | None:
    """The round's questionnaire before any corrections that came later. None if the version is not this round's."""
    for wording in wordings_of(round_):
        if version in (workbook_version(round_, wording), wording[:_LENGTH]):  # the second is release 0.1.0's
            return parse_questionnaire(ledger.text(wording))
    return None
