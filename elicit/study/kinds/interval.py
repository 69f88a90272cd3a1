"""An interval with the expert's own confidence in it: the four steps of the IDEA protocol (Hemming et al. 2018)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from elicit.distributions import Floats
from elicit.languages import for_later, phrase
from elicit.study.kinds.kind import (
    COUNT_KEYS,
    OUT_OF_ORDER,
    QUANTITY_KEYS,
    CoverageWording,
    Feeds,
    Kind,
    Verdict,
    count,
    quantity,
    quoted,
)
from elicit.study.kinds.views import Views
from elicit.study.question import AnswerShape, Part, Question, figure, rounded, show_number
from elicit.study.wording import Wording

_LABELS = {
    "low": for_later("Lowest plausible"),
    "high": for_later("Highest plausible"),
    "best": for_later("Best guess"),
    "confidence": for_later("Your confidence in this range"),
}
_CONFIDENCE = Question(
    "", "", kind="quantity", is_probability=False, out_of=None, unit="%", minimum=50, maximum=100
)
_FARTHEST = 1e100  # as for a typed number: the statistics square their numbers


class Interval(Kind):
    name = "interval"
    title = "An interval, with the expert's confidence"
    shape = AnswerShape.QUANTILES
    wording = CoverageWording

    def keys(self, wording: Wording) -> frozenset[str]:
        return (QUANTITY_KEYS if wording.unit else COUNT_KEYS) | {"unit", "scale", "coverage"}

    def parts_and_scale(self, wording: Wording, out_of: int) -> Question:
        tail = (100 - (wording.coverage if isinstance(wording, CoverageWording) else 90)) / 200
        return replace(
            quantity(wording) if wording.unit else count(wording, out_of),
            parts=tuple(Part(name, phrase(label)) for name, label in _LABELS.items()),
            central=(2,),
            logarithmic=wording.scale == "log",
            levels=(tail, 0.5, 1 - tail),
        )

    def for_part(self, question: Question, part: int) -> Question:
        return _CONFIDENCE if question.parts[part].id == "confidence" else question

    def check(self, question: Question, numbers: Sequence[float]) -> Verdict:
        low, high, best, _ = numbers
        if low > high:
            return Verdict(
                phrase("{entry} has the lowest above the highest. Swap them.", entry=quoted([low, high]))
            )
        if not low <= best <= high:
            return Verdict(
                phrase(
                    "The best guess {entry} is outside {low} to {high}. Change it, or widen the range.",
                    entry=quoted([best]),
                    low=figure(low),
                    high=figure(high),
                )
            )
        return Verdict()

    def guidance(self, question: Question) -> str:
        return phrase(
            "Give the lowest and the highest plausible number first, and then your best guess. Last, say how sure "
            "you are that the true number lies in your range, from 50 % to 100 %."
        )

    def training(self, question: Question) -> str:
        return phrase(
            "Where a question asks for a range, a best guess and your confidence, think of the extremes first. Your "
            "range is then stretched or narrowed, so that all experts' ranges stand for the same confidence. You "
            "are shown the result. If it looks wrong to you, change your numbers."
        )

    def show_answer(self, question: Question, values: Sequence[float], suffix: str = "") -> str:
        low, high, best = (self.show_value(question, value) for value in values[:3])
        return phrase(
            "{low} to {high}, best guess {best}, {confidence} % sure",
            low=low,
            high=high + suffix,
            best=best,
            confidence=figure(values[3]),
        )

    def show_analysed(self, question: Question, values: tuple[float, ...]) -> str:
        low, _, high = map(question.shown, self.analysed_values(question, values))
        # A narrow range that lies far from 0 needs more digits.
        digits = 3 + max(1, math.ceil(math.log10(max(-low, high) / (high - low)))) if high > low else 12
        return phrase(
            "As a range that you are {confidence} % sure of, that is {low} to {high}.",
            confidence=figure(coverage(question)),
            low=figure(rounded(low, digits)),
            high=figure(rounded(high, digits)) + question.suffix,
        )

    def analysed_formulas(self, question: Question, cells: Sequence[str]) -> Iterator[tuple[str, str]]:
        low, high, best, confidence = cells
        stretch, parts = f"({show_number(coverage(question))}/{confidence})", self.analysed(question).parts
        for part, end, cut, limit in (
            (parts[0], low, "MAX", question.minimum),
            (parts[2], high, "MIN", question.maximum),
        ):
            moved = (
                f"{best}*({end}/{best})^{stretch}"
                if question.logarithmic
                else f"{best}+({end}-{best})*{stretch}"
            )
            moved = moved if limit is None else f"{cut}({moved},{show_number(limit)})"
            yield part.label, f'IF(AND({low}<={best},{best}<={high}),{moved},"{OUT_OF_ORDER}")'

    def analysed(self, question: Question) -> Question:
        share = figure(coverage(question))
        low, high = (
            Part("low", phrase("Low end of the {share} % range", share=share)),
            Part("high", phrase("High end of the {share} % range", share=share)),
        )
        return replace(question, parts=(low, question.parts[2], high), central=(1,))

    def analysed_values(self, question: Question, values: tuple[float, ...]) -> tuple[float, ...]:
        """Each side is stretched about the best guess, by the study's coverage over the expert's confidence."""
        low, high, best, confidence = values
        stretch, (least, most) = coverage(question) / confidence, question.stored_limits
        if question.logarithmic:
            low, high = (best * min(end / best, _FARTHEST) ** stretch for end in (low, high))
            least = max(least, 1e-300)
        else:
            low, high = (best + (end - best) * stretch for end in (low, high))
        least, most = max(least, -_FARTHEST), min(most, _FARTHEST)
        return min(max(float(f"{low:.15g}"), least), best), best, max(min(float(f"{high:.15g}"), most), best)

    def feeds(self, question: Question) -> Feeds:
        return Feeds.INPUTS

    def simulated(self, question: Question, views: Views) -> Floats:
        confidence = np.clip(np.round(8 * views.caution + 2), 6, 9) * 10
        return np.hstack([views.at(question, [-1.3, 1.3, 0]), confidence])


def coverage(question: Question) -> float:
    """The confidence that every range is converted to, in percent."""
    return round((question.levels[-1] - question.levels[0]) * 100, 9)
