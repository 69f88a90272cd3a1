"""The round that each value of a column stands for."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from elicit.errors import Code, Fault, InputError, quote, some
from elicit.files.answer_table import vocabulary
from elicit.files.answer_table.summaries import figure
from elicit.files.people import words
from elicit.tables.cells import Cell, fold

_HIGHEST = 99  # a higher number, such as a year, is a round's name
_NAMED = 12
_ARM = re.compile(r"_arm_\d+$| \(arm \d+\b.*\)$")  # REDCap repeats each event for every group of a project
_DATE = re.compile(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})(?:\D.*)?")


@dataclass(frozen=True)
class Rounds:
    numbers: Mapping[str, int]  # empty if the table is of one round, which it does not number
    note: str = ""


def number_rounds(cells: Sequence[Cell], *, is_stated: bool) -> Rounds:
    """`cells` are the first of each value. Numbers and dates count in their order, and names as they appear."""
    own = {cell.text: _own_number(cell.text) for cell in cells}
    numbers = {text: number for text, number in own.items() if number}
    has_gaps = bool(numbers) and max(numbers.values()) - min(numbers.values()) >= len(set(numbers.values()))
    if len(numbers) == len(own) and not (is_stated and has_gaps and all(map(str.isdigit, own))):
        return Rounds(numbers)
    if len(own) == 1 and (cells[0].text or is_stated):
        return Rounds({})
    figures = [not math.isnan(figure(cell.text)) for cell in cells]
    for cell, is_figure in zip(cells, figures, strict=True):
        # Among numbers, anything else is more likely a slip than a round of its own.
        if not cell.text or (any(figures) and not is_figure):
            cause = f"{quote(cell.text)} is not the number of a round."
            raise InputError(Fault(cell.place, f"{cause} Enter a whole number.", Code.WRONG_TYPE))
    keys = _order(cells)
    ranks = {key: rank for rank, key in enumerate(sorted(set(keys)), 1)}
    if len(ranks) == 1:
        return Rounds({})
    numbers = {cell.text: ranks[key] for cell, key in zip(cells, keys, strict=True)}
    listed = [f"{quote(text)} is round {numbers[text]}" for text in sorted(numbers, key=numbers.__getitem__)]
    return Rounds(numbers, f"{some(listed, _NAMED)}.")


def _own_number(text: str) -> int | None:
    number = vocabulary.round_number(fold(text)) or vocabulary.event_number(words(text))
    return number if number and number <= _HIGHEST else None


def _order(cells: Sequence[Cell]) -> Sequence[float]:
    if not math.isnan(figure(cells[0].text)):
        return [figure(cell.text) for cell in cells]
    if readings := [days for day_first in (True, False) if (days := _days(cells, day_first=day_first))]:
        if len({tuple(sorted(range(len(cells)), key=days.__getitem__)) for days in readings}) > 1:
            message = (
                "The order of these dates depends on which number is the month. Write them like 2026-03-01."
            )
            raise InputError(Fault(cells[0].place, message, Code.AMBIGUOUS))
        return readings[0]
    names = [_ARM.sub("", fold(cell.text)) for cell in cells]
    if all(re.fullmatch(r"\d{4}-\d\d", name) for name in names):
        return [int(name.replace("-", "")) for name in names]
    return [names.index(name) for name in names]


def _days(cells: Sequence[Cell], *, day_first: bool) -> list[int]:
    """Each cell's day as a number, or nothing if one of them is no such date."""
    days = []
    for found in (_DATE.fullmatch(cell.text) for cell in cells):
        if found:
            first, second, third = map(int, found.groups())
            day, month = (first, second) if day_first else (second, first)
            with suppress(ValueError):
                days.append(
                    (date(first, second, third) if first > 31 else date(third, month, day)).toordinal()
                )
    return days if len(days) == len(cells) else []
