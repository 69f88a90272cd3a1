"""Telling a table's shape, and the uses of its columns where the rows name the questions."""

import re
from collections import Counter
from collections.abc import Sequence

from elicit.errors import Code, Fault, Message, sentences
from elicit.files.answer_table import summaries, vocabulary
from elicit.files.answer_table.choices import Choices
from elicit.files.answer_table.columns import Column, Columns
from elicit.files.answer_table.directions import (
    ANONYMOUS,
    More,
    TableOptions,
    is_ours,
    name_column,
)
from elicit.files.answer_table.doubtful_shapes import doubt_the_shape
from elicit.files.answer_table.grid import Grid
from elicit.files.answer_table.matching import NONE, Match, Matcher
from elicit.files.answer_table.plan import Shape, Use
from elicit.files.answer_table.suffixes import COMMENT, bare_part, peeled
from elicit.files.answer_table.tools import NO_TOOL, heading_words
from elicit.files.answer_table.wide import take_questions
from elicit.files.people import naming_of
from elicit.study.answers import is_refusal
from elicit.tables.cells import fold


def plan_columns(grid: Grid, options: TableOptions, choices: Choices, matcher: Matcher | None) -> Columns:
    table = Columns(grid, options, choices, matcher)
    table.take_row_numbers()
    _take_sources(table)
    table.shape = _shape(table)
    if table.shape is not Shape.WIDE:
        _take_tiers_and_parts(table)
    table.leave_out_unlisted()
    if table.shape is Shape.WIDE:
        take_questions(table)
    elif table.shape is Shape.LONG:
        _take_values(table)
    else:
        _take_experts(table)
    if table.shape is not Shape.EXPERTS_IN_COLUMNS and not _is_named(table):
        cause = 'No header row has a column "expert". Put a row with the names of the columns above the data.'
        anonymous = Message(
            "If each row is another expert, use {option}.",
            app="If each row is another expert, say so there.",
            option=ANONYMOUS,
        )
        remedy = sentences(name_column("expert"), anonymous)
        table.fault = Fault(grid.sheet.file, cause, Code.NO_HEADER).with_remedy(remedy)
    doubt_the_shape(table)
    return table


def _is_named(table: Columns) -> bool:
    """Whether each row says whose it is."""
    return table.choices.anonymous or bool(table.of(Use.EXPERT, Use.RESPONSE))


def _asking(table: Columns) -> list[Column]:
    stated = table.of(Use.QUESTION)
    if any(each.choice for each in stated):
        return stated
    return [*(each for each in table.unstated() if vocabulary.QUESTION.fullmatch(each.plain)), *stated]


def _values(table: Columns) -> list[Column]:
    return table.of(Use.ANSWER) or [each for each in table.free() if _value_of(each.heading.text)]


def _take_sources(table: Columns) -> None:
    """The name of a sheet or a block says whose a row is only where the table itself does not."""
    for column in table.of(Use.TOOL):
        if column.source is More.QUESTIONS:
            column.take(Use.QUESTION)
        elif (
            column.source
            and not _is_named(table)
            and (table.grid.shared or _values(table) or not _asking(table))
        ):
            column.take(Use.EXPERT)


def _take_items(table: Columns) -> None:
    """A column of a register's items names the question together with a heading, or with another column."""
    questions = table.matcher.questions.values() if table.matcher else ()
    items = {fold(text) for each in questions if each.item for text in (each.item, each.context_label)}
    for column in table.unstated() if items and not table.of(Use.QUESTION) else ():
        # Items may be numbered, but a column of numbers is more likely one of ratings.
        is_named = bool(vocabulary.QUESTION.fullmatch(column.plain))
        known = [
            text for text in table.texts(column) if fold(text) in items and (is_named or not text.isdigit())
        ]
        if 2 * len(known) > len(table.texts(column)):
            column.take(Use.QUESTION, "the items")
            column.holds_items = True


