"""The uses of the columns in a table with a row for each expert."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from elicit.files.answer_table import consent, summaries, vocabulary
from elicit.files.answer_table.columns import NO_QUESTION, Column, Columns, holds_a_date
from elicit.files.answer_table.contents import Content, doubt_about_scale, judge
from elicit.files.answer_table.directions import is_ours
from elicit.files.answer_table.matching import NONE, Match
from elicit.files.answer_table.plan import Use
from elicit.files.answer_table.subjects import BETWEEN, NO_NAME, Subject, check_parts, invent_questions
from elicit.files.answer_table.suffixes import COMMENT, bare_part, peeled
from elicit.files.answer_table.tools import heading_words
from elicit.tables.cells import as_text, fold

Key = tuple[str, ...]  # what a row says in the columns that name the question. Most wide tables have none
Subjects = dict[int, dict[Key, Subject]]  # by column


def take_questions(table: Columns) -> None:
    _take_bare_parts(table)
    subjects = _in_the_study(table) if table.matcher else {}
    free = [
        each
        for each in table.unstated()
        if each.index not in subjects or not any(one.match.question for one in subjects[each.index].values())
    ]
    table.take_consent(free)
    _take_the_rest(table, [each for each in free if each.use is None])
    columns = table.of(None)
    subjects = subjects if table.matcher else _invented(table, columns)
    check_parts([one for each in columns for one in subjects[each.index].values()], in_columns=True)
    for column in columns:
        _take_answers(table, column, {key: each.match for key, each in subjects[column.index].items()})
    _check_twins(table)
    table.take_summaries([each for each in table.of(Use.ANSWER, Use.UNSURE) if not each.match.part])
    _attach_comments(table)
    for column in table.of(Use.ANSWER) if table.matcher else ():
        if doubt := doubt_about_scale(table, column):
            table.wait_for_kind(column, Use.UNSURE, doubt)


def _take_bare_parts(table: Columns) -> None:
    """Columns that were said to be parts, such as "low", are those of a table's only question."""
    for column in table.of(Use.ANSWER):
        column.use = None if column.match.part else column.use
    if table.of(Use.ANSWER) or any(each.plain == "value" for each in table.free()):
        table.lacks("There is a column of values, but no column of questions.", "question")


def _row_names(table: Columns, column: Column) -> list[Key]:
    """What the other columns say about the question, in the rows where this one has an entry."""
    if not (asking := table.together()):
        return [()]
    grid, indexes = table.grid, [each.index for each in asking]
    filled = (row for row in grid.rows if grid.value(row, column.index) is not None)
    keys = list(dict.fromkeys(tuple(map(as_text, values)) for values in grid.values(filled, indexes)))
    return [()] if not keys or (len(keys) == 1 and not table.matcher and asking[0].source) else keys


def _in_the_study(table: Columns) -> Subjects:
    assert table.matcher is not None
    for _ in range(2):  # a late heading can show that the tool's numbers are no ids
        subjects = {
            each.index: {key: _subject(table, each, key) for key in _row_names(table, each)}
            for each in table.of(None)
        }
        if not table.matcher.distrusts_numbers:
            break
    bare = [(each, part) for each in table.of(None) if (part := _bare_part(each))]
    parts = {part for _, part in bare}
    fitting = [each for each in table.matcher.questions.values() if {one.id for one in each.parts} == parts]
    for column, part in bare if len(fitting) == 1 and not table.together() else ():
        if not subjects[column.index][()].match.question:
            subjects[column.index][()].match = Match(fitting[0], part)
    return subjects


def _bare_part(column: Column) -> str:
    found = bare_part(column.choice.meaning if column.choice else column.heading.text)
    return found.part if found else ""


def _subject(table: Columns, column: Column, key: Key) -> Subject:
    assert table.matcher is not None
    heading = column.heading
    if column.choice and not is_ours(column.choice.meaning):
        match = table.choices.question(column.choice)
        if match.question and len(match.question.parts) > 1 and not match.part:
            match = replace(match, part=peeled(heading.text).part)
        return Subject("", match, chosen=True)
    if not key:
        return Subject("", table.matcher.match([heading.text, heading.wording]))
    named = list(zip(table.together(), key, strict=True))
    texts = [text for each, text in named if text and not each.source]
    sources = [text for each, text in named if each.source]
    found = (table.matcher.together([*texts, own], sources) for own in (heading.text, heading.wording) if own)
    return Subject("", max(found, key=lambda each: bool(each.question), default=NONE))


def _repeated_questions(table: Columns, columns: Sequence[Column]) -> set[int]:
    """Columns that share a heading are different questions if anyone has answered them differently."""
    alike: dict[str, list[Column]] = defaultdict(list)
    for column in (each for each in columns if not each.choice):
        alike[fold(column.heading.text)].append(column)
    return {each.index for group in alike.values() if _differ(table, group) for each in group}


