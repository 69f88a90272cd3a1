"""Whether a table holds counts, or probabilities that would be read a hundred times too small."""

import math
import re
from collections.abc import Iterable, Sequence

from elicit.errors import Code, Fault, InputError, Message, option, quote, some
from elicit.files.answer_table.answer_kinds import (
    COUNT,
    NUMBER,
    RATING,
    TICK,
    AnswerKind,
    as_count,
    as_number,
    as_rating,
    stating_kind,
)
from elicit.files.answer_table.directions import SCREEN
from elicit.files.answer_table.entries import Entries
from elicit.files.answer_table.grid import Grid
from elicit.files.parsed_answer import ParsedAnswer
from elicit.study.kinds import kind_of
from elicit.study.kinds.rating import MAX_POINTS
from elicit.study.question import Question
from elicit.tables.cells import Cell

_FEWEST_CASES = 10  # out of fewer, a count of 1 or less is nothing special
_STATES_ITS_SCALE = re.compile(r"%|/|\d\D*\b(?:in|of|per)\b")
_NAMED = 8


def scale_in(cell: Cell) -> int | None:
    """What a cell of the column "out_of" says."""
    if not cell.text:
        return None
    text = cell.text
    grouped = re.fullmatch(r"[1-9]\d{0,2}(?:[.,'\s]\d{3})+", text)
    number = float(re.sub(r"\D", "", text)) if grouped else cell.number()
    if not (1 <= number <= 1e9 and number == math.floor(number)):
        message = f"{quote(text)} is not a number of cases. Enter a whole number, such as 100."
        raise InputError(Fault(cell.place, message, Code.OUT_OF_RANGE))
    return int(number)


def settle_kinds(entries: Entries, grid: Grid, *, in_a_study: bool) -> None:
    """With no study, give each question the kind that was stated. A study's question must fit that kind."""
    for name, kind in entries.kinds.items():
        question = entries.questions[name]
        if kind.name in (RATING, TICK) and len(question.parts) > 1:
            message = (
                f"{quote(name)} has several numbers in each answer, so it is no {kind.name}. Check the kind."
            )
            raise InputError(Fault(grid.sheet.file, message, Code.CONFLICT))
        if in_a_study:
            _check_fit(grid.sheet.file, question, kind)
        elif kind.name == COUNT:
            entries.questions[name] = as_count(question, entries.out_of)
        elif kind.name == NUMBER:
            entries.questions[name] = as_number(question)
        else:
            points = {0: "", 1: ""} if kind.name == TICK else kind.points or _points_seen(entries, kind, grid)
            entries.questions[name] = as_rating(question, points)


def _check_fit(file: str, question: Question, kind: AnswerKind) -> None:
    if question.is_rating != (kind.name in (RATING, TICK)) or (kind.name == COUNT and not question.out_of):
        message = f"The question {question.id} does not take a {kind.name}. Check the kind, and the question."
        raise InputError(Fault(file, message, Code.CONFLICT))
    if kind.order and len(kind.order) != len(question.points):
        message = (
            f"The scale of {question.id} has {len(question.points)} points, but {len(kind.order)} entries were "
            "listed. List one for each point, from the lowest to the highest."
        )
        raise InputError(Fault(file, message, Code.CONFLICT))


def _points_seen(entries: Entries, kind: AnswerKind, grid: Grid) -> dict[int, str]:
    """The scale that all the ratings with no stated scale share: from their lowest to their highest number."""
    texts = {text for name, each in entries.kinds.items() if each == kind for text in entries.texts(name)}
    numbers = [int(found[0]) for text in texts if (found := re.match(r"-?\d{1,4}", text))]
    low, high = min([1, *numbers]), max([2, *numbers])
    if not numbers or high - low >= MAX_POINTS:
        remedy = Message(
            "List its entries from the lowest to the highest, as with {listed}.",
            app="List its entries from the lowest to the highest, {screen}.",
            listed=stating_kind("COLUMN", "rating:Never,Rarely,Often"),
            screen=SCREEN,
        )
        cause = "The scale of the ratings cannot be told from their entries."
        raise InputError(Fault(grid.sheet.file, cause, Code.AMBIGUOUS).with_remedy(remedy))
    return {low: "", high: ""}


def judge_scale(file: str, answers: Iterable[Sequence[ParsedAnswer]]) -> tuple[Fault | None, Fault | None]:
    """A doubt about the whole table, or else one about some questions. Each sequence is one question's answers."""
    low, counts, scales, any_higher = [], [], set(), False
    for given in answers:
        question = given[0].question
        if not question.is_probability or (question.out_of or 0) < _FEWEST_CASES:
            continue
        # A stated confidence has a scale of its own.
        parts = [
            part
            for part in range(len(question.parts))
            if kind_of(question).for_part(question, part).is_probability
        ]
        read = [each for each in given if each.response.values]
        if any(question.shown(each.response.values[part]) > 1 for each in read for part in parts):
            any_higher = True
            continue
        bare = [
            question.shown(each.response.values[part])
            for each in read
            for part in parts
            if not _STATES_ITS_SCALE.search(each.entries[part].text)
        ]
        if any(bare):
            low.append(question.id)
            counts += bare
            scales.add(question.out_of or 0)
    if not low:
        return None, None
    if not any_higher and len(counts) > 1 and not set(counts) <= {0, 1}:
        return _whole_table(file, scales), None
    names = some(low, _NAMED)
    cause = f"No value is above 1 for {names}. They were read as counts, but may be probabilities."
    headed = 'add "(out of 1)" to their headings'
    remedy = Message(
        "If they are, {headed}, or use {one} for a table that holds only probabilities.",
        app="If they are, {headed}, or choose 1 {screen} for a table that holds only probabilities.",
        headed=headed,
        one=option("out_of", 1),
        screen=SCREEN,
    )
    return None, Fault(file, cause, Code.AMBIGUOUS).with_remedy(remedy)


def note_on_rates(file: str, questions: Iterable[Question], out_of: int) -> Fault | None:
    """A note that the scale which a person chose applies only to counts of cases. A rate keeps its own exposure."""
    rates = [each.id for each in questions if not each.is_probability and each.out_of not in (None, out_of)]
    if not rates:
        return None
    names = some(rates, _NAMED)
    message = (
        f"The rates {names} were read as counts in the exposure that their questions name, and not out of "
        f'{out_of:,}. If that is wrong, add a column "out_of", or add "(out of {out_of})" to their headings.'
    )
    return Fault(file, message, Code.AMBIGUOUS)


def _whole_table(file: str, scales: set[int]) -> Fault:
    choose = f"Choose {SCREEN} what its values are out of: 1 if they are probabilities."
    if len(scales) == 1:
        remedy = Message(
            "If they are, use {one}; if not, {counts}.",
            app="{choose}",
            one=option("out_of", 1),
            counts=option("out_of", min(scales)),
            choose=choose,
        )
    else:
        remedy = Message(
            "If they are, use {one}; if not, {each_alone}, with its {out_of}.",
            app="{choose} If they are counts, {each_alone}.",
            each_alone='add a column "out_of", or hand in a table for each number of cases',
            one=option("out_of", 1),
            out_of=option("out_of"),
            choose=choose,
        )
    cause = "No value is above 1, so they may be probabilities and not counts."
    return Fault(file, cause, Code.AMBIGUOUS).with_remedy(remedy)
