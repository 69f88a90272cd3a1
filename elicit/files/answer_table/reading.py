"""Reading a table of answers by its plan."""

import shlex
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from elicit.errors import Code, Fault, InputError, Remedy, quote
from elicit.files import own_tables
from elicit.files.answer_table.choices import Choices, memory_key
from elicit.files.answer_table.columns import NO_QUESTION, Column
from elicit.files.answer_table.consent import read_reply
from elicit.files.answer_table.entries import Entries
from elicit.files.answer_table.labels import Label, find_labels
from elicit.files.answer_table.layout import find_layout
from elicit.files.answer_table.matching import Matcher
from elicit.files.answer_table.options import (
    SCREEN,
    Memory,
    TableOptions,
    map_or_skip,
    name_column,
    no_memory,
)
from elicit.files.answer_table.plan import Plan, Shape, Use
from elicit.files.answer_table.rows import Respondent, Rows
from elicit.files.answer_table.scale import judge_scale, note_on_rates, scale_in
from elicit.files.answer_table.shapes import plan_columns
from elicit.files.answer_table.subjects import numbers_of, shape_for
from elicit.files.answer_table.suffixes import COMMENT, is_bound, part_index, peeled
from elicit.files.answer_table.tools import UNFINISHED, fits
from elicit.files.parsed_answer import ParsedAnswer
from elicit.study.question import Question
from elicit.tables.cells import Budget, Cell, fold

_MOST_SUGGESTIONS = 20  # each searches all the questions
_SAMPLES = 3
MAX_ENTRIES = 1_000_000  # each takes some hundred bytes, far more than the cell that it comes from

Boxes = dict[str, Column]  # one expert's columns, by the part that each holds


@dataclass(frozen=True)
class Stray:
    """An entry that belongs to no known expert or question."""

    cell: Cell
    fault: Fault


@dataclass(frozen=True)
class Chosen:
    """A column, or the rows of one name, whose meaning a person has chosen."""

    origin: str
    cell: Cell
    question: str  # empty if it holds no answers
    is_new: bool  # chosen now, and not remembered
    entries: Sequence[tuple[Sequence[str], Cell]]  # with the names of each one's expert
    of_one_expert: bool = False  # and so it says nothing about the others' answers


@dataclass
class TableAnswers:
    plan: Plan
    answers: dict[str, dict[str, ParsedAnswer]]  # by expert as written, then question
    questions: dict[str, Question]
    respondents: dict[str, Respondent]
    strays: list[Stray]
    notes: list[Fault]
    round: int | None
    has_rounds: bool
    doubt: Fault | None  # nothing is stored until it is settled
    chosen: Mapping[str, str] = field(default_factory=dict)  # to remember, by heading
    applied: Mapping[str, str] = field(default_factory=dict)  # the choices that were followed
    revised: bool = False  # a choice differs from the one that was remembered
    origins: Mapping[int, str] = field(
        default_factory=dict
    )  # by column if the table is wide, and else by row
    choices: Sequence[Chosen] = ()
    own: own_tables.OwnTable = field(default_factory=own_tables.OwnTable)
    carried: Collection[tuple[str, str]] = ()  # by expert and question

    def origin_of(self, cell: Cell) -> str:
        """The heading or the row's name that said which question the cell answers."""
        return self.origins[cell.column if self.plan.shape is Shape.WIDE else cell.row]


@dataclass(frozen=True)
class Preview:
    """A plan with the first entries of each column. With a `fault`, the table cannot be read yet."""

    plan: Plan
    samples: Mapping[str, tuple[str, ...]]  # by letter
    fault: Fault | None
    consent_codes: Mapping[str, Sequence[str]]  # by letter


def read_answer_table(
    content: bytes,
    name: str,
    options: TableOptions,
    known: Mapping[str, Question] | None = None,
    memory: Memory = no_memory,
) -> TableAnswers:
    """Read answers to the `known` questions or, with none, to whatever questions the table names."""
    return _Reader(content, name, options, known, memory).read()


