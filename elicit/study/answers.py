"""The one parser of typed answers, from a workbook, a table or the form. It never guesses."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from elicit.errors import quote
from elicit.languages import ENGLISH, Language, authored, in_quotes, joined, phrase, retellable, spoken
from elicit.study.decimals import UNKNOWN, Notation, plain_digits, plain_numbers
from elicit.study.kinds import kind_of
from elicit.study.kinds.kind import quoted
from elicit.study.question import Question, figure, show_number
from elicit.study.vocabulary import plain, vocabulary
from elicit.tables.cells import (
    GROUPED,
    THOUSANDS_OR_DECIMAL,
    Formula,
    Percent,
    Unusable,
    Value,
    as_text,
    fold,
    thousands_mark,
)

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


_BOUND = re.compile(r"[<>\u2264\u2265]|less than|more than|under|over|at least|at most|up to|.*\+$")


def read_yes_or_no(value: Value, language: Language = ENGLISH) -> bool | None:
    """Read a tick or a reply on consent. None if it is neither yes nor no."""
    text = plain_digits(plain(as_text(value)))
    return vocabulary(language, text).replies.get(text)


def is_refusal(text: str) -> bool:
    text = plain_digits(plain(text))
    return text in vocabulary(ENGLISH, text).refusals


def read_answer(
    question: Question,
    entries: Sequence[Value],
    refusal: Value = None,
    notation: Notation = UNKNOWN,
    language: Language = ENGLISH,
) -> Reading:
    """Read one entry for each part of the question, and the tick that declines it.

    `notation` is what the rest of the entries' file shows about its decimal mark. `language` is the one that
    the expert answered in. The words of the shipped languages are understood in any case.
    """
    numbers: list[float | State] = []
    notes: list[str] = []
    scales = [kind_of(question).for_part(question, part) for part in range(len(entries))]
    try:
        for scale, entry in zip(scales, entries, strict=True):
            numbers.append(_read_entry(scale, entry, notes, notation, language))
    except _UnreadableError as error:
        return _problem(joined(" ", error.args[0], remedy(scales[len(numbers)])), len(numbers))
    ticked = read_yes_or_no(refusal, language)
    if ticked is None:
        return _problem(
            phrase(
                "{entry} is no tick. Enter x to decline, or leave it empty.", entry=quote(as_text(refusal))
            )
        )
    given = [number for number in numbers if isinstance(number, float)]
    if not given:
        return Reading(DECLINED if ticked or State.DECLINED in numbers else UNANSWERED, notes=tuple(notes))
    if ticked:
        return _problem(
            phrase(
                '{entry} stands beside a tick for "cannot say". Remove the number or the tick.',
                entry=quoted(given),
            )
        )
    if State.UNANSWERED in numbers and (empty := kind_of(question).left_empty(question, given)) is not None:
        numbers = [empty if number is State.UNANSWERED else number for number in numbers]
        given = [number for number in numbers if isinstance(number, float)]
        notes.append(phrase("An empty line was read as {number}.", number=figure(empty)))
    for part, number in enumerate(numbers):
        if not isinstance(number, float):
            line = in_quotes(authored(question.parts[part].label))
            return _problem(phrase("{line} has no number. Fill in every line.", line=line), part)
    verdict = kind_of(question).check(question, given)
    if verdict.problem:
        return _problem(verdict.problem, verdict.part)
    notes += filter(None, [verdict.note])
    values = tuple(
        float(f"{number / (scale.out_of or 1):.15g}") for number, scale in zip(given, scales, strict=True)
    )
    return Reading(Response(State.ANSWERED, values), notes=tuple(notes))


def is_number(question: Question, entry: Value, language: Language = ENGLISH) -> bool:
    """Whether the entry by itself could be one of the question's numbers."""
    try:
        return isinstance(_read_entry(question, entry, [], UNKNOWN, language), float)
    except _UnreadableError:
        return False


