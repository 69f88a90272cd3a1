"""What a file says about one question, read but not yet stored."""

from collections.abc import Sequence
from dataclasses import dataclass

from elicit.errors import Code
from elicit.languages import ENGLISH, Language, joined, phrase
from elicit.study.answers import (
    MAX_COMMENT,
    MAX_ENTRY,
    UNANSWERED,
    Response,
    State,
    comment_fault,
    read_answer,
)
from elicit.study.decimals import UNKNOWN, Notation
from elicit.study.question import Question
from elicit.tables.cells import Cell


@dataclass(frozen=True, slots=True)
class ParsedAnswer:
    question: Question
    response: Response
    cell: Cell
    entries: tuple[Cell, ...]
    comment: str = ""
    problem: str = ""
    notes: tuple[str, ...] = ()
    prefilled: Response = UNANSWERED
    prefilled_comment: str = ""
    code: Code = Code.WRONG_TYPE  # of the problem
    kept: bool = False  # it is the last round's answer, given again by a tick

    @property
    def typed(self) -> list[str]:
        return [cell.text[:MAX_ENTRY] for cell in self.entries]


def read_cells(
    question: Question,
    entries: Sequence[Cell],
    refusal: Cell | None,
    comment: Cell | None,
    notation: Notation = UNKNOWN,
    language: Language = ENGLISH,
) -> ParsedAnswer:
    reading = read_answer(
        question, [cell.value for cell in entries], refusal.value if refusal else None, notation, language
    )
    text, cell, problem = comment.text if comment else "", entries[reading.part], reading.problem
    if comment and (fault := comment_fault(text)):
        # The answer is stored. The problem keeps what fits of the comment, until a person settles it.
        text = text[:MAX_COMMENT]
        if reading.response.state is not State.UNREADABLE:
            cell, problem = comment, joined(" ", fault, phrase("The answer itself was read."))
    return ParsedAnswer(question, reading.response, cell, tuple(entries), text, problem, reading.notes)
