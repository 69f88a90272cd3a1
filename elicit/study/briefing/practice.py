"""Practice questions. Their answers are known, experts get feedback at once, and nothing of them is stored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum

from elicit.errors import Code
from elicit.languages import for_later, phrase
from elicit.study import schema
from elicit.study.guidance import NO_PREMISE
from elicit.study.kinds import KINDS, kind_of
from elicit.study.kinds.kind import KeyFault
from elicit.study.question import Question, figure, show_number
from elicit.study.wording import Wording

TITLE = for_later("Practice")
INTRODUCTION = for_later(
    "The answers to these questions are known, so you can see immediately how close you are. "
    "What you enter here is not stored, and counts in no result."
)
KNOWN_ANSWER = for_later("The known answer is {answer}.")
USUAL_TOLERANCE = 0.2
_SLACK = 1e-9  # so that an entry at the very end of the tolerance is within it
_OWN_KEYS = {"answer", "reasoning", "tolerance"}


class Outcome(Enum):
    CLOSE = for_later("Good. Your answer is close.")
    REVERSED = for_later(
        "You may have counted the other cases. Count the cases that the question asks about."
    )
    FRACTION = for_later("You may have entered a fraction. Enter the number of cases.")
    LOW = for_later("Your answer is too low.")
    HIGH = for_later("Your answer is too high.")
    INSIDE = for_later("Good. Your range holds the known answer.")
    RANGE_LOW = for_later("Your whole range is too low. Make your ranges wider where you are unsure.")
    RANGE_HIGH = for_later("Your whole range is too high. Make your ranges wider where you are unsure.")

    @property
    def is_good(self) -> bool:
        return self in (Outcome.CLOSE, Outcome.INSIDE)


@dataclass(frozen=True)
class Exercise:
    """A practice question. Its numbers are on the scale that experts type."""

    name: str
    question: Question
    answer: float
    tolerance: float
    reasoning: str

    @property
    def known_answer(self) -> str:
        return phrase(KNOWN_ANSWER, answer=figure(self.answer) + self.question.suffix)

    @property
    def rising(self) -> list[int]:
        """If the answer is a range: its parts, from the lowest number to the highest."""
        ids = [part.id for part in self.question.parts]
        if "high" in ids:
            return [ids.index(each) for each in ("low", "best", "high")]
        return list(range(len(ids))) if len(ids) > 1 else []

    @property
    def bands(self) -> list[tuple[Outcome, float, float]]:
        """For an answer of one number: the outcome of an entry from low to high. The first band that fits is used."""
        reach = self.tolerance + _SLACK * max(abs(self.answer), self.tolerance)
        low, high = self.answer - reach, self.answer + reach
        bands = [(Outcome.CLOSE, low, high)]
        if self.question.is_probability and (cases := self.question.out_of):
            bands.append((Outcome.REVERSED, cases - high, cases - low))
            bands += [(Outcome.FRACTION, low / cases, high / cases)] * (low > 0)
        return bands

    def outcome(self, numbers: Sequence[float]) -> Outcome:
        if self.rising:
            low, high = numbers[self.rising[0]], numbers[self.rising[-1]]
            if high < self.answer:
                return Outcome.RANGE_LOW
            return Outcome.RANGE_HIGH if low > self.answer else Outcome.INSIDE
        missed = Outcome.LOW if numbers[0] < self.answer else Outcome.HIGH
        return next((outcome for outcome, low, high in self.bands if low <= numbers[0] <= high), missed)


def _wording(written: schema.Practice) -> Wording:
    keys = written.model_dump(exclude_unset=True, exclude=_OWN_KEYS)
    kind = written.kind or ("quantity" if written.unit else "frequency")
    return KINDS[kind].wording.model_validate({**keys, "kind": kind})


def exercise_of(name: str, written: schema.Practice, out_of: int) -> Exercise:
    wording = _wording(written)
    question = replace(
        KINDS[wording.kind].question(wording, out_of),
        id=f"practice.{name}",
        text=written.text,
        premise=written.premise,
        explanation=written.explanation,
    )
    size = abs(written.answer)
    if question.is_probability:
        size = min(size, (question.out_of or 0) - size)
    tolerance = USUAL_TOLERANCE * size if written.tolerance is None else written.tolerance
    return Exercise(name, question, written.answer, tolerance, written.reasoning)


def exercises_of(file: schema.File) -> tuple[Exercise, ...]:
    return tuple(exercise_of(name, written, file.out_of) for name, written in file.practice.items())


def with_premises(exercises: Sequence[Exercise]) -> Iterator[tuple[Exercise, str]]:
    """Each exercise with the premise to show above it. If a premise no longer applies, that is said instead."""
    before = ""
    for each in exercises:
        yield each, each.question.premise or phrase(NO_PREMISE) * bool(before)
        before = each.question.premise


def practice_faults(name: str, written: schema.Practice, out_of: int) -> Iterator[KeyFault]:
    wording = _wording(written)
    kind = KINDS[wording.kind]
    faults = list(kind.wording_faults(wording))
    for key in sorted(
        wording.model_fields_set - {"text", "premise", "explanation", "kind"} - kind.keys(wording)
    ):
        message = f'"{key}" does not apply to this practice question. Remove it, or change "kind" or "unit".'
        faults.append((key, message, Code.CONFLICT))
    yield from faults
    if faults:
        return
    exercise = exercise_of(name, written, out_of)
    question = exercise.question
    low, high = (end * (question.out_of or 1) for end in question.stored_limits)
    if not low <= written.answer <= high:
        message = (
            f"{show_number(written.answer)} is not a possible answer. {kind_of(question).remedy(question)}"
        )
        yield "answer", message, Code.OUT_OF_RANGE
    if exercise.rising and written.tolerance is not None:
        yield "tolerance", 'A range is right if it holds the answer. Remove "tolerance".', Code.CONFLICT
