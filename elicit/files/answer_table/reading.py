"""Reading a table of answers by its plan."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from elicit.errors import Code, Fault, InputError, Message, quote, some
from elicit.files import own_tables
from elicit.files.answer_table.answer_kinds import listing_order
from elicit.files.answer_table.choices import Choices, Statements, memory_key
from elicit.files.answer_table.columns import Column
from elicit.files.answer_table.contents import Content
from elicit.files.answer_table.directions import (
    NO_MEMORY,
    SCREEN,
    Memory,
    More,
    TableOptions,
    mapping,
    name_column,
    skipping,
)
from elicit.files.answer_table.entries import Entries
from elicit.files.answer_table.gathering import Gatherer, Stray
from elicit.files.answer_table.grid import find_grids, several_tables
from elicit.files.answer_table.kinds_of_questions import settle_kinds
from elicit.files.answer_table.labels import find_labels
from elicit.files.answer_table.matching import Matcher
from elicit.files.answer_table.plan import Plan, Shape, Use
from elicit.files.answer_table.respondents import Respondent
from elicit.files.answer_table.rows import Rows
from elicit.files.answer_table.scale import judge_scale, note_on_rates
from elicit.files.answer_table.shapes import plan_columns
from elicit.files.answer_table.stacking import stack_blocks, stack_sheets
from elicit.files.answer_table.subjects import shape_for
from elicit.files.answer_table.suffixes import peeled
from elicit.files.answer_table.tools import UNFINISHED, fits
from elicit.files.parsed_answer import ParsedAnswer
from elicit.files.people import refuse_garbled
from elicit.study.question import Question
from elicit.tables.cells import Budget, Cell
from elicit.tables.reading import READ_AS_WESTERN

_SAMPLES = 3
MAX_ENTRIES = 1_000_000  # each takes some hundred bytes, far more than the cell that it comes from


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
    # The heading or the row's name that said which question a cell answers.
    origin_of: Callable[[Cell], str] = lambda cell: ""
    choices: Sequence[Chosen] = ()
    own: own_tables.OwnTable = field(default_factory=own_tables.OwnTable)
    carried: Collection[tuple[str, str]] = ()  # by expert and question
    everyone: Sequence[Respondent] = ()  # also those who have no row in this round
    earlier_rows: Collection[int] = ()
    replaced_rows: Collection[int] = ()
    # With no study: the questions whose kind is a guess, each with the name by which a layout would state it.
    guessed: Mapping[str, str] = field(default_factory=dict)
    twice: Collection[str] = ()  # the questions to which someone has two different answers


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
    memory: Memory = NO_MEMORY,
) -> TableAnswers:
    """Read answers to the `known` questions or, with none, to whatever questions the table names."""
    return _Reader(content, name, options, known, memory).read()


def plan_answer_table(
    content: bytes,
    name: str,
    options: TableOptions,
    known: Mapping[str, Question] | None = None,
    memory: Memory = NO_MEMORY,
) -> Preview:
    reader = _Reader(content, name, options, known, memory)
    grid, rows = reader.grid, reader.rows.kept[:50]
    samples = {
        each.heading.letter: tuple(filter(None, (grid.text(row, each.index) for row in rows)))[:_SAMPLES]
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
        self.options, self.statements = options, Statements(memory)
        self.matcher = None if known is None else Matcher(known)
        grids = find_grids(content, name, options, self.matcher)
        self.sheets, self.blocks = (
            More(said) if (said := self.statements.about_table(grids[0], subject, given)) else None
            for subject, given in (("sheets", options.sheets), ("blocks", options.blocks))
        )
        if len(grids) > 1 and not self.sheets:
            raise several_tables(grids)
        grids = [stack_blocks(each, self.blocks) for each in grids] if self.blocks else grids
        self.grid = stack_sheets(grids, self.sheets) if self.sheets and not grids[0].separator else grids[0]
        self.choices = Choices(self.grid, options, self.statements, self.matcher)
        self.columns = plan_columns(self.grid, self.options, self.choices, self.matcher)
        self.rows = Rows(self.columns)
        self.labels = (
            [] if self.columns.shape is Shape.WIDE else find_labels(self.rows, self._parts_in_columns())
        )
        self.choices.check_all_used()
        self.grid.forget_texts()
        # With no study, nothing says which of an export's questions are probabilities, but its column "out_of".
        self.own = self.columns.own
        self.as_stored = self.own.is_export and self.matcher is not None and not self.columns.of(Use.OUT_OF)
        self.entries = Entries(self.grid.separator, self.options.out_of, 1 if self.as_stored else None)
        self.found = Gatherer(self.rows, self.labels, self.entries)

    def plan(self) -> Plan:
        labels = filter(None, (each.planned() for each in self.labels))
        columns = (*(each.planned() for each in self.columns.all), *labels)
        return Plan(
            self.grid.tool.name,
            self.columns.shape,
            self.grid.sheet.name,
            self.rows.planned(),
            columns,
            self.choices.anonymous,
            self.sheets,
            self.blocks,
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
            fault = Fault(self.grid.header_cell().place, cause, Code.MISSING).with_remedy(
                name_column("value")
            )
            self.columns.fault = self.columns.fault or fault
        return parts or {""}

    def read(self) -> TableAnswers:
        if self.columns.fault:
            raise InputError(self.columns.fault)
        if len(self.rows.kept) * len(self.columns.of(Use.ANSWER)) > MAX_ENTRIES:
            raise Budget(self.grid.sheet.file).refusal(f"{MAX_ENTRIES:,} cells for answers")
        if self.matcher and READ_AS_WESTERN in self.grid.notes:
            refuse_garbled(self._name_cells())
        self.found.gather()
        if not self.entries.cells and not self.found.strays:
            raise InputError(self._no_answers())
        choices = list(self._chosen()) if self.matcher else []
        self.rows.respondents.clear()  # one for each row, which counts in a long table
        settle_kinds(self.entries, self.grid, in_a_study=self.matcher is not None)
        answers = self.entries.parse()
        doubt, advice = (
            self._as_exported(answers) if self.own.is_export and self.matcher else self._judge_scale(answers)
        )
        plan, file = self.plan(), self.grid.sheet.file
        notes = [
            Fault(file, note, Code.INVALID) for note in (*self.found.notes, *plan.notes, *self.entries.notes)
        ]
        return TableAnswers(
            plan,
            answers,
            self.entries.questions,
            self.found.respondents,
            self.found.strays,
            [*notes, *filter(None, (advice, self._unfinished(), self._unordered()))],
            self.rows.round,
            self.rows.has_rounds,
            self._doubt_about_names() or doubt,
            self.statements.new,
            self.statements.applied,
            self.statements.revised,
            self._origins(),
            choices,
            self.own,
            self.found.carried,
            self.rows.everyone,
            self.rows.earlier_rows,
            self.rows.replaced_rows,
            {name: called for name, called in self.entries.called.items() if name not in self.entries.kinds},
            {name for _, name in self.entries.twice},
        )

    def _name_cells(self) -> Iterator[Cell]:
        yield from (self.grid.header_cell(each.index) for each in self.columns.all if each.expert)
        for column in self.columns.of(Use.EXPERT):
            yield from (self.grid.sheet.cell(row, column.index) for row in self.rows.kept)

    def _origins(self) -> Callable[[Cell], str]:
        if not self.matcher:
            return lambda cell: ""
        if self.columns.shape is not Shape.WIDE:
            labels = {row: label.texts[0] for label in self.labels for row in label.rows}
            return lambda cell: labels[cell.row]
        headings = {each.index: _origin(each) for each in self.columns.all}
        return lambda cell: headings[cell.column]

    def _chosen(self) -> Iterator[Chosen]:
        cell, people, shape = self.grid.sheet.cell, self.rows.respondents, self.columns.shape
        answers, kept = self.columns.of(Use.ANSWER), [row for row in self.rows.kept if row in people]
        entries: list[tuple[Sequence[str], Cell]]
        for column in self.columns.all:
            if not column.choice:
                continue
            heading = self.grid.header_cell(column.index)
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

    def _as_exported(self, answers: dict[str, dict[str, ParsedAnswer]]) -> tuple[Fault | None, Fault | None]:
        doubt = None
        for own in answers.values():
            for name, parsed in own.items():
                own[name], doubt = (
                    own_tables.as_stored(parsed),
                    doubt or own_tables.doubt_about_counts(parsed),
                )
        note = Fault(self.grid.sheet.file, own_tables.STORED_SCALE, Code.CONVERTED)
        return (doubt, note) if doubt or self.as_stored else self._judge_scale(answers)

    def _judge_scale(
        self, answers: Mapping[str, Mapping[str, ParsedAnswer]]
    ) -> tuple[Fault | None, Fault | None]:
        stated = self.entries.scales
        if self.options.out_of:
            named = {name for _, name in stated}
            others = (each for name, each in self.entries.questions.items() if name not in named)
            return None, note_on_rates(self.grid.sheet.file, others, self.options.out_of)
        by_question = (
            [
                own[name]
                for expert, own in answers.items()
                if name in own and not (stated and (expert, name) in stated)
            ]
            for name in self.entries.questions
        )
        return judge_scale(self.grid.sheet.file, filter(None, by_question))

    def _doubt_about_names(self) -> Fault | None:
        """A doubt if a column of unknown meaning may hold the missing names.

        Experts who are stored without their names now would be stored a second time later.
        """
        if not any(each.anonymous for each in self.found.respondents.values()):
            return None
        for column in self.columns.of(Use.UNSURE):
            if not (column.entries or self.columns.holds_figures(column)):
                letter = column.heading.letter
                cause = f"Some responses have no name, and it is not known what {quote(column.heading.shown)} holds."
                remedy = Message(
                    "Use {as_expert} if it names the experts, or else {as_question} or {skipped}.",
                    app="Say what it holds {screen}.",
                    as_expert=mapping(letter, "expert"),
                    as_question=mapping(letter, "QUESTION"),
                    skipped=skipping(letter),
                    screen=SCREEN,
                )
                return Fault(self.grid.header_cell(column.index).place, cause, Code.AMBIGUOUS).with_remedy(
                    remedy
                )
        return None

    def _unfinished(self) -> Fault | None:
        marks = [each for each in self.grid.tool.marks if each.meaning == UNFINISHED]
        columns = [each for each in self.columns.all if any(fits(mark.heading, each.plain) for mark in marks)]
        if UNFINISHED not in self.rows.left_out or not columns:
            return None
        message = Message(
            "To read the unfinished responses too, use {skipped}.",
            app="To read the unfinished responses too, leave out {headings} {screen}.",
            skipped=skipping(*(each.heading.letter for each in columns)),
            headings=" and ".join(quote(each.heading.text) for each in columns),
            screen=SCREEN,
        )
        return Fault(self.grid.sheet.file, message, Code.INVALID)

    def _unordered(self) -> Fault | None:
        """The question for the order of words or bands, with no study."""
        columns = [each for each in self.columns.of(Use.LEFT_OUT) if each.entries]
        if not columns:
            return None
        letters = [each.heading.letter for each in columns]
        is_a_range = len(columns) > 1 and columns[-1].index - columns[0].index == len(columns) - 1
        entries = some(
            [quote(text) for text in sorted({text for each in columns for text in each.entries})], 12
        )
        cause = f"The order of the entries in column {some(letters, 12)} is not known, so none was read: {entries}."
        remedy = listing_order(f"{letters[0]}:{letters[-1]}" if is_a_range else letters[0])
        return Fault(self.grid.header_cell(columns[0].index).place, cause, Code.AMBIGUOUS).with_remedy(remedy)

    def _no_answers(self) -> Fault:
        if unordered := self._unordered():
            return unordered
        if self.rows.earlier_rows and not self.rows.kept:
            message = (
                "Every response of this table was read in an earlier round, so none can count for this one. "
                "Export the survey again when it has new responses."
            )
            return Fault(self.grid.sheet.file, message, Code.CONFLICT)
        cause = " ".join(["The table holds no answer below its header.", *self.plan().notes])
        fault = Fault(
            self.grid.header_cell().place, f"{cause} Check that it is the right file.", Code.MISSING
        )
        if advice := self._unfinished():
            return fault.with_remedy(advice.message)
        if any(each.detail == Content.TEXT for each in self.columns.of(Use.LEFT_OUT)):
            return fault.with_remedy(listing_order("COLUMN"))
        return fault
