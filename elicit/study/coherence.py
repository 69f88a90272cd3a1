"""Answers that must fit together, and what an expert is told when theirs do not.

Each such rule is a limit on a weighted sum of answers. So the form and the workbook check all of them in one way.
"""

import textwrap
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from elicit.languages import joined, phrase
from elicit.study.answers import Response
from elicit.study.guidance import in_words
from elicit.study.kinds import kind_of
from elicit.study.question import Question, figure
from elicit.study.questionnaire import Questionnaire

SUM_DECIMALS = 7  # enough that a sum which is too high never looks as if it fitted
_MOST_NAMED = 3


@dataclass(frozen=True)
class Term:
    question: Question
    weight: float
    where: str  # how an expert finds the question


@dataclass(frozen=True)
class Bound(ABC):
    """A rule, as it is seen from one of its questions. It applies once that one and any other are answered."""

    limit: ClassVar[float]  # of the weighted sum, with room for float noise

    own: Term
    others: tuple[Term, ...]

    def total(self, values: Mapping[str, float]) -> float:
        """`values` holds the central values of the questions that are answered, by their ids."""
        return sum(each.weight * values.get(each.question.id, 0) for each in (self.own, *self.others))

    def is_broken(self, values: Mapping[str, float]) -> bool:
        applies = self.own.question.id in values and any(each.question.id in values for each in self.others)
        return applies and self.total(values) > self.limit

    @property
    def cases(self) -> int:
        """What the sum is counted out of, when a warning states it."""
        counts = {each.question.out_of for each in (self.own, *self.others)}
        return (counts.pop() if len(counts) == 1 else None) or 100

    @abstractmethod
    def warning(self, others: Sequence[str], total: str) -> str:
        """`others` name the other answers, and `total` is the sum out of `cases`."""


class Pair(Bound):
    """Two questions that `at_most` ties together."""

    limit = 1e-12

    @property
    def is_upper(self) -> bool:
        """Whether the other answer is the most that this one should be."""
        return self.own.weight > 0

    def warning(self, others: Sequence[str], total: str) -> str:
        if self.is_upper:
            return phrase(
                "This answer should not be higher than your answer to {other}. Please check both.",
                other=others[0],
            )
        return phrase(
            "This answer should not be lower than your answer to {other}. Please check both.", other=others[0]
        )


class Branches(Bound):
    """The branches of one fork, which exclude each other."""

    limit = 1 + 1e-9

    def warning(self, others: Sequence[str], total: str) -> str:
        named = [*others[:_MOST_NAMED], *["..."] * (len(others) > _MOST_NAMED)]
        ranges = any(each.question.has_range for each in (self.own, *self.others))
        return joined(
            " ",
            phrase(
                "Your answers add up to {total} out of {cases}, which is more than all cases. Only one of these "
                "outcomes can happen in each case. Please check this answer, and what you said to {others}.",
                total=total,
                cases=self.cases,
                others="; ".join(named),
            ),
            phrase("Of a range, the middle or best estimate is counted.") if ranges else "",
        )


def _share_of(question: Question) -> float | None:
    """The share of all cases that a stored 1 stands for. None for a rating, since experts do not see its values."""
    if question.is_rating:
        return None
    if question.is_probability:
        return 1
    return 0.01 if question.unit == "%" else 1 if question.stored_limits[1] <= 1 else None


def _level(question: Question) -> float:
    """The level of the percentile that stands for an answer."""
    analysed = kind_of(question).analysed(question)
    return analysed.levels[analysed.central[0]] if analysed.levels else 0.5


def bounds_of(questionnaire: Questionnaire, forks: Iterable[Sequence[str]] = ()) -> dict[str, list[Bound]]:
    """By question, every rule that it is part of. Each of the `forks` lists the questions about its branches."""
    questions, titles = questionnaire.questions, {tier.id: tier.title for tier in questionnaire.tiers}
    bounds: dict[str, list[Bound]] = {}

    def where(other: Question, seen_from: Question) -> str:
        # Experts see a question's text, and not its title.
        text = other.text if len(other.text) <= 140 else f"{textwrap.wrap(other.text, 140)[0]} ..."
        place = "; ".join(
            filter(None, [titles[other.tier] * (other.tier != seen_from.tier), other.group_label])
        )
        return f'"{text}" ({place})' if place else f'"{text}"'

    def add(rule: type[Bound], weights: Mapping[str, float]) -> None:
        for name in weights if len(weights) > 1 else ():
            terms = {
                each: Term(questions[each], weight, where(questions[each], questions[name]))
                for each, weight in weights.items()
            }
            bounds.setdefault(name, []).append(rule(terms.pop(name), tuple(terms.values())))

    for lesser in questions.values():
        # A higher percentile of the lesser quantity may well lie above a lower one of the greater.
        if (greater := questions.get(lesser.at_most or "")) and _level(lesser) <= _level(greater):
            add(Pair, {lesser.id: 1, greater.id: -1})
    for names in forks:
        add(Branches, {name: share for name in names if (share := _share_of(questions[name]))})
    return bounds


def central_value(question: Question, response: Response) -> float | None:
    if not response.values:
        return None
    kind = kind_of(question)
    return kind.analysed_values(question, response.values)[kind.analysed(question).central[0]]


def with_answer(term: Term, answer: Response) -> str:
    return phrase(
        "{question}, which is {answer}", question=term.where, answer=in_words(term.question, answer)
    )


def warnings(bounds: Iterable[Bound], answer_to: Callable[[Question], Response]) -> list[str]:
    """`answer_to` gives the expert's answer that counts."""
    found = []
    for bound in bounds:
        values = {
            each.question.id: value
            for each in (bound.own, *bound.others)
            if (value := central_value(each.question, answer_to(each.question))) is not None
        }
        if bound.is_broken(values):
            others = [
                with_answer(each, answer_to(each.question))
                for each in bound.others
                if each.question.id in values
            ]
            total = round(bound.total(values) * bound.cases, SUM_DECIMALS)
            found.append(bound.warning(others, figure(total)))
    return list(dict.fromkeys(found))
