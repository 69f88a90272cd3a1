"""What a person can say that a column's answers are: counts, plain numbers, ticks, or ratings on some scale."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from elicit.errors import Code, Fault, InputError, Message, quote, suggest
from elicit.files.answer_table.directions import SCREEN
from elicit.study.answers import is_refusal, read_yes_or_no
from elicit.study.kinds import KINDS, kind_of
from elicit.study.kinds.rating import MAX_POINTS
from elicit.study.question import Question
from elicit.tables.cells import Unusable, Value, as_text, fold

COUNT, NUMBER, RATING, TICK = NAMES = ("count", "number", "rating", "tick")
_SPAN = re.compile(r"(-?\d{1,4}) ?(?:\.\.|-|to) ?(-?\d{1,4})")
_WHOLE = re.compile(r"-?\d{1,4}")
_TICKS = {"checked": True, "selected": True, "unchecked": False, "not selected": False}


@dataclass(frozen=True)
class AnswerKind:
    name: str
    order: tuple[str, ...] = ()  # of a rating: what the table writes for each point, from the lowest
    is_remembered: bool = field(default=False, compare=False)

    def __str__(self) -> str:
        between = ";" if any("," in each for each in self.order) else ","
        return f"{self.name}:{between.join(self.order)}" if self.order else self.name

    @cached_property
    def points(self) -> dict[int, str]:
        """The scale with no study. Numbers that count upwards are its points, and anything else counts from 1."""
        numbers = [int(each) for each in self.order if _WHOLE.fullmatch(each)]
        if numbers and numbers == list(range(numbers[0], numbers[0] + len(self.order))):
            return dict.fromkeys(numbers, "")
        return dict(enumerate(self.order, 1))

    @cached_property
    def _places(self) -> dict[str, int]:
        return {fold(each): place for place, each in enumerate(self.order)}

    def suits(self, question: Question) -> bool:
        return question.is_rating == (self.name in (RATING, TICK)) and (
            self.name != COUNT or bool(question.out_of)
        )

    def value_for(self, question: Question, value: Value) -> Value:
        """The entry as the question's own point, where the table writes something else for it."""
        text = fold(as_text(value))
        if not text or not question.is_rating:
            return value
        if self.name == TICK:
            ticked = _TICKS.get(text, read_yes_or_no(text))
            return value if ticked is None else float(question.point_numbers[-1 if ticked else 0])
        if (place := self._places.get(re.sub(r"(?<=\d)[.,]0+$", "", text))) is not None:
            return float(question.point_numbers[place])
        kind = kind_of(question)
        if (
            not self.order
            or is_refusal(text)
            or text in kind.refusals
            or kind.read_label(question, text) is not None
        ):
            return value
        return Unusable("not among the entries that were listed for the scale", as_text(value))


def read_kind(text: str) -> AnswerKind:
    """Read a kind as a person writes it.

    >>> read_kind("rating:1..3").order, read_kind("Rating: Never, Often").order
    (('1', '2', '3'), ('Never', 'Often'))
    """
    name, _, listed = (each.strip() for each in text.partition(":"))
    if name.lower() not in NAMES or (listed and name.lower() != RATING):
        message = f"{quote(text)} is not a kind of answer. {suggest(name, NAMES)}"
        raise InputError(Fault("", message, Code.UNKNOWN_NAME))
    if span := _SPAN.fullmatch(listed):
        first, last = int(span[1]), int(span[2])
        step = 1 if first < last else -1
        order = [str(each) for each in range(first, last + step, step)]
    else:
        order = [each.strip() for each in listed.split(";" if ";" in listed else ",")] if listed else []
    if order and not (all(order) and 2 <= len(set(map(fold, order))) == len(order) <= MAX_POINTS):
        message = (
            f"{quote(listed)} is not a scale. List 2 to {MAX_POINTS} different entries, from the lowest to "
            "the highest, as in rating:Never,Rarely,Often or rating:1..5."
        )
        raise InputError(Fault("", message, Code.OUT_OF_RANGE))
    return AnswerKind(name.lower(), tuple(order))


def blank_question(kind: str, out_of: int | None = None, **keys: Any) -> Question:
    """A question of this kind that no study has worded."""
    return KINDS[kind].question(
        KINDS[kind].wording.model_construct(text="", kind=kind, **keys), out_of or 100
    )


def as_count(question: Question, out_of: int | None) -> Question:
    cases = question.out_of or out_of or 100
    return replace(question, is_probability=True, out_of=cases, minimum=0, maximum=cases)


def as_number(question: Question) -> Question:
    kind = "quantity" if len(question.parts) == 1 else question.kind
    return replace(question, kind=kind, is_probability=False, out_of=None, minimum=None, maximum=None)


def as_rating(question: Question, points: dict[int, str]) -> Question:
    return replace(blank_question(RATING, points=points), id=question.id, tier=question.tier)


def stating_kind(column: str, kind: str) -> Message:
    """A field for the option that says what kind of answers a column holds."""
    pair = f"{column}={kind}"
    return Message(
        "--kind {typed}",
        python="kinds={{{column}: {kind}}}",
        typed=quote(pair, 400) if re.search(r"[^\w:=.,-]", pair) else pair,
        column=quote(column, 400),
        kind=quote(kind, 400),
    )


def listing_order(column: str) -> Message:
    return Message(
        "To read them as ratings, list every point of the scale from the lowest to the highest, with {listed}.",
        app="To read them as ratings, list every point of the scale from the lowest to the highest, {screen}.",
        listed=stating_kind(column, f"{RATING}:LOWEST,NEXT,HIGHEST"),
        screen=SCREEN,
    )


def settling_codes(column: str) -> Message:
    return Message(
        "Look them up in the survey. Use {points} if they are the points, or else list what stands for each "
        "point, from the lowest to the highest, as in {codes}.",
        app="Look them up in the survey, and say what stands for each point {screen}.",
        points=stating_kind(column, RATING),
        codes=stating_kind(column, f"{RATING}:1,2,3,4,5"),
        screen=SCREEN,
    )
