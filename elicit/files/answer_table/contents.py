"""Judging what a column holds, by all its values."""

import re
from collections.abc import Collection
from enum import StrEnum

from elicit.files.answer_table.columns import Column, Columns, holds_a_date, looks_like_a_figure
from elicit.files.answer_table.summaries import are_figures
from elicit.files.people import words
from elicit.study.answers import is_refusal
from elicit.study.kinds import kind_of
from elicit.study.kinds.rating import numbered_label
from elicit.study.vocabulary import plain

_ENOUGH = 8  # plain numbers at the top of a column, which spare a large table the judging of every cell
_MOST_WORDS = 11  # different ones in a scale
_A_BOX = re.compile(r".+___\w+|.+\(choice=.+\)", re.DOTALL)
_SEVERAL = re.compile(
    r"all that apply|mehrfach\w*|plusieurs reponses|todas las que|multiple (?:answers|choices)"
)
_TICKS = {"0", "1", "checked", "unchecked", "selected", "not selected"}
_CODES = re.compile(r"[1-9]\d?(?:,[1-9]\d?)*")
_BAND = re.compile(
    r"\d[\d.,]* ?%? ?(?:-|to) ?\d.{0,20}|(?:[<>\u2264\u2265]|less than|more than|over|under).{1,20}|\d+ ?\+.{0,12}"
)
_GRADED = re.compile(
    r"\b(?:never|rarely|seldom|sometimes|often|always|(?:dis)?agree|neutral|(?:un)?likely|(?:un)?important|very"
    r"|extremely|slightly|somewhat|moderate(?:ly)?|low|medium|high|poor|fair|good|minor|major|severe"
    r"|nie|selten|oft|immer|sehr|jamais|souvent|toujours|tres|nunca|siempre|muy)\b"
)


class Content(StrEnum):
    """Each is worded to follow "The column"."""

    NUMBERS = "holds numbers"
    TICKS = "is a box to tick"
    CHOICES = "holds lists of choices, such as 1,2"
    BANDS = "holds bands, such as 10-20, whose order has not been stated"
    GRADES = "holds words whose order has not been stated"
    DATES = "holds dates"
    TEXT = "holds words and no numbers"
    MOSTLY_TEXT = "holds mostly words"


def judge(table: Columns, column: Column) -> Content:
    """A rating that has its number beside its label counts as numbers. So does a column that is empty."""
    grid = table.grid
    if _is_a_box(table, column):
        return Content.TICKS
    if _lists_choices(table, column):
        return Content.CHOICES
    if are_figures([grid.text(row, column.index) for row in grid.rows[:_ENOUGH]]):
        return Content.NUMBERS
    texts = {text for text in table.texts(column) if not is_refusal(text)}
    if texts and all(map(holds_a_date, texts)):
        return Content.DATES
    if len(texts) > 1 and all(_BAND.fullmatch(plain(text)) for text in texts):
        return Content.BANDS
    numbers = {text for text in texts if looks_like_a_figure(text) or numbered_label(plain(text))}
    if texts and not numbers:
        return Content.GRADES if _are_graded(texts) else Content.TEXT
    entries = [text for row in grid.rows if (text := grid.text(row, column.index)) in texts]
    return (
        Content.NUMBERS
        if 2 * sum(each in numbers for each in entries) >= len(entries)
        else Content.MOSTLY_TEXT
    )


def _is_a_box(table: Columns, column: Column) -> bool:
    heading = column.heading
    is_marked = _A_BOX.fullmatch(heading.text) or (
        table.grid.tool.numbers_choices and ("/" in heading.text or _SEVERAL.search(words(heading.shown)))
    )
    return bool(is_marked) and {text.lower() for text in table.texts(column)} <= _TICKS


def _lists_choices(table: Columns, column: Column) -> bool:
    """A tool writes the codes of the ticked choices in rising order. So "1,2" need not be a decimal."""
    says_so = bool(_SEVERAL.search(words(column.heading.shown)))
    if not (says_so or table.grid.tool.numbers_choices):
        return False
    texts = table.texts(column)
    if not texts or not all(map(_CODES.fullmatch, texts)):
        return False
    lists = [list(map(int, text.split(","))) for text in texts if "," in text]
    rising = all(each == sorted(set(each)) for each in lists)
    return says_so or (rising and any(len(each) > 2 or each[1] != 5 for each in lists))


def _are_graded(texts: Collection[str]) -> bool:
    graded = sum(bool(_GRADED.search(words(text))) and len(text.split()) <= 5 for text in texts)
    return len(texts) <= _MOST_WORDS and 2 * graded > len(texts)


def doubt_about_scale(table: Columns, column: Column) -> str:
    """Why the entries cannot be taken for the points of the study's rating, until a person says that they are."""
    question = column.match.question
    if question is None or not question.is_rating or (column.kind and column.kind.suits(question)):
        return ""
    kind, tool = kind_of(question), table.grid.tool
    texts = {plain(text) for text in table.texts(column) if not is_refusal(text)} - kind.refusals
    unread = {text for text in texts if kind.read_label(question, text) is None}
    if len(unread) > 1 and not any(map(looks_like_a_figure, unread)):
        return f"holds words that are not the labels of {question.id}"
    # Codes count from 1, so a lower number shows that the survey was set up to write the points.
    are_codes = bool(texts) and all(re.fullmatch(r"[1-9]\d*(?:\.0+)?", text) for text in texts)
    may_differ = question.point_numbers[0] != 1 or (tool.numbers_choices and bool(question.point_legend))
    if are_codes and may_differ and (tool.numbers_choices or tool.codes_choices) and not _writes_words(table):
        return f"may hold the codes of its choices, and not the points of {question.id}"
    return ""


def _writes_words(table: Columns) -> bool:
    """Whether the export has the choices as they were shown. Then a number is what the expert saw."""
    sign = table.grid.tool.worded
    marking = [each for each in table.all if re.fullmatch(sign, each.plain)][:1]
    return any(not re.fullmatch(r"[\d.]+", text) for each in marking for text in table.texts(each))
