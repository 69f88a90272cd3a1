"""One language: its words, and how it writes numbers and days. Babel knows the conventions."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from babel import Locale

CODE = re.compile(r"[a-z]{2,3}(?:-[A-Za-z0-9]{2,8}){0,3}")
PLACE = re.compile(r"\{(\w+)\}")


def key_of(text: str) -> str:
    """A text as its translation is looked up: line breaks and doubled spaces make no difference."""
    return " ".join(text.split())


@lru_cache(maxsize=256)
def locale_of(code: str) -> "Locale | None":
    """None for a language that Babel does not know."""
    from babel import Locale, UnknownLocaleError

    for name in (code, code.partition("-")[0]) if CODE.fullmatch(code) else ():
        try:
            return Locale.parse(name, sep="-", resolve_likely_subtags=name == code)
        except (ValueError, UnknownLocaleError):
            continue
    return None


@dataclass(frozen=True, eq=False)
class Language:
    """`phrases` are elicit's words and `texts` a study's, each under the `key_of` its original."""

    code: str
    name: str
    right_to_left: bool = False
    phrases: Mapping[str, str] = field(default_factory=dict, repr=False)
    texts: Mapping[str, str] = field(default_factory=dict, repr=False)
    by_machine: bool = False  # it uses one of the translations that come with elicit
    has_gaps: bool = False  # some of what the study shows has no translation

    @property
    def direction(self) -> str:
        return "rtl" if self.right_to_left else "ltr"

    @property
    def is_english(self) -> bool:
        return self.code.partition("-")[0] == "en"

    @cached_property
    def locale(self) -> "Locale | None":
        return None if self.code == "en" else locale_of(self.code)

    @cached_property
    def _marks(self) -> tuple[str, str]:
        if self.locale is None:
            return ".", ","
        from babel.numbers import get_decimal_symbol, get_group_symbol

        return get_decimal_symbol(self.locale), get_group_symbol(self.locale)

    @property
    def decimal_mark(self) -> str:
        return self._marks[0]

    def decimal(self, digits: str) -> str:
        """A number that is written with a decimal point, with this language's mark."""
        # Without the invisible mark, a minus would stand on the wrong side in a right-to-left sentence.
        return "\u200e" * (self.right_to_left and digits.startswith("-")) + digits.replace(
            ".", self._marks[0]
        )

    def whole(self, number: int) -> str:
        return f"{number:,}".replace(",", self._marks[1])

    def day(self, day: date) -> str:
        """With the month in words, since 03/04 is not the same day in every country."""
        if self.locale is None:
            return f"{day.day} {day:%B %Y}" if self.is_english else day.isoformat()
        from babel.dates import format_date

        return format_date(day, "long", self.locale)

    def phrase(self, original: str) -> str:
        return self.phrases.get(key_of(original), original) if self.phrases else original

    def text(self, original: str) -> str:
        return self.texts.get(key_of(original), original) if self.texts else original

    def plural(self, one: str, other: str, count: int) -> str:
        """A language with more than two forms has the others under keys such as "{count} answers [few]"."""
        form = self.locale.plural_form(count) if self.locale else "one" if count == 1 else "other"
        if key_of(other) not in self.phrases:
            form = "one" if count == 1 else "other"
        return self.phrases.get(f"{key_of(other)} [{form}]") or self.phrase(one if form == "one" else other)


ENGLISH = Language("en", "English")
