"""A natural frequency: in how many of 100 cases something happens."""

from elicit.distributions import Floats
from elicit.study.kinds.kind import COUNT_KEYS, Feeds, Kind, count
from elicit.study.kinds.views import Views
from elicit.study.question import AnswerShape, Question
from elicit.study.wording import Wording


class Frequency(Kind):
    name = "frequency"
    title = "A count: in how many of 100 cases"
    shape = AnswerShape.NUMBER
    needs_premise = True

    def keys(self, wording: Wording) -> frozenset[str]:
        return COUNT_KEYS

    def parts_and_scale(self, wording: Wording, out_of: int) -> Question:
        return count(wording, out_of)

    def feeds(self, question: Question) -> Feeds:
        return Feeds.INPUTS

    def simulated(self, question: Question, views: Views) -> Floats:
        return views.at(question, [0])
