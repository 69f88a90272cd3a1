"""A made-up kind of question. The expert shares out ten cases among some values, and the analysis takes their mean."""

from dataclasses import replace

import numpy as np
from pydantic import Field

from elicit.study.kinds.kind import Feeds, Kind, Verdict, quantity
from elicit.study.question import AnswerShape, Part, Question, figure
from elicit.study.wording import Wording

CASES = Question("", "", kind="quantity", is_probability=False, out_of=None, unit="cases", maximum=10)


class TallyWording(Wording):
    steps: list[float] = Field(default_factory=list)


class Tally(Kind):
    name = "tally"
    title = "Ten cases, shared out among values"
    shape = AnswerShape.NUMBER
    wording = TallyWording

    def keys(self, wording):
        return frozenset({"steps", "unit", "at_most"})

    def parts_and_scale(self, wording, out_of):
        parts = tuple(Part(f"at{step:g}", f"Cases that last {step:g}") for step in wording.steps)
        return replace(quantity(wording), parts=parts, central=(), minimum=0)

    def for_part(self, question, part):
        return CASES

    def check(self, question, numbers):
        return Verdict() if sum(numbers) == 10 else Verdict("Share out ten cases.")

    def analysed(self, question):
        return replace(question, parts=(Part(),), central=(0,))

    def analysed_values(self, question, values):
        return (float(np.dot(values, [float(part.id[2:]) for part in question.parts])) / 10,)

    def show_analysed(self, question, values):
        return f"That is {figure(*self.analysed_values(question, values))} on average."

    def feeds(self, question):
        return Feeds.INPUTS

    def simulated(self, question, views):
        first = np.clip(np.round(5 + 2 * views.scores), 0, 10)
        return np.hstack([first, np.zeros((len(first), len(question.parts) - 2)), 10 - first])
