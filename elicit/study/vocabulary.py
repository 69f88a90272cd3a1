"""The words that the parser understands in an entry: those of every shipped language, and the expert's own."""

import re
from dataclasses import dataclass
from functools import lru_cache

from elicit.languages import ENGLISH, Language, for_later
from elicit.languages.catalogue import SHIPPED, shipped
from elicit.tables.cells import GROUPED, NUMBER, clean, fold

CANNOT_SAY = for_later("Cannot say")
YES, NO = for_later("Yes"), for_later("No")

# Translators: Nobody is shown this. List what an expert may type in place of an answer, with semicolons between.
REFUSALS = for_later("don't know; do not know; I don't know; I do not know; no idea; unknown; declined; n/a")
# Translators: Nobody is shown this. List what may stand between the numbers in "1 out of 100", with semicolons between.
OUT_OF = for_later("out of; of; in; per")
# Translators: Nobody is shown this. List what may follow a count, as in "5 times", with semicolons between.
TIMES = for_later("times; time")
# Translators: Nobody is shown this. List the words for the % sign, with semicolons between.
PERCENT = for_later("per cent; percent")
# Translators: Nobody is shown this. List what may stand before a number, as in "about 5", with semicolons between.
ABOUT = for_later("about; around; roughly; approximately; approx.; approx; circa; ca.; ca")
# Translators: Nobody is shown this. List what stands between the ends of a range, as in "5 to 10", with semicolons.
TO = for_later("to; or; and")
LISTS = (REFUSALS, OUT_OF, TIMES, PERCENT, ABOUT, TO)

MARKS = str.maketrans({"\u2019": "'", "\u2013": "-", "\u2014": "-", "\u2212": "-", "\u2044": "/"})

_REFUSALS = frozenset(["na", "n.a.", "n.a", "-", "--", "?", "??", "???", "dont know", "i dont know"])
_YES = frozenset(["x", "y", "si", "true", "1", "\u2713", "\u2714", "\u00d7"])
_NO = frozenset(["", "n", "false", "0"])
_GROUPED = r"[1-9][0-9]{0,2}(?:(?:,[0-9]{3}){2,}|(?:\.[0-9]{3}){2,}|(?:[ '][0-9]{3})+)"


@dataclass(frozen=True)
class Vocabulary:
    refusals: frozenset[str]
    replies: dict[str, bool]
    about: re.Pattern[str]
    entry: re.Pattern[str]
    range: re.Pattern[str]


def plain(text: str) -> str:
    return fold(clean(text)).translate(MARKS)


def words_in(listed: str) -> list[str]:
    return [word for each in re.split("[;\u061b]", plain(listed)) if (word := each.strip())]


def vocabulary(language: Language, text: str) -> Vocabulary:
    """The words for reading a `plain` text.

    The catalogues are slow to load, so English alone is used where it is enough.
    """
    english = _vocabulary(ENGLISH, others=False)
    if language is ENGLISH and (
        text in english.replies or text in english.refusals or english.entry.fullmatch(text)
    ):
        return english
    return _vocabulary(language, others=True)


@lru_cache(maxsize=64)
def _vocabulary(language: Language, *, others: bool) -> Vocabulary:
    """Build the vocabulary. The expert's own language comes last, so that its words for Yes and No win."""
    languages = [*map(shipped, SHIPPED if others else ()), language]

    def known(*originals: str) -> set[str]:
        return {word for each in languages for name in originals for word in words_in(each.phrase(name))}

    def either(original: str, *but: str) -> str:
        words = sorted(known(original) - known(*but), key=lambda word: (-len(word), word))
        return "|".join(map(re.escape, words)) or "(?!)"

    replies = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
    for each in languages:
        replies |= {plain(each.phrase(YES)): True, plain(each.phrase(NO)): False}
    # A word that can mean a range never means "out of": in Dutch, "5 of 10" is 5 or 10.
    return Vocabulary(
        _REFUSALS | known(REFUSALS, CANNOT_SAY),
        replies,
        re.compile(rf"(?:~|\u2248|{either(ABOUT)}) ?"),
        re.compile(
            rf"(?P<sign>[-+]?)(?P<number>{GROUPED.pattern}|{_GROUPED}|{NUMBER}) ?"
            rf"(?:(?P<percent>%|{either(PERCENT)})|(?:{either(TIMES)})? ?(?:(?:/|{either(OUT_OF, TO)}) ?"
            rf"(?P<whole>{_GROUPED}|[1-9][0-9]{{0,2}}[.,][0-9]{{3}}|[0-9]+)(?: (?:{either(TIMES)}))?)?)"
        ),
        re.compile(rf"(?:between )?{NUMBER} ?%? ?(?:-|{either(TO)}|\.\.\.?) ?{NUMBER} ?%?"),
    )
