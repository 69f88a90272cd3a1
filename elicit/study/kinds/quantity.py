"""One number in its own unit, such as a duration or a number of people."""

from elicit.languages import phrase
from elicit.study.kinds.kind import QUANTITY_KEYS, Kind, quantity
from elicit.study.question import Question
from elicit.study.wording import Wording


class Quantity(Kind):
    name = "quantity"

    def keys(self, wording: Wording) -> frozenset[str]:
        return QUANTITY_KEYS | {"scale"}

    def question(self, wording: Wording, out_of: int) -> Question:
        return quantity(wording)

    def guidance(self, question: Question) -> str:
        if question.unit:
            return phrase("Give your best estimate as one number, in {unit}.", unit=question.unit)
        return phrase("Give your best estimate as one number.")
