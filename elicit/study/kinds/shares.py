"""A number of cases, shared out among options that exclude each other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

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
from elicit.study.question import Question, figure
from elicit.study.wording import Wording

TOLERANCE = 0.0101  # thirds typed as 33, 33 and 33 are accepted


class Shares(Kind):
    name = "shares"
    summary = "shares"

    def keys(self, wording: Wording) -> frozenset[str]:
        return frozenset({"options", "out_of"})

    def question(self, wording: Wording, out_of: int) -> Question:
        parts = options(wording)
        return replace(count(wording, out_of), parts=parts, central=tuple(range(len(parts))), adds_up=True)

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
