"""The one parser of typed answers, from a workbook, a table or the form. It never guesses."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from elicit.errors import quote
from elicit.study.decimals import GROUPED, UNKNOWN, Notation, plain_digits, plain_numbers, thousands_mark
from elicit.study.kinds import kind_of
from elicit.study.question import Question, show_number
from elicit.tables.cells import NUMBER, THOUSANDS_OR_DECIMAL, Formula, Percent, Unusable, Value, as_text, fold

MAX_COMMENT = 4000
MAX_ENTRY = 100
LARGEST = 1e100  # the statistics square their numbers


class State(StrEnum):
    UNANSWERED = "unanswered"
    ANSWERED = "answered"
    DECLINED = "declined"
    UNREADABLE = "unreadable"


@dataclass(frozen=True)
class Response:
    """An answer without its comment. A count out of N is held as the count divided by N."""

    state: State = State.UNANSWERED
    values: tuple[float, ...] = ()

    def show(self, question: Question) -> str:
        kind = kind_of(question)
        shown = (kind.for_part(question, part).show(value) for part, value in enumerate(self.values))
        return " / ".join(shown) or self.state.value


UNANSWERED = Response()
DECLINED = Response(State.DECLINED)


@dataclass(frozen=True)
class Reading:
    response: Response
    problem: str = ""
    part: int = 0  # where the problem is
    notes: tuple[str, ...] = ()  # the conversions that were made


class _UnreadableError(Exception):
    pass


_REFUSALS = frozenset(
    ["n/a", "na", "n.a.", "n.a", "-", "--", "?", "??", "???", "unknown", "no idea", "declined", "cannot say"]
    + [f"{who}{verb} know" for who in ("", "i ") for verb in ("don't", "dont", "do not")]
)
_YES = frozenset(["x", "yes", "y", "true", "1", "\u2713", "\u2714", "\u00d7"])
_NO = frozenset(["", "no", "n", "false", "0"])
_MARKS = str.maketrans({"\u2019": "'", "\u2013": "-", "\u2014": "-", "\u2212": "-", "\u2044": "/"})

_GROUPED = r"[1-9][0-9]{0,2}(?:(?:,[0-9]{3}){2,}|(?:\.[0-9]{3}){2,}|(?:[ '][0-9]{3})+)"
_ABOUT = re.compile(r"(?:~|\u2248|about|around|roughly|approximately|approx\.?|circa|ca\.?) ?")
_ENTRY = re.compile(
    rf"(?P<sign>[-+]?)(?P<number>{GROUPED.pattern}|{_GROUPED}|{NUMBER}) ?(?:(?P<percent>%|per ?cent)|(?:times?)? ?"
    rf"(?:(?:/|out of|of|in|per) ?(?P<whole>{_GROUPED}|[1-9][0-9]{{0,2}}[.,][0-9]{{3}}|[0-9]+)(?: times)?)?)"
)
_RANGE = re.compile(rf"(?:between )?{NUMBER} ?%? ?(?:-|to|or|and|\.\.\.?) ?{NUMBER} ?%?")
_BOUND = re.compile(r"[<>\u2264\u2265]|less than|more than|under|over|at least|at most|up to|.*\+$")


def read_yes_or_no(value: Value) -> bool | None:
    """A tick or a consent. None if it is neither yes nor no."""
    text = plain_digits(fold(as_text(value)))
    return True if text in _YES else False if text in _NO else None


def is_refusal(text: str) -> bool:
    return plain_digits(fold(text)).translate(_MARKS) in _REFUSALS


def read_answer(
    question: Question, entries: Sequence[Value], refusal: Value = None, notation: Notation = UNKNOWN
) -> Reading:
    """Read one entry for each part of the question, and the tick that declines it.

    `notation` is what the rest of the entries' file shows about its decimal mark.
    """
    numbers: list[float | State] = []
    notes: list[str] = []
    scales = [kind_of(question).for_part(question, part) for part in range(len(entries))]
    try:
        for scale, entry in zip(scales, entries, strict=True):
            numbers.append(_read_entry(scale, entry, notes, notation))
    except _UnreadableError as error:
        return _problem(f"{error} {remedy(scales[len(numbers)])}", len(numbers))
    ticked = read_yes_or_no(refusal)
    if ticked is None:
        return _problem(f"{quote(as_text(refusal))} is no tick. Enter x to decline, or leave it empty.")
    given = [number for number in numbers if isinstance(number, float)]
    if not given:
        return Reading(DECLINED if ticked or State.DECLINED in numbers else UNANSWERED, notes=tuple(notes))
    if ticked:
        shown = quote(" / ".join(map(show_number, given)))
        return _problem(f'{shown} stands beside a tick for "cannot say". Remove the number or the tick.')
    for part, number in enumerate(numbers):
        if not isinstance(number, float):
            return _problem(f"{quote(question.parts[part].label)} has no number. Fill in every line.", part)
    verdict = kind_of(question).check(question, given)
    if verdict.problem:
        return _problem(verdict.problem)
    notes += filter(None, [verdict.note])
    values = tuple(
        float(f"{number / (scale.out_of or 1):.15g}") for number, scale in zip(given, scales, strict=True)
    )
    return Reading(Response(State.ANSWERED, values), notes=tuple(notes))


def is_number(question: Question, entry: Value) -> bool:
    """Whether the entry by itself could be one of the question's numbers."""
    try:
        return isinstance(_read_entry(question, entry, []), float)
    except _UnreadableError:
        return False