def _shape(table: Columns) -> Shape:
    _take_items(table)
    asking, values, named = _asking(table), _values(table), _is_named(table)
    if _only_adds_experts(table, asking, values):
        asking, values, named = asking or table.all[:1], [], False
    if all(each.source for each in asking) and (values or not named):
        asking = [*_other_question(table, anywhere=bool(values)), *asking]
    if not named and asking and len(_expert_columns(table, asking)) > max(len(values), 2):
        values = []  # such as P5 among P1 to P9, or "Min" beside the experts
    if not named and (values or not asking or (asking[0].choice and _names_repeat(table, asking))):
        named = _take_some_id(table)
    shape, asking = _shape_from(table, asking, values, named=named)
    for column in asking:
        column.take(Use.QUESTION)
    return shape


def _shape_from(
    table: Columns, asking: list[Column], values: Sequence[Column], *, named: bool
) -> tuple[Shape, list[Column]]:
    """The shape, and the columns that name the questions in it."""
    first = table.all[0]
    if asking and named and asking[0].use and _headings_ask_too(table, values):
        return Shape.WIDE, asking
    if asking and _is_long(table, asking[0], values, named=named):
        return Shape.LONG, asking
    if not named and asking and len([*_expert_columns(table, asking), *table.of(Use.EXPERT)]) > 1:
        return Shape.EXPERTS_IN_COLUMNS, asking
    is_open = table.grid.tool is NO_TOOL and not (first.choice or table.choices.anonymous)
    if is_open and _questions_run_down(table, first):
        return Shape.EXPERTS_IN_COLUMNS, [first]
    return Shape.WIDE, []


def _headings_ask_too(table: Columns, values: Sequence[Column]) -> bool:
    """Whether the headings say more about the question, beside the columns that were said to name it."""
    if values:
        return False
    holding = [each for each in table.of(None) if each.choice or table.holds_figures(each)]
    listed = (
        [each for each in holding if each.choice or each.holds_answers] if table.choices.listed else holding
    )
    if len(listed) != 1 or listed[0].choice or all(each.source for each in table.of(Use.QUESTION)):
        return True
    if table.matcher and table.matcher.describes(listed[0].heading.text):
        return True
    listed[0].take(Use.ANSWER, "the only column of numbers")
    return False


def _other_question(table: Columns, *, anywhere: bool) -> list[Column]:
    among = [each for each in table.unstated() if anywhere or each is table.all[0]]
    found = [each for each in among if vocabulary.OTHER_QUESTION.fullmatch(each.plain)][:1]
    return [each for each in found if _holds_labels(table, each)]


def _take_some_id(table: Columns) -> bool:
    if _questions_run_down(table, table.all[0]):
        return False
    some = [each for each in table.unstated() if vocabulary.SOME_ID.fullmatch(each.plain)]
    found = some[:1] or [each for each in table.all[:1] if _holds_names(table, each)]
    for column in found:
        column.take(Use.EXPERT)
    return bool(found)


def _take_tiers_and_parts(table: Columns) -> None:
    for column in table.unstated():
        if column.plain == "tier" and not table.of(Use.TIER):
            column.take(Use.TIER)
        elif _holds_parts(table, column) and not table.of(Use.PART):
            column.take(Use.PART)


def _only_adds_experts(table: Columns, asking: Sequence[Column], values: Sequence[Column]) -> bool:
    """Whether the columns that were mapped to "expert" are more experts' numbers, and not a list of experts."""
    chosen, first = table.of(Use.EXPERT, Use.RESPONSE), (asking or table.all)[0]
    if not chosen or any(not each.choice or each.index <= first.index for each in chosen):
        return False
    if any(not _is_numbered(each) and each.plain not in ("min", "max") for each in values):
        return False
    if first.choice:
        is_a_list = any(naming_of(each.heading.text) for each in chosen) or _names_repeat(table, asking)
        return not is_a_list and all(map(table.holds_figures, chosen))
    names = table.texts(first)
    return (
        (bool(asking) or any(table.matcher and table.matcher.lookup(name).question for name in names))
        and _holds_labels(table, first)
        and len(_expert_columns(table, [first])) > 1
        and all(map(table.holds_figures, chosen))
    )


