"""What is wrong with a study's translations, and what may be."""

import re
from collections.abc import Collection, Iterator, Sequence

from elicit.errors import Code, ElicitError, quote, suggest
from elicit.languages import Language, speaking
from elicit.languages.catalogue import all_phrases
from elicit.languages.language import PLACE, key_of
from elicit.study import schema, vocabulary
from elicit.study.briefing.letters import LetterKind, check_template, standard_letter
from elicit.study.decimals import plain_digits
from elicit.study.kinds import KINDS
from elicit.study.translation.offered import make_language
from elicit.study.translation.texts import texts_of, with_texts
from elicit.yamlfile import KeyPath

Finding = tuple[KeyPath, str, Code]

_FORM = re.compile(r" \[(?:zero|two|few|many)\]$")


def language_faults(file: schema.File) -> Iterator[Finding]:
    for code, own in file.languages.items():
        faults = [
            (("languages", code, section, original), *fault)
            for section, given in (("phrases", own.phrases), ("texts", own.texts))
            for original, text in given.items()
            if text and (fault := translation_fault(original, text, is_phrase=section == "phrases"))
        ]
        yield from faults or (
            (("languages", code), message, Code.CONFLICT)
            for message in _clashes(file, make_language(file, code))
        )


def translation_fault(original: str, text: str, *, is_phrase: bool) -> tuple[str, Code] | None:
    if len(text) > (most := 2 * len(original) + 200):
        return f"The translation has {len(text):,} characters. Shorten it to {most:,}.", Code.TOO_LARGE
    if not is_phrase:
        return None
    key, known = key_of(original), all_phrases()
    if key not in known and not ((form := known.get(_FORM.sub("", key))) and form.is_plural):
        return f"elicit has no phrase {quote(original, 200)}. {_nearest(key, known)}", Code.UNKNOWN_NAME
    needed, given = set(PLACE.findall(original)), set(re.findall(r"\{([^{}]*)\}", text))
    if given != needed:
        wrong = min(given - needed or needed - given)
        cause = (
            f"has the unknown place {quote(f'{{{wrong}}}')}"
            if wrong in given
            else f"lacks the place {{{wrong}}}"
        )
        places = ", ".join(f"{{{each}}}" for each in sorted(needed))
        remedy = f"Use exactly these places, and do not translate them: {places}." if needed else "Remove it."
        return f"The translation of {quote(original)} {cause}. {remedy}", Code.SYNTAX
    if key in (*vocabulary.LISTS, vocabulary.CANNOT_SAY, vocabulary.YES, vocabulary.NO) and not all(
        re.search(r"[^\W\d]", word) and not re.search(r"\d", word)
        for word in vocabulary.words_in(text) or [""]
    ):
        message = f"The translation of {quote(original)} is used to read experts' answers. Give words, with no digits."
        return message, Code.SYNTAX
    return None


def _nearest(key: str, known: Collection[str]) -> str:
    advice = suggest(key, known)
    return (
        advice
        if advice.startswith("Did")
        else "Copy it exactly from the sheet of the language, or remove it."
    )


def _clashes(file: schema.File, language: Language) -> Iterator[str]:
    """Translations that an expert, or the parser, could not tell apart."""
    lists: list[Sequence[str]] = [each.choices for each in file.background.values()]
    for tier in with_texts(file, lambda text, _: language.text(text)).tiers.values():
        for wording in tier.questions.values():
            for _, message, _ in KINDS[wording.kind].wording_faults(wording):
                yield f"In the translation of the question {quote(wording.title)}: {message}"
    lists += [list(each.options.values()) for tier in file.tiers.values() for each in tier.questions.values()]
    lists += [
        [file.contexts[name] for name in (*tier.contexts, *tier.conditions)] for tier in file.tiers.values()
    ]
    groups = [{each: language.text(each) for each in labels} for labels in lists]
    groups.append({each: language.phrase(each) for each in (vocabulary.YES, vocabulary.NO)})
    for group in groups:
        seen: dict[str, str] = {}
        for original, text in group.items():
            if vocabulary.plain(
                other := seen.setdefault(vocabulary.plain(text), original)
            ) != vocabulary.plain(original):
                yield f"{quote(other)} and {quote(original)} have the same translation. Give each its own."
    with speaking(language):
        letters = list(map(standard_letter, LetterKind))
    try:
        for letter in letters:
            check_template(letter)
    except ElicitError as error:
        yield str(error)


def language_warnings(file: schema.File, others: Collection[str] = ()) -> Iterator[Finding]:
    """`others` are further texts that experts read, such as the name of the safety level."""
    known = {*texts_of(file), *map(key_of, others)} if file.languages else set()
    for code, own in file.languages.items():
        for original, text in own.texts.items():
            path = ("languages", code, "texts", original)
            if key_of(original) not in known:
                yield (
                    path,
                    f"The study has no text {quote(original, 200)}, so its translation ({code}) is not shown in new "
                    f"rounds. If the text was changed, translate the new one. {_nearest(key_of(original), known)}",
                    Code.UNKNOWN_NAME,
                )
            elif text and _numbers(original) != _numbers(text):
                message = (
                    f"The translation ({code}) of {quote(original)} has other numbers than the original."
                )
                yield path, f"{message} Make sure that all experts are asked the same.", Code.AMBIGUOUS


def _numbers(text: str) -> set[str]:
    grouped = re.sub(r"(?<=[0-9])[,.' \u00a0\u202f\u066c](?=[0-9]{3}(?![0-9]))", "", plain_digits(text))
    return {re.sub("[,\u066b]", ".", each) for each in re.findall(r"[0-9]+(?:[.,\u066b][0-9]+)?", grouped)}
