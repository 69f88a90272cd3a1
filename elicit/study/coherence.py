"""Pairs of questions that `at_most` ties together, and what an expert is told when their answers disagree."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass

from elicit.languages import phrase
from elicit.study.answers import Response
from elicit.study.guidance import in_words
from elicit.study.kinds import kind_of
from elicit.study.question import Question
from elicit.study.questionnaire import Questionnaire

TOLERANCE = 1e-12


@dataclass(frozen=True)
class Bound:
    """A pair, as it is seen from one of its two questions."""

    other: Question
    is_upper: bool  # the answer to `other` is the most that this one should be
    where: str  # how an expert finds `other`

    def is_broken(self, value: float, other_value: float) -> bool:
        return (value - other_value if self.is_upper else other_value - value) > TOLERANCE

    def warning(self, other_answer: Response | None = None) -> str:
        other = self.where
        if other_answer:
            other = phrase(
                "{question}, which is {answer}", question=other, answer=in_words(self.other, other_answer)
            )
        if self.is_upper:
            return phrase(
                "This answer should not be higher than your answer to {other}. Please check both.",
                other=other,
            )
        return phrase(
            "This answer should not be lower than your answer to {other}. Please check both.", other=other
        )


def bounds_of(questionnaire: Questionnaire) -> dict[str, list[Bound]]:
    """By question, for both questions of every pair."""
    titles = {tier.id: tier.title for tier in questionnaire.tiers}
    bounds: dict[str, list[Bound]] = {}
    for lesser in questionnaire.questions.values():
        if (greater := questionnaire.questions.get(lesser.at_most or "")) is None:
            continue
        for question, other in ((lesser, greater), (greater, lesser)):
            # Experts see a question's text, and not its title.
            text = other.text if len(other.text) <= 140 else f"{textwrap.wrap(other.text, 140)[0]} ..."
            place = "; ".join(
                filter(None, [titles[other.tier] * (other.tier != question.tier), other.group_label])
            )
            where = f'"{text}" ({place})' if place else f'"{text}"'
            bounds.setdefault(question.id, []).append(Bound(other, other is greater, where))
    return bounds


def central_value(question: Question, response: Response) -> float | None:
    if not response.values:
        return None
    kind = kind_of(question)
    return kind.analysed_values(question, response.values)[kind.analysed(question).central[0]]


def warnings(question: Question, bounds: list[Bound], answer_to: Callable[[Question], Response]) -> list[str]:
    """`answer_to` gives the expert's answer that counts."""
    value, found = central_value(question, answer_to(question)), []
    for bound in bounds:
        other = central_value(bound.other, answer := answer_to(bound.other))
        if value is not None and other is not None and bound.is_broken(value, other):
            found.append(bound.warning(answer))
    return found