def _differ(table: Columns, group: Sequence[Column]) -> bool:
    rows = table.grid.rows if len(group) > 1 else ()
    return any(len({table.grid.text(row, each.index) for each in group} - {""}) > 1 for row in rows)


def _invented(table: Columns, columns: Sequence[Column]) -> Subjects:
    subjects: Subjects = {}
    repeated = _repeated_questions(table, columns)
    shared = Counter(each.choice.meaning for each in columns if each.choice)
    for column in columns:
        is_shared = bool(column.choice and shared[column.choice.meaning] > 1)
        name = _name(column, is_shared=is_shared, is_repeated=column.index in repeated)
        is_numeric = (
            peeled(name).part == COMMENT
            and not (column.choice or column.plain.endswith(" comment"))
            and summaries.are_figures(table.texts(column))
        )
        subjects[column.index] = {
            key: Subject(
                BETWEEN.join(filter(None, (*key, name))), chosen=bool(column.choice), is_numeric=is_numeric
            )
            for key in _row_names(table, column)
        }
    invent_questions([one for each in subjects.values() for one in each.values()], table.options.out_of)
    for column in (each for each in columns if not (each.choice or each.holds_answers)):
        for subject in subjects[column.index].values():
            is_alone = peeled(subject.name).part == COMMENT and subject.match.part != COMMENT
            if is_alone and not (table.texts(column) and judge(table, column) is Content.NUMBERS):
                subject.match = NONE
    return subjects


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
        elif column.index in table.grid.shared:
            column.take(Use.LEFT_OUT, "belongs to no single expert's block")
        elif any(map(vocabulary.COMMENT.fullmatch, labels[:2])):
            column.take(Use.COMMENT)
        elif any(map(vocabulary.BACKGROUND.fullmatch, labels[:2])):
            column.take(Use.LEFT_OUT, "is about the expert or the response")
        elif table.matcher:
            _take_what_is_no_question(table, column)
        elif peeled(column.heading.text).part != COMMENT:
            _take_by_content(table, column)


def _take_what_is_no_question(table: Columns, column: Column) -> None:
    if table.holds_figures(column):
        return
    if not (texts := table.texts(column)):
        column.take(Use.LEFT_OUT, "is empty")
    elif all(map(holds_a_date, texts)):
        column.take(Use.LEFT_OUT, Content.DATES.value)


def _take_by_content(table: Columns, column: Column) -> None:
    content = judge(table, column)
    if content in (Content.GRADES, Content.BANDS):
        table.wait_for_kind(column, Use.LEFT_OUT, content.value)
    elif content is not Content.NUMBERS:
        column.take(Use.LEFT_OUT, content.value)
    if content in (Content.TEXT, Content.GRADES):
        _note_a_no(table, column)


def _note_a_no(table: Columns, column: Column) -> None:
    replies = table.texts(column)
    if table.of(Use.CONSENT) or not consent.may_be_consent(column.heading.shown, replies):
        return
    if not all(map(consent.read_reply, replies)):
        letter = column.heading.letter
        table.grid.notes.append(
            f"Column {letter} has a No. If the column is about consent, map it to consent, so that this "
            "expert is left out."
        )


def _take_answers(table: Columns, column: Column, matches: dict[Key, Match]) -> None:
    match = column.match = max(matches.values(), key=lambda each: bool(each.question))
    column.by_rows = {} if () in matches else matches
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
        if each.match.question and not each.by_rows:
            part = each.match.part if len(each.match.question.parts) > 1 else ""
            twins.setdefault((each.match.question.id, part, each.match.round), []).append(each)
    for (name, _, _), group in twins.items():
        if _differ(table, group):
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
            column.by_rows = other.by_rows
        else:
            column.take(Use.LEFT_OUT, "holds comments that are not about a single question")


def _name(column: Column, *, is_shared: bool, is_repeated: bool) -> str:
    """With no study, what a column's question is called."""
    heading = column.heading
    if column.choice:
        part = peeled(heading.text).part if is_shared else ""
        return ":".join(filter(None, (column.choice.meaning, part)))
    if not heading.text:
        return f"column {heading.letter}"
    if is_repeated:
        found = peeled(heading.text)
        stem, part = (found.stem or NO_NAME, found.part) if found.part else (heading.shown, "")
        return ":".join(filter(None, (f"{stem} #{heading.repeat}", part)))
    if heading.wording and (part := peeled(heading.wording).part) and not peeled(heading.text).part:
        return f"{re.sub(r'_[0-9]+$', '', heading.text)}:{part}"  # Qualtrics numbers the boxes of a question
    return re.sub(r" - (?:Open-Ended )?Response$", "", heading.text)
