"""A study's languages: how complete each is, and changing one by its sheet. No answer is touched by that."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from elicit.authoring.reading.study_files import level_texts
from elicit.errors import Code, ElicitError, Fault, InputError, Remedy, quote
from elicit.files.language_sheet import PHRASE, SETTING, TEXT, Line, read_language_sheet, write_language_sheet
from elicit.languages import Language
from elicit.languages.catalogue import all_phrases, shipped
from elicit.languages.language import CODE, key_of
from elicit.store.ledger import Ledger
from elicit.store.tables import Expert, Round
from elicit.study import schema
from elicit.study.translation.checking import language_warnings, translation_fault
from elicit.study.translation.offered import find_language, gaps, make_language, offered
from elicit.study.translation.texts import DEFAULTS, texts_of
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.languages import code_named, language_of
from elicit.workflow.core.loading import model_of
from elicit.workflow.core.versions import Clash, check_replacement, join, refuse_clashes
from elicit.workflow.studies.briefing import FILE_EVENTS, Revision, revising
from elicit.workflow.studies.stale_files import earlier_version, version_for_a_file

_DIRECTIONS = ("left-to-right", "right-to-left")
_REPLACE = Remedy(
    "To replace them with the sheet's, add --replace.",
    "To replace them with the sheet's, press the button below.",
)
_MORE_FORMS = ("zero", "two", "few", "many")


@dataclass(frozen=True)
class LanguageInfo:
    """`experts` counts those who read the language. It is `added` if the study's files hold any words for it."""

    code: str
    name: str
    own: bool
    added: bool
    machine_translated: bool
    missing_texts: int
    missing_phrases: int
    changed_phrases: int
    experts: int


def study_languages(caller: Caller, study: str) -> list[LanguageInfo]:
    with reading(caller, study) as ledger:
        return [_info(ledger, code) for code in offered(ledger.questionnaire().file)]


def study_language(caller: Caller, study: str, language: str | None = None) -> Language:
    """By its code or name. With none, the study's own."""
    with reading(caller, study) as ledger:
        return language_of(ledger, language and code_named(ledger, language))


def _info(ledger: Ledger, code: str) -> LanguageInfo:
    file, language = ledger.questionnaire().file, language_of(ledger, code)
    readers = Counter(language_of(ledger, each).code for (each,) in ledger.columns(Expert, "language"))
    return LanguageInfo(
        code,
        language.name,
        code == file.language,
        code in file.languages,
        language.by_machine,
        *gaps(file, language),
        len(file.languages.get(code, schema.Translation()).phrases),
        readers[code],
    )


def language_names(caller: Caller, study: str) -> dict[str, str]:
    """By code, with the study's own first."""
    with reading(caller, study) as ledger:
        return offered(ledger.questionnaire().file)


def sheet_code(caller: Caller, study: str, language: str) -> str:
    """The code of a language that the study has, by its code or name, or that of a new one."""
    with reading(caller, study) as ledger:
        written = language.strip().replace("_", "-")
        code = written if CODE.fullmatch(written) else find_language(ledger.questionnaire().file, written)
    if code is None:
        raise ElicitError(
            f"{quote(language)} is not a language code. Write it in small letters, like sv, ar or pt-BR.",
            code=Code.SYNTAX,
        )
    return code


def language_sheet(caller: Caller, study: str, language: str) -> bytes:
    """Every text and phrase, with its translation so far."""
    code = sheet_code(caller, study, language)
    with reading(caller, study) as ledger:
        file = ledger.questionnaire().file
        made = make_language(file, code)
        lines = [
            Line(SETTING, "name", made.name, "The name of the language, as its speakers write it."),
            Line(SETTING, "direction", _DIRECTIONS[made.right_to_left], " or ".join(_DIRECTIONS)),
            *_text_lines(ledger, made),
            *_phrase_lines(made),
        ]
        version = version_for_a_file(ledger)
    return write_language_sheet(code, lines, version, right_to_left=made.right_to_left)


def _shown_texts(ledger: Ledger) -> dict[str, tuple[str, str]]:
    """Those of the study's files, and of a last round that has an earlier wording."""
    file = ledger.questionnaire().file
    texts = texts_of(file)
    for last in ledger.all(Round)[-1:]:
        for key, (text, place) in texts_of(ledger.questionnaire(last).file).items():
            texts.setdefault(key, (text, f"{place}, as in round {last.number}"))
    for text in level_texts(model_of(ledger)) if file.show_own_result else ():
        texts.setdefault(key_of(text), (text, "A safety level"))
    return texts


def _text_lines(ledger: Ledger, language: Language) -> Iterator[Line]:
    file = ledger.questionnaire().file
    written = file.languages.get(language.code, schema.Translation()).texts
    own, texts = {key_of(original): text for original, text in written.items()}, _shown_texts(ledger)
    for key, (text, place) in texts.items():
        if key in own or not (key in DEFAULTS or language.code == file.language):
            yield Line(TEXT, text, own.get(key, ""), place)
    for original, text in written.items():
        if key_of(original) not in texts:
            yield Line(
                TEXT, original, text, "The study no longer has this text. Empty the cell to remove it."
            )


