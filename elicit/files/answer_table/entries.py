"""Gathering the cells of each answer, and parsing them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from elicit.errors import quote
from elicit.files.answer_table.answer_kinds import AnswerKind
from elicit.files.parsed_answer import ParsedAnswer, read_cells
from elicit.study.answers import Reading, Response, State, read_answer
from elicit.study.decimals import Notation, marks_shown, notation_of
from elicit.study.question import Question
from elicit.tables.cells import THOUSANDS_OR_DECIMAL, Cell, Value

_MOST_CACHED = 50_000


class Entries:
    """By expert, and then by question."""

    def __init__(self, separator: str, out_of: int | None, scale: int | None = None) -> None:
        """`scale` is that of the whole table. Unlike `out_of`, it holds for rates too."""
        self.separator, self.out_of, self.scale = separator, out_of, scale
        self.questions: dict[str, Question] = {}
        self.kinds: dict[str, AnswerKind] = {}  # as stated
        self.called: dict[str, str] = {}  # how a layout names the column or the rows of each question
        self.cells: dict[str, dict[str, list[Cell | None]]] = defaultdict(dict)
        self.comments: dict[tuple[str, str], Cell] = {}
        self.scales: dict[tuple[str, str], int] = {}  # where the table itself says
        self.twice: dict[tuple[str, str], tuple[Cell, Cell]] = {}
        self.notes: list[str] = []
        self._shapes: dict[tuple[str, int | None], tuple[Question, dict[tuple[object, ...], Reading]]] = {}
        self._readings: dict[Question, dict[tuple[object, ...], Reading]] = {}
        self._cached = 0

    def ask(self, question: Question, kind: AnswerKind | None, called: str) -> None:
        self.questions.setdefault(question.id, question)
        self.called.setdefault(question.id, called)
        self.kinds |= {question.id: kind} if kind else {}

    def texts(self, name: str) -> set[str]:
        """The different entries for one question."""
        return {cell.text for own in self.cells.values() for cell in own.get(name, ()) if cell} - {""}

    def add(self, expert: str, question: Question, part: int, cell: Cell, scale: int | None) -> None:
        name, own = question.id, self.cells[expert]
        if (cells := own.get(name)) is None:
            cells = own[name] = [None] * len(question.parts)
        first = cells[part]
        if first is not None:
            if not cell.text or cell.text == first.text:
                return
            if first.text:
                self.twice[expert, name] = (first, cell)
        cells[part] = cell
        if scale:
            self.scales[expert, name] = scale

    def comment(self, expert: str, question: Question, cell: Cell) -> None:
        if cell.value is not None:
            self.comments.setdefault((expert, question.id), cell)

    def _typed(self, expert: str) -> Iterator[Value]:
        return (cell.value for cells in self.cells[expert].values() for cell in cells if cell)

    def parse(self) -> dict[str, dict[str, ParsedAnswer]]:
        """Parse every answer. The cells are removed on the way, so that a large table is not in memory twice."""
        marks = {expert: marks_shown(self._typed(expert)) for expert in self.cells}
        of_file = notation_of(set().union(*marks.values()), self.separator)
        self._note_the_mark(of_file)
        answers = {}
        for expert in list(self.cells):
            # Where people differ, each one's own numbers show what they mean.
            notation = of_file if of_file.mark else notation_of(marks[expert])
            own = self.cells.pop(expert)
            answers[expert] = {
                name: self._parse(expert, name, cells, notation) for name, cells in own.items()
            }
        return answers

    def _note_the_mark(self, notation: Notation) -> None:
        large = {
            name for name, each in self.questions.items() if each.maximum is None or each.maximum >= 1000
        }
        cells = (
            cell
            for own in self.cells.values()
            if large
            for name in own
            if name in large
            for cell in own[name]
        )
        for cell in cells:
            text = cell.value if cell and isinstance(cell.value, str) else ""
            if cell and THOUSANDS_OR_DECIMAL.fullmatch(text) and notation.is_decimal(text):
                why = "other numbers in the table show" if notation.shown else "is usual in such a file"
                self.notes.append(
                    f"Numbers such as {quote(text)} in {cell.address} were read as decimals, as {why}."
                )
                return

    def _read_as(self, name: str, scale: int | None) -> tuple[Question, dict[tuple[object, ...], Reading]]:
        """The question on the table's scale, and the readings so far of all questions that are like it."""
        if (name, scale) not in self._shapes:
            question = self.questions[name]
            if question.is_probability and (cases := scale or self.out_of):
                question = replace(question, out_of=cases, maximum=cases)
            elif scale and question.out_of:
                question = replace(question, out_of=scale)
            alike = replace(question, id="", tier="", title="", text="", explanation="", premise="", feeds=())
            self._shapes[name, scale] = (question, self._readings.setdefault(alike, {}))
        return self._shapes[name, scale]

    def _parse(self, expert: str, name: str, cells: list[Cell | None], notation: Notation) -> ParsedAnswer:
        key = (expert, name)
        scale = self.scales.get(key, self.scale) if self.scales else self.scale
        question, readings = self._shapes.get((name, scale)) or self._read_as(name, scale)
        given = list(filter(None, cells))
        entries = tuple(
            given if len(given) == len(cells) else (cell or replace(given[0], value=None) for cell in cells)
        )
        values = [cell.value for cell in entries]
        if self.kinds and (kind := self.kinds.get(name)):
            values = [kind.value_for(question, each) for each in values]
        if (self.comments and key in self.comments) or (self.twice and key in self.twice):
            meant = [replace(cell, value=value) for cell, value in zip(entries, values, strict=True)]
            parsed = read_cells(question, meant, None, self.comments.get(key), notation)
            return self._with_care(key, replace(parsed, entries=entries))
        if (reading := readings.get(typed := (notation.mark, *values))) is None:
            reading = read_answer(question, values, None, notation)
            if self._cached < _MOST_CACHED:
                readings[typed], self._cached = reading, self._cached + 1
        return ParsedAnswer(
            self.questions[name],
            reading.response,
            entries[reading.part],
            entries,
            "",
            reading.problem,
            reading.notes,
        )

    def _with_care(self, key: tuple[str, str], parsed: ParsedAnswer) -> ParsedAnswer:
        comment, last = self.comments.get(key), parsed.entries[-1]
        beside = comment and self.separator == "," and comment.column == last.column + 1
        if beside and parsed.comment.isdigit() and last.text.isdigit():
            both = quote(f"{last.text},{parsed.comment}")
            problem = (
                f"{both} may be one number with a decimal comma, or a value and a comment. Put it in quotes."
            )
            parsed = replace(parsed, response=Response(State.UNREADABLE), comment="", problem=problem)
        if key in self.twice:
            first, second = self.twice[key]
            both = f"{quote(first.text)} in {first.address} and {quote(second.text)} here"
            problem = (
                f"The expert answered this question twice: {both}. Remove one. If another column tells the "
                'rows apart, map it to "question" or to "round".'
            )
            parsed = replace(parsed, response=Response(State.UNREADABLE), cell=second, problem=problem)
        return replace(parsed, question=self.questions[key[1]])
