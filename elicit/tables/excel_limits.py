"""How long Excel lets a text be. It calls a file damaged if one is longer, and openpyxl does not check.

Excel counts in UTF-16, where an emoji or a rare Chinese character counts as two.
"""

import re
from collections.abc import Iterable
from itertools import count

from elicit.tables.cells import clean

CELL = 32_767
SHEET_NAME = 31
ADVICE_TITLE, ADVICE, ERROR_TEXT = 32, 255, 224  # of the boxes that appear at a cell
PAGE_BREAKS = 1023  # on one sheet


def length(text: str) -> int:
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


def cut(text: str, limit: int) -> str:
    """The longest start of the text that fits. No character is cut in half."""
    return text[:limit].encode("utf-16-le", "ignore")[: 2 * limit].decode("utf-16-le", "ignore")


def sheet_name(title: str, taken: Iterable[str]) -> str:
    """A name that Excel accepts: short, free of its special characters, and not used yet."""
    words = " ".join(re.sub(r"[\\/*?:\[\]]", " ", clean(title)).split())
    name = stem = cut(words, SHEET_NAME).strip("' ") or "Sheet"
    used = {_compared(each) for each in [*taken, "History"]}  # Excel keeps that name for itself
    numbers = count(2)
    while _compared(name) in used:
        name = f"{cut(stem, SHEET_NAME - 5)} {next(numbers)}"
    return name


def _compared(name: str) -> str:
    return name.upper().casefold()
