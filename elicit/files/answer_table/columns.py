"""The columns of a table, and the uses that do not depend on its shape."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from elicit.errors import Code, Fault
from elicit.files import own_tables
from elicit.files.answer_table import consent, summaries, vocabulary
from elicit.files.answer_table.answer_kinds import AnswerKind
from elicit.files.answer_table.choices import Choice, Choices
from elicit.files.answer_table.directions import (
    ANSWERS,
    SKIP,
    More,
    TableOptions,
    code_for_yes,
    is_ours,
    name_column,
)
from elicit.files.answer_table.grid import Grid, Heading
from elicit.files.answer_table.matching import NONE, Match, Matcher
from elicit.files.answer_table.plan import PlannedColumn, Shape, Use
from elicit.files.answer_table.suffixes import COMMENT
from elicit.files.answer_table.tools import NO_TOOL, fits, heading_words
from elicit.files.people import Naming, naming_of
from elicit.study.answers import is_refusal
from elicit.tables.cells import fold
from elicit.tables.reading import column_key

_OURS = {
    "expert": Use.EXPERT,
    "question": Use.QUESTION,
    "tier": Use.TIER,
    "round": Use.ROUND,
    "consent": Use.CONSENT,
    "comment": Use.COMMENT,
    "part": Use.PART,
    "out_of": Use.OUT_OF,
}
_WORDS: dict[Use | None, str] = {use: word for word, use in _OURS.items()}
_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?(?:\D.*)?|\d\d?[-/.]\d\d?[-/.]\d\d(?:\d\d)?(?:\D.*)?")
_FIGURE = re.compile(r"\W{0,3}(?:[a-z]+\.? ){0,2}\d.{0,20}", re.IGNORECASE)
_MOST_ENTRIES = 30
NO_QUESTION = "is not a question of this round"


def holds_a_date(text: str) -> bool:
    return bool(_DATE.fullmatch(text))


def looks_like_a_figure(text: str) -> bool:
    return bool(_FIGURE.fullmatch(text)) and not holds_a_date(text)


@dataclass
class Column:
    heading: Heading
    plain: str  # the heading, after `heading_words`
    use: Use | None = None
    detail: str = ""
    naming: Naming = Naming.CODE
    match: Match = NONE  # as far as the column says which answer it holds
    expert: str = ""  # whose answers it holds, if the experts are in columns
    choice: Choice | None = None
    holds_items: bool = False  # of a register
    holds_answers: bool = False  # as a person has said, so no guess may give it another use
    kind: AnswerKind | None = None
    entries: tuple[str, ...] = ()  # the different ones, if it can be read only once their order is stated
    source: More | None = None  # if it names the sheet or the block that a row came from
    # Where other columns name the question too, what this one holds in the rows of each such name.
    by_rows: dict[tuple[str, ...], Match] = field(default_factory=dict)

    @property
    def index(self) -> int:
        return self.heading.index

    def match_in(self, key: tuple[str, ...]) -> Match:
        return self.by_rows.get(key, NONE) if self.by_rows else self.match

    def take(self, use: Use, detail: str = "") -> None:
        self.use, self.detail = use, detail or (self.choice.detail if self.choice else "")

    def _meaning(self) -> str:
        if self.choice or self.source:
            return self.choice.meaning if self.choice else ""
        if self.use in (Use.LEFT_OUT, Use.SUMMARY) and not self.entries:
            return SKIP
        if self.use is Use.ANSWER:
            is_of_a_study = self.match.question and self.match.question.text and not self.by_rows
            return self.match.meaning if is_of_a_study else ANSWERS
        return _WORDS.get(self.use, "") if self.use is not Use.COMMENT else ""

    def planned(self) -> PlannedColumn:
        question = "" if self.by_rows else self.match.name
        scale = f"out of {self.match.out_of:,}" if self.match.out_of else ""
        used = self.use in (Use.ANSWER, Use.COMMENT)
        return PlannedColumn(
            self.heading.letter,
            "" if self.expert else self.heading.shown,
            self.use or Use.LEFT_OUT,
            question.removesuffix(f":{COMMENT}") if used and question != COMMENT else "",
            ", ".join(filter(None, (scale if used else "", self.detail, str(self.kind or "")))),
            self._meaning(),
            str(self.kind or ""),
            self.entries,
        )


class Columns:
    """The columns with their uses. With a `fault`, the table cannot be read until a person says more."""

    def __init__(self, grid: Grid, options: TableOptions, choices: Choices, matcher: Matcher | None) -> None:
        self.grid, self.options, self.choices, self.matcher = grid, options, choices, matcher
        self.all = [
            Column(heading, heading_words(heading.text), source=grid.sources.get(heading.index))
            for heading in grid.headings
            if heading.text or grid.texts(heading.index)
        ]
        self.fault: Fault | None = None
        self.shape = Shape.WIDE
        self._take_chosen()
        self.filters = list(choices.row_filters())
        filtering = {heading.index for heading, _ in self.filters}
        for column in (each for each in self.unstated() if each.index in filtering):
            if not (naming_of(column.heading.text) or vocabulary.has_a_role(column.plain)):
                column.take(Use.FILTER)
        self.own = self._take_an_export_s()
        self._take_the_tool_s()
        self._take_ours()

    def of(self, *uses: Use | None) -> list[Column]:
        return [each for each in self.all if each.use in uses]

    def lacks(self, cause: str, ours: str) -> None:
        self.fault = Fault(self.grid.header_cell().place, cause, Code.MISSING).with_remedy(name_column(ours))

    def together(self) -> list[Column]:
        """The columns that name the question together. Those that were only guessed each name it by itself."""
        asking = self.of(Use.QUESTION)
        stated = [each for each in asking if each.choice or each.source or each.holds_items]
        if any(each.source or each.holds_items for each in asking):
            guessed = [each for each in asking if not (each.choice or each.source or each.holds_items)]
            return [*guessed[:1], *stated]
        return stated if len(stated) > 1 or self.shape is Shape.WIDE else []

    def texts(self, column: Column) -> frozenset[str]:
        return self.grid.texts(column.index)

    def holds_figures(self, column: Column) -> bool:
        if column.holds_answers:
            return True
        values = (self.grid.text(row, column.index) for row in self.grid.rows)
        return any(map(looks_like_a_figure, values))

    def wait_for_kind(self, column: Column, use: Use, reason: str) -> None:
        column.take(use, reason)
        column.entries = tuple(sorted(text for text in self.texts(column) if not is_refusal(text)))[
            :_MOST_ENTRIES
        ]

    def _take_chosen(self) -> None:
        for column in self.all:
            column.choice = self.choices.of_column(column.heading)
            meaning = column.choice.meaning if column.choice else ""
            column.kind = self.choices.kind_of_column(column.heading)
            column.holds_answers = meaning == ANSWERS or bool(column.kind)
            if meaning == ANSWERS:
                column.choice = None
            elif column.source and not meaning:
                column.take(Use.ROUND if column.source is More.ROUNDS else Use.TOOL)
            elif meaning == SKIP:
                column.take(Use.LEFT_OUT)
            elif code_for_yes(meaning):
                column.take(Use.CONSENT)
            elif meaning in _OURS:
                column.take(_OURS[meaning])
                column.naming = Naming.EXPERT
            elif is_ours(meaning):
                column.take(Use.ANSWER)
                column.match = Match(part="" if meaning == "value" else meaning)

    def free(self) -> list[Column]:
        """The columns that have no use yet, and that nobody has mapped to a question."""
        return [each for each in self.of(None) if not each.choice]

    def unstated(self) -> list[Column]:
        """The free columns of which nobody has said that they hold answers."""
        return [each for each in self.free() if not each.holds_answers]

    def leave_out_unlisted(self) -> None:
        """Where a person has listed the columns of answers, no other column of figures is one."""
        for column in self.unstated() if self.choices.listed else ():
            if self.holds_figures(column) and not consent.mentions_consent(column.heading.shown):
                column.take(Use.LEFT_OUT, "is not among the columns of answers")
                self.choices.leave_out(column.heading)

    def _take_an_export_s(self) -> own_tables.OwnTable:
        """The columns that only elicit's own tables have."""
        keys = {
            column_key(each.heading.text): each.index for each in self.all if each.use is not Use.LEFT_OUT
        }
        own = own_tables.recognise(self.grid.sheet, self.grid.rows, keys)
        if own.is_export and self.options.out_of not in (None, 1):
            cause = f"The values are said to be out of {self.options.out_of:,}"
            self.fault = own_tables.counts_in_an_export(self.grid.sheet.file, cause)
        for column in self.free():
            if column.index == own.state:
                column.take(Use.STATE)
            elif column.index in own.no_answers:
                column.take(Use.LEFT_OUT, "describes the export")
            elif own.state is not None and column.plain == "part":
                column.take(Use.PART)
        return own

    def _take_the_tool_s(self) -> None:
        tool, past_answers = self.grid.tool, False
        first = {each.plain: each for each in reversed(self.all)}
        for column in self.unstated() if tool is not NO_TOOL else ():
            past_answers = past_answers or fits(tool.own_from, column.plain)
            if self.matcher and self.matcher.exact.get(fold(column.heading.text)):
                continue
            if first[column.plain] is not column and not (past_answers or column.plain == "complete"):
                continue  # a question of the same name
            if any(fits(each, column.plain) for each in (tool.lasting_id, tool.serial, tool.stamp)):
                column.take(Use.RESPONSE)
            elif fits(tool.address, column.plain):
                column.take(Use.EXPERT)
                column.naming = Naming.ADDRESS
            elif fits(tool.name_asked, column.plain):
                column.take(Use.EXPERT)
                column.naming = Naming.NAME
            elif fits(tool.own_if_leading, column.plain) and self._leads(column):
                column.take(Use.TOOL)
            elif fits(tool.round, column.plain):
                column.take(Use.ROUND)
            elif past_answers or fits(tool.own, column.plain):
                column.take(Use.TOOL)

    def _leads(self, column: Column) -> bool:
        before = [each for each in self.all if each.index < column.index]
        return len(before) + 1 < len(self.all) and all(
            each.use or naming_of(each.heading.text) is Naming.ADDRESS for each in before
        )

    def take_row_numbers(self) -> None:
        """Leave out a column that only counts 1, 2, 3, to the left of the names or the questions."""
        named = min((each.index for each in self.of(Use.EXPERT, Use.QUESTION)), default=0)
        for column in (each for each in self.unstated() if each.index < named):
            if self.matcher and self.matcher.match([column.heading.text]).question:
                continue
            texts = (self.grid.text(row, column.index) for row in self.grid.rows)
            numbers = [text.removesuffix(".") for text in texts if text]
            if numbers in ([str(start + each) for each in range(max(len(numbers), 2))] for start in (0, 1)):
                column.take(Use.LEFT_OUT, "numbers the rows")

    def _take_ours(self) -> None:
        taken = {each.use for each in self.all if each.choice}
        for column in self.unstated():
            heading, plain = column.heading, column.plain
            last = heading.pieces[-1] if heading.pieces else ""
            naming = naming_of(heading.text) or naming_of(heading.wording) or naming_of(last)
            if naming and self.choices.anonymous:
                column.take(Use.LEFT_OUT, "is not needed, since each row is another expert")
            elif naming and not (naming is Naming.EXPERT and Use.EXPERT in taken):
                column.take(Use.EXPERT)
                column.naming = naming
            elif naming:
                column.take(Use.LEFT_OUT, "another column names the expert")
            elif plain == "consent":
                column.take(Use.CONSENT)
            elif vocabulary.ROUND.fullmatch(plain) and not self.of(Use.ROUND):
                column.take(Use.ROUND)
            elif vocabulary.OUT_OF.fullmatch(plain) and not self.of(Use.OUT_OF):
                column.take(Use.OUT_OF)

    def take_summaries(self, columns: Sequence[Column]) -> None:
        rows = self.grid.rows[: summaries.MOST_FIGURES]
        found = summaries.by_figures(
            [each.heading.text for each in columns],
            lambda position: [self.grid.value(row, columns[position].index) for row in rows],
        )
        for position, (statistic, sure) in found.items():
            column = columns[position]
            if column.choice or column.holds_answers or (self.matcher and column.match.question):
                continue
            if sure:
                column.take(Use.SUMMARY, f"its figures are the {statistic} of the other columns")
            elif column.use is Use.ANSWER:
                self.grid.notes.append(summaries.doubt(f"Column {column.heading.letter}", statistic))

    def take_consent(self, free: Sequence[Column]) -> None:
        coded, free = self.grid.tool.numbers_choices, [each for each in free if not each.holds_answers]
        for column in free:
            if consent.mentions_consent(column.heading.shown) and consent.are_replies(
                self.texts(column), coded=coded
            ):
                column.take(Use.CONSENT)
        if not self.of(Use.CONSENT):
            stating = [
                each
                for each in free
                if not self.holds_figures(each) and consent.states_consent(self.texts(each))
            ]
            for column in stating if len(stating) == 1 else ():
                column.take(Use.CONSENT, "by its replies")
