"""Options put in order, with ties allowed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from elicit.languages import phrase
from elicit.study.kinds.kind import (
    Feeds,
    KeyFault,
    Kind,
    Verdict,
    option_faults,
    options,
    quantity,
    quoted,
)
from elicit.study.question import Question
from elicit.study.wording import Wording


class Ranking(Kind):
    name = "ranking"
    summary = "ranks"

    def keys(self, wording: Wording) -> frozenset[str]:
        return frozenset({"options"})

    def question(self, wording: Wording, out_of: int) -> Question:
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

    def feeds(self, question: Question) -> Feeds:
        return Feeds.NOTHING
