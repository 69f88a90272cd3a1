"""Texts, lists and numbers as they stand in the cells of a workbook that people edit, and that is read back.

Nearly every text is written as it is. One that a cell would change, such as one that ends in a space, is written
in double quotes, with the escapes of JSON.
"""

import json
import re
from collections.abc import Iterable

from elicit.tables.cells import THOUSANDS_OR_DECIMAL, Cell, Formula, Plain, clean, fold

NO_ITEMS = "(none)"
_ESCAPE = re.compile(r"_(?=x[0-9a-fA-F]{1,4}_)")  # spreadsheet programs read _x0041_ as the letter A
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_TRUTHS = {
    **dict.fromkeys(("yes", "y", "true", "on", "x", "1"), True),
    **dict.fromkeys(("no", "n", "false", "off", "0"), False),
}


def in_quotes(text: str) -> str:
    shown = _ESCAPE.sub(r"\\u005f", json.dumps(text, ensure_ascii=False))
    return "".join(letter if letter.isprintable() else json.dumps(letter)[1:-1] for letter in shown)


def from_quotes(text: str) -> str | None:
    """What a text in quotes stands for, or None if it is not in quotes."""
    try:
        found: str | None = json.loads(text) if re.fullmatch(_QUOTED, text) else None
        (found or "").encode()  # half of a surrogate pair is no text
    except ValueError:
        return None
    return found


def _needs_quotes(text: str) -> bool:
    if not text or clean(text).strip() != text or _ESCAPE.search(text) or "\t" in text or " " * 100 in text:
        return True
    return (inner := from_quotes(text)) is not None and _needs_quotes(inner)


def write_text(text: str) -> str:
    return in_quotes(text) if _needs_quotes(text) else text


def read_text(text: str) -> str:
    """Undo `write_text`. Quotes that it would not have added were typed by the author, and are kept."""
    inner = from_quotes(text)
    return inner if inner is not None and _needs_quotes(inner) else text


def write_items(items: Iterable[str], marks: str = ";,\n", between: str = "; ") -> str:
    def item(text: str) -> str:
        is_plain = not (_needs_quotes(text) or set(text) & {*marks, '"'} or fold(text) == NO_ITEMS)
        return text if is_plain else in_quotes(text)

    return between.join(map(item, items)) or NO_ITEMS


def split_items(text: str, marks: str = ";,\n") -> list[str]:
    """The items between the marks, each still in any quotes that it has."""
    if fold(text) == NO_ITEMS:
        return []
    found = re.findall(rf" *{_QUOTED} *(?=[{marks}]|\Z)|[^{marks}]+", text)
    return [item.strip() for item in found if item.strip()]


def read_items(text: str, marks: str = ";,\n") -> list[str]:
    return [item if (inner := from_quotes(item)) is None else inner for item in split_items(text, marks)]


def write_number(number: float) -> float | str:
    """A spreadsheet keeps 15 digits of a number, and LibreOffice 20 decimals. A longer one is written as text."""
    is_kept = abs(number) < 1e300 and float(f"{number:.15g}") == number == float(f"{number:.20f}")
    return number if is_kept else repr(float(number))


def number_in_list(number: float) -> str:
    """A number as text. 1.125 is written as 1.1250, so that it cannot be read as thousands."""
    text = repr(float(number)).removesuffix(".0")
    return f"{text}0" if THOUSANDS_OR_DECIMAL.fullmatch(text.lstrip("-")) else text


def read_truth(cell: Cell) -> bool | None:
    return _TRUTHS.get(fold(cell.text))


def shown_value(cell: Cell) -> Plain:
    return cell.value.result() if isinstance(cell.value, Formula) else cell.value


def unusable(cell: Cell) -> str:
    """Why nothing can be read from a cell, with the remedy. It is empty for a usable cell."""
    value = shown_value(cell)
    what = getattr(value, "what", "")
    if value is None and cell.value is not None:
        return "The cell holds a formula with no value. Open the file in a spreadsheet program, and save it."
    if what == "an error":
        return (
            f"The cell holds the error {cell.text}. Correct its formula. "
            "If the formula uses the names of a risk model, write it without the = sign."
        )
    if what == "a date or time":
        return (
            "The cell holds a date or time. A spreadsheet turns entries such as 1/10 and 1-2 into dates. "
            "Format the cell as text, and type it again."
        )
    return ""
