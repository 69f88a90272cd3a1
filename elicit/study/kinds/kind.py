"""What every kind of question must say about itself, and the pieces that several kinds share."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Annotated, Any, ClassVar, final

from pydantic import Field

from elicit.distributions import Floats
from elicit.errors import Code, Key, Message
from elicit.fields import About
from elicit.languages import for_later, in_quotes, joined, phrase
from elicit.study.kinds.views import Views
from elicit.study.question import AnswerShape, Part, Question, figure
from elicit.study.wording import Number, Wording

MAX_OPTIONS = 40
COUNT_KEYS = frozenset({"out_of", "anchor", "true_value", "compare_with", "at_most"})
QUANTITY_KEYS = frozenset({"unit", "minimum", "maximum", "anchor", "true_value", "compare_with", "at_most"})

UNIT_TRAINING = for_later("Where a question names a unit, such as hours or people, answer in that unit.")

OUT_OF_ORDER = for_later("check the order")  # what a formula of `analysed_formulas` may show

KeyFault = tuple[str, str, Code]  # the key at fault, and the message


class Feeds(Enum):
    """What the answers can set in a risk model."""

    NOTHING = auto()
    INPUTS = auto()  # parameters and, if its values lie from 0 to 1, nodes
    INPUTS_BY_OPTION = auto()


@dataclass(frozen=True)
class Verdict:
    """The result of checking the numbers of one answer together. With a `problem`, the answer cannot be used."""

    problem: str = ""
    note: str = ""
    part: int = 0  # where the problem is


class CoverageWording(Wording):
    coverage: Annotated[
        Number,
        Field(ge=50, lt=100),
        About(
            "Coverage, in percent",
            in_sheet="For an interval: the confidence, in percent, that each range is converted to. "
            "For a range: the confidence that its ends stand for. The default is 90.",
        ),
    ] = 90


class Kind(ABC):
    name: ClassVar[str]
    title: ClassVar[str]  # in the editor's list of kinds
    shape: ClassVar[AnswerShape]  # it decides how the answers are pooled, summarised, flagged and drawn
    wording: ClassVar[type[Wording]] = Wording  # a subclass, if the kind has keys that no other has
    needs_premise: ClassVar[bool] = False
    refusals: ClassVar[frozenset[str]] = frozenset()  # further entries that mean "cannot say", in lower case

    @abstractmethod
    def keys(self, wording: Wording) -> frozenset[str]:
        """The keys that apply to this wording, besides those that every wording has."""

    @abstractmethod
    def parts_and_scale(self, wording: Wording, out_of: int) -> Question:
        """A question with its parts and its scale, but no texts yet. `out_of` is the study's."""

    @abstractmethod
    def simulated(self, question: Question, views: Views) -> Floats:
        """Simulated answers as they are stored, with a row for each expert and a column for each part."""

    @final
    def question(self, wording: Wording, out_of: int) -> Question:
        """`parts_and_scale`, once it is certain that the analysis will get the shape that the kind states."""
        question = replace(self.parts_and_scale(wording, out_of), shape=self.shape)
        if not _has_its_shape(self.analysed(question)):
            raise TypeError(
                f"The parts of the kind {self.name} do not have the shape {self.shape.name}. "
                "State another shape, or convert the answers in `analysed` and `analysed_values`."
            )
        return question

    def wording_faults(self, wording: Wording) -> Iterator[KeyFault]:
        yield from ()

    def scale_faults(self, question: Question) -> Iterator[KeyFault]:
        """The faults that show only once the question has its limits, which may come from the study's `out_of`."""
        yield from ()

    def read_label(self, question: Question, text: str) -> float | None:
        """The number that a word stands for, if this kind takes words. `text` is in lower case."""
        return None

    def remedy(self, question: Question) -> str:
        """What to enter in one field."""
        low, high = ("" if end is None else figure(end) for end in (question.minimum, question.maximum))
        if question.logarithmic and (question.minimum or 0) <= 0:
            if high:
                return phrase("Enter one number above 0, up to {high}.", high=high)
            return phrase("Enter one number above 0.")
        if low and high:
            return phrase("Enter one number from {low} to {high}.", low=low, high=high)
        if low:
            return phrase("Enter one number, {low} or more.", low=low)
        return phrase("Enter one number, {high} or less.", high=high) if high else phrase("Enter one number.")

    def for_part(self, question: Question, part: int) -> Question:
        """The question whose scale and limits apply to one of the parts."""
        return question

    def left_empty(self, question: Question, given: Sequence[float]) -> float | None:
        """The number that an empty line stands for, if the numbers on the other lines leave no doubt of it."""
        return None

    def check(self, question: Question, numbers: Sequence[float]) -> Verdict:
        """Check an answer's numbers together. They are as they were typed, and each is within the question's limits."""
        return Verdict()

    def guidance(self, question: Question) -> str:
        """What experts need to be told, beyond the training that all questions share."""
        return ""

    def training(self, question: Question) -> str:
        """A step of the training, for a question that is not simply a count of cases."""
        return "" if question.is_probability else phrase(UNIT_TRAINING)

    def choices(self, question: Question) -> tuple[tuple[int, str], ...]:
        """The numbers to pick from, each with its label or none, if there are only a few."""
        return ()

    def show_value(self, question: Question, value: float) -> str:
        """One stored value, or a figure of the panel's, as an expert reads it beside the question."""
        return figure(question.shown(value))

    def show_answer(self, question: Question, values: Sequence[float], suffix: str = "") -> str:
        """A stored answer as an expert reads it. `suffix` is the unit, if that is wanted."""
        return " / ".join(self.show_value(question, value) for value in values) + suffix

    def show_analysed(self, question: Question, values: tuple[float, ...]) -> str:
        """A sentence that tells the expert what `analysed_values` makes of their answer."""
        return ""

    def analysed_formulas(self, question: Question, cells: Sequence[str]) -> Iterator[tuple[str, str]]:
        """Like `show_analysed`, but for a workbook: a label and a formula for each number that is worked out.

        `cells` hold the parts as they were typed, each a number within its limits. So do the results.
        """
        yield from ()

    def advice(self, question: Question, values: Sequence[float]) -> str:
        """What the expert may want to think over, about a stored answer that counts as it is."""
        return ""

    def warning_formulas(self, question: Question, cells: Sequence[str]) -> Iterator[tuple[str, str]]:
        """Like `check` and `advice`, but for a workbook: conditions on the typed cells, each with its text."""
        yield from ()

    def feeds(self, question: Question) -> Feeds:
        return Feeds.NOTHING

    def analysed(self, question: Question) -> Question:
        """The question as the analysis sees it, if its answers are converted first."""
        return question

    def analysed_values(self, question: Question, values: tuple[float, ...]) -> tuple[float, ...]:
        """A stored answer, as one number for each part of `analysed`."""
        return values

    def settings(self, question: Question) -> dict[str, Any]:
        """The fields of the question that experts never see, and that can be corrected after they have answered."""
        return {}


