"""The translations that come with elicit. Their .po files are read as they are, so nothing has to be compiled."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from elicit.languages.language import ENGLISH, Language, key_of

SHIPPED = {"en": "English", "fr": "Français", "de": "Deutsch", "es": "Español"}


@dataclass(frozen=True)
class Phrase:
    original: str
    advice: str = ""  # for whoever translates it
    is_plural: bool = False


@cache
def _entries(code: str) -> list[tuple[Phrase, str]]:
    from babel.messages.pofile import read_po

    with files("elicit.languages").joinpath(f"{code}.po").open("rb") as stream:
        messages = [each for each in read_po(stream, abort_invalid=True) if each.id]
    entries = []
    for each in messages:
        advice = " ".join(each.auto_comments)
        if isinstance(each.id, str):
            entries.append((Phrase(each.id, advice), str(each.string or "")))
        else:  # French and Spanish have a form for whole millions in between, which no count here reaches
            forms = each.string or ("",)
            entries += [(Phrase(each.id[0], advice), forms[0]), (Phrase(each.id[1], advice, True), forms[-1])]
    return entries


@cache
def all_phrases() -> dict[str, Phrase]:
    """By their keys. Each .po file lists them all, as a test ensures."""
    return {key_of(each.original): each for each, _ in _entries("de")}


def shipped(code: str) -> Language:
    """The catalogue for a code such as "de" or "de-AT". It is English if there is none."""
    base = code.partition("-")[0]
    return _shipped(base) if base in SHIPPED and base != ENGLISH.code else ENGLISH


@cache
def _shipped(code: str) -> Language:
    phrases = {key_of(each.original): translation for each, translation in _entries(code) if translation}
    return Language(code, SHIPPED[code], phrases=phrases, by_machine=True)
