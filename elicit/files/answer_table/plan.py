"""The reading plan: what each row and each column of a table was taken for."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from elicit.errors import quote, some

_NAMED_IN_A_NOTE = 40


class Shape(StrEnum):
    WIDE = "a row for each expert"
    LONG = "a row for each answer"
    EXPERTS_IN_COLUMNS = "a column for each expert"


class Use(StrEnum):
    """What a column is for."""

    EXPERT = "expert"
    RESPONSE = "response"  # the tool's number for a response, which stands in for a name
    CONSENT = "consent"
    ROUND = "round"
    TIER = "tier"
    QUESTION = "question"
    PART = "part"
    OUT_OF = "out_of"
    STATE = "state"
    ANSWER = "answer"
    COMMENT = "comment"
    TOOL = "tool"
    SUMMARY = "summary"
    LEFT_OUT = "left_out"
    UNSURE = "unsure"


UNUSED = (Use.TOOL, Use.SUMMARY, Use.LEFT_OUT)


@dataclass(frozen=True)
class PlannedColumn:
    """One column in the plan.

    In a table whose rows name the questions, each such name is listed too, with no letter.
    """

    letter: str
    heading: str  # empty where it is an expert's name
    use: Use
    question: str = ""  # with its part, as in "gate:low"
    detail: str = ""  # how it was found, or why it was left out

    @property
    def name(self) -> str:
        """What `--map` and `--skip` can call it."""
        return self.letter or self.heading


@dataclass(frozen=True)
class PlannedRows:
    meaning: str
    numbers: str
    left_out: bool = False


@dataclass(frozen=True)
class Plan:
    tool: str
    shape: Shape
    sheet: str
    rows: tuple[PlannedRows, ...]
    columns: tuple[PlannedColumn, ...]

    @property
    def unsure(self) -> list[PlannedColumn]:
        return [each for each in self.columns if each.use is Use.UNSURE]

    @property
    def notes(self) -> list[str]:
        """What was left out, in sentences, for those who are not shown the plan."""
        notes = [
            f"These rows are {each.meaning}, and were left out: {each.numbers}."
            for each in self.rows
            if each.left_out
        ]
        names = [
            quote(each.heading) if each.heading else f"column {each.letter}"
            for each in self.columns
            if each.use in UNUSED and each.letter
        ]
        if names:
            notes.append(f"These columns were left out: {some(names, _NAMED_IN_A_NOTE)}.")
        return notes


def spans(numbers: Iterable[int], most: int = 30) -> str:
    """Row numbers, in short.

    >>> spans([2, 3, 4, 5, 8, 9])
    '2 to 5, 8, 9'
    """
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    shown = [f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs[:most]]
    more = sum(map(len, runs[most:]))
    return ", ".join(shown) + (f" and {more:,} more" if more else "")
