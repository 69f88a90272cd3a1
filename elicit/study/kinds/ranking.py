"""Options put in order, with ties allowed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from elicit.distributions import Floats
from elicit.languages import phrase
from elicit.study.kinds.kind import (
    KeyFault,
    Kind,
    Verdict,
    option_faults,
    options,
    quantity,
    quoted,
)
from elicit.study.kinds.views import Views
from elicit.study.question import AnswerShape, Question
from elicit.study.wording import Wording


class Ranking(Kind):
    name = "ranking"
    title = "A ranking"
    shape = AnswerShape.RANKS

    def keys(self, wording: Wording) -> frozenset[str]:
        return frozenset({"options"})

    def parts_and_scale(self, wording: Wording, out_of: int) -> Question:
        parts = options(wording)
        return replace(
            quantity(wording),
            parts=parts,
            central=tuple(range(len(parts))),
            minimum=1,
            maximum=len(parts),
            scale_label=phrase("rank, 1 to {last}", last=len(parts)),
            value_unit="rank",
        )

    def wording_faults(self, wording: Wording) -> Iterator[KeyFault]:
        return option_faults(wording)

    def check(self, question: Question, numbers: Sequence[float]) -> Verdict:
        if all(number.is_integer() for number in numbers):
            return Verdict()
        return Verdict(
            phrase(
                "{entry} holds a fraction. Give whole ranks; equal items may share one.",
                entry=quoted(numbers),
            )
        )

    def guidance(self, question: Question) -> str:
        return phrase("Give 1 to the first, 2 to the next, and so on. Equal items may share a rank.")

    def training(self, question: Question) -> str:
        return phrase("Where a question asks you to rank items, give each its place: 1 for the first.")

    def simulated(self, question: Question, views: Views) -> Floats:
        """The panel tends to rank the options in the order in which they are written."""
        places = np.arange(views.scores.shape[1]) + 1.5 * views.scores
        return np.asarray(places.argsort(axis=1).argsort(axis=1) + 1, dtype=np.float64)
