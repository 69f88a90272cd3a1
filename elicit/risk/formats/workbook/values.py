"""One value of a model in one cell, and back."""

import re
from typing import Any

from elicit.errors import Code, Fault, InputError, quote
from elicit.risk.model.scope import ABSENT, TO_BE_SET
from elicit.tables import entries
from elicit.tables.cells import NUMBER, TYPED_NUMBER, Cell, Percent, Unusable, fold
from elicit.tables.powers import as_arithmetic, doubt_about_power
from elicit.tables.sheets import values
from elicit.tables.sheets.columns import Column, Form
from elicit.tables.sheets.values import IN_GROUPS, read_number
from elicit.tables.writing import Scalar

KEYWORDS = (ABSENT, TO_BE_SET, "remainder")
_RANGE = re.compile(rf"({NUMBER}) ?%? *[-\u2013] *({NUMBER}) ?%?")
_PLUS_OR_MINUS = re.compile(rf"{NUMBER} ?\+ ?- ?{NUMBER}")
_SIGNS = str.maketrans({"\u2212": "-", "\u00d7": "*", "\u00b7": "*"})


def write_value(column: Column, value: Any) -> Scalar:
    return _write_formula(value) if column.form is Form.VALUE else values.write_value(column, value)


def read_value(column: Column, cell: Cell) -> Any:
    """The meaning of a cell that is not empty."""
    if column.form is Form.VALUE and not entries.unusable(cell):
        return _read_formula(cell)
    return values.read_value(column, cell)


def _write_formula(value: Any) -> Scalar:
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


def _is_range(text: str) -> bool:
    if _PLUS_OR_MINUS.fullmatch(text):
        return True
    ends = _RANGE.fullmatch(text)
    return bool(ends and float(ends[1].replace(",", ".")) < float(ends[2].replace(",", ".")))


def _read_formula(cell: Cell) -> float | str:
    shown = entries.shown_value(cell)
    is_typed_number = TYPED_NUMBER.fullmatch(fold(cell.text)) or IN_GROUPS.fullmatch(cell.text)
    if isinstance(shown, float | Percent) or is_typed_number:
        return read_number(cell)
    if isinstance(shown, Unusable):
        message = f"The cell holds {shown.what}. Write a number or a formula."
        raise InputError(Fault(cell.place, message, Code.WRONG_TYPE))
    text = " ".join(entries.read_text(cell.text).removeprefix("=").translate(_SIGNS).split())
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
