"""One value in one cell, and back. Whoever has columns of formulas reads and writes those cells."""

import re
from dataclasses import replace
from typing import Any

from elicit.errors import Code, Fault, InputError, quote, suggest
from elicit.tables import entries
from elicit.tables.cells import Cell, clean, fold
from elicit.tables.sheets.columns import Column, Form, plain_words
from elicit.tables.writing import Scalar

IN_GROUPS = re.compile(r"[1-9]\d{0,2}(?:[ \u00a0\u2009\u202f]\d{3})+")  # of thousands
_POINT_OR_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{2}0")  # a decimal seldom ends in 0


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
    text = "" if value is None else str(value)
    if column.choices:
        return next(
            (word for word, meaning in column.choices.items() if meaning == text), entries.write_text(text)
        )
    return entries.write_text(clean(text).strip() if column.form is Form.PROSE else text)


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
            return [read_number(cell)]
        case Form.NUMBERS:
            items = entries.split_items(cell.text.replace(", ", ";"), ";\n")
            return [read_number(replace(cell, value=item)) for item in items]
        case Form.NUMBER:
            return read_number(cell)
    text = entries.read_text(cell.text)
    return _choice(column, text, cell) if column.choices and text else text


def read_number(cell: Cell) -> float:
    if IN_GROUPS.fullmatch(cell.text):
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
