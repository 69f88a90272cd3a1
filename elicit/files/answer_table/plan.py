"""The reading plan: what each row and each column of a table was taken for."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum

from elicit.errors import Message, quote, sentences, some
from elicit.files.answer_table.directions import SCREEN, Decision, More, TableOptions, deciding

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
    FILTER = "filter"  # it only says which rows are read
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
    meaning: str = (
        ""  # what a person would map it to. Empty if no word says it, as for a survey tool's own column
    )
    kind: str = ""  # of its answers, if that was stated
    entries: tuple[str, ...] = ()  # the different ones, if it can be read only once their order is stated

    @property
    def needs_kind(self) -> bool:
        return bool(self.entries)

    @property
    def name(self) -> str:
        """What a layout calls it, so that it cannot be taken for another column."""
        return f"column {self.letter}" if self.letter else self.heading


@dataclass(frozen=True)
class PlannedRows:
    meaning: str
    numbers: str
    left_out: bool = False


_DECIDED = {
    Decision.SAME: "To read them as the same, use {option}.",
    Decision.NEW: "To read them as experts of their own, use {option}.",
    Decision.SKIP: "To leave them out, use {option}.",
}


@dataclass(frozen=True)
class Asked:
    """Someone whose answers are not read until a person has said who they are."""

    name: str  # as `TableOptions.people` takes it
    cause: str
    choices: tuple[Decision, ...]

    @classmethod
    def about_a_pool(cls, name: str, doubt: str) -> "Asked":
        return cls(name, f"{quote(name)} {doubt}. Its answers were not read.", (Decision.SKIP, Decision.NEW))

    @property
    def message(self) -> Message:
        options = (Message(_DECIDED[each], option=deciding(self.name, each)) for each in self.choices)
        return Message(
            "{cause} {options}",
            app="{cause} Say who this is {screen}.",
            cause=self.cause,
            options=sentences(*options),
            screen=SCREEN,
        )


@dataclass(frozen=True)
class Plan:
    tool: str
    shape: Shape
    sheet: str
    rows: tuple[PlannedRows, ...]
    columns: tuple[PlannedColumn, ...]
    anonymous: bool = False
    sheets: More | None = None
    blocks: More | None = None
    people: tuple[Asked, ...] = ()

    def stated(self, options: TableOptions) -> TableOptions:
        """The layout that was followed, with each guess as a statement. `options` are those that gave the plan."""
        return replace(
            options,
            columns={},
            mapped={each.name: each.meaning for each in self.columns if each.meaning},
            answers=(),
            kinds={each.name: each.kind for each in self.columns if each.kind},
            anonymous=self.anonymous,
            sheets=self.sheets,
            blocks=self.blocks,
        )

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


def spans(numbers: Iterable[int], most: int = 12) -> str:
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
