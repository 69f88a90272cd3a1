"""The tables in which a study's single answers are exported. `answer_table` reads them back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from elicit.study.kinds import kind_of
from elicit.study.question import Question
from elicit.tables.writing import Content, Scalar

FORMAT = 1
COLUMNS = ("expert", "round", "question", "part", "value", "state")
FORMAT_COLUMN = "answers_format"
NO_ANSWERS = ("unit", "simulated", FORMAT_COLUMN)


class AnswerState(StrEnum):
    ANSWERED = "answered"
    CARRIED = "carried"  # given in an earlier round, and it still counts
    DECLINED = "declined"
    UNANSWERED = "unanswered"  # taken back, or only a comment was given
    UNREADABLE = "unreadable"


@dataclass(frozen=True)
class SingleAnswer:
    """The `values` are as they are stored: probabilities from 0 to 1, and other numbers in their own unit."""

    expert: str
    round: int
    question: Question
    state: AnswerState
    values: tuple[float, ...] = ()


def rows_of(answer: SingleAnswer) -> list[list[Scalar]]:
    """One for each part, in the order of `COLUMNS`."""
    parts = answer.question.parts
    return [
        [answer.expert, answer.round, answer.question.id, part.id, value, answer.state.value]
        for part, value in zip(parts, answer.values or [None] * len(parts), strict=True)
    ]


def _marks(simulated: bool) -> dict[str, Scalar]:
    return {"simulated": "yes" if simulated else "no", FORMAT_COLUMN: FORMAT}


def long_table(answers: Iterable[SingleAnswer], *, simulated: bool) -> Content:
    marks, rows = _marks(simulated), []
    for answer in answers:
        for part, row in enumerate(rows_of(answer)):
            scale = kind_of(answer.question).for_part(answer.question, part)
            rows.append([*row, scale.stored_unit, 1 if scale.out_of else None, *marks.values()])
    return [*COLUMNS, "unit", "out_of", *marks], rows


def wide_table(answers: Sequence[SingleAnswer], questions: Iterable[Question], *, simulated: bool) -> Content:
    """A table with a column for each question.

    A cell cannot mark an answer as carried, so each answer appears only in the round in which it was given.
    """
    headings = dict.fromkeys(_heading(each.id, part.id) for each in questions for part in each.parts)
    cells: dict[tuple[str, int], dict[str, Scalar]] = {}
    for answer in answers:
        if answer.state in (AnswerState.ANSWERED, AnswerState.DECLINED):
            own = cells.setdefault((answer.expert, answer.round), {})
            for *_, question, part, value, state in rows_of(answer):
                own[_heading(question, part)] = state if value is None else value
    marks: Mapping[str, Scalar] = {"out_of": 1, **_marks(simulated)}
    rows = [[*key, *map(own.get, headings), *marks.values()] for key, own in cells.items()]
    return ["expert", "round", *headings, *marks], rows


def _heading(question: object, part: object) -> str:
    return f"{question}:{part}" if part else str(question)
