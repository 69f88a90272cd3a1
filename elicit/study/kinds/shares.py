"""A number of cases, shared out among options that exclude each other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from elicit.distributions import Floats
from elicit.languages import phrase
from elicit.study.kinds.kind import (
    Feeds,
    KeyFault,
    Kind,
    Verdict,
    count,
    option_faults,
    options,
    quoted,
)
from elicit.study.kinds.views import SCATTER, Views
from elicit.study.question import AnswerShape, Question, figure
from elicit.study.wording import Wording

TOLERANCE = 0.0101  # thirds typed as 33, 33 and 33 are accepted


class Shares(Kind):
    name = "shares"
    title = "Shares that add up"
    shape = AnswerShape.SHARES

    def keys(self, wording: Wording) -> frozenset[str]:
        return frozenset({"options", "out_of"})

    def parts_and_scale(self, wording: Wording, out_of: int) -> Question:
        parts = options(wording)
        return replace(count(wording, out_of), parts=parts, central=tuple(range(len(parts))))

    def wording_faults(self, wording: Wording) -> Iterator[KeyFault]:
        return option_faults(wording)

    def check(self, question: Question, numbers: Sequence[float]) -> Verdict:
        whole = question.out_of or 1
        total, gap = figure(sum(numbers)), abs(sum(numbers) / whole - 1)
        if gap > TOLERANCE:
            return Verdict(
                phrase(
                    "{entry} adds up to {total}. Make the shares add up to {cases}.",
                    entry=quoted(numbers),
                    total=total,
                    cases=whole,
                )
            )
        if gap > 1e-9:
            return Verdict(
                note=phrase(
                    "The shares add up to {total}. They are scaled to {cases} when pooled.",
                    total=total,
                    cases=whole,
                )
            )
        return Verdict()

    def guidance(self, question: Question) -> str:
        return phrase(
            "Divide the cases among the lines, so that they add up to {cases}.", cases=question.out_of or 1
        )

    def feeds(self, question: Question) -> Feeds:
        return Feeds.INPUTS_BY_OPTION

    def simulated(self, question: Question, views: Views) -> Floats:
        size = question.out_of or 1
        weights = views.typical * np.exp(SCATTER * views.scores)
        # Rounding the running sum keeps the total.
        ends = np.round(np.cumsum(weights, axis=1) / weights.sum(axis=1, keepdims=True) * size)
        return np.asarray(np.diff(ends, axis=1, prepend=0) / size)