def _names_repeat(table: Columns, asking: Sequence[Column]) -> bool:
    """Whether several rows have the same question, part and round, so that they must be different experts'."""
    parts = [each for each in table.free() if _holds_parts(table, each)]
    keys = [each.index for each in (*asking, *parts, *table.of(Use.PART, Use.ROUND, Use.FILTER))]
    named = [each for each in table.grid.values(table.grid.rows, keys) if any(each[: len(asking)])]
    return len(set(named)) < len(named)


def _holds_labels(table: Columns, column: Column) -> bool:
    return any(re.match(r"[^\W\d]", text) and not is_refusal(text) for text in table.texts(column))


def _holds_parts(table: Columns, column: Column) -> bool:
    """Whether the column names parts, and so tells apart rows that would otherwise be one answer given twice."""
    if not vocabulary.PART.fullmatch(column.plain) and not all(
        bare_part(text) and "%" not in text for text in table.texts(column)
    ):
        return False
    keys, value = table.of(Use.EXPERT, Use.RESPONSE, Use.QUESTION, Use.ROUND), table.grid.value
    parts: dict[tuple[object, ...], object] = {}
    for row in table.grid.rows if len(table.texts(column)) > 1 else ():
        part = value(row, column.index)
        if parts.setdefault(tuple(value(row, each.index) for each in keys), part) != part:
            return True
    return False


def _is_long(table: Columns, asking: Column, values: Sequence[Column], *, named: bool) -> bool:
    if asking.use or asking.plain == "question":
        return named or bool(values)
    # "Item" and "Score" could be two questions, but then no expert would have several rows.
    naming = table.of(Use.EXPERT, Use.RESPONSE)[:1]
    several = any(len(table.texts(each)) < len(table.grid.rows) for each in naming)
    return bool(values) and (several or not named or not all(map(str.isdigit, table.texts(asking))))


def _holds_names(table: Columns, column: Column) -> bool:
    """Whether a first column with no heading holds the experts' names."""
    if column.use or column.heading.text or not table.texts(column):
        return False
    numbered = [vocabulary.NUMBERED_EXPERT.fullmatch(heading_words(each)) for each in table.texts(column)]
    return bool(table.matcher and table.grid.sign) or 2 * sum(map(bool, numbered)) > len(numbered)


def _questions_run_down(table: Columns, first: Column) -> bool:
    others = table.all[1:]
    if not others or any(each.use is Use.EXPERT for each in others):
        return False
    if table.matcher:
        if any(table.matcher.match([each.heading.text]).question for each in others):
            return False
        labels = [text for text in table.texts(first) if not text.isdigit()]
        if 2 * sum(bool(table.matcher.match([text]).question) for text in labels) > len(labels):
            return len(_expert_columns(table, [first])) > 1
    # P1, P2 and E1, E2 are as often questions, so beside a column of experts only whole words count.
    numbered = [
        each
        for each in others
        if vocabulary.NUMBERED_EXPERT.fullmatch(each.plain) and (len(each.plain) > 6 or not first.plain)
    ]
    return len(numbered) > 1 and 2 * len(numbered) > len(others)


def _expert_columns(table: Columns, asking: Sequence[Column]) -> list[Column]:
    return [
        each
        for each in table.free()
        if each.heading.text
        and not any(each is other for other in asking)
        and (_is_numbered(each) or not _value_of(each.heading.text))
        and (each.holds_answers or _looks_like_an_expert(table, each))
    ]


def _looks_like_an_expert(table: Columns, column: Column) -> bool:
    others = (vocabulary.NO_EXPERT, vocabulary.ABOUT_QUESTION, vocabulary.BACKGROUND, vocabulary.COMMENT)
    return (
        not any(pattern.fullmatch(column.plain) for pattern in others)
        and not summaries.is_summary_heading(column.heading.text)
        and (table.holds_figures(column) or bool(table.matcher and _is_numbered(column)))
    )