def plan_answer_table(
    content: bytes, name: str, options: TableOptions, known: Mapping[str, Question], memory: Memory
) -> Preview:
    reader = _Reader(content, name, options, known, memory)
    layout, rows = reader.layout, reader.rows.kept[:50]
    samples = {
        each.heading.letter: tuple(filter(None, (layout.text(row, each.index) for row in rows)))[:_SAMPLES]
        for each in reader.columns.all
    }
    return Preview(reader.plan(), samples, reader.columns.fault, reader.rows.consent_codes)


def _origin(column: Column) -> str:
    return memory_key(column.heading) or f"column {column.heading.letter}"


class _Reader:
    def __init__(
        self,
        content: bytes,
        name: str,
        options: TableOptions,
        known: Mapping[str, Question] | None,
        memory: Memory,
    ) -> None:
        self.options = options.for_file(name)
        self.matcher = None if known is None else Matcher(known)
        self.layout = find_layout(content, name, self.options, self.matcher)
        self.choices = Choices(self.layout, self.options, memory, self.matcher)
        self.columns = plan_columns(self.layout, self.options, self.choices, self.matcher)
        self.rows = Rows(self.columns)
        self.labels = (
            [] if self.columns.shape is Shape.WIDE else find_labels(self.rows, self._parts_in_columns())
        )
        self.choices.check_all_used()
        self.layout.forget_texts()
        # With no study, nothing says which of an export's questions are probabilities, but its column "out_of".
        self.own, self.carried = self.columns.own, set[tuple[str, str]]()
        self.as_stored = self.own.is_export and self.matcher is not None and not self.columns.of(Use.OUT_OF)
        self.entries = Entries(self.layout.separator, self.options.out_of, 1 if self.as_stored else None)
        self.respondents: dict[str, Respondent] = {}
        self.strays: list[Stray] = []
        self.notes = [*self.layout.notes, *self.rows.notes]
        self.used: set[int] = set()
        self.passed_over: dict[int, Column] = {}

    def plan(self) -> Plan:
        labels = filter(None, (each.planned() for each in self.labels))
        columns = (*(each.planned() for each in self.columns.all), *labels)
        return Plan(
            self.layout.tool.name, self.columns.shape, self.layout.sheet.name, self.rows.planned(), columns
        )

    def _parts_in_columns(self) -> set[str]:
        """With no study, these decide the kind of every question."""
        answers = self.columns.of(Use.ANSWER)
        parts = {each.match.part for each in answers}
        if any(not each.match.part and (each.choice or each.plain == "value") for each in answers):
            return {""}
        if parts and not self.matcher and shape_for(parts, None) is None:
            if "" in parts or "best" in parts:
                return {""}
            cause = 'There is no column "value", and the other columns are not all the parts of an answer.'
            fault = Fault(self.layout.header_cell().place, cause, Code.MISSING).with_remedy(
                name_column("value")
            )
            self.columns.fault = self.columns.fault or fault
        return parts or {""}

    def read(self) -> TableAnswers:
        if self.columns.fault:
            raise InputError(self.columns.fault)
        if len(self.rows.kept) * len(self.columns.of(Use.ANSWER)) > MAX_ENTRIES:
            raise Budget(self.layout.sheet.file).refusal(f"{MAX_ENTRIES:,} cells for answers")
        self._ask_about_the_unsure()
        if self.columns.shape is Shape.WIDE:
            self._read_wide()
        else:
            self._read_by_labels()
        if not self.entries.cells and not self.strays:
            raise InputError(self._no_answers())
        choices = list(self._chosen()) if self.matcher else []
        self.rows.respondents.clear()  # one for each row, which counts in a long table
        answers = self.entries.parse()
        doubt, advice = (
            self._as_exported(answers) if self.own.is_export and self.matcher else self._judge_scale(answers)
        )
        plan, file = self.plan(), self.layout.sheet.file
        notes = [Fault(file, note, Code.INVALID) for note in (*self.notes, *plan.notes, *self.entries.notes)]
        return TableAnswers(
            plan,
            answers,
            self.entries.questions,
            self.respondents,
            self.strays,
            [*notes, *filter(None, (advice, self._unfinished()))],
            self.rows.round,
            self.rows.has_rounds,
            self._doubt_about_names() or doubt,
            self.choices.new,
            self.choices.applied,
            self.choices.revised,
            self._origins() if self.matcher else {},
            choices,
            self.own,
            self.carried,
        )

    def _origins(self) -> dict[int, str]:
        if self.columns.shape is Shape.WIDE:
            return {each.index: _origin(each) for each in self.columns.all}
        return {row: label.texts[0] for label in self.labels for row in label.rows}

    def _chosen(self) -> Iterator[Chosen]:
        cell, people, shape = self.layout.sheet.cell, self.rows.respondents, self.columns.shape
        answers, kept = self.columns.of(Use.ANSWER), [row for row in self.rows.kept if row in people]
        entries: list[tuple[Sequence[str], Cell]]
        for column in self.columns.all:
            if not column.choice:
                continue
            heading = self.layout.header_cell(column.index)
            if shape is Shape.WIDE:
                question = column.match.question if column.use is Use.ANSWER else None
                entries = [(people[row].names, cell(row, column.index)) for row in kept]
                yield Chosen(
                    _origin(column),
                    heading,
                    question.id if question else "",
                    not column.choice.since,
                    entries,
                )
            elif shape is Shape.EXPERTS_IN_COLUMNS and column.use is not Use.ANSWER:
                names = [column.heading.text, peeled(column.heading.text).stem]
                for label in self.labels:
                    entries = [(names, cell(label.rows[0], column.index))]
                    yield Chosen(
                        label.texts[0], heading, "", not column.choice.since, entries, of_one_expert=True
                    )
        for label in self.labels:
            if label.choice:
                question = label.subject.match.question
                entries = [
                    (people[row].names if row in people else [each.expert], cell(row, each.index))
                    for row in label.rows
                    for each in answers
                ]
                yield Chosen(
                    label.texts[0],
                    label.cell,
                    question.id if question else "",
                    not label.choice.since,
                    entries,
                )

    def _stray(self, cell: Cell, message: str, code: Code, remedy: Remedy | None = None) -> None:
        fault = Fault(cell.place, message, code)
        self.strays.append(Stray(cell, fault.with_remedy(remedy) if remedy else fault))

    def _ask(self, cell: Cell, text: str, doubt: str, name: str) -> None:
        suggests = self.matcher and doubt == NO_QUESTION and len(self.strays) < _MOST_SUGGESTIONS
        advice = f" {self.matcher.advice(text)}" if self.matcher and suggests else ""
        message = f"{quote(text) if text else 'The column'} {doubt}, so no answer to it was read.{advice}"
        self._stray(cell, message, Code.AMBIGUOUS, map_or_skip(name))

    def _ask_about_the_unsure(self) -> None:
        headings = {fold(each.heading.text) for each in self.columns.all}
        for column in self.columns.of(Use.UNSURE):
            letter = column.heading.letter
            name = f'"column {letter}"' if fold(letter) in headings else letter
            text = "" if column.expert else column.heading.wording or column.heading.text
            self._ask(self.layout.header_cell(column.index), text, column.detail, name)
        kept = set(self.rows.kept)
        for label in self.labels:
            if label.doubt and not kept.isdisjoint(label.rows):
                name = shlex.quote(label.texts[0]) if len(label.texts[0]) <= 40 else "NAME"
                self._ask(label.cell, label.texts[0], label.doubt, name)

    def _expert_of(self, row: int) -> str | None:
        if (person := self.rows.respondents.get(row)) is None:
            column = self.columns.of(Use.EXPERT, Use.RESPONSE)[0].index
            message = (
                "The row names no expert. Put a name or a code of its own in the cell, or remove the row."
            )
            self._stray(self.layout.sheet.cell(row, column), message, Code.MISSING)
            return None
        self.respondents[person.label] = person
        return person.label

    def _read_wide(self) -> None:
        sheet, entries, scales = self.layout.sheet, self.entries, self.columns.of(Use.OUT_OF)
        answers = [
            (each.index, question, part_index(question, each.match.part) or 0, each.match.out_of)
            for each in self.columns.of(Use.ANSWER)
            if (question := each.match.question)
        ]
        comments = [
            (each.index, each.match.question) for each in self.columns.of(Use.COMMENT) if each.match.question
        ]
        entries.questions = {question.id: question for _, question, _, _ in answers}
        for row in self.rows.kept:
            if (expert := self._expert_of(row)) is not None:
                of_row = scale_in(sheet.cell(row, scales[0].index)) if scales else None
                for index, question, part, scale in answers:
                    entries.add(expert, question, part, sheet.cell(row, index), scale or of_row)
                for index, question in comments:
                    entries.comment(expert, question, sheet.cell(row, index))

    def _read_by_labels(self) -> None:
        sheet, scales = self.layout.sheet, self.columns.of(Use.OUT_OF)
        groups = self._boxes_by_expert()
        labels = {row: label for label in self.labels for row in label.rows}
        is_long = self.columns.shape is Shape.LONG
        for row in self.rows.kept:
            of_row = self._expert_of(row) if is_long else ""
            if (label := labels.get(row)) is None:
                cell = sheet.cell(row, self.columns.of(Use.QUESTION)[0].index)
                self._stray(cell, "The row names no question. Fill in the cell.", Code.MISSING)
            elif (question := label.subject.match.question) and label.subject.match.round in (
                None,
                self.rows.round,
            ):
                self.entries.questions.setdefault(question.id, question)
                if of_row and row in self.own.carried:
                    self.carried.add((of_row, question.id))
                scale = (
                    scale_in(sheet.cell(row, scales[0].index)) if scales else None
                ) or label.subject.match.out_of
                for expert, boxes in groups.items() if of_row is not None else ():
                    self._read_boxes(of_row or expert, row, label, question, boxes, scale)
            elif question:
                self.rows.drop([row], "not of this round")
        for index, column in self.passed_over.items():
            if index in self.used:
                self.notes.append(
                    f"Column {column.heading.letter} was left out for questions that take no such number."
                )
            else:
                column.take(Use.LEFT_OUT, "no question takes such a number")

    def _boxes_by_expert(self) -> dict[str, Boxes]:
        groups: dict[str, Boxes] = defaultdict(dict)
        spelled: dict[str, str] = {}
        for column in self.columns.of(Use.ANSWER, Use.COMMENT):
            expert = spelled.setdefault(fold(column.expert), column.expert)
            part = COMMENT if column.use is Use.COMMENT else column.match.part
            cell = self.layout.header_cell(column.index)
            if (first := groups[expert].setdefault(part, column)) is not column:
                letters = f"{first.heading.letter} and {column.heading.letter}"
                message = f"The columns {letters} hold the same thing. Rename or remove one."
                raise InputError(Fault(cell.place, message, Code.DUPLICATE))
            if expert:
                person = self.respondents.setdefault(expert, Respondent(expert, [expert], cell))
                for row in self.rows.consent_rows if column.use is Use.ANSWER else ():
                    if text := self.layout.text(row, column.index):
                        person.consent = bool(read_reply(text)) and person.consent is not False
        return groups

    def _read_boxes(
        self, expert: str, row: int, label: Label, question: Question, boxes: Boxes, scale: int | None
    ) -> None:
        sheet, named = self.layout.sheet, label.subject.match.part
        if COMMENT in boxes:
            self.entries.comment(expert, question, sheet.cell(row, boxes[COMMENT].index))
        value = boxes.get("") or boxes.get("best")
        if named == COMMENT:
            for column in filter(None, [value]):
                self.entries.comment(expert, question, sheet.cell(row, column.index))
            return
        if value and len(question.parts) == 1 == len(boxes) - (COMMENT in boxes):  # the usual case, in short
            self.entries.add(expert, question, 0, sheet.cell(row, value.index), scale or value.match.out_of)
            return
        filled = [
            part
            for part, each in boxes.items()
            if part != COMMENT and self.layout.value(row, each.index) is not None
        ]
        if named or len(question.parts) == 1:
            taken = {part_index(question, named) or 0: value} if value else {}
            fit = bool(value) and ("" in boxes or not any(map(is_bound, filled)))
        else:
            spare = {"best": value, "q50": boxes.get("best")}
            found = (boxes.get(part.id) or spare.get(part.id) for part in question.parts)
            taken = {part: column for part, column in enumerate(found) if column}
            fit = len(taken) == len(question.parts)
        if not fit:
            if filled:
                remedy = name_column("value") if len(question.parts) == 1 else None
                message = f"The row's numbers do not fit the question, which takes {numbers_of(question)}."
                self._stray(sheet.cell(row, boxes[filled[0]].index), message, Code.CONFLICT, remedy)
            return
        for part, column in taken.items():
            own_scale = None if column.match.part == "confidence" else column.match.out_of
            self.entries.add(expert, question, part, sheet.cell(row, column.index), scale or own_scale)
        indexes = {column.index for column in taken.values()}
        self.used |= indexes
        self.passed_over |= {
            boxes[part].index: boxes[part] for part in filled if boxes[part].index not in indexes
        }

    def _as_exported(self, answers: dict[str, dict[str, ParsedAnswer]]) -> tuple[Fault | None, Fault | None]:
        doubt = None
        for own in answers.values():
            for name, parsed in own.items():
                own[name], doubt = (
                    own_tables.as_stored(parsed),
                    doubt or own_tables.doubt_about_counts(parsed),
                )
        note = Fault(self.layout.sheet.file, own_tables.STORED_SCALE, Code.CONVERTED)
        return (doubt, note) if doubt or self.as_stored else self._judge_scale(answers)

    def _judge_scale(
        self, answers: Mapping[str, Mapping[str, ParsedAnswer]]
    ) -> tuple[Fault | None, Fault | None]:
        stated = self.entries.scales
        if self.options.out_of:
            named = {name for _, name in stated}
            others = (each for name, each in self.entries.questions.items() if name not in named)
            return None, note_on_rates(self.layout.sheet.file, others, self.options.out_of)
        by_question = (
            [
                own[name]
                for expert, own in answers.items()
                if name in own and not (stated and (expert, name) in stated)
            ]
            for name in self.entries.questions
        )
        return judge_scale(self.layout.sheet.file, filter(None, by_question))

    def _doubt_about_names(self) -> Fault | None:
        """People who were stored without their names would be stored a second time with them."""
        if not any(each.anonymous for each in self.respondents.values()):
            return None
        for column in self.columns.of(Use.UNSURE):
            if not self.columns.holds_figures(column):
                letter = column.heading.letter
                cause = f"Some responses have no name, and it is not known what {quote(column.heading.shown)} holds."
                remedy = Remedy(
                    f"Use --map {letter}=expert if it names the experts, or else --map {letter}=QUESTION "
                    f"or --skip {letter}.",
                    f"Say what it holds {SCREEN}.",
                )
                return Fault(self.layout.header_cell(column.index).place, cause, Code.AMBIGUOUS).with_remedy(
                    remedy
                )
        return None

    def _unfinished(self) -> Fault | None:
        marks = [each for each in self.layout.tool.marks if each.meaning == UNFINISHED]
        columns = [each for each in self.columns.all if any(fits(mark.heading, each.plain) for mark in marks)]
        if UNFINISHED not in self.rows.left_out or not columns:
            return None
        headings = " and ".join(quote(each.heading.text) for each in columns)
        remedy = Remedy(
            f"use --skip {' --skip '.join(each.heading.letter for each in columns)}.",
            f"leave out {headings} {SCREEN}.",
        )
        return Fault(
            self.layout.sheet.file, "To read the unfinished responses too,", Code.INVALID
        ).with_remedy(remedy)

    def _no_answers(self) -> Fault:
        cause = " ".join(["The table holds no answer below its header.", *self.plan().notes])
        fault = Fault(
            self.layout.header_cell().place, f"{cause} Check that it is the right file.", Code.MISSING
        )
        if advice := self._unfinished():
            return fault.with_remedy(Remedy(advice.message, advice.app_message))
        return fault
