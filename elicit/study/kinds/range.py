"""A lowest, a best and a highest estimate, of a count or of a quantity."""

from collections.abc import Sequence
from dataclasses import replace

from elicit.distributions import Floats
from elicit.languages import for_later, phrase
from elicit.study.kinds.kind import (
    COUNT_KEYS,
    QUANTITY_KEYS,
    CoverageWording,
    Feeds,
    Kind,
    Verdict,
    count,
    quantity,
    rising,
)
from elicit.study.kinds.views import Views
from elicit.study.question import AnswerShape, Part, Question
from elicit.study.wording import Wording

_LABELS = {
    "low": for_later("Lowest plausible"),
    "best": for_later("Best estimate"),
    "high": for_later("Highest plausible"),
}


class Range(Kind):
    name = "range"
    title = "Lowest, best and highest"
    shape = AnswerShape.RANGE
    wording = CoverageWording

    def keys(self, wording: Wording) -> frozenset[str]:
        return (QUANTITY_KEYS if wording.unit else COUNT_KEYS) | {"unit", "scale", "coverage"}

    def parts_and_scale(self, wording: Wording, out_of: int) -> Question:
        parts = tuple(Part(name, phrase(label)) for name, label in _LABELS.items())
        return replace(
            quantity(wording) if wording.unit else count(wording, out_of),
            parts=parts,
            central=(1,),
            logarithmic=wording.scale == "log",
            coverage=(wording.coverage if isinstance(wording, CoverageWording) else 90) / 100,
        )

    def check(self, question: Question, numbers: Sequence[float]) -> Verdict:
        return rising(numbers)

    def guidance(self, question: Question) -> str:
        return phrase(
            "Think of the lowest and the highest plausible number first, then give your best estimate."
        )

    def feeds(self, question: Question) -> Feeds:
        return Feeds.INPUTS

    def simulated(self, question: Question, views: Views) -> Floats:
        return views.at(question, [-2, 0, 2])
