"""Quantiles of an expert's own uncertainty about a count or a quantity."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from elicit.distributions import Floats
from elicit.errors import Code, Message
from elicit.languages import phrase
from elicit.study.kinds.kind import (
    COUNT_KEYS,
    QUANTITY_KEYS,
    Feeds,
    KeyFault,
    Kind,
    Verdict,
    count,
    quantity,
    rising,
)
from elicit.study.kinds.views import Views
from elicit.study.question import AnswerShape, Part, Question, figure, nearest_the_median
from elicit.study.wording import Wording


class Quantiles(Kind):
    name = "quantiles"
    title = "Quantiles"
    shape = AnswerShape.QUANTILES

    def keys(self, wording: Wording) -> frozenset[str]:
        return (QUANTITY_KEYS if wording.unit else COUNT_KEYS) | {"unit", "percentiles", "scale"}

    def parts_and_scale(self, wording: Wording, out_of: int) -> Question:
        percentiles = wording.percentiles
        return replace(
            quantity(wording) if wording.unit else count(wording, out_of),
            parts=percentile_parts(percentiles),
            central=(nearest_the_median([level / 100 for level in percentiles]),),
            logarithmic=wording.scale == "log",
            levels=tuple(level / 100 for level in percentiles),
        )

    def wording_faults(self, wording: Wording) -> Iterator[KeyFault]:
        given = wording.percentiles
        if given != sorted(set(given)) or not 2 <= len(given) <= 9:
            message = Message(
                "Give 2 to 9 rising percentiles, such as {example}.",
                example=Message("[5, 50, 95]", editor="5; 50; 95"),
            )
            yield "percentiles", message, Code.OUT_OF_RANGE

    def check(self, question: Question, numbers: Sequence[float]) -> Verdict:
        return rising(numbers)

    def guidance(self, question: Question) -> str:
        return phrase(
            "Give a number on each line, rising from low to high. If you are unsure, put them far apart."
        )

    def feeds(self, question: Question) -> Feeds:
        return Feeds.INPUTS

    def simulated(self, question: Question, views: Views) -> Floats:
        from scipy.special import ndtri

        return views.at(question, ndtri(question.levels).tolist())


def percentile_parts(percentiles: Sequence[float]) -> tuple[Part, ...]:
    return tuple(Part(f"q{level:02g}", _label(level)) for level in percentiles)


def _label(level: float) -> str:
    if level == 50:
        return phrase("Middle: as likely above as below")
    if level < 50:
        return phrase("Low: {chance} % chance that it is lower", chance=figure(level))
    return phrase("High: {chance} % chance that it is higher", chance=figure(100 - level))
