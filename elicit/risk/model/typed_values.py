"""A model's value as a person types it, in a workbook or in the editor."""

import math
import re
from dataclasses import replace

from elicit.errors import Code, Fault, InputError, quote
from elicit.risk.model.scope import ABSENT, TO_BE_SET
from elicit.tables import entries
from elicit.tables.cells import GROUPED, NUMBER, TYPED_NUMBER, Cell, Percent, Unusable, fold, thousands_mark
from elicit.tables.powers import as_arithmetic, doubt_about_power
from elicit.tables.sheets.values import IN_GROUPS, read_number
from elicit.tables.writing import Scalar

KEYWORDS = (ABSENT, TO_BE_SET, "remainder")
_DIFFERENCE = re.compile(rf"({NUMBER}) ?%? *- *({NUMBER}) ?%?")
_RANGE = re.compile(rf"{NUMBER} ?%? *(?:\u2013|to|\+ ?-) *{NUMBER} ?%?")
_ONE_IN = re.compile(rf"({NUMBER}) ?in ?({NUMBER})")
_SIGNS = str.maketrans({"\u2212": "-", "\u00d7": "*", "\u00b7": "*"})


def read_typed(cell: Cell) -> float | str:
    """A number, or else a formula or a distribution, which the model's reader checks."""
    shown = entries.shown_value(cell)
    if isinstance(shown, Unusable):
        message = f"The cell holds {shown.what}. Write a number or a formula."
        raise InputError(Fault(cell.place, message, Code.WRONG_TYPE))
    if isinstance(shown, float | Percent):
        return read_number(cell)
    text = " ".join(entries.read_text(cell.text).removeprefix("=").translate(_SIGNS).split())
    if TYPED_NUMBER.fullmatch(fold(text)) or IN_GROUPS.fullmatch(text) or GROUPED.fullmatch(text):
        return _number(text, cell)
    if (share := _ONE_IN.fullmatch(text)) and (whole := _number(share[2], cell)):
        return _number(share[1], cell) / whole
    if _is_range(text):
        message = (
            f"{quote(text)} is a range. Write one number, or a distribution such as uniform(minimum=1, maximum=2). "
            "To subtract, put it in brackets."
        )
        raise InputError(Fault(cell.place, message, Code.AMBIGUOUS))
    if doubt := doubt_about_power(text.replace("\u2013", "-")):
        raise InputError(Fault(cell.place, f"{quote(cell.text)} {doubt}", Code.AMBIGUOUS))
    # Outside a function a comma can only be a decimal comma, unless it may mark thousands.
    if not re.search(r"\w *\(|(?<![\d.,])[1-9]\d{0,2},\d{3}(?!\d)", text):
        text = re.sub(r"(?<![\w.,])(\d+),(\d+)(?![\d.,])", r"\1.\2", text)
    return fold(text) if fold(text) in KEYWORDS else text


def _number(text: str, cell: Cell) -> float:
    if GROUPED.fullmatch(text):
        return read_number(
            replace(cell, value=float(text.replace(thousands_mark(text), "").replace(",", ".")))
        )
    if re.fullmatch(rf"[-+]?{NUMBER}", text) and math.isinf(float(text.replace(",", "."))):
        raise InputError(Fault(cell.place, f"{quote(text)} is too large. Correct it.", Code.OUT_OF_RANGE))
    return read_number(replace(cell, value=text))


def _is_range(text: str) -> bool:
    """A range rises, so 1 - 0.2 is a difference."""
    if ends := _DIFFERENCE.fullmatch(text):
        return float(ends[1].replace(",", ".")) < float(ends[2].replace(",", "."))
    return bool(_RANGE.fullmatch(text))


def write_typed(value: object) -> Scalar:
    """What `read_typed` reads back as this value."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return entries.write_number(value)
    text = as_arithmetic(" ".join(str(value).split()))
    if text in KEYWORDS:
        return text
    if TYPED_NUMBER.fullmatch(text) and not set(text) & set(",%\u2212"):
        return entries.write_number(float(text))
    # The brackets keep a parameter that is called Absent, and the difference 1 - 2, from being misread.
    looks_different = fold(text) in KEYWORDS or _is_range(text) or TYPED_NUMBER.fullmatch(fold(text))
    return entries.write_text(f"({text})" if looks_different else text)
