"""Chips that an expert puts into bins: the roulette method (Gore 1987)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Annotated

import numpy as np
from pydantic import Field

from elicit.distributions import Floats
from elicit.errors import Code, Key, Message
from elicit.fields import About
from elicit.languages import joined, phrase
from elicit.study.kinds.kind import (
    COUNT_KEYS,
    QUANTITY_KEYS,
    Feeds,
    KeyFault,
    Kind,
    Verdict,
    count,
    quantity,
    quoted,
)
from elicit.study.kinds.quantiles import percentile_parts
from elicit.study.kinds.views import Views
from elicit.study.question import AnswerShape, Part, Question, figure, show_number
from elicit.study.wording import Count, Number, Wording

MAX_BINS = 20
CROWDED = 0.25  # with this share of the chips in an end bin, the bins may end too soon
_PERCENTILES = (5, 50, 95)  # they stand for a histogram in tables, beside other experts' quantiles


class HistogramWording(Wording):
    bins: Annotated[
        list[Annotated[Number, Field(ge=-1e100, le=1e100)]],
        About(
            "Edges of the bins",
            "Separate them with semicolons. For example, 0; 10; 20; 50 makes three bins.",
            in_sheet="For a histogram: the edges of its bins, from low to high: 0; 10; 20; 50",
        ),
    ] = Field(default_factory=list)
    chips: Annotated[
        Count,
        Field(ge=2, le=1000),
        About("Chips", in_sheet="For a histogram: how many chips each expert has. The default is 20."),
    ] = 20


class Histogram(Kind):
    name = "histogram"
    title = "A histogram: chips in bins"
    shape = AnswerShape.HISTOGRAM
    wording = HistogramWording

    def keys(self, wording: Wording) -> frozenset[str]:
        return (QUANTITY_KEYS if wording.unit else COUNT_KEYS) | {"unit", "scale", "bins", "chips"}

    def parts_and_scale(self, wording: Wording, out_of: int) -> Question:
        assert isinstance(wording, HistogramWording)
        scale = quantity(wording) if wording.unit else count(wording, out_of)
        question = replace(
            scale,
            central=(),
            logarithmic=wording.scale == "log",
            levels=tuple(each / 100 for each in _PERCENTILES),
            edges=tuple(each / (scale.out_of or 1) for each in wording.bins),
            chips=wording.chips,
        )
        parts = (Part(f"bin{number}", label) for number, label in enumerate(question.bin_labels, 1))
        return replace(question, parts=tuple(parts))

    def wording_faults(self, wording: Wording) -> Iterator[KeyFault]:
        assert isinstance(wording, HistogramWording)
        edges = wording.bins
        if not 2 < len(edges) <= MAX_BINS + 1:
            message = Message(
                "A histogram needs 2 to {most} bins. Under {key}, list their edges, such as {example}.",
                most=MAX_BINS,
                key=Key("bins"),
                example=Message("[0, 10, 20, 50]", editor="0; 10; 20; 50"),
            )
            yield "bins", message, Code.OUT_OF_RANGE if edges else Code.MISSING
        elif pair := next((each for each in pairwise(edges) if each[0] >= each[1]), None):
            first, second = map(show_number, pair)
            cause = f"The edges are out of order: {second} comes after {first}."
            yield "bins", f"{cause} List each edge once, from low to high.", Code.OUT_OF_RANGE
        elif wording.scale == "log" and edges[0] <= 0:
            yield "bins", "On a log scale every edge is above 0. Raise the first edge.", Code.CONFLICT

    def scale_faults(self, question: Question) -> Iterator[KeyFault]:
        low, high = question.stored_limits
        for edge, limit, side in ((question.edges[0], low, "below"), (question.edges[-1], high, "above")):
            if not low <= edge <= high:
                cause = f"The edge {question.show(edge)} is {side} the question's limit of {question.show(limit)}."
                yield "bins", f"{cause} Keep the edges within the limits.", Code.OUT_OF_RANGE
                return

    def for_part(self, question: Question, part: int) -> Question:
        return Question(
            "",
            "",
            kind="quantity",
            is_probability=False,
            out_of=None,
            unit=phrase("chips"),
            maximum=question.chips,
        )

    def left_empty(self, question: Question, given: Sequence[float]) -> float | None:
        # With chips to spare, an empty line may as well be one that was forgotten.
        return 0.0 if sum(given) == question.chips else None

    def check(self, question: Question, numbers: Sequence[float]) -> Verdict:
        for part, number in enumerate(numbers):
            if number % 1:
                problem = phrase("{entry} is not a whole number. Enter whole chips.", entry=quoted([number]))
                return Verdict(problem, part=part)
        total = int(sum(numbers))
        if not total:
            return Verdict(phrase('No bin has any chips. Put chips into the bins, or mark "Cannot say".'))
        if total > question.chips:
            return Verdict(
                phrase(
                    "{entry} adds up to {total}. Use no more than {chips} chips.",
                    entry=quoted(numbers),
                    total=total,
                    chips=question.chips,
                )
            )
        fewer = phrase(
            "{total} of the {chips} chips are used. The answer counts in full all the same.",
            total=total,
            chips=question.chips,
        )
        return Verdict(note=fewer if total < question.chips else "")

    def guidance(self, question: Question) -> str:
        return phrase(
            "Share out {chips} chips among the bins. The more likely a bin is to hold the true number, the more "
            "chips it gets. Enter 0 for a bin that gets none.",
            chips=question.chips,
        )

    def show_answer(self, question: Question, values: Sequence[float], suffix: str = "") -> str:
        return joined(" ", " / ".join(map(figure, values)), phrase("chips"))

    def analysed(self, question: Question) -> Question:
        return replace(question, parts=percentile_parts(_PERCENTILES), central=(1,))

    def analysed_values(self, question: Question, values: tuple[float, ...]) -> tuple[float, ...]:
        """Each bin adds the part of its width that lies below the percentile. A gap of empty bins gives its middle."""
        edges = np.log(question.edges) if question.logarithmic else np.array(question.edges)
        chips, found = np.array(values), []
        for percentile in _PERCENTILES:
            left = percentile * chips.sum() / 100 - (np.cumsum(chips) - chips)
            below = np.where(chips > 0, np.clip(left / np.maximum(chips, 1), 0, 1), [left > 0, left >= 0])
            ends = edges[0] + below @ np.diff(edges)
            found.append(float(f"{np.mean(np.exp(ends) if question.logarithmic else ends):.14g}"))
        return tuple(found)

    def analysed_formulas(self, question: Question, cells: Sequence[str]) -> Iterator[tuple[str, str]]:
        """As `analysed_values`. At a gap it gives the lower end, for which the label is just as true."""
        edges = [show_number(question.shown(each)) for each in question.edges]
        heights = [f"LN({each})" if question.logarithmic else f"({each})" for each in edges]
        total = _sum(cells)
        before = ["0", *(_sum(cells[:end]) for end in range(1, len(cells)))]
        for label, tenths in (
            (phrase("You give 1 in 10 to less than"), 1),
            (phrase("You give 1 in 10 to more than"), 9),
        ):
            # In tenths of a chip all is whole, so a divisor of 1 gives an empty bin all of its width or none.
            widths = (
                f"({high}-{low})*MEDIAN(0,1,({tenths}*{total}-10*{earlier})/MAX(10*{cell},1))"
                for (low, high), cell, earlier in zip(pairwise(heights), cells, before, strict=True)
            )
            value = "+".join([heights[0], *widths])
            value = f"EXP({value})" if question.logarithmic else value
            yield label, f'IF(AND({total}>0,{total}<={question.chips}),{value},"")'

    def warning_formulas(self, question: Question, cells: Sequence[str]) -> Iterator[tuple[str, str]]:
        total = _sum(cells)
        too_many = phrase("Use no more than {chips} chips.", chips=question.chips)
        yield f"{total}>{question.chips}", too_many
        for index, edge in open_ends(question):
            crowded = (
                f"AND(COUNT({','.join(cells)})={len(cells)},SUM({cells[index]})>=MAX(1,{CROWDED}*{total}))"
            )
            yield crowded, _beyond(question, edge)

    def advice(self, question: Question, values: Sequence[float]) -> str:
        shares = [each / sum(values) for each in values]
        return joined(" ", *(_beyond(question, edge) for _, edge in crowded_ends(question, shares)))

    def feeds(self, question: Question) -> Feeds:
        return Feeds.INPUTS

    def simulated(self, question: Question, views: Views) -> Floats:
        """A bell over the bins. It lies at the typical value, or in the middle if the bins do not reach that."""
        from scipy.special import ndtr

        size = len(question.parts)
        typical = np.interp(views.typical, question.edges, range(size + 1), size / 2, size / 2)
        width = size / 8
        reached = ndtr((np.arange(1, size) - typical - width * views.scores) / (width * views.caution))
        ends = np.round(reached * question.chips)
        return np.asarray(np.diff(ends, axis=1, prepend=0, append=question.chips))


def levels_at_edges(chips: Sequence[float]) -> tuple[float, ...]:
    """The expert's probability of a value below each bin's upper edge. The number of chips does not matter."""
    return tuple(each / sum(chips) for each in accumulate(chips))


def open_ends(question: Question) -> list[tuple[int, float]]:
    """The end bins beyond which a value is possible, each with its outer edge. With no minimum, 0 is a limit."""
    first, last = question.edges[0], question.edges[-1]
    low, high = question.stored_limits
    has_room_below = first > low and (first != 0 or question.minimum is not None)
    return [(0, first)] * has_room_below + [(-1, last)] * (last < high)


def crowded_ends(question: Question, shares: Sequence[float]) -> list[tuple[int, float]]:
    return [(index, edge) for index, edge in open_ends(question) if shares[index] >= CROWDED]


def _beyond(question: Question, edge: float) -> str:
    return phrase(
        "Many chips lie in an end bin. If the true number could lie beyond {edge}, ask for a wider range in "
        "your comment.",
        edge=figure(question.shown(edge)) + question.suffix,
    )


def _sum(cells: Sequence[str]) -> str:
    """The cells of one answer stand one below the other."""
    return f"SUM({cells[0]}:{cells[-1]})"
