"""Going through the cells of a table, and giving each one to its expert and its question."""

import shlex
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from elicit.errors import Code, Fault, InputError, quote
from elicit.files.answer_table.answer_kinds import listing_order, settling_codes
from elicit.files.answer_table.columns import NO_QUESTION, Column
from elicit.files.answer_table.consent import read_reply
from elicit.files.answer_table.directions import (
    map_or_skip,
    name_column,
)
from elicit.files.answer_table.entries import Entries
from elicit.files.answer_table.labels import Label
from elicit.files.answer_table.plan import Shape, Use
from elicit.files.answer_table.respondents import Respondent
from elicit.files.answer_table.rows import Rows
from elicit.files.answer_table.scale import scale_in
from elicit.files.answer_table.subjects import numbers_of
from elicit.files.answer_table.suffixes import COMMENT, is_bound, part_index
from elicit.study.question import Question
from elicit.tables.cells import Cell, fold

_MOST_SUGGESTIONS = 20  # each searches all the questions

Boxes = dict[str, Column]  # one expert's columns, by the part that each holds


@dataclass(frozen=True)
class Stray:
    """An entry that belongs to no known expert or question."""

    cell: Cell
    fault: Fault


class Gatherer:
    """Puts the cells of every answer into `entries`. A cell that fits no expert or question goes into `strays`."""

    def __init__(self, rows: Rows, labels: Sequence[Label], entries: Entries) -> None:
        self.rows, self.labels, self.entries = rows, labels, entries
        self.columns, self.grid, self.matcher = rows.columns, rows.grid, rows.columns.matcher
        self.respondents: dict[str, Respondent] = {}
        self.strays: list[Stray] = []
        self.carried: set[tuple[str, str]] = set()  # by expert and question
        self.notes = [*self.grid.notes, *rows.notes]
        self.used: set[int] = set()
        self.passed_over: dict[int, Column] = {}

    def gather(self) -> None:
        self._ask_about_the_unsure()
        if self.columns.shape is Shape.WIDE:
            self._read_wide()
        else:
            self._read_by_labels()

    def _stray(self, cell: Cell, message: str, code: Code, remedy: str = "") -> None:
        self.strays.append(Stray(cell, Fault(cell.place, message, code).with_remedy(remedy)))

    def _ask(self, cell: Cell, text: str, doubt: str, remedy: str) -> None:
        suggests = self.matcher and doubt == NO_QUESTION and len(self.strays) < _MOST_SUGGESTIONS
        advice = f" {self.matcher.advice(text)}" if self.matcher and suggests else ""
        message = f"{quote(text) if text else 'The column'} {doubt}, so no answer to it was read.{advice}"
        self._stray(cell, message, Code.AMBIGUOUS, remedy)

    def _ask_about_the_unsure(self) -> None:
        headings = {fold(each.heading.text) for each in self.columns.all}
        for column in self.columns.of(Use.UNSURE):
            letter = column.heading.letter
            name = f"column {letter}" if fold(letter) in headings else letter
            remedy = map_or_skip(name, name if name == letter else f'"{name}"')
            if column.entries:
                remedy = (settling_codes if self.columns.holds_figures(column) else listing_order)(name)
            text = "" if column.expert else column.heading.wording or column.heading.text
            self._ask(self.grid.header_cell(column.index), text, column.detail, remedy)
        kept = set(self.rows.kept)
        for label in self.labels:
            if label.doubt and not kept.isdisjoint(label.rows):
                name = label.texts[0] if len(label.texts[0]) <= 40 else "NAME"
                self._ask(label.cell, label.texts[0], label.doubt, map_or_skip(name, shlex.quote(name)))

    def _expert_of(self, row: int) -> str | None:
        if (person := self.rows.respondents.get(row)) is None:
            column = self.columns.of(Use.EXPERT, Use.RESPONSE)[0].index
            message = (
                "The row names no expert. Put a name or a code of its own in the cell, or remove the row."
            )
            self._stray(self.grid.sheet.cell(row, column), message, Code.MISSING)
            return None
        self.respondents[person.label] = person
        return person.label

    def _read_wide(self) -> None:
        sheet, entries, scales = self.grid.sheet, self.entries, self.columns.of(Use.OUT_OF)
        asking, places = self.columns.together(), cache(self._places)
        for row in self.rows.kept:
            if (expert := self._expert_of(row)) is not None:
                answers, comments, unknown = places(tuple(self.grid.text(row, each.index) for each in asking))
                of_row = scale_in(sheet.cell(row, scales[0].index)) if scales else None
                for index, question, part, scale in answers:
                    entries.add(expert, question, part, sheet.cell(row, index), scale or of_row)
                for index, question in comments:
                    entries.comment(expert, question, sheet.cell(row, index))
                for cell in (sheet.cell(row, index) for index in unknown if self.grid.text(row, index)):
                    message = "The row and the heading together name no question of this round. Correct one."
                    self._stray(cell, message, Code.UNKNOWN_NAME)
        if not asking:
            places(())  # a question is known even if no row is left to answer it

    def _places(
        self, key: tuple[str, ...]
    ) -> tuple[list[tuple[int, Question, int, int | None]], list[tuple[int, Question]], list[int]]:
        """In a row with these names: the columns of answers, those of comments, and those of no question."""
        answers, comments, unknown = [], [], []
        for column in self.columns.of(Use.ANSWER, Use.COMMENT):
            match = column.match_in(key)
            if match.question is None:
                unknown.append(column.index)
            elif column.use is Use.COMMENT:
                comments.append((column.index, match.question))
            else:
                part = part_index(match.question, match.part) or 0
                answers.append((column.index, match.question, part, match.out_of))
                self.entries.ask(match.question, column.kind, column.heading.letter)
        return answers, comments, unknown

    def _read_by_labels(self) -> None:
        sheet, groups = self.grid.sheet, self._boxes_by_expert()
        labels = {row: label for label in self.labels for row in label.rows}
        is_long, scales = self.columns.shape is Shape.LONG, self.columns.of(Use.OUT_OF)[:1]
        kind = next((each.kind for each in self.columns.of(Use.ANSWER) if each.kind), None)
        for row in self.rows.kept:
            of_row = self._expert_of(row) if is_long else ""
            if (label := labels.get(row)) is None:
                cell = sheet.cell(row, self.columns.of(Use.QUESTION)[0].index)
                self._stray(cell, "The row names no question. Fill in the cell.", Code.MISSING)
            elif (match := label.subject.match).question and match.round not in (None, self.rows.round):
                self.rows.drop([row], "not of this round")
            elif match.question:
                if match.question.id not in self.entries.questions:
                    self.entries.ask(match.question, label.kind or kind, label.texts[0])
                scale = scale_in(sheet.cell(row, scales[0].index)) if scales else None
                for expert, boxes in groups.items() if of_row is not None else ():
                    self._read_boxes(
                        of_row or expert, row, match.part, match.question, boxes, scale or match.out_of
                    )
        self._note_the_carried(labels)
        self._note_the_passed_over()

    def _note_the_carried(self, labels: dict[int, Label]) -> None:
        for row in set(self.rows.kept).intersection(self.columns.own.carried, labels, self.rows.respondents):
            if question := labels[row].subject.match.question:
                self.carried.add((self.rows.respondents[row].label, question.id))

    def _note_the_passed_over(self) -> None:
        for index, column in self.passed_over.items():
            if index in self.used:
                self.notes.append(
                    f"Column {column.heading.letter} was left out for the questions that do not ask for that number."
                )
            else:
                column.take(Use.LEFT_OUT, "no question asks for that number")

    def _boxes_by_expert(self) -> dict[str, Boxes]:
        groups: dict[str, Boxes] = defaultdict(dict)
        spelled: dict[str, str] = {}
        for column in self.columns.of(Use.ANSWER, Use.COMMENT):
            expert = spelled.setdefault(fold(column.expert), column.expert)
            part = COMMENT if column.use is Use.COMMENT else column.match.part
            cell = self.grid.header_cell(column.index)
            if (first := groups[expert].setdefault(part, column)) is not column:
                letters = f"{first.heading.letter} and {column.heading.letter}"
                message = f"The columns {letters} hold the same thing. Rename or remove one."
                raise InputError(Fault(cell.place, message, Code.DUPLICATE))
            if expert:
                person = self.respondents.setdefault(expert, Respondent(expert, [expert], cell))
                for row in self.rows.consent_rows if column.use is Use.ANSWER else ():
                    if text := self.grid.text(row, column.index):
                        person.consent = bool(read_reply(text)) and person.consent is not False
        return groups

    def _read_boxes(
        self, expert: str, row: int, named: str, question: Question, boxes: Boxes, scale: int | None
    ) -> None:
        sheet = self.grid.sheet
        if COMMENT in boxes:
            self.entries.comment(expert, question, sheet.cell(row, boxes[COMMENT].index))
        value = boxes.get("") or boxes.get("best")
        if named == COMMENT:
            for column in filter(None, [value]):
                self.entries.comment(expert, question, sheet.cell(row, column.index))
        elif value and len(question.parts) == 1 == len(boxes) - (
            COMMENT in boxes
        ):  # the usual case, in short
            self.entries.add(expert, question, 0, sheet.cell(row, value.index), scale or value.match.out_of)
        else:
            self._read_parts(expert, row, named, question, boxes, scale)

    def _read_parts(
        self, expert: str, row: int, named: str, question: Question, boxes: Boxes, scale: int | None
    ) -> None:
        sheet = self.grid.sheet
        filled = [
            part
            for part, each in boxes.items()
            if part != COMMENT and self.grid.value(row, each.index) is not None
        ]
        if (taken := _fitting(question, named, boxes, filled)) is None:
            remedy = name_column("value") if len(question.parts) == 1 else ""
            message = f"The row's numbers do not fit the question, which takes {numbers_of(question)}."
            for box in filled[:1]:
                self._stray(sheet.cell(row, boxes[box].index), message, Code.CONFLICT, remedy)
            return
        for part, column in taken.items():
            own_scale = None if column.match.part == "confidence" else column.match.out_of
            self.entries.add(expert, question, part, sheet.cell(row, column.index), scale or own_scale)
        indexes = {column.index for column in taken.values()}
        self.used |= indexes
        self.passed_over |= {
            boxes[part].index: boxes[part] for part in filled if boxes[part].index not in indexes
        }


def _fitting(question: Question, named: str, boxes: Boxes, filled: Sequence[str]) -> dict[int, Column] | None:
    """The column for each part that a row gives, or None if its numbers do not fit the question."""
    value = boxes.get("") or boxes.get("best")
    if named or len(question.parts) == 1:
        fits = value and ("" in boxes or not any(map(is_bound, filled)))
        return {part_index(question, named) or 0: value} if value and fits else None
    spare = {"best": value, "q50": boxes.get("best")}
    found = (boxes.get(part.id) or spare.get(part.id) for part in question.parts)
    taken = {part: column for part, column in enumerate(found) if column}
    return taken if len(taken) == len(question.parts) else None