def _take_values(table: Columns) -> None:
    """Find the columns of values, comments and consent, in a table with a row for each answer."""
    parts = {each.match.part for each in table.of(Use.ANSWER)}
    for column in sorted(table.free(), key=lambda each: not is_ours(each.plain)):
        if (found := _value_of(column.heading.text)) and found.part not in parts:
            parts.add(found.part)
            column.take(Use.ANSWER)
            column.match = found
        elif vocabulary.COMMENT.fullmatch(column.plain) and not table.of(Use.COMMENT):
            column.take(Use.COMMENT)
    for column in [each for each in table.free() if each.holds_answers][:1] if not parts else ():
        parts.add("")
        column.take(Use.ANSWER)
    table.take_consent(table.free())
    for column in table.of(None):
        column.take(Use.LEFT_OUT, "is not needed in a table with a row for each answer")
    if not parts:
        table.lacks('There is no column "value".', "value")


def _take_experts(table: Columns) -> None:
    """Find the experts' columns, in a table where each expert has a column, or a column for each part."""
    table.take_row_numbers()
    for column in table.unstated():
        if vocabulary.ABOUT_QUESTION.fullmatch(column.plain) and table.matcher:
            column.take(Use.QUESTION)
    free = table.unstated()
    for index in summaries.by_heading([(each.heading.pieces or ("",))[0] for each in free]):
        free[index].take(Use.SUMMARY)
    extremes = [
        each for each in table.unstated() if each.plain in ("min", "max") and table.holds_figures(each)
    ]
    extremes = extremes if len(extremes) == 1 else []  # Min or Max alone may be a person
    _name_experts(table, [*_expert_columns(table, ()), *extremes])
    table.take_summaries(table.of(Use.ANSWER))
    for column in (each for each in extremes if each.use is Use.ANSWER):
        column.take(Use.UNSURE, 'may be a limit or a name (map it to "expert" if it is a name)')
    _doubt_the_odd_experts(table)
    for column in table.of(None):
        column.expert = "" if column.choice else column.expert
        column.take(Use.LEFT_OUT, "holds no expert's numbers")


def _name_experts(table: Columns, experts: Sequence[Column]) -> None:
    for column in (*experts, *table.free()):
        found = peeled(column.heading.text)
        if found.stem and (found.part == COMMENT or any(column is each for each in experts)):
            column.take(Use.COMMENT if found.part == COMMENT else Use.ANSWER)
            column.expert = found.stem
            column.match = Match(part=found.part, round=found.round, out_of=found.out_of)
    # "Anna Best" and "Jo Low" are people: a part needs a second part of the same expert beside it.
    counts = Counter(fold(each.expert) for each in experts)
    for column in experts:
        if not column.expert or (counts[fold(column.expert)] == 1 and column.match.part != COMMENT):
            column.take(Use.ANSWER)
            column.expert, column.match = column.heading.text, NONE
    for column in table.of(Use.EXPERT):  # chosen as an expert's column
        column.take(Use.ANSWER)
        column.expert = column.heading.text


def _doubt_the_odd_experts(table: Columns) -> None:
    answers = table.of(Use.ANSWER)
    for column in (each for each in answers if not (each.choice or each.holds_answers)):
        if vocabulary.POOL.fullmatch(heading_words(column.expert)):
            column.take(
                Use.UNSURE, 'is headed like a pool of the others (map it to "answers" if it is an expert)'
            )
    for column in answers if 2 * sum(map(_is_numbered, answers)) > len(answers) else ():
        if not (_is_numbered(column) or column.choice or column.holds_answers):
            column.take(Use.UNSURE, 'is not headed like the other experts (map it to "expert" if it is one)')


def _value_of(heading: str) -> Match | None:
    """What a column of a long table holds, if it is the value or one of its parts."""
    found = peeled(heading)
    # P1 and Q1 are an expert and a question far more often than percentiles.
    if found.round or found.part == COMMENT or re.fullmatch(r"[PpQq][1-46-9]", heading):
        return None
    fits_value = not found.stem if found.part else vocabulary.VALUE.fullmatch(heading_words(found.stem))
    return Match(part=found.part, out_of=found.out_of) if fits_value else None


def _is_numbered(column: Column) -> bool:
    name = column.expert or column.heading.text
    return "@" in name or bool(vocabulary.NUMBERED_EXPERT.fullmatch(heading_words(name)))