def write_entries(question: Question, response: Response) -> list[str]:
    """The text for each part that `read_answer` reads as this response."""
    scales = [kind_of(question).for_part(question, part) for part in range(len(response.values))]
    texts = [(scale, scale.show(value)) for scale, value in zip(scales, response.values, strict=True)]
    return [f"{text}0" if _may_be_thousands(scale, text) else text for scale, text in texts] or [""] * len(
        question.parts
    )


def comment_fault(comment: str) -> str:
    if len(comment) <= MAX_COMMENT:
        return ""
    return f"The comment has {len(comment):,} characters. Shorten it to {MAX_COMMENT:,}."


def remedy(question: Question) -> str:
    return kind_of(question).remedy(question)


def _problem(message: str, part: int = 0) -> Reading:
    return Reading(Response(State.UNREADABLE), message, part)


def _read_entry(
    question: Question, entry: Value, notes: list[str], notation: Notation = UNKNOWN
) -> float | State:
    if isinstance(entry, Formula):
        entry = entry.result()
        if entry is None:
            raise _UnreadableError("The cell holds a formula with no value.")
        if entry in (0.0, Percent(0.0)):
            # So does one that points at an empty cell, or that the program which saved it never calculated.
            raise _UnreadableError("The cell holds a formula that shows 0, which may mean no value.")
        if entry != "":
            notes.append(f"A formula was read as its result, {quote(as_text(entry))}.")
    shown = quote(as_text(entry))
    if isinstance(entry, Unusable):
        raise _UnreadableError(f"{shown} is {entry.what}.")
    if isinstance(entry, Percent):
        number = _from_fraction(question, entry.fraction, shown)
        notes.append(f"{shown}, in a percent format, was read as {_said(question, number)}.")
    elif isinstance(entry, int | float):
        number = entry
    elif not (text := fold(entry or "").translate(_MARKS)):
        return State.UNANSWERED
    elif (labelled := _from_label(question, text)) is not None:
        number = labelled
    elif plain_digits(text) in _REFUSALS or text in kind_of(question).refusals:
        notes.append(f"{shown} was read as declined.")
        return State.DECLINED
    else:
        # Folding would turn a superscript into a digit, and ten squared into 102.
        if len(text) > MAX_ENTRY or re.search(
            "[\\d-][\u00b2\u00b3\u00b9\u2070-\u209f]|[\u00bc-\u00be\u2150-\u215f]", entry or ""
        ):
            raise _UnreadableError(f"{shown} is not a number.")
        number, converted = _from_text(question, text, shown, notation)
        if converted and math.isfinite(number):
            notes.append(f"{shown} was read as {_said(question, number)}.")
    return _within_limits(question, float(f"{number:.12g}") + 0.0, shown)


