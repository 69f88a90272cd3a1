"""A stored questionnaire in an expert's language.

Each function takes the questionnaire's text, and caches its result.
"""

from dataclasses import replace
from functools import lru_cache

from elicit.languages import ENGLISH, Language, speaking
from elicit.study.loading import for_experts, parse_questionnaire, tiers_of
from elicit.study.questionnaire import Questionnaire
from elicit.study.translation.offered import make_language, offered
from elicit.study.translation.texts import with_sound_labels, with_texts


@lru_cache(maxsize=64)
def language_in(text: str, code: str | None) -> Language:
    """The language with this code, or the study's own language if the study does not offer it."""
    file = parse_questionnaire(text).file
    return make_language(file, code if code and code in offered(file) else file.language)


@lru_cache(maxsize=64)
def translated(text: str, language: Language) -> Questionnaire:
    """Like `for_experts`, but translated.

    It is used only for showing: ids, limits and the order are those of the original.
    """
    original = for_experts(text)
    if language is ENGLISH:
        return original
    file = with_sound_labels(with_texts(original.file, lambda each, _: language.text(each)), original.file)
    with speaking(language):
        return replace(original, file=file, tiers=tiers_of(file))


@lru_cache(maxsize=64)
def for_reading(text: str, language: Language) -> Questionnaire:
    """The questionnaire for reading answers.

    It has the original words, but also accepts translated labels and units.
    """
    original = parse_questionnaire(text)
    if language is ENGLISH:
        return original
    shown = translated(text, language).questions
    return original.changed(lambda question: replace(question, translation=shown[question.id]))