def _has_its_shape(question: Question) -> bool:
    size, central = len(question.parts), question.central
    if bool(question.levels) != question.states_distribution or bool(question.points) != question.is_rating:
        return False
    if question.has_options:
        return central == tuple(range(size))
    if question.states_distribution:
        return size == len(question.levels) and len(central) == 1
    return (size, central) == ((3, (1,)) if question.has_range else (1, (0,)))


def count(wording: Wording, out_of: int) -> Question:
    """So many out of a number of cases, which is stored as a probability."""
    cases = wording.out_of or out_of
    return Question("", "", kind=wording.kind, is_probability=True, out_of=cases, minimum=0, maximum=cases)


def quantity(wording: Wording) -> Question:
    """A number in its own unit, which is stored as it is typed."""
    return Question(
        "",
        "",
        kind=wording.kind,
        is_probability=False,
        out_of=None,
        unit=wording.unit,
        minimum=wording.minimum,
        maximum=wording.maximum,
        logarithmic=wording.scale == "log",
    )


def options(wording: Wording) -> tuple[Part, ...]:
    return tuple(Part(*option) for option in wording.options.items())


def option_faults(wording: Wording) -> Iterator[KeyFault]:
    if not 2 <= len(wording.options) <= MAX_OPTIONS:
        message = Message(
            'A {kind} question needs 2 to {most} "options". List them as id: label.',
            editor="A {kind} question needs 2 to {most} {key}. Add them to the table.",
            kind=wording.kind,
            most=MAX_OPTIONS,
            key=Key("options"),
        )
        yield "options", message, Code.OUT_OF_RANGE


def quoted(numbers: Sequence[float]) -> str:
    return in_quotes(joined(" / ", *map(figure, numbers)))


def rising(numbers: Sequence[float]) -> Verdict:
    if list(numbers) == sorted(numbers):
        return Verdict()
    return Verdict(
        phrase("{entry} does not rise from low to high. Put the numbers in order.", entry=quoted(numbers))
    )
