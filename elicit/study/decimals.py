"""Whether the mark in a number such as 2.125 is a decimal mark or stands between thousands."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from elicit.tables.cells import GROUPED, NUMBER, THOUSANDS_OR_DECIMAL, Value, thousands_mark

_OTHER = {".": ",", ",": "."}
_NUMERAL = re.compile(rf"[-+]?({NUMBER}) ?%?")

_ARABIC_DECIMAL, _ARABIC_THOUSANDS = "\u066b", "\u066c"
_ARABIC_SIGNS = str.maketrans({"\u060c": ",", "\u066a": "%", "\u061f": "?"})
_ANY_NUMERAL = re.compile(rf"\d+(?:[.,{_ARABIC_DECIMAL}{_ARABIC_THOUSANDS}]\d+)*")
_ARABIC_GROUPS = re.compile(rf"(?<![0-9.,])[1-9][0-9]{{0,2}}(?:{_ARABIC_THOUSANDS}[0-9]{{3}})+(?![0-9])")


def plain_digits(text: str) -> str:
    """With the decimal digits of any script written as 0 to 9.

    A number that mixes scripts stays as it is, and so is not read: the Arabic zero looks like a decimal point.
    """

    def plain(numeral: re.Match[str]) -> str:
        zeros = {ord(letter) - unicodedata.decimal(letter) for letter in numeral[0] if letter.isdecimal()}
        if len(zeros) > 1:
            return numeral[0]
        return "".join(str(unicodedata.decimal(letter, letter)) for letter in numeral[0])

    return text if text.isascii() else _ANY_NUMERAL.sub(plain, text.translate(_ARABIC_SIGNS))


def plain_numbers(text: str) -> str:
    """The same, and without Arabic's own decimal and thousands marks, each of which has only one meaning."""
    if (text := plain_digits(text)).isascii():
        return text
    text = _ARABIC_GROUPS.sub(lambda grouped: grouped[0].replace(_ARABIC_THOUSANDS, ""), text)
    # A fourth decimal keeps the point from being taken for a mark between thousands.
    text = re.sub(rf"{_ARABIC_DECIMAL}[0-9]{{3}}(?![0-9])", r"\g<0>0", text)
    return text.replace(_ARABIC_DECIMAL, ".")


@dataclass(frozen=True)
class Notation:
    """The decimal mark of a file, or "" if it shows none.

    It is `shown` if a number in the file proves it. Otherwise it is only the usual mark for such a file.
    """

    mark: str = ""
    shown: bool = True

    def is_decimal(self, digits: str) -> bool | None:
        """Whether digits such as 2.125 are a decimal. None if the file does not settle it."""
        if self.mark and self.shown:
            return self.mark in digits
        # People do not end a decimal in 0, and most thousands that they estimate do end so.
        return True if self.mark and self.mark in digits and not digits.endswith("0") else None


UNKNOWN = Notation()


def marks_shown(entries: Iterable[Value]) -> set[str]:
    """The decimal marks of those typed numbers that can be read in one way only.

    >>> marks_shown(["12", "2.125", "0,5", "1.000.000"])
    {','}
    """
    marks = set()
    for text in {plain_digits(entry.strip()) for entry in entries if isinstance(entry, str)}:
        if GROUPED.fullmatch(text):
            marks.add(_OTHER[thousands_mark(text)])
        elif (match := _NUMERAL.fullmatch(text)) and not THOUSANDS_OR_DECIMAL.fullmatch(match[1]):
            marks.update(re.findall("[.,](?=[0-9])", match[1]))
    return marks


def notation_of(marks: set[str], separator: str = "") -> Notation:
    """The notation of a file, from the decimal marks in its numbers or, if it has none, from its separator."""
    if marks:
        return Notation(min(marks)) if len(marks) == 1 else UNKNOWN
    return Notation({",": ".", ";": ","}.get(separator, ""), shown=False)
