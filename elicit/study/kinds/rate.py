"""A count in an exposure, such as the leaks in 1,000 station-years. Its value is the count per unit."""

from collections.abc import Iterator
from dataclasses import replace

from elicit.distributions import Floats
from elicit.errors import Code, Key, Message
from elicit.languages import authored, phrase, spoken
from elicit.study.kinds.kind import COUNT_KEYS, Feeds, KeyFault, Kind, quantity
from elicit.study.kinds.views import Views
from elicit.study.question import AnswerShape, Question
from elicit.study.wording import Wording
from elicit.units import singular


class Rate(Kind):
    name = "rate"
    title = "A rate: how many times in a period"
    shape = AnswerShape.NUMBER

    def keys(self, wording: Wording) -> frozenset[str]:
        return COUNT_KEYS | {"unit", "scale"}

    def parts_and_scale(self, wording: Wording, out_of: int) -> Question:
        exposure = wording.out_of or out_of
        unit = singular(wording.unit) if exposure == 1 and spoken().is_english else wording.unit
        return replace(
            quantity(wording),
            out_of=exposure,
            minimum=0,
            scale_label=phrase("in {exposure} {unit}", exposure=exposure, unit=authored(unit)),
            value_unit=f"per {singular(wording.unit)}",
        )

    def wording_faults(self, wording: Wording) -> Iterator[KeyFault]:
        if not wording.unit:
            message = Message(
                "A rate needs the {key} of its exposure, such as ship-years. Add it.", key=Key("unit")
            )
            yield "kind", message, Code.MISSING

    def guidance(self, question: Question) -> str:
        return phrase(
            "Count how many times it happens in total, {exposure}. There is no upper limit. "
            "For something rare, use decimals.",
            exposure=question.scale_label,
        )

    def training(self, question: Question) -> str:
        return phrase(
            "Where a question asks how many times something happens in a number of years, trips or similar, count "
            "all the times. There is no upper limit. For something rare, use decimals."
        )

    def feeds(self, question: Question) -> Feeds:
        return Feeds.INPUTS

    def simulated(self, question: Question, views: Views) -> Floats:
        return views.at(question, [0])
