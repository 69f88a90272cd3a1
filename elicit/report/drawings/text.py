"""How wide a text is, and where its lines break. No font is needed for that.

The drawings ask for Arial or a font with the same widths. For other scripts the reader's machine picks the
font, so their widths are generous.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from elicit.report.formatting import plain

SIZE, LINE = 10, 12

# In hundredths of the font's size, rounded up.
_BY_WIDTH = {
    23: "'ijl",
    28: " !,./:;I[\\]ft|",
    36: '"()-`r{}',
    50: "*^Jcksvxyz",
    56: "#$0123456789?L_abdeghnopqu",
    62: "+<=>~FTZßøðþłđıбвгеёзийклнопрстухцчьэяаαβγδεζηθικλμνξοπρςστυχ",  # noqa: RUF001
    67: "&ABEKPSVXYдъ",
    73: "CDHNRUwм",
    78: "GOQØжыψωφ",
    84: "Mmфшщю",
    102: "%@WÆŒæœЖШЩЮЫ",
}  # fmt: skip
_WIDTHS = {letter: width / 100 for width, letters in _BY_WIDTH.items() for letter in letters}
_COMMON = re.compile(r"[ -\u017f\u0384-\u03ce\u0400-\u045f\u2013-\u2026\u20ac]*")
_JOINERS = "\u200c\u200d"
_PIECE = re.compile(r"[^ /_-]*[/_-]+ ?|[^ /_-]+ ?")


def cleaned(text: str) -> str:
    """On one line, and without the codes that XML forbids or that would turn the text around."""
    kept = (letter if letter.isprintable() or letter in _JOINERS else " " for letter in text)
    return " ".join("".join(kept).split())


@lru_cache(maxsize=4096)
def _letter_width(letter: str) -> float:
    base = unicodedata.normalize("NFD", letter)[0]
    if base in _WIDTHS:
        return max(_WIDTHS[base], 0.28 if base != letter else 0)
    code, category = ord(letter), unicodedata.category(letter)
    if category in ("Mn", "Me", "Cf"):
        return 0
    if 0xFDF0 <= code <= 0xFDFD or 0x12000 <= code < 0x12550 or letter in "⸺⸻":  # a word in one sign
        return 7
    if category in ("So", "Sm") or 0xB80 <= code < 0xE00 or 0x1000 <= code < 0x10A0:
        return 1.5  # emoji and arrows, and the scripts of southern India and Myanmar
    if 0x370 <= code < 0x460:
        return 0.86 if category == "Lu" else 0.72
    if 0x590 <= code < 0x700:  # Hebrew and Arabic
        return 0.6
    return 1.05


def width_of(text: str, size: float = SIZE) -> float:
    if is_common(text):
        return size * sum(map(_letter_width, text))
    # A PNG sets the whole line in the font that has its rarest letter, and that font may be wider.
    return size * sum(_letter_width(each) * (1.3 if ord(each) < 0x2000 else 1) for each in text)


def is_common(text: str) -> bool:
    """Whether every font of the Arial kind has all its letters."""
    return text.isascii() or _COMMON.fullmatch(text) is not None


def readable(name: str) -> str:
    """An id as words, unless its capitals show that it is a code, as in Open-PSA."""
    return plain(name) if name.islower() else name


def _signs(text: str) -> Iterator[str]:
    """Each letter with the accents and vowel signs that belong to it."""
    sign = ""
    for letter in text:
        belongs = unicodedata.category(letter)[0] == "M" or letter in _JOINERS or sign.endswith("\u200d")
        if sign and not belongs:
            yield sign
            sign = ""
        sign += letter
    yield sign


def longest_word(text: str) -> float:
    return max((width_of(piece.strip()) for piece in _PIECE.findall(cleaned(text))), default=0)


@lru_cache(maxsize=8192)
def wrapped(text: str, width: float, size: float = SIZE) -> tuple[str, ...]:
    """The whole text in lines. A word is broken only if it is wider than a line."""
    lines, line = [], ""
    for word in _PIECE.findall(cleaned(text)):
        for piece in _signs(word) if width_of(word.strip(), size) > width else [word]:
            if line and width_of((line + piece).rstrip(), size) > width:
                lines.append(line.strip())
                line = ""
            line += piece
    return (*lines, line.strip()) if line.strip() else tuple(lines)
