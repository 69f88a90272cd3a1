"""One value of a questionnaire in one cell, and back."""

import re
import unicodedata
from dataclasses import replace
from typing import Any

from elicit.errors import Code, Fault, InputError, quote
from elicit.files.question_sheet.fields import Field
from elicit.tables import entries, excel_limits
from elicit.tables.cells import THOUSANDS_OR_DECIMAL, Cell, Sheet, fold
from elicit.tables.sheets.columns import Form
from elicit.tables.sheets.values import read_value
from elicit.tables.writing import Scalar

_POINT = r"[-+]?\d+"
_LONGEST_PAIRS = 1500  # characters. More pairs than that are easier to read in a row each
_MARKS = ";\n"


def as_id(text: str) -> str:
    """A tier or a context may be written in words: "First response" is first_response."""
    text = unicodedata.normalize("NFC", text)
    return text if re.fullmatch(r"[\w-]+", text) else re.sub(r"\W+", "_", fold(text)).strip("_")


def items_of(cell: Cell) -> list[str]:
    return entries.read_items(cell.text, _MARKS)


def read_field(field: Field, cell: Cell) -> Any:
    """The meaning of a cell that is not empty. The check of the whole questionnaire refuses what is left as text."""
    if reason := entries.unusable(cell):
        raise InputError(Fault(cell.place, reason, Code.WRONG_TYPE))
    if field.form is Form.FLAG:
        return read_value(field, cell)
    if field.is_numeric and not field.is_share and "%" in cell.text:
        message = "The cell holds a percentage. Enter the number as an expert would."
        raise InputError(Fault(cell.place, message, Code.WRONG_TYPE))
    items = items_of(cell)
    if field.is_scale:
        return _scale(items, cell)
    if field.is_pairs and all("=" in item for item in items):
        return {left: _plain(field, right, cell) for left, right in _pairs(items, cell).items()}
    if field.names_question and "." in cell.text:
        tier, _, name = cell.text.partition(".")
        return f"{as_id(tier)}.{name}"
    if field.key == "options":
        return {as_id(item): item for item in items}
    if field.key == "pictures":
        return [{"file": item} for item in items]
    if field.in_words:
        return list(map(as_id, items))
    if field.is_list:
        return [_plain(field, item, cell) for item in items]
    return _plain(field, entries.read_text(cell.text), cell)


def _plain(field: Field, text: str, cell: Cell) -> Any:
    if field.is_numeric:
        if field.key == "out_of" and re.fullmatch(r"\d{1,3}([,.\s]\d{3})+", text):
            return int(re.sub(r"\D", "", text))
        try:
            is_stored = not isinstance(entries.shown_value(cell), str)
            number = (cell if is_stored else replace(cell, value=text)).number()
            return int(number) if number.is_integer() and abs(number) < 1e18 else number
        except InputError:
            # The check of the whole file refuses other text, but would read 1.200 as a decimal.
            if "." in text and THOUSANDS_OR_DECIMAL.fullmatch(text.lstrip("+-")):
                raise
    if field.key == "feeds" and fold(text) == "nothing":
        return "nothing"
    if field.key == "feeds" and "," in text and "=" in cell.text:
        return [name.strip() for name in text.split(",")]
    return fold(text) if field.offers else text


def _pairs(items: list[str], cell: Cell) -> dict[str, str]:
    found = {}
    for left, _, right in (map(str.strip, item.partition("=")) for item in items):
        if left in found:
            raise InputError(Fault(cell.place, f"{quote(left)} is given twice. Remove one.", Code.DUPLICATE))
        found[left] = right
    return found


def _scale(items: list[str], cell: Cell) -> Any:
    """Numbered points, whose labels may hold semicolons; or labels alone, which are numbered from 1."""
    if any(re.fullmatch(rf"{_POINT}\s*(=.*)?", item) for item in items):
        items = re.split(rf"[;\n]\s*(?={_POINT} *(?:[=;\n]|$))", cell.text.strip("; \n"))
        return {point: label or None for point, label in _pairs(items, cell).items()}
    if any(re.match(rf"{_POINT}\s*[-:.)]\s", item) for item in items):
        message = "The points seem to have numbers of their own. Write them like 0=Never; 4=Always."
        raise InputError(Fault(cell.place, message, Code.AMBIGUOUS))
    return {str(point): label for point, label in enumerate(items, 1)}


def write_field(field: Field, value: Any) -> Scalar:
    """What stands for the value in a cell, or None if the cell would be read as something else."""
    entry = _entry(field, value)
    if entry in (None, "") or excel_limits.length(str(entry)) > (
        _LONGEST_PAIRS if field.is_pairs else excel_limits.CELL
    ):
        return None
    try:
        found = read_field(
            field, Cell(float(entry) if isinstance(entry, int) else entry, Sheet("", ""), 1, 0)
        )
    except InputError:
        return None
    return entry if _is_alike(value, found) else None


def _entry(field: Field, value: Any) -> Scalar:
    def item(part: Any) -> str:
        if isinstance(part, list):
            return ", ".join(map(item, part))
        return entries.number_in_list(part) if isinstance(part, float) and field.is_numeric else str(part)

    if isinstance(value, dict):
        pairs = [f"{key}={'' if part is None else item(part)}" for key, part in value.items()]
        if field.is_scale:
            text = "; ".join(pairs)
            return text if entries.write_text(text) == text else None
        return entries.write_items(pairs, _MARKS) if pairs else None
    if isinstance(value, list):
        return entries.write_items(map(item, value), _MARKS) if value else None
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float) and field.is_numeric:
        return entries.write_number(value)
    return None if value is None else entries.write_text(str(value))


def _is_alike(written: Any, found: Any) -> bool:
    """Whether the schema would read both alike.

    It accepts a number in place of a text, and one name in place of a list.
    """
    if isinstance(written, dict) or isinstance(found, dict):
        return (
            type(written) is type(found)
            and list(map(str, written)) == list(found)
            and all(map(_is_alike, written.values(), found.values()))
        )
    if isinstance(written, list) or isinstance(found, list):
        first, second = (each if isinstance(each, list) else [each] for each in (written, found))
        return len(first) == len(second) and all(map(_is_alike, first, second))
    if isinstance(written, bool | None) or isinstance(found, bool | None):
        return written is found
    return bool(written == found) or str(written) == found
