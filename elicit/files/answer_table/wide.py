"""The uses of the columns in a table with a row for each expert."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from elicit.files.answer_table import consent, summaries, vocabulary
from elicit.files.answer_table.columns import NO_QUESTION, Column, Columns, holds_a_date
from elicit.files.answer_table.matching import Match
from elicit.files.answer_table.plan import Use
from elicit.files.answer_table.subjects import Subject, check_parts, invent_questions
from elicit.files.answer_table.suffixes import COMMENT, peeled
from elicit.files.answer_table.tools import heading_words


def take_questions(table: Columns) -> None:
    if table.of(Use.ANSWER) or any(each.plain == "value" for each in table.free()):
        table.lacks("There is a column of values, but no column of questions.", "question")
    subjects: dict[int, Subject] = {}
    for _ in range(2 if table.matcher else 0):  # a late heading can show that the tool's numbers are no ids
        subjects = {each.index: _subject(table, each) for each in table.of(None)}
        if not (table.matcher and table.matcher.distrusts_numbers):
            break
    free = [
        each for each in table.free() if each.index not in subjects or not subjects[each.index].match.question
    ]
    table.take_consent(free)
    _take_the_rest(table, [each for each in free if each.use is None])
    columns = table.of(None)
    if not table.matcher:
        names = {each.index: _name(each) for each in columns}
        subjects = {each.index: Subject(names[each.index], chosen=bool(each.choice)) for each in columns}
        for column in (each for each in columns if peeled(names[each.index]).part == COMMENT):
            subjects[column.index].is_numeric = not (
                column.choice or column.plain.endswith(" comment")
            ) and summaries.are_figures(table.texts(column))
        invent_questions(list(subjects.values()), table.options.out_of)
    check_parts([subjects[each.index] for each in columns], in_columns=True)
    for column in columns:
        _take_answers(table, column, subjects[column.index].match)
    _check_twins(table)
    table.take_summaries([each for each in table.of(Use.ANSWER, Use.UNSURE) if not each.match.part])
    _attach_comments(table)


def _subject(table: Columns, column: Column) -> Subject:
    assert table.matcher is not None
    if column.choice:
        return Subject("", table.choices.question(column.choice), chosen=True)
    return Subject("", table.matcher.match([column.heading.text, column.heading.wording]))


def _take_the_rest(table: Columns, free: Sequence[Column]) -> None:
    """Give a use to the columns that match no question or, with no study, that do not look like questions."""
    for index in summaries.by_heading([each.heading.text for each in free], of_questions=True):
        free[index].take(Use.SUMMARY)
    for column in (each for each in free if each.use is None):
        labels = (
            column.plain,
            heading_words(column.heading.wording),
            heading_words(peeled(column.heading.text).stem),
        )
        if not column.heading.text:
            column.take(Use.LEFT_OUT, "has no heading")
        elif any(map(vocabulary.COMMENT.fullmatch, labels[:2])):
            column.take(Use.COMMENT)
        elif any(map(vocabulary.BACKGROUND.fullmatch, labels[:2])):
            column.take(Use.LEFT_OUT, "is about the expert or the response")
        elif table.holds_figures(column):
            continue
        elif (texts := table.texts(column)) and all(map(holds_a_date, texts)):
            column.take(Use.LEFT_OUT, "holds dates")
        elif table.matcher and not texts:
            column.take(Use.LEFT_OUT, "is empty")
        elif (
            not table.matcher
            and table.holds_only_words(column)
            and peeled(column.heading.text).part != COMMENT
        ):
            column.take(Use.LEFT_OUT, "holds words and no numbers")
            _note_a_no(table, column)


def _note_a_no(table: Columns, column: Column) -> None:
    replies = table.texts(column)
    if table.of(Use.CONSENT) or not consent.may_be_consent(column.heading.shown, replies):
        return
    if not all(map(consent.read_reply, replies)):
        letter = column.heading.letter
        table.layout.notes.append(
            f"Column {letter} has a No. If the column is about consent, map it to consent, so that this "
            "expert is left out."
        )


def _take_answers(table: Columns, column: Column, match: Match) -> None:
    column.match = match
    if match.question:
        column.take(Use.COMMENT if match.part == COMMENT else Use.ANSWER)
    elif not table.texts(column):
        column.take(Use.LEFT_OUT, "is empty")
    elif peeled(column.heading.text).part == COMMENT and not column.choice:
        column.take(Use.LEFT_OUT, "holds comments, but their question was not found")
    elif table.matcher:
        column.take(Use.UNSURE, match.doubt or NO_QUESTION)
    else:
        column.take(Use.LEFT_OUT, match.doubt)


def _check_twins(table: Columns) -> None:
    """Two columns may serve one answer, as in a form with branches, if they never differ."""
    twins: dict[tuple[str, str, int | None], list[Column]] = {}
    for each in table.of(Use.ANSWER):
        if each.match.question:
            part = each.match.part if len(each.match.question.parts) > 1 else ""
            twins.setdefault((each.match.question.id, part, each.match.round), []).append(each)
    for (name, _, _), group in twins.items():
        rows = table.layout.rows if len(group) > 1 else ()
        if any(len({table.layout.text(row, each.index) for each in group} - {""}) > 1 for row in rows):
            letters = " and ".join(each.heading.letter for each in group)
            chosen = [each for each in group if each.choice]
            for each in group:
                if len(chosen) != 1 or each is not chosen[0]:
                    each.take(Use.UNSURE, f"is one of the columns {letters}, which all fit {name}")


def _attach_comments(table: Columns) -> None:
    """A column "Comments" belongs to the question before it, unless it is a single one at the end."""
    loose = [each for each in table.of(Use.COMMENT) if not each.match.question]
    counts = Counter(each.plain.rstrip("0123456789 ") for each in loose)
    last = max((each.index for each in table.of(Use.ANSWER, Use.UNSURE)), default=0)
    before = {column.index: other for other, column in zip(table.all, table.all[1:], strict=False)}
    for column in loose:
        other = before.get(column.index)
        is_general = column.index > last and counts[column.plain.rstrip("0123456789 ")] == 1
        if other and other.use is Use.ANSWER and (column.choice or not is_general):
            column.match = replace(other.match, part=COMMENT, out_of=None)
        else:
            column.take(Use.LEFT_OUT, "holds comments that are not about a single question")


def _name(column: Column) -> str:
    """With no study, what a column's question is called."""
    if column.choice:
        return column.choice.meaning
    heading = column.heading
    if heading.wording and (part := peeled(heading.wording).part) and not peeled(heading.text).part:
        return f"{re.sub(r'_[0-9]+$', '', heading.text)}:{part}"  # Qualtrics numbers the boxes of a question
    return re.sub(r" - (?:Open-Ended )?Response$", "", heading.text)
