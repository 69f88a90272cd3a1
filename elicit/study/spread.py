"""Where each mark stands in the picture of the panel's spread. The form and the workbook draw the same one.

It holds the middle half and the median, or a histogram's pool, and the expert's own answer. Nothing else shapes it,
not even its scale, since the lowest and the highest answer each belong to one expert.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from elicit.languages import for_later, phrase, spoken
from elicit.study.answers import State
from elicit.study.assignment import Feedback
from elicit.study.kinds import kind_of
from elicit.study.question import Question, figure, rounded, show_number

KEEP_ANSWER = for_later("Keep my answer")
NO_PICTURE = for_later("Too few experts answered for a picture of their spread.")
SHARE_OF_CHIPS = for_later("Share of the chips")
LOGARITHMIC = for_later("Each step along this scale multiplies the number.")

_PANEL = for_later("The middle half of the panel is from {low} to {high}, and its median is {median}.")
_OWN = for_later("Your last answer is {own}.")
_POOLED_BIN = for_later("The panel put {share} % of its chips here.")
_OWN_BIN = for_later("You put {share} % here.")
_WIDE = 100  # marks that differ by a larger factor stand on a logarithmic scale


@dataclass(frozen=True)
class Strip:
    """One part of a question. Each place runs from 0, at the start of the scale, to 1."""

    label: str
    q1: float
    median: float
    q3: float
    own: float | None
    description: str  # for those who cannot see it


@dataclass(frozen=True)
class Scale:
    """In the numbers that experts type. On a logarithmic scale, these three are powers of ten."""

    low: float
    high: float
    step: float
    logarithmic: bool = False

    def place(self, number: float) -> float:
        at = math.log10(number) if self.logarithmic else number
        return min(max((at - self.low) / (self.high - self.low), 0), 1)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        """The place and the text of each tick. There are few enough for a phone."""
        first, last = math.ceil(self.low / self.step), math.floor(self.high / self.step)
        steps = [self.low, *(self.step * count for count in range(first, last + 1)), self.high]
        numbers = [10.0**each for each in steps] if self.logarithmic else steps
        start, *between, end = ((self.place(each), _short(each)) for each in numbers)
        room = 0.04 * max(2, *(len(text) for _, text in (start, *between, end)))
        ticks = [start]
        for tick in between:
            if min(tick[0] - ticks[-1][0], 1 - tick[0]) >= room:
                ticks.append(tick)
        return [*ticks, end]


@dataclass(frozen=True)
class Spread:
    strips: tuple[Strip, ...]
    scale: Scale
    of_bins: bool = False  # each strip is then a bar from 0 to the pool's share of the chips, in per cent


def can_keep(feedback: Feedback | None) -> bool:
    """Whether the expert has an answer of the last round to give again. "Cannot say" is one."""
    return bool(feedback and feedback.own and feedback.own.state in (State.ANSWERED, State.DECLINED))


def spread_of(question: Question, feedback: Feedback) -> Spread | None:
    """None if too few answered for the middle half to be shown."""
    if not feedback.q1:
        return None
    kind, given = kind_of(question), feedback.own.values if feedback.own else ()
    if feedback.bins:
        return _of_bins(question, feedback.bins, given)
    own = kind.analysed_values(question, given) if given else ()
    scale = scale_for(question, [question.shown(each) for each in (*feedback.q1, *feedback.q3, *own)])

    def place(value: float) -> float:
        return scale.place(question.shown(value))

    def show(value: float) -> str:
        return kind.show_value(question, rounded(question.shown(value)) / (question.out_of or 1))

    strips = []
    for index, part in enumerate(kind.analysed(question).parts):
        q1, median, q3 = feedback.q1[index], feedback.median[index], feedback.q3[index]
        sentences = [phrase(_PANEL, low=show(q1), high=show(q3), median=show(median))]
        sentences += [phrase(_OWN, own=show(own[index]))] if own else []
        mark = place(own[index]) if own else None
        strips.append(Strip(part.label, place(q1), place(median), place(q3), mark, " ".join(sentences)))
    return Spread(tuple(strips), scale)


def _of_bins(question: Question, pooled: Sequence[float], chips: Sequence[float]) -> Spread:
    own = [each / sum(chips) for each in chips]
    scale = Scale(0, 50, 10) if max(*pooled, *own) <= 0.5 else Scale(0, 100, 25)
    strips = []
    for index, (part, share) in enumerate(zip(question.parts, pooled, strict=True)):
        sentences = [phrase(_POOLED_BIN, share=figure(rounded(100 * share)))]
        sentences += [phrase(_OWN_BIN, share=figure(rounded(100 * own[index])))] if own else []
        end, mark = scale.place(100 * share), scale.place(100 * own[index]) if own else None
        strips.append(Strip(part.label, 0, end, end, mark, " ".join(sentences)))
    return Spread(tuple(strips), scale, of_bins=True)


def scale_for(question: Question, numbers: Sequence[float]) -> Scale:
    least, most = min(numbers), max(numbers)
    floor = -math.inf if question.minimum is None else question.minimum
    ceiling = math.inf if question.maximum is None else question.maximum
    if math.isfinite(ceiling - floor) and (question.is_rating or question.has_options):
        return Scale(floor, ceiling, max(1, _round_step((ceiling - floor) / 6)))
    if least > 0 and (question.logarithmic or most > _WIDE * least):
        low = math.floor(math.log10(least))
        high = max(math.ceil(math.log10(most)), low + 1)
        return Scale(low, high, math.ceil((high - low) / 6), logarithmic=True)
    if least >= 0 >= floor and (question.is_probability or least <= most / 2):
        least = 0
    span = max(most - least, abs(most) * 1e-9, 1e-300) if most > least else abs(most) or 1
    step = _round_step(span / 4)
    start, end = (math.ceil(least / step) - 1) * step, (math.floor(most / step) + 1) * step
    return Scale(max(start, floor, 0 if least >= 0 else start), min(end, ceiling), step)


def _round_step(least: float) -> float:
    """1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))


def _short(number: float) -> str:
    text = show_number(number)
    return (text if len(text) <= 12 else f"{number:.6g}").replace(".", spoken().decimal_mark)
