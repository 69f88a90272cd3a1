"""Whether a table holds counts, or probabilities that would be read a hundred times too small."""

import math
import re
from collections.abc import Iterable, Sequence

from elicit.errors import Code, Fault, InputError, Message, option, quote, some
from elicit.files.answer_table.directions import SCREEN
from elicit.files.parsed_answer import ParsedAnswer
from elicit.study.kinds import kind_of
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
