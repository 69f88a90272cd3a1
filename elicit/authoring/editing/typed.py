"""Reading the numbers and formulas that are typed into the editor, and showing them again."""

import math
import re
from typing import Any

from elicit.errors import Code, ElicitError, InputError, quote
from elicit.risk.model.scope import TO_BE_SET
from elicit.risk.model.typed_values import read_typed
from elicit.study.decimals import Notation
from elicit.tables.cells import GROUPED, NUMBER, THOUSANDS_OR_DECIMAL, Cell, Sheet, clean, thousands_mark

EXPERT = "expert"

_SIGNED = re.compile(rf"([-+]?) ?({NUMBER})")
_RANGE = re.compile(rf"{NUMBER} ?(?:(?<![eE])[-\u2013]|to|\+-) ?{NUMBER}")
_WHOLE = re.compile(r"[0-9]+|[1-9][0-9]{0,2}(?:[,. \u00a0'][0-9]{3})+")


def show(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(map(show, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None or value == TO_BE_SET else str(value)


def read_text(typed: str) -> str | None:
    return clean(typed).strip() or None


def read_source(typed: str | None) -> str | None:
    """Only the exact word marks a placeholder, so its other spellings become that word."""
    source = read_text(typed or "")
    return EXPERT if source and source.lower() in (EXPERT, "experts") else source


def read_list(typed: str) -> list[str] | None:
    return [each for part in typed.split(";") if (each := read_text(part))] or None


def read_whole(typed: str) -> int | None:
    text = typed.strip()
    if text and not _WHOLE.fullmatch(text.removeprefix("-")):
        raise ElicitError(f"{quote(text)} is not a whole number. Enter one, such as 1000.", code=Code.SYNTAX)
    return int(re.sub(r"[^0-9-]", "", text)[:30]) if text else None


def read_number(typed: str) -> int | float | None:
    """A decimal comma is as good as a point.

    >>> read_number("0,5"), read_number("2.125"), read_number("1,000,000")
    (0.5, 2.125, 1000000)
    """
    text = typed.strip().replace("\u2212", "-")
    if not text:
        return None
    if GROUPED.fullmatch(text):
        text = text.replace(thousands_mark(text), "").replace(",", ".")
    elif not (found := _SIGNED.fullmatch(text)):
        what = "a range" if _RANGE.fullmatch(text) else "not a number"
        raise ElicitError(f"{quote(text)} is {what}. Enter one number, such as 0.5.", code=Code.SYNTAX)
    elif THOUSANDS_OR_DECIMAL.fullmatch(found[2]) and not Notation(".", shown=False).is_decimal(found[2]):
        whole, decimal = re.sub("[.,]", "", text), show(float(text.replace(" ", "").replace(",", ".")))
        raise ElicitError(
            f"{quote(text)} can be read in two ways. Enter {whole} or {decimal}.", code=Code.AMBIGUOUS
        )
    number = float(text.replace(" ", "").replace(",", "."))
    if not math.isfinite(number):
        raise ElicitError(f"{quote(text)} is too large. Correct it.", code=Code.OUT_OF_RANGE)
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def read_formula(typed: str) -> int | float | str | None:
    """A value of the model, read as in a workbook.

    A workbook must give back any formula that a model file can have. The editor need not, so it takes two more steps.
    """
    if not (text := clean(typed).strip().removeprefix("=").strip()):
        return None
    # As a formula, a fraction would take no uncertainty from its source.
    if found := re.fullmatch(rf"({NUMBER}) */ *({NUMBER})", text):
        above, below = read_number(found[1]), read_number(found[2])
        if above is not None and below:
            return above / below
    try:
        value = read_typed(Cell(text, Sheet("", ""), 1, 0))
    except InputError as error:
        raise ElicitError(error.faults[0].message, code=error.faults[0].code) from None
    if re.search(r"(?<![\w.])[0-9]+,[0-9]", str(value)):  # min(0,5, x) would pass, with another meaning
        raise ElicitError(
            f"{quote(text)} has a comma between digits. In a formula, write decimals with a point, "
            "and put a space after each comma.",
            code=Code.AMBIGUOUS,
        )
    return value


def read_value(typed: str) -> int | float | str:
    """A value or a probability. An empty field is one that is still to be set."""
    value = read_formula(typed)
    return TO_BE_SET if value is None else value


def read_numbers(typed: str) -> list[int | float | None] | None:
    return [read_number(each) for each in read_list(re.sub(r", ", ";", typed)) or ()] or None


def read_point(typed: str) -> str:
    """A point of a rating's scale, as the key that it is stored under."""
    if (point := read_whole(typed)) is None:
        raise ElicitError("The point has no number. Enter a whole number.", code=Code.MISSING)
    return str(point)
