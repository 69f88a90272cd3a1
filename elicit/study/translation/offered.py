"""The languages that a study offers, each made of the catalogue and of what the study adds to it."""

from collections.abc import Mapping
from dataclasses import replace

from elicit.languages import ENGLISH, Language, phrase
from elicit.languages.catalogue import SHIPPED, all_phrases, shipped
from elicit.languages.language import key_of, locale_of
from elicit.study import schema
from elicit.study.translation.texts import DEFAULTS, texts_of
from elicit.tables.cells import clean, fold


def name_of(file: schema.File, code: str) -> str:
    """The name of a language, as its own speakers write it."""
    if name := file.languages.get(code, schema.Translation()).name or SHIPPED.get(code):
        return name
    name = (locale.get_display_name() if (locale := locale_of(code)) else "") or code
    return name[0].upper() + name[1:] if locale else name


def offered(file: schema.File) -> dict[str, str]:
    """The name of each language by its code, with the study's own first."""
    return {code: name_of(file, code) for code in (file.language, *file.languages, *SHIPPED)}


def find_language(file: schema.File, written: str) -> str | None:
    """The code that is meant by "de", "de_AT", "German", "Deutsch" or "allemand"."""
    wanted, names = fold(written).replace("_", "-"), offered(file)
    for code, name in names.items():
        if wanted in (code.lower(), fold(name)):
            return code
    for code in names:
        locale = locale_of(code)
        abroad = (locale.get_language_name(other) or "" for other in SHIPPED) if locale else ()
        if wanted and (wanted.partition("-")[0] == code or wanted in map(fold, abroad)):
            return code
    return None


def _by_key(translations: Mapping[str, str]) -> dict[str, str]:
    return {
        key_of(original): text for original, given in translations.items() if (text := clean(given).strip())
    }


def make_language(file: schema.File, code: str) -> Language:
    own, base = file.languages.get(code, schema.Translation()), shipped(code)
    if code == file.language == ENGLISH.code and code not in file.languages:
        return ENGLISH
    phrases = {**base.phrases, **_by_key(own.phrases)}
    texts = {key: phrases[key] for key in DEFAULTS if key in phrases} | _by_key(own.texts)
    locale = locale_of(code)
    language = Language(
        code,
        name_of(file, code),
        own.direction == "right-to-left"
        if own.direction
        else bool(locale and locale.text_direction == "rtl"),
        phrases,
        texts,
        base.by_machine,
    )
    return replace(language, has_gaps=any(gaps(file, language)))


def gaps(file: schema.File, language: Language) -> tuple[int, int]:
    """How many of the study's own texts have no translation, and how many of elicit's phrases."""
    is_own = language.code.partition("-")[0] == file.language.partition("-")[0]
    texts = 0 if is_own else len(texts_of(file).keys() - DEFAULTS - language.texts.keys())
    return texts, 0 if language.is_english else len(all_phrases().keys() - language.phrases.keys())


def notices(language: Language) -> list[str]:
    """What experts should know about the translation that they read."""
    by_machine = phrase(
        "The standard texts were translated from English by a machine. If one is unclear, please ask the facilitator."
    )
    partly = phrase("Some texts of this study have no translation, and are shown in their original language.")
    return [by_machine] * language.by_machine + [partly] * language.has_gaps
