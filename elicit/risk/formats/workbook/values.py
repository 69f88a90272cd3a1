"""One value of a model in one cell, and back."""

import re
from dataclasses import replace
from typing import Any

from elicit.errors import Code, Fault, InputError, quote, suggest
from elicit.risk.model.scope import ABSENT, TO_BE_SET
from elicit.tables import entries
from elicit.tables.cells import NUMBER, TYPED_NUMBER, Cell, Percent, Unusable, clean, fold
from elicit.tables.powers import as_arithmetic, doubt_about_power
from elicit.tables.sheets.columns import Column, Form, plain_words
from elicit.tables.writing import Scalar

KEYWORDS = (ABSENT, TO_BE_SET, "remainder")
_IN_GROUPS = re.compile(r"[1-9]\d{0,2}(?:[ \u00a0\u2009\u202f]\d{3})+")  # of thousands
_POINT_OR_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{2}0")  # a decimal seldom ends in 0
_RANGE = re.compile(rf"({NUMBER}) ?%? *[-\u2013] *({NUMBER}) ?%?")
_PLUS_OR_MINUS = re.compile(rf"{NUMBER} ?\+ ?- ?{NUMBER}")
_SIGNS = str.maketrans({"\u2212": "-", "\u00d7": "*", "\u00b7": "*"})


def write_value(column: Column, value: Any) -> Scalar:
    match column.form:
        case Form.FLAG:
            return "yes" if value else "no"
        case Form.NAMES:
            return entries.write_items(value)
        case Form.NUMBERS:
            return "; ".join(map(entries.number_in_list, value)) or entries.NO_ITEMS
        case Form.NUMBER:
            return entries.write_number(value)
        case Form.VALUE:
            return _write_formula(value)
    text = "" if value is None else str(value)
    if column.choices:
        return next(
            (word for word, meaning in column.choices.items() if meaning == text), entries.write_text(text)
        )
    return entries.write_text(clean(text).strip() if column.form is Form.PROSE else text)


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


def read_value(column: Column, cell: Cell) -> Any:
    """The meaning of a cell that is not empty."""
    if reason := entries.unusable(cell):
        raise InputError(Fault(cell.place, reason, Code.WRONG_TYPE))
    match column.form:
        case Form.FLAG:
            if (truth := entries.read_truth(cell)) is None:
                message = f"{quote(cell.text)} is neither yes nor no. Write one of them."
                raise InputError(Fault(cell.place, message, Code.WRONG_TYPE))
            return truth
        case Form.NAMES:
            return entries.read_items(cell.text)
        case Form.NUMBERS if not isinstance(entries.shown_value(cell), str):
            return [_number(cell)]
        case Form.NUMBERS:
            items = entries.split_items(cell.text.replace(", ", ";"), ";\n")
            return [_number(replace(cell, value=item)) for item in items]
        case Form.NUMBER:
            return _number(cell)
        case Form.VALUE:
            return _read_formula(cell)
    text = entries.read_text(cell.text)
    return _choice(column, text, cell) if column.choices and text else text


def _number(cell: Cell) -> float:
    if _IN_GROUPS.fullmatch(cell.text):
        cell = replace(cell, value="".join(cell.text.split()))
    if isinstance(entries.shown_value(cell), str) and _POINT_OR_THOUSANDS.fullmatch(cell.text):
        readings = f"{cell.text.replace('.', '')} or {float(cell.text):g}"
        message = f"{quote(cell.text)} can be read as thousands or as a decimal. Write {readings}."
        raise InputError(Fault(cell.place, message, Code.AMBIGUOUS))
    number = cell.number()
    if "%" in cell.text:  # 0.7 / 100 is not quite 0.007
        number = float(f"{number:.15g}")
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def _choice(column: Column, text: str, cell: Cell) -> Any:
    meanings = {
        plain_words(word): meaning for pair in column.choices.items() for word in pair for meaning in pair[1:]
    }
    if plain_words(text) not in meanings:
        message = f"{quote(text)} is not one of the choices. {suggest(fold(text), column.choices)}"
        raise InputError(Fault(cell.place, message, Code.UNKNOWN_NAME))
    return meanings[plain_words(text)]


def _read_formula(cell: Cell) -> float | str:
    shown = entries.shown_value(cell)
    is_typed_number = TYPED_NUMBER.fullmatch(fold(cell.text)) or _IN_GROUPS.fullmatch(cell.text)
    if isinstance(shown, float | Percent) or is_typed_number:
        return _number(cell)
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
