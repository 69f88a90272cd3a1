"""Reading the numbers that a group agreed on in a workshop, and putting such numbers into words."""

import re
from collections.abc import Sequence
from dataclasses import replace

from elicit.errors import Code, ElicitError, Remedy, quote
from elicit.languages import authored, for_later, joined, phrase, retellable, tell
from elicit.study.answers import State, read_answer
from elicit.study.kinds import kind_of
from elicit.study.question import AnswerShape, Part, Question, figure, nearest_the_median, rounded

_MOST_PERCENTILES = 9
_QUANTILES = for_later("{figures} (percentiles {percentiles})")


def takes_quantiles(question: Question) -> bool:
    """Shares, ranks and ratings are agreed in the form that the experts gave them."""
    return not (question.has_options or question.is_rating)


def read_percentiles(text: str) -> tuple[float, ...]:
    """Percentiles such as "5, 50, 95", as levels from 0 to 1."""
    try:
        given = [float(each) for each in re.split(r"[,;/\s%]+", text.strip()) if each]
    except ValueError:
        given = []
    inside = all(0 < each < 100 for each in given)
    if not (inside and given == sorted(set(given)) and 2 <= len(given) <= _MOST_PERCENTILES):
        raise ElicitError(
            f"The percentiles {quote(text)} cannot be used. Give 2 to {_MOST_PERCENTILES} rising numbers between "
            "0 and 100, such as 5,50,95.",
            code=Code.OUT_OF_RANGE,
        )
    return tuple(each / 100 for each in given)


def as_agreed(question: Question, levels: Sequence[float] = ()) -> Question:
    """The question as the group answers it: with quantiles at these levels, or else with one value."""
    if not takes_quantiles(question):
        if levels:
            raise ElicitError(
                f"A {question.kind} question takes no percentiles. Give the numbers as an expert would.",
                code=Code.CONFLICT,
            )
        return question
    analysed = kind_of(question).analysed(question)
    if levels:
        parts = tuple(Part(f"q{level * 100:02g}", f"{level * 100:g} %") for level in levels)
        return replace(
            analysed,
            kind="quantiles",
            shape=AnswerShape.QUANTILES,
            parts=parts,
            central=(nearest_the_median(levels),),
            levels=tuple(levels),
        )
    if len(question.parts) == 1:
        return question
    return replace(
        analysed, kind="quantity", shape=AnswerShape.NUMBER, parts=(Part(),), central=(0,), levels=()
    )


def read_agreed(
    question: Question, entries: Sequence[str], levels: Sequence[float] = ()
) -> tuple[tuple[float, ...], tuple[float, ...], tuple[str, ...]]:
    """The values, their levels if they are quantiles, and notes on any conversion.

    Levels are never guessed. Only a question that itself asks for quantiles has some by default.
    """
    asks_quantiles = question.shape is AnswerShape.QUANTILES and len(question.parts) == len(question.levels)
    if not levels and asks_quantiles and len(entries) == len(question.parts):
        levels = question.levels
    asked = as_agreed(question, levels)
    if len(entries) != len(asked.parts):
        raise _wrong_count(asked, len(entries))
    reading = read_answer(asked, entries)
    if reading.response.state is not State.ANSWERED:
        cause = reading.problem or "There is no number. Enter what the group agreed on."
        raise ElicitError(f"The consensus on {question.id} cannot be read. {cause}", code=Code.SYNTAX)
    values = reading.response.values
    if levels and values[0] == values[-1]:
        raise ElicitError(
            "The quantiles are all the same, which would say that the value is certain. "
            "Give a wider range, or record one value.",
            code=Code.OUT_OF_RANGE,
        )
    return values, tuple(levels), reading.notes


def _wrong_count(asked: Question, count: int) -> ElicitError:
    if len(asked.parts) > 1:
        labels = ", ".join(part.label for part in asked.parts)
        message = f"The consensus takes {len(asked.parts)} numbers, and not {count}. Give one for each of: {labels}."
        return ElicitError(message, code=Code.OUT_OF_RANGE)
    remedy = Remedy(
        "For quantiles, also give their --percentiles.", "For quantiles, also give their percentiles."
    )
    message = f"The consensus takes one number, and not {count}."
    return ElicitError(message, code=Code.OUT_OF_RANGE, remedy=remedy if takes_quantiles(asked) else None)


def figures_in_words(
    question: Question, values: Sequence[float], levels: Sequence[float] = (), digits: int = 12
) -> str:
    """One value, quantiles, or a number for each option, on the scale that was asked."""
    return retellable(_in_words, question, values, levels, digits)


def _in_words(question: Question, values: Sequence[float], levels: Sequence[float], digits: int) -> str:
    if question.is_rating:
        points = tuple((point, authored(label)) for point, label in question.points)
        return kind_of(question).show_value(replace(question, points=points), rounded(values[0], digits))
    shown = [figure(rounded(question.shown(value), digits)) for value in values]
    if question.has_options and not levels:
        named = zip(question.parts, shown, strict=True)
        listed = "; ".join(f"{tell(authored(part.label))} {each}" for part, each in named)
        return f"{listed} ({tell(question.unit_label)})"
    figures = joined(" ", " / ".join(shown if levels else shown[:1]), question.after_number)
    percentiles = " / ".join(figure(round(level * 100, 4)) for level in levels)
    return phrase(_QUANTILES, figures=figures, percentiles=percentiles) if levels else figures
