"""What experts are told about a workshop's screen, before they are asked to agree to it."""

from elicit.languages import for_later, phrase
from elicit.study.schema import File

SCREEN_CONSENT = for_later(
    "This study has a workshop. You choose separately whether the people in the room may also see your numbers. If "
    "you say yes, they are shown on a screen, with no name, and only together with those of at least four other "
    "experts. Your comments are never shown there. Someone who knows your views may still guess which number is "
    "yours. You can say no and still take part."
)
SCREEN_QUESTION = for_later("May your numbers be shown on the workshop's screen, with no name?")
SCREEN_SUBJECT = (
    "screen"  # in a workbook, it tells the reply to that question from the consent to taking part
)


def consent_text(file: File) -> str:
    """The study's consent text, whether it is the usual one or its own, with the paragraph on a workshop."""
    return f"{file.consent}\n{phrase(SCREEN_CONSENT)}" if file.workshop else file.consent