def write_entries(question: Question, response: Response) -> list[str]:
    """The text for each part that `read_answer` reads as this response."""
    scales = [kind_of(question).for_part(question, part) for part in range(len(response.values))]
    texts = [(scale, scale.show(value)) for scale, value in zip(scales, response.values, strict=True)]
    return [f"{text}0" if _may_be_thousands(scale, text) else text for scale, text in texts] or [""] * len(
        question.parts
    )


def local_entries(question: Question, response: Response) -> list[str]:
    """Like `write_entries`, but for the form, with the decimal mark of the expert's language."""
    return [text.replace(".", spoken().decimal_mark) for text in write_entries(question, response)]


def comment_fault(comment: str) -> str:
    if len(comment) <= MAX_COMMENT:
        return ""
    return phrase(
        "The comment has {length} characters. Shorten it to {most}.", length=len(comment), most=MAX_COMMENT
    )


def remedy(question: Question) -> str:
    return kind_of(question).remedy(question)


def _problem(message: str, part: int = 0) -> Reading:
    return Reading(Response(State.UNREADABLE), message, part)


def _read_entry(
    question: Question, entry: Value, notes: list[str], notation: Notation, language: Language
) -> float | State:
    if isinstance(entry, Formula):
        entry = entry.result()
        if entry is None:
            raise _UnreadableError(phrase("The cell holds a formula with no value."))
        if entry in (0.0, Percent(0.0)):
            # A formula also shows 0 if it points at an empty cell, or if the program that saved it never calculated it.
            raise _UnreadableError(phrase("The cell holds a formula that shows 0, which may mean no value."))
        if entry != "":
            notes.append(phrase("A formula was read as its result, {entry}.", entry=quote(as_text(entry))))
    shown = quote(as_text(entry))
    if isinstance(entry, Unusable):
        raise _UnreadableError(retellable(_unusable, shown, entry.what))
    if isinstance(entry, Percent):
        number = _from_fraction(question, entry.fraction, shown)
        notes.append(
            phrase(
                "{entry}, in a percent format, was read as {number}.",
                entry=shown,
                number=_said(question, number),
            )
        )
    elif isinstance(entry, int | float):
        number = entry
    elif not (text := plain(entry or "")):
        return State.UNANSWERED
    elif (labelled := _from_label(question, text)) is not None:
        number = labelled
    elif plain_digits(text) in vocabulary(language, text).refusals or text in kind_of(question).refusals:
        notes.append(phrase("{entry} was read as declined.", entry=shown))
        return State.DECLINED
    else:
        # Folding would turn a superscript into a digit, and ten squared into 102.
        if len(text) > MAX_ENTRY or re.search(
            "[\\d-][\u00b2\u00b3\u00b9\u2070-\u209f]|[\u00bc-\u00be\u2150-\u215f]", entry or ""
        ):
            raise _UnreadableError(phrase("{entry} is not a number.", entry=shown))
        number, converted = _from_text(question, text, shown, notation, language)
        if converted and math.isfinite(number):
            notes.append(phrase("{entry} was read as {number}.", entry=shown, number=_said(question, number)))
    return _within_limits(question, float(f"{number:.12g}") + 0.0, shown)


def _unusable(shown: str, what: str) -> str:
    if spoken().is_english:
        return f"{shown} is {what}."
    return phrase("{entry} is a date, an error or the like, and not a number.", entry=shown)


def _from_label(question: Question, text: str) -> float | None:
    if question.translation and (number := _from_label(question.translation, text)) is not None:
        return number
    number = kind_of(question).read_label(question, text)
    if number is None and not text.isascii():  # its number may stand beside it, in other digits
        return kind_of(question).read_label(question, plain_digits(text))
    return number


