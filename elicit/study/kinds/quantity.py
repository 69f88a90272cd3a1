"""One number in its own unit, such as a duration or a number of people."""

from elicit.distributions import Floats
from elicit.languages import phrase
from elicit.study.kinds.kind import QUANTITY_KEYS, Feeds, Kind, quantity
from elicit.study.kinds.views import Views
from elicit.study.question import AnswerShape, Question
from elicit.study.wording import Wording


class Quantity(Kind):
    name = "quantity"
    title = "One number, in a unit"
    shape = AnswerShape.NUMBER

    def keys(self, wording: Wording) -> frozenset[str]:
        return QUANTITY_KEYS | {"scale"}

    def parts_and_scale(self, wording: Wording, out_of: int) -> Question:
        return quantity(wording)

    def guidance(self, question: Question) -> str:
        if question.unit:
            return phrase("Give your best estimate as one number, in {unit}.", unit=question.unit)
        return phrase("Give your best estimate as one number.")

    def feeds(self, question: Question) -> Feeds:
        return Feeds.INPUTS

    def simulated(self, question: Question, views: Views) -> Floats:
        return views.at(question, [0])
