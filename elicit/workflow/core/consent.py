"""What a study's experts have agreed to."""

from dataclasses import replace

from elicit.languages import ENGLISH, Language
from elicit.store.ledger import Ledger, wordings_of
from elicit.store.tables import Round
from elicit.study.default_consent import COVER_QUOTING, DEFAULT_CONSENT, DEFAULT_CONSENTS
from elicit.study.loading import parse_questionnaire
from elicit.study.questionnaire import Questionnaire
from elicit.workflow.core.decisions_in_force import DecisionKind, in_force_at


def default_consent(ledger: Ledger) -> str:
    return DEFAULT_CONSENTS[ledger.study.consent_version]


def with_consent(ledger: Ledger, questionnaire: Questionnaire, language: Language = ENGLISH) -> Questionnaire:
    """If the questionnaire has no consent text of its own, it gets the default that its study was added with."""
    file, text = questionnaire.file, default_consent(ledger)
    if "consent" in file.model_fields_set or text == DEFAULT_CONSENT:
        return questionnaire
    return replace(questionnaire, file=file.model_copy(update={"consent": language.phrase(text)}))


def may_quote(ledger: Ledger) -> bool:
    """Whether a report may quote released comments. An expert may have agreed to the text of any round."""
    if any(each.kind == DecisionKind.COMMENTS for each in in_force_at(ledger, None)):
        return True
    shown = {wording for each in ledger.all(Round) for wording in wordings_of(each)}
    return all(
        with_consent(ledger, parse_questionnaire(ledger.text(wording))).file.consent in COVER_QUOTING
        for wording in shown
    )
