"""The answers that count in a round, as one matrix."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from elicit.distributions import Floats
from elicit.study.answers import Response, State
from elicit.study.kinds import kind_of
from elicit.study.kinds.histogram import levels_at_edges
from elicit.study.question import Question


@dataclass(frozen=True, eq=False)
class AnswerMatrix:
    """`values` has a row for each expert and a column for each part of each question. NaN is no answer.

    After those come the `bin_columns`, in which a histogram has its level at the upper edge of each bin.
    """

    questions: Mapping[str, Question]
    experts: tuple[str, ...]
    values: Floats
    declined: Counter[str]
    unreadable: Counter[str]
    excluded: Counter[str] = field(default_factory=Counter)
    asked_in: Mapping[str, int] = field(default_factory=dict)
    # The (expert, question) pairs with no reply since the question was asked again, and the round of their answer.
    carried: Mapping[tuple[str, str], int] = field(default_factory=dict)

    @cached_property
    def columns(self) -> dict[str, range]:
        return columns_of(self.questions.values())

    @cached_property
    def bin_columns(self) -> dict[str, range]:
        return bin_columns_of(self.questions.values())

    @cached_property
    def numbers(self) -> Floats:
        """The values as they are pooled: a rating that has `values` stands for its value."""
        if not (rated := [each for each in self.questions.values() if each.point_values]):
            return self.values
        numbers = self.values.copy()
        for question in rated:
            numbers[:, self.columns[question.id]] = np.interp(
                self.of(question), question.point_numbers, question.point_values
            )
        return numbers

    @cached_property
    def carried_counts(self) -> Counter[str]:
        return Counter(question for _, question in self.carried)

    def of(self, question: Question) -> Floats:
        return self.values[:, self.columns[question.id]]

    def whole(self, question: Question) -> Floats:
        """All that each expert's distribution is made of: the parts, and then the columns of any bins."""
        return self.values[:, [*self.columns[question.id], *self.bin_columns[question.id]]]

    def answer_count(self, question: Question) -> int:
        return int(np.sum(~np.isnan(self.of(question)[:, 0])))

    def centre(self, question: Question) -> list[int]:
        """The columns that stand for the question: its best estimate, its median, or all of its shares."""
        return [self.columns[question.id][part] for part in self.questions[question.id].central]

    def probabilities(self, questions: Iterable[Question]) -> list[tuple[int, Question]]:
        """The central columns of those questions whose answers are probabilities."""
        return [(column, each) for each in questions if each.is_probability for column in self.centre(each)]

    def without(self, expert: str, question: str | None) -> "AnswerMatrix":
        values = self.values.copy()
        columns = [*self.columns[question], *self.bin_columns[question]] if question else slice(None)
        values[self.experts.index(expert), columns] = np.nan
        return replace(self, values=values)


def columns_of(questions: Iterable[Question]) -> dict[str, range]:
    columns, start = {}, 0
    for question in questions:
        columns[question.id] = range(start, start := start + len(question.parts))
    return columns


def bin_columns_of(questions: Collection[Question]) -> dict[str, range]:
    columns, start = {}, sum(len(each.parts) for each in questions)
    for question in questions:
        columns[question.id] = range(start, start := start + len(question.edges[1:]))
    return columns


def make_matrix(
    questions: Mapping[str, Question], responses: Iterable[tuple[str, str, Response]]
) -> AnswerMatrix:
    """Build the matrix from (expert, question, response). Each expert has at most one response to a question."""
    asked, questions = questions, {name: kind_of(each).analysed(each) for name, each in questions.items()}
    columns, bins = columns_of(questions.values()), bin_columns_of(questions.values())
    width = sum(map(len, [*columns.values(), *bins.values()]))
    rows: dict[str, Floats] = {}
    counts = {State.DECLINED: Counter[str](), State.UNREADABLE: Counter[str]()}
    for expert, question, response in responses:
        if response.values:
            if expert not in rows:
                rows[expert] = np.full(width, np.nan)
            written = asked[question]
            values = (
                response.values
                if written is questions[question]
                else kind_of(written).analysed_values(written, response.values)
            )
            rows[expert][columns[question].start : columns[question].stop] = values
            if written.is_histogram:
                rows[expert][bins[question]] = levels_at_edges(response.values)
        elif response.state in counts:
            counts[response.state][question] += 1
    experts = tuple(sorted(rows))
    matrix = np.array([rows[expert] for expert in experts], dtype=np.float64).reshape(len(experts), width)
    return AnswerMatrix(questions, experts, matrix, counts[State.DECLINED], counts[State.UNREADABLE])
