"""A point on an ordered scale, such as 1 for never to 7 for always."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from elicit.distributions import Floats
from elicit.errors import Code, Key, Message
from elicit.fields import About, Nature
from elicit.languages import joined, phrase
from elicit.study.kinds.kind import Feeds, KeyFault, Kind, Verdict, quantity, quoted
from elicit.study.kinds.views import Views
from elicit.study.question import AnswerShape, ConsensusRule, Question, figure
from elicit.study.vocabulary import plain
from elicit.study.wording import Label, Number, Strict, Wording
from elicit.tables.cells import NUMBER

MAX_POINTS = 21
_POINT, _WORDS = r"(?P<point>-?[0-9]{1,2})", r"(?P<words>[^\W\d]{2}[^\d()]{0,80})"
_NUMBERED = tuple(
    map(
        re.compile,
        (rf"\(?{_POINT} ?[-\u2013=.:)] ?{_WORDS}", rf"{_POINT} ?\({_WORDS}\)", rf"{_WORDS}\({_POINT}\)"),
    )
)
_TOO_FEW_POINTS = Message(
    'A rating needs 2 to {most} "points". Write them like {{1: Never, 7: Always}}.',
    editor="A rating needs 2 to {most} {key}. Add at least the first and the last to the table.",
    workbook='A rating needs 2 to {most} "points". Write them like 1=Never; 7=Always.',
    most=MAX_POINTS,
    key=Key("points"),
)


class Consensus(Strict):
    at_least: Annotated[int, About("At least")]
    share: Annotated[Number, Field(ge=0, lt=1), About("Share of the panel")] = 0.75
    declined: Annotated[Literal["counted", "left_out"], About("Those who cannot say")] = "left_out"


class RatingWording(Wording):
    points: Annotated[
        dict[int, Label | None],
        About(
            "Points",
            "Give at least the first and the last point of the scale. A label is optional.",
            Nature.TEXT,
            translated=True,
            sparse=True,
            in_sheet="For a rating: its first and last point, and any labels: 1=Never; 4=Often; 7=Always",
            headings=("Point", "Label"),
        ),
    ] = Field(default_factory=dict)
    values: Annotated[
        dict[int, Number],
        About(
            "Values of the points",
            "Give the number that each point stands for. A rating can feed the model only if it has these numbers.",
            Nature.SETTING,
            in_sheet="For a rating that feeds the model: what each point stands for: 1=0.001; 2=0.01; 3=0.1",
            headings=("Point", "Value"),
        ),
    ] = Field(default_factory=dict)
    consensus: Annotated[
        Consensus | None,
        About(
            "Consensus",
            "This rule is optional. There is consensus if more than the given share of the panel chooses the given "
            "point or a higher one.",
            Nature.SETTING,
            in_sheet="For a rating: when the panel agrees: at_least=5; share=0.75; declined=counted",
        ),
    ] = None


class Rating(Kind):
    name = "rating"
    title = "A rating on a scale"
    shape = AnswerShape.RATING
    wording = RatingWording
    refusals = frozenset({"x", "cannot evaluate", "cannot rate", "not applicable", "no opinion"})

    def keys(self, wording: Wording) -> frozenset[str]:
        return frozenset({"points", "values", "consensus", "anchor", "at_most", "compare_with"})

    def parts_and_scale(self, wording: Wording, out_of: int) -> Question:
        assert isinstance(wording, RatingWording)
        points, rule = _points(wording), wording.consensus
        return replace(
            quantity(wording),
            minimum=points[0],
            maximum=points[-1],
            scale_label=phrase("rating, {low} to {high}", low=figure(points[0]), high=figure(points[-1])),
            value_unit="rating",
            points=tuple((point, wording.points.get(point) or "") for point in points),
            point_values=tuple(wording.values[point] for point in points if wording.values),
            consensus=ConsensusRule(rule.at_least, rule.share, rule.declined == "counted") if rule else None,
        )

    def wording_faults(self, wording: Wording) -> Iterator[KeyFault]:
        assert isinstance(wording, RatingWording)
        if not wording.points or not 1 <= max(wording.points) - min(wording.points) < MAX_POINTS:
            yield "points", _TOO_FEW_POINTS, Code.OUT_OF_RANGE
            return
        points = _points(wording)
        labels = [(point, plain(label)) for point, label in wording.points.items() if label]
        if len({label for _, label in labels}) < len(labels):
            yield "points", "Two points have the same label. Give each its own.", Code.DUPLICATE
        if any(_as_number(label) not in (None, point) for point, label in labels):
            message = "A label is a number, which could be taken for another point. Add a word to it."
            yield "points", message, Code.AMBIGUOUS
        span = f"from {points[0]} to {points[-1]}"
        if wording.values and set(wording.values) != set(points):
            yield "values", f"Give one value for every point {span}, and for no other.", Code.MISSING
        if wording.consensus and wording.consensus.at_least not in points:
            message = Message(
                "{key} is not a point of the scale. Give one {span}.", key=Key("at_least"), span=span
            )
            yield "consensus", message, Code.OUT_OF_RANGE
        if wording.compare_with and not wording.values:
            message = Message(
                "A rating can be compared with the model only if it has {key}. Add them.", key=Key("values")
            )
            yield "compare_with", message, Code.MISSING

    def read_label(self, question: Question, text: str) -> float | None:
        """The point that a label stands for.

        Survey tools often write the number beside the label, as "5 - Often" or "Often (5)".
        """
        labels = {plain(label): point for point, label in self.choices(question) if label}
        if text in labels:
            return float(labels[text])
        for label, point in labels.items():
            words = re.escape(label)
            if re.fullmatch(rf"(?:\(?{point}(?!\.\d)[-=.:) ]+)?\(?{words}\)?(?:[-=: (]+{point}\)?)?", text):
                return float(point)
        # The questionnaire may label only the ends of a scale that a survey has labelled throughout.
        found = numbered_label(text)
        if found and dict(question.points).get(found[0]) == "" and found[1] not in labels:
            return float(found[0])
        return None

    def remedy(self, question: Question) -> str:
        low, high = figure(question.points[0][0]), figure(question.points[-1][0])
        if any(label for _, label in question.points):
            return phrase("Enter a whole number from {low} to {high}, or its label.", low=low, high=high)
        return phrase("Enter a whole number from {low} to {high}.", low=low, high=high)

    def check(self, question: Question, numbers: Sequence[float]) -> Verdict:
        if numbers[0].is_integer():
            return Verdict()
        cause = phrase("{entry} lies between two points.", entry=quoted(numbers))
        return Verdict(joined(" ", cause, self.remedy(question)))

    def guidance(self, question: Question) -> str:
        labels = "; ".join(f"{point} = {label}" for point, label in question.points if label)
        return f"{self.remedy(question)} {labels and f'{labels}.'}".strip()

    def training(self, question: Question) -> str:
        return phrase(
            "Where a question has a scale, choose the one point that fits best. "
            "You can give its number or its label."
        )

    def choices(self, question: Question) -> tuple[tuple[int, str], ...]:
        return tuple(
            (point, label if _as_number(plain(label)) is None else "") for point, label in question.points
        )

    def show_value(self, question: Question, value: float) -> str:
        labels = dict(self.choices(question))
        below, above = labels.get(math.floor(value)), labels.get(math.ceil(value))
        if not (below and above):
            return figure(question.shown(value))
        label = below if below == above else phrase("between {below} and {above}", below=below, above=above)
        return f"{figure(question.shown(value))} ({label})"

    def feeds(self, question: Question) -> Feeds:
        return Feeds.INPUTS if question.point_values else Feeds.NOTHING

    def settings(self, question: Question) -> dict[str, Any]:
        return {"point_values": question.point_values, "consensus": question.consensus}

    def simulated(self, question: Question, views: Views) -> Floats:
        """If the points stand for no values, the typical view says how far up the scale the panel stands."""
        first, last = question.points[0][0], question.points[-1][0]
        if question.point_values:
            centre = first + np.abs(np.array(question.point_values) - views.typical).argmin()
        else:
            centre = first + views.typical * (last - first)
        return np.asarray(np.clip(np.round(centre + 0.15 * (last - first) * views.scores), first, last))


def numbered_label(text: str) -> tuple[int, str] | None:
    """The point and the words of an entry such as "4 - Very" or "Very (4)"."""
    found = next(filter(None, (each.fullmatch(text) for each in _NUMBERED)), None)
    return (int(found["point"]), found["words"].strip()) if found else None


def _as_number(label: str) -> float | None:
    return float(label.replace(",", ".")) if re.fullmatch(f"[-+]?{NUMBER}", label) else None


def _points(wording: RatingWording) -> range:
    return range(min(wording.points), max(wording.points) + 1)