def _from_label(question: Question, text: str) -> float | None:
    number = kind_of(question).read_label(question, text)
    if number is None and not text.isascii():  # its number may stand beside it, in other digits
        return kind_of(question).read_label(question, plain_digits(text))
    return number


def _within_limits(question: Question, number: float, shown: str) -> float:
    if not math.isfinite(number):
        raise _UnreadableError(f"{shown} is not a number.")
    if question.minimum is not None and number < question.minimum:
        raise _UnreadableError(f"{shown} is below {show_number(question.minimum)}.")
    if question.maximum is not None and number > question.maximum:
        raise _UnreadableError(f"{shown} is above {show_number(question.maximum)}.")
    if abs(number) > LARGEST:
        raise _UnreadableError(f"{shown} is too large to work with.")
    if question.logarithmic and number <= 0:
        raise _UnreadableError(f"{shown} is not above 0, as this quantity must be.")
    return number


def _said(question: Question, number: float) -> str:
    return f"{show_number(number)}{question.suffix}"


def _may_be_thousands(question: Question, digits: str) -> bool:
    large = question.maximum is None or question.maximum >= 1000
    return large and bool(THOUSANDS_OR_DECIMAL.fullmatch(digits.lstrip("-")))


def _from_text(question: Question, text: str, shown: str, notation: Notation) -> tuple[float, bool]:
    """The number, and whether reaching it took a conversion that is worth reporting."""
    text = plain_numbers(text)
    about = _ABOUT.match(text)
    text = text[about.end() :] if about else text
    match = _ENTRY.fullmatch(text.removesuffix(plain_numbers(fold(question.unit))).strip())
    if match is None:
        what = "a range" if _RANGE.fullmatch(text) else "a limit" if _BOUND.match(text) else "not a number"
        raise _UnreadableError(f"{shown} is {what}.")
    digits = match["number"]
    whole = int(re.sub("[^0-9]", "", match["whole"])) if match["whole"] else None
    if whole is not None and (whole == 0 or question.out_of is None):
        raise _UnreadableError(f"{shown} is not a number.")

    def value(plain: str) -> float:
        number = float(match["sign"] + plain)
        if match["percent"]:
            return _from_fraction(question, number / 100, shown)
        return number * (question.out_of or 1) / whole if whole else number

    converted = bool(about) or (
        question.out_of != 100 if match["percent"] else whole not in (None, question.out_of)
    )
    if GROUPED.fullmatch(digits):
        digits = digits.replace(thousands_mark(digits), "")
    elif not match["percent"] and THOUSANDS_OR_DECIMAL.fullmatch(digits):
        digits, remarkable = _settle(question, digits, value, notation, shown)
        converted = converted or remarkable
    return value(re.sub("[ ']", "", digits).replace(",", ".")), converted


def _settle(
    question: Question, digits: str, value: Callable[[str], float], notation: Notation, shown: str
) -> tuple[str, bool]:
    """Read 2.125 as a decimal or as thousands, and say whether the choice is worth reporting."""
    decimal, thousands = digits.replace(",", "."), re.sub("[.,]", "", digits)

    def fits(plain: str) -> bool:
        try:
            _within_limits(question, value(plain), shown)
        except _UnreadableError:
            return False
        return True

    is_decimal = notation.is_decimal(digits)
    if not fits(thousands):
        if question.maximum is not None and question.maximum < 1000:
            return decimal, False
        # In a file that puts this mark between thousands, the number is simply outside the limits.
        if is_decimal is not False:
            return decimal, is_decimal is None and digits != show_number(float(decimal))
    if not fits(decimal) and not (is_decimal and notation.shown):
        return thousands, True
    if is_decimal is None:
        raise _UnreadableError(
            f"{shown} can be read as thousands or as a decimal; write {thousands} or {digits}0."
        )
    return (decimal, False) if is_decimal else (thousands, True)


def _from_fraction(question: Question, fraction: float, shown: str) -> float:
    if not question.is_probability and question.unit != "%":
        raise _UnreadableError(f"{shown} is a percentage.")
    return fraction * (question.out_of or 100)
