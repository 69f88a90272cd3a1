"""One question: what is asked, and what its numbers mean."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto
from itertools import pairwise

from elicit.languages import authored, joined, phrase, retellable, spoken
from elicit.units import PLAIN, conversion


def show_number(number: float) -> str:
    """A number without float noise or an exponent."""
    return f"{Decimal(f'{number + 0.0:.12g}'):f}"


def figure(number: float) -> str:
    """Like `show_number`, with the decimal mark of the current language."""
    return retellable(_with_mark, show_number(number))


def _with_mark(digits: str) -> str:
    return spoken().decimal(digits)


def rounded(number: float, digits: int = 3) -> float:
    """Round to so many significant digits. No digit before the point is rounded away: 2035 stays 2035."""
    return float(f"{number:.{digits}g}" if abs(number) < 10**digits else round(number))


class AnswerShape(Enum):
    """What the numbers of an answer are, after any conversion. Each kind of question states one."""

    NUMBER = auto()
    RANGE = auto()  # the lowest, the best and the highest estimate
    QUANTILES = auto()  # one for each of the question's `levels`
    HISTOGRAM = auto()  # as for quantiles, but the distribution is that of the chips between the `edges`
    SHARES = auto()  # of one whole
    RANKS = auto()
    RATING = auto()  # one of the question's `points`


@dataclass(frozen=True)
class Part:
    """One of the numbers that make up an answer. A plain frequency has one part, with no id."""

    id: str = ""
    label: str = ""


@dataclass(frozen=True)
class Feed:
    node: str  # or parameter
    part: int | None = None  # the option whose share it takes


@dataclass(frozen=True)
class ConsensusRule:
    """Consensus holds when more than `share` of the panel rate `at_least` or higher."""

    at_least: int
    share: float
    declined_count: bool


@dataclass(frozen=True)
class Question:
    id: str
    tier: str
    title: str = ""
    text: str = ""
    explanation: str = ""
    premise: str = ""
    context: str = ""
    context_label: str = ""  # what sets it apart from the others of its wording
    column_label: str = ""  # every context that it stands for, without the condition
    group_label: str = ""  # the context and condition that it is asked in
    case_label: str = ""  # every context and condition that it stands for
    kind: str = (
        "frequency"  # its name in `elicit.study.kinds`, which sets the fields from here to `consensus`
    )
    shape: AnswerShape = AnswerShape.NUMBER
    parts: tuple[Part, ...] = (Part(),)
    # The parts that stand for the answer, such as its best estimate. Before a conversion there may be none.
    central: tuple[int, ...] = (0,)
    is_probability: bool = True
    out_of: int | None = 100  # what is typed is divided by this before it is stored
    unit: str = ""
    scale_label: str = ""  # beside the answer's field, if neither the unit nor "times out of N"
    value_unit: str = ""  # of the stored values, if not `unit`
    minimum: float | None = 0
    maximum: float | None = 100
    logarithmic: bool = False
    levels: tuple[float, ...] = ()  # if the parts are quantiles
    edges: tuple[float, ...] = ()  # of a histogram's bins, on the stored scale
    chips: int = 0
    coverage: float = 0.9  # of a range: the probability that the value lies between its ends
    points: tuple[tuple[int, str], ...] = ()  # of a rating, each with its label or none
    point_values: tuple[float, ...] = ()  # what each point stands for when it is pooled
    consensus: ConsensusRule | None = None
    anchor: float | None = None  # like `true_value`, on the scale that answers are stored on
    true_value: float | None = field(default=None, repr=False)
    feeds: tuple[Feed, ...] = ()
    compare_with: str | None = None
    item: str = ""  # in a register, the item that it is about. It is its context too
    weight_by: str | None = None  # the question whose answer is the weight of the same expert's answer
    at_most: str | None = None  # the question whose answer this one should not exceed
    # As it was before each correction. Set only for reading a table, whose headings may have the old words.
    earlier: tuple["Question", ...] = field(default=(), repr=False, compare=False)
    # As its expert saw it. Set only for reading a workbook or the form, whose labels and units may be translated.
    translation: "Question | None" = field(default=None, repr=False, compare=False)

    @property
    def wording_id(self) -> str:
        """The id without its context. All questions of one wording share it."""
        return self.id.partition("@")[0]

    @property
    def name(self) -> str:
        """The id of its wording within its tier."""
        return self.wording_id.partition(".")[2]

    @property
    def label(self) -> str:
        name = self.title or self.id
        return f"{name} ({self.context_label})" if self.context_label else name

    @property
    def has_options(self) -> bool:
        """Whether each part is about another option, so that no single part stands for the answer."""
        return self.shape in (AnswerShape.SHARES, AnswerShape.RANKS)

    @property
    def has_range(self) -> bool:
        """Whether each expert states their own uncertainty."""
        return self.shape is AnswerShape.RANGE or self.states_distribution

    @property
    def states_distribution(self) -> bool:
        """Whether an answer is a whole distribution, with no best estimate. Its analysed parts are quantiles."""
        return self.shape in (AnswerShape.QUANTILES, AnswerShape.HISTOGRAM)

    @property
    def is_histogram(self) -> bool:
        return self.shape is AnswerShape.HISTOGRAM

    @property
    def bin_labels(self) -> list[str]:
        edges = (figure(self.shown(each)) for each in self.edges)
        return [
            joined(" ", phrase("{low} to {high}", low=low, high=high), self.after_number)
            for low, high in pairwise(edges)
        ]

    @property
    def stated_levels(self) -> tuple[float, ...]:
        """The level of each part in the expert's distribution, if the answer has a range."""
        tail = round((1 - self.coverage) / 2, 12)
        return self.levels if self.states_distribution else (tail, 0.5, 1 - tail)

    @property
    def lacks_median(self) -> bool:
        """Whether its central part is only the percentile that is nearest to the median."""
        return self.states_distribution and 0.5 not in self.levels

    @property
    def is_shares(self) -> bool:
        return self.shape is AnswerShape.SHARES

    @property
    def is_rating(self) -> bool:
        return self.shape is AnswerShape.RATING

    @property
    def point_numbers(self) -> tuple[int, ...]:
        """The scale of a rating, without its labels."""
        return tuple(point for point, _ in self.points)

    @property
    def point_legend(self) -> str:
        """The points of a rating that have a label, such as "1: Never; 5: Always"."""
        return "; ".join(f"{point}: {label}" for point, label in self.points if label)

    def label_of(self, part: int) -> str:
        """The label of one central part. It names the part, unless that stands for the whole answer."""
        named = self.has_options or self.lacks_median
        return f"{self.label}: {self.parts[part].label}" if named else self.label

    def id_of(self, part: int) -> str:
        """The id of one central part. It names the option, if the question has options."""
        return f"{self.id}:{self.parts[part].id}" if self.has_options else self.id

    @property
    def unit_label(self) -> str:
        if self.scale_label or not self.is_probability:
            return self.scale_label or self.unit
        return phrase("times out of {cases}", cases=self.out_of or 1)

    @property
    def suffix(self) -> str:
        """What follows a typed number in a sentence, with its space: " out of 100" or " hours"."""
        return f" {self.after_number}".rstrip()

    @property
    def after_number(self) -> str:
        if self.out_of is None:
            return authored(self.unit)
        return phrase("out of {cases}", cases=self.out_of) if self.is_probability else self.scale_label

    @property
    def stored_unit(self) -> str:
        """The unit of the stored values, which exports give."""
        return PLAIN if self.is_probability else self.value_unit or self.unit

    def factor_to(self, unit: str) -> float | None:
        """What takes a pooled value to this unit, or None if nothing does. A rating's values are written in it."""
        return 1.0 if self.is_rating else conversion(self.stored_unit, unit)

    @property
    def stored_limits(self) -> tuple[float, float]:
        """The least and the greatest answer, on the scale that answers are stored on. They may be infinite."""
        low = (0 if self.logarithmic else -math.inf) if self.minimum is None else self.minimum
        high = math.inf if self.maximum is None else self.maximum
        return low / (self.out_of or 1), high / (self.out_of or 1)

    @property
    def pooled_limits(self) -> tuple[float, float]:
        """The least and the greatest value that the question can give to a model's input."""
        return (min(self.point_values), max(self.point_values)) if self.point_values else self.stored_limits

    @property
    def meaning(self) -> tuple[object, ...]:
        """What must be the same for an answer to one version of a question to count for another."""
        asked = (self.id, self.text, self.explanation, self.premise, self.column_label, self.context_label)
        return (
            *asked,
            self.kind,
            self.parts,
            self.out_of,
            self.unit,
            self.minimum,
            self.maximum,
            self.points,
            self.chips,
        )

    def shown(self, value: float) -> float:
        """A stored value as experts see it."""
        return float(f"{value * (self.out_of or 1):.12g}")

    def show(self, value: float) -> str:
        return show_number(self.shown(value))


def nearest_the_median(levels: Sequence[float]) -> int:
    return min(range(len(levels)), key=lambda index: round(abs(levels[index] - 0.5), 9))