def _within_limits(question: Question, number: float, shown: str) -> float:
    if not math.isfinite(number):
        raise _UnreadableError(phrase("{entry} is not a number.", entry=shown))
    if question.minimum is not None and number < question.minimum:
        raise _UnreadableError(
            phrase("{entry} is below {limit}.", entry=shown, limit=figure(question.minimum))
        )
    if question.maximum is not None and number > question.maximum:
        raise _UnreadableError(
            phrase("{entry} is above {limit}.", entry=shown, limit=figure(question.maximum))
        )
    if abs(number) > LARGEST:
        raise _UnreadableError(phrase("{entry} is too large to work with.", entry=shown))
    if question.logarithmic and number <= 0:
        raise _UnreadableError(phrase("{entry} is not above 0, as this quantity must be.", entry=shown))
    return number


def _said(question: Question, number: float) -> str:
    return joined(" ", figure(number), question.after_number)


def _may_be_thousands(question: Question, digits: str) -> bool:
    large = question.maximum is None or question.maximum >= 1000
    return large and bool(THOUSANDS_OR_DECIMAL.fullmatch(digits.lstrip("-")))


def _from_text(
    question: Question, text: str, shown: str, notation: Notation, language: Language
) -> tuple[float, bool]:
    """The number, and whether reaching it took a conversion that is worth reporting."""
    text = plain_numbers(text)
    words = vocabulary(language, text)
    about = words.about.match(text)
    text = text[about.end() :] if about else text
    units = (plain_numbers(fold(each.unit)) for each in (question.translation, question) if each)
    match = next(
        filter(None, (words.entry.fullmatch(text.removesuffix(unit).strip()) for unit in units)), None
    )
    if match is None:
        if words.range.fullmatch(text):
            raise _UnreadableError(phrase("{entry} is a range.", entry=shown))
        if _BOUND.match(text):
            raise _UnreadableError(phrase("{entry} is a limit.", entry=shown))
        raise _UnreadableError(phrase("{entry} is not a number.", entry=shown))
    digits = match["number"]
    whole = int(re.sub("[^0-9]", "", match["whole"])) if match["whole"] else None
    if whole is not None and (whole == 0 or question.out_of is None):
        raise _UnreadableError(phrase("{entry} is not a number.", entry=shown))

    def value(written: str) -> float:
        number = float(match["sign"] + written)
        if match["percent"]:
            return _from_fraction(question, number / 100, shown)
        return number * (question.out_of or 1) / whole if whole else number

    converted = bool(about) or (
        question.out_of != 100 if match["percent"] else whole not in (None, question.out_of)
    )
    if GROUPED.fullmatch(digits):
        digits = digits.replace(thousands_mark(digits), "")
    elif not match["percent"] and THOUSANDS_OR_DECIMAL.fullmatch(digits):
        if "." in digits and language.decimal_mark == ",":
            # To this expert the point may well mean thousands, even where the limits leave no room for those.
            raise _either_way(digits.replace(".", ","), shown)
        digits, remarkable = _settle(question, digits, value, notation, shown)
        converted = converted or remarkable
    return value(re.sub("[ ']", "", digits).replace(",", ".")), converted


def _settle(
    question: Question, digits: str, value: Callable[[str], float], notation: Notation, shown: str
) -> tuple[str, bool]:
    """Read 2.125 as a decimal or as thousands, and say whether the choice is worth reporting."""
    decimal, thousands = digits.replace(",", "."), re.sub("[.,]", "", digits)

    def fits(written: str) -> bool:
        try:
            _within_limits(question, value(written), shown)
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
        raise _either_way(digits, shown)
    return (decimal, False) if is_decimal else (thousands, True)


def _either_way(digits: str, shown: str) -> _UnreadableError:
    return _UnreadableError(
        phrase(
            "{entry} can be read as thousands or as a decimal; write {thousands} or {decimal}.",
            entry=shown,
            thousands=re.sub("[.,]", "", digits),
            decimal=f"{digits}0",
        )
    )


def _from_fraction(question: Question, fraction: float, shown: str) -> float:
    if not question.is_probability and question.unit != "%":
        raise _UnreadableError(phrase("{entry} is a percentage.", entry=shown))
    return fraction * (question.out_of or 100)
