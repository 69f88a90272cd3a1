"""Knowing a response again by its content and its time, however its table has been saved since."""

import hashlib
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from elicit.files.answer_table import vocabulary
from elicit.files.answer_table.columns import Column, Columns, holds_a_date
from elicit.files.answer_table.plan import Use
from elicit.files.answer_table.summaries import figure
from elicit.tables.cells import Value, as_text, fold

_NO_DATE = re.compile(
    r"1980\D0?1\D0?1\b|0?1\D0?1\D(?:19)?80\b"
)  # what LimeSurvey writes if it keeps no times


@dataclass(frozen=True)
class Trace:
    """What is the same in every export of one response."""

    row: int
    content: str  # a hash
    times: tuple[str, ...]  # and any code that the tool gives to no other response

    def of(self, name: str) -> str:
        return f"response of {name} at {self.times} with {self.content}"


def replaced(response: str) -> str:
    """The key under which a study notes that the expert has sent a later response."""
    return f"replaced {response}"


def moment_of(stamp: str) -> list[int]:
    """A spreadsheet that saves the file again turns the date round, and may drop the seconds and the "PM"."""
    numbers = [int(each) for each in re.findall(r"\d{1,4}", stamp)[:5]]
    return [*sorted(each % 100 for each in numbers[:3]), *(each % 12 for each in numbers[3:4]), *numbers[4:]]


def time_columns(table: Columns) -> list[Column]:
    return [
        each
        for each in table.of(Use.TOOL, Use.RESPONSE, Use.LEFT_OUT)
        if vocabulary.TIME.fullmatch(each.plain) or re.fullmatch(table.grid.tool.stamp, each.plain)
    ]


def traces(table: Columns, rows: Iterable[int]) -> Iterable[Trace]:
    grid, timing = table.grid, time_columns(table)
    others = (*timing, *table.of(Use.TOOL, Use.RESPONSE, Use.EXPERT))
    indexes = sorted({each.index for each in table.all} - {each.index for each in others})
    codes = [each for each in table.of(Use.RESPONSE) if re.fullmatch(grid.tool.response_id, each.plain)]
    as_compared = lru_cache(maxsize=50_000)(_as_compared)
    for row in rows:
        stamps = (grid.text(row, each.index) for each in timing)
        times = [str(moment_of(each)) for each in stamps if holds_a_date(each) and not _NO_DATE.match(each)]
        times = times or [text for each in codes if (text := grid.text(row, each.index))]
        (values,) = grid.values([row], indexes)
        entries = list(map(as_compared, values))
        # With a time, the entries are enough without their places, which move when a form gets a new question.
        content = "\n".join(sorted(filter(None, entries)) if times else entries).rstrip("\n")
        yield Trace(row, hashlib.sha256(content.encode(errors="replace")).hexdigest(), tuple(times))


def _as_compared(value: Value) -> str:
    if not math.isnan(number := figure(value)):
        return f"{number:.9g}"
    text = as_text(value)
    return str(moment_of(text)) if holds_a_date(text) else fold(text)