def _phrase_lines(language: Language) -> Iterator[Line]:
    # Only the forms that small whole numbers take. French has one more, for millions.
    taken = set(map(language.locale.plural_form, range(200))) if language.locale else set()
    for key, each in all_phrases().items():
        yield Line(PHRASE, each.original, language.phrases.get(key, ""), each.advice)
        for form in (form for form in _MORE_FORMS if each.is_plural and form in taken):
            more = f"{key} [{form}]"
            yield Line(
                PHRASE, more, language.phrases.get(more, ""), f'The plural form "{form}" of this language.'
            )


def add_language(
    caller: Caller, study: str, content: bytes, name: str, *, replacing: bool = False
) -> tuple[LanguageInfo, list[str]]:
    """Take in a language's sheet. A translation whose row is missing stays. Returns the state, and warnings.

    What has been translated since the sheet was written stays too. If the sheet changes that as well, it is
    refused, unless it is `replacing`. So is a sheet that names no version, and changes any stored translation.
    """
    with reading(caller, study):
        code, lines, version = read_language_sheet(content, name)
    if faults := [Fault(line.note, fault[0], fault[1]) for line in lines if (fault := _fault(line))]:
        raise InputError(*faults)
    with changing(caller, study) as ledger:
        file = ledger.questionnaire().file
        usual, now = make_language(file.model_copy(update={"languages": {}}), code), _own_words(file, code)
        if earlier := earlier_version(ledger, version):
            seen = _own_words(earlier[0].file, code)
            joined = join(seen, _with_sheet(seen, lines, usual), now, lambda place: _row_name(place[0]))
            words, clashes = joined.data, joined.clashes
            cause = "These translations have been changed since the sheet was written."
        else:
            words = _with_sheet(now, lines, usual)
            changed = (key for key in now if words.get(key) != now[key])
            clashes = tuple(Clash((key,), _row_name(key), now[key], words.get(key)) for key in changed)
            cause = "The sheet names no version of this study, so it may be older than these translations."
        refuse_clashes(() if replacing else clashes, cause, _REPLACE)
        with revising(ledger) as data:
            data["languages"] = {**data.get("languages", {}), code: _as_stored(words)}
        ledger.record(Revision.LANGUAGE_SAVED)
        found = language_warnings(ledger.questionnaire().file, _shown_texts(ledger))
        return _info(ledger, code), [message for path, message, _ in found if path[1] == code]


def _fault(line: Line) -> tuple[str, Code] | None:
    if not line.translation:
        return None
    if line.kind != SETTING:
        return translation_fault(line.original, line.translation, is_phrase=line.kind == PHRASE)
    if line.original == "direction" and line.translation not in _DIRECTIONS:
        return (
            f"Unknown direction {quote(line.translation)}. Write {' or '.join(_DIRECTIONS)}.",
            Code.UNKNOWN_NAME,
        )
    if line.original not in ("name", "direction"):
        return f"Unknown setting {quote(line.original)}. Remove the row.", Code.UNKNOWN_NAME
    return None


def _own_words(file: schema.File, code: str) -> dict[str, str]:
    """By the kind of its row and its original. They are sorted, since their order is no change."""
    own = file.languages.get(code, schema.Translation()).model_dump(exclude_defaults=True)
    rows = {TEXT: own.pop("texts", {}), PHRASE: own.pop("phrases", {}), SETTING: own}
    words = ((f"{kind} {key_of(original)}", text) for kind in rows for original, text in rows[kind].items())
    return dict(sorted(words))


def _row_name(key: str) -> str:
    kind, _, original = key.partition(" ")
    return f"The {kind} {quote(original, 200)}"


def _with_sheet(own: Mapping[str, str], lines: list[Line], usual: Language) -> dict[str, str]:
    """A phrase that equals elicit's is not kept, so a release can improve it."""
    settings = {"name": usual.name, "direction": _DIRECTIONS[usual.right_to_left]}
    standard, words = {SETTING: settings, PHRASE: shipped(usual.code).phrases, TEXT: {}}, dict(own)
    for line in lines:
        key = key_of(line.original)
        if key_of(line.translation) in ("", key_of(standard[line.kind].get(key, ""))):
            words.pop(f"{line.kind} {key}", None)
        else:
            words[f"{line.kind} {key}"] = line.translation
    return dict(sorted(words.items()))


def _as_stored(words: Mapping[str, str]) -> dict[str, Any]:
    stored: dict[str, Any] = {}
    for key, text in words.items():
        kind, _, original = key.partition(" ")
        (stored if kind == SETTING else stored.setdefault(f"{kind}s", {}))[original] = text
    return stored


def own_words(caller: Caller, study: str, code: str) -> dict[str, str]:
    """What `remove_language` would remove."""
    with reading(caller, study) as ledger:
        return _own_words(ledger.questionnaire().file, code)


def remove_language(caller: Caller, study: str, language: str, seen: Mapping[str, Any] | None = None) -> str:
    """Remove the study's own words in it. Workbooks that were sent in it are still read. Returns the code."""
    with changing(caller, study) as ledger, revising(ledger) as data:
        if (code := code_named(ledger, language)) not in data.get("languages", {}):
            raise ElicitError(
                f"The study has no translation of its own in {code}, so there is nothing to remove.",
                code=Code.MISSING,
            )
        now = _own_words(ledger.questionnaire().file, code)
        check_replacement(ledger, FILE_EVENTS, seen=seen, now=now)
        del data["languages"][code]
        if not data["languages"]:
            del data["languages"]
        ledger.record(Revision.LANGUAGE_REMOVED)
        return code
