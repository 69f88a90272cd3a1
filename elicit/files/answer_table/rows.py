"""Giving every row of a table its meaning, and finding whose it is."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache

from elicit.errors import Code, Fault, InputError, Message, quote
from elicit.files.answer_table import consent, summaries, vocabulary
from elicit.files.answer_table.columns import Column, Columns
from elicit.files.answer_table.directions import SCREEN, Decision, code_for_yes, mapping
from elicit.files.answer_table.plan import PlannedRows, Shape, Use
from elicit.files.answer_table.respondents import Finder, Respondent
from elicit.files.answer_table.responses import replaced, time_columns, traces
from elicit.files.answer_table.rounds import Rounds, number_rounds
from elicit.files.answer_table.tools import NO_TOOL, Mark, fits
from elicit.files.people import words
from elicit.tables.cells import Cell, Value, as_text, fold

SUMMARIES = "totals or the like"
_REMARK = re.compile(r"[*#`]|(?:notes?|source|n\.?b\.?|hinweis|remarque|nota)\b|(?:\S+ ){7}", re.IGNORECASE)
_A_FULL_ROUND = 4  # rows
_ALL_ALIKE = 3  # if this many all chose the code 1 and then answered, that code cannot mean No


@dataclass
class Rows:
    """Rows are left out step by step, each with its reason, until `kept` holds those with answers."""

    columns: Columns
    kept: list[int] = field(init=False)
    left_out: dict[str, list[int]] = field(default_factory=dict)
    round: int | None = None
    has_rounds: bool = False
    notes: list[str] = field(default_factory=list)
    respondents: dict[int, Respondent] = field(default_factory=dict)
    everyone: list[Respondent] = field(default_factory=list)  # also those who have no row in this round
    earlier_rows: set[int] = field(default_factory=set)  # that a study has read in an earlier round
    replaced_rows: set[int] = field(default_factory=set)  # by a later response of the same person
    consent_codes: dict[str, list[str]] = field(
        default_factory=dict
    )  # by letter, if a person must tell them apart
    consent_rows: list[int] = field(default_factory=list)  # where the experts are in columns

    def __post_init__(self) -> None:
        self.grid = self.columns.grid
        self.kept = list(self.grid.rows)
        self.round = self.columns.options.round
        self._keep_chosen()
        self._drop_marked()
        if self.columns.shape is not Shape.EXPERTS_IN_COLUMNS:
            self._drop_explanations()
            self._drop_summaries()
        responses = list(self.kept)
        self._keep_one_round()
        self._drop_what_is_not_asked()
        if self.columns.shape is not Shape.EXPERTS_IN_COLUMNS:
            self._find_respondents(responses)
        if self.columns.shape is Shape.WIDE:
            self._drop_summaries_by_figures()

    def drop(self, rows: Iterable[int], meaning: str) -> None:
        if dropped := set(rows):
            self.left_out.setdefault(meaning, []).extend(dropped)
            self.kept = [row for row in self.kept if row not in dropped]

    def planned(self) -> tuple[PlannedRows, ...]:
        grid = self.grid
        kept = {Shape.WIDE: "experts", Shape.LONG: "answers", Shape.EXPERTS_IN_COLUMNS: "questions"}
        used = {
            "a title": grid.title_rows,
            "the header": [*grid.header_rows, *grid.repeated_headers],
            "consent": self.consent_rows,
            kept[self.columns.shape]: self.kept,
        }
        return (
            *(PlannedRows(meaning, grid.numbers(rows)) for meaning, rows in used.items() if rows),
            *(
                PlannedRows(meaning, grid.numbers(rows), left_out=True)
                for meaning, rows in self.left_out.items()
            ),
        )

    def _any_in(self, row: int, columns: Iterable[Column]) -> bool:
        return any(self.grid.text(row, each.index) for each in columns)

    def _keep_chosen(self) -> None:
        for heading, is_kept in self.columns.filters:
            kept = {text for text in (*self.grid.texts(heading.index), "") if is_kept(text)}
            others = (row for row in self.kept if self.grid.text(row, heading.index) not in kept)
            self.drop(others, f"not among those chosen by column {heading.letter}")

    def _drop_marked(self) -> None:
        for mark in self.grid.tool.marks:
            start = 0
            for column in self.columns.of(Use.TOOL, Use.RESPONSE):
                if fits(mark.heading, column.plain):
                    self.drop(self._marked(mark, column, start), mark.meaning)
                    start = column.index

    def _marked(self, mark: Mark, column: Column, start: int) -> list[int]:
        rows = [row for row in self.kept if fits(mark.value, words(self.grid.text(row, column.index)))]
        if not mark.per_form:
            return rows
        form = [each for each in self.columns.of(Use.ANSWER) if start <= each.index < column.index]
        return [row for row in rows if self._any_in(row, form)]

    def _labels(self) -> list[str]:
        """What stands where a row's name would, or else in its first cell."""
        columns = [
            each.index for each in sorted(self.columns.of(Use.EXPERT), key=lambda each: each.index)
        ] + [0]
        label = cache(lambda values: next(filter(None, map(as_text, values)), ""))
        return list(map(label, self.grid.values(self.kept, columns)))

    def _drop_explanations(self) -> None:
        """An example, a row of units, or a remark with nothing beside it."""
        labels = self._labels()
        heads = {text for text in set(labels) if vocabulary.EXPLANATION.fullmatch(words(text))}
        remarks = {text for text in set(labels) if _REMARK.match(text)}
        heads = {text for text in heads if not self._is_a_person(text)}
        if not (heads or remarks):
            return
        self.drop(
            (
                row
                for row, label in zip(self.kept, labels, strict=True)
                if label in heads or (label in remarks and sum(map(bool, self.grid.sheet.rows[row])) == 1)
            ),
            "examples or remarks",
        )

    def _drop_summaries(self) -> None:
        labels, rows, value = self._labels(), self.kept, self.grid.value
        keys = [each.index for each in self.columns.of(Use.QUESTION, Use.PART, Use.ROUND)]
        answers = [each.index for each in self.columns.of(Use.ANSWER)[: summaries.MOST_FIGURES]]
        alike: dict[tuple[Value, ...], list[int]] = {}

        def confirms(index: int) -> bool:
            """Whether the row's figures are what its label says of the experts above it."""
            for position, row in enumerate(() if alike else rows):
                alike.setdefault(tuple(value(row, each) for each in keys), []).append(position)
            above = [each for each in alike[tuple(value(rows[index], each) for each in keys)] if each < index]
            line, *others = ([value(rows[each], column) for column in answers] for each in (index, *above))
            return summaries.is_named_statistic(labels[index], line, others)

        found = summaries.by_heading(labels, confirms=confirms)
        self.drop((rows[index] for index in found if not self._is_a_person(labels[index])), SUMMARIES)

    def _is_a_person(self, label: str) -> bool:
        """Whether someone has said so, of a row that looks like none."""
        return self.columns.choices.about_person([label]) in (Decision.NEW, Decision.SAME)

    def _drop_summaries_by_figures(self) -> None:
        answers = self.columns.of(Use.ANSWER)[: summaries.MOST_FIGURES]
        rows, stamps = self.kept, self.columns.of(Use.RESPONSE)
        if self.grid.tool is not NO_TOOL and stamps and all(self._any_in(row, stamps) for row in rows):
            return
        labels = [f"row {row}" for row in rows] if self.columns.choices.anonymous else self._labels()
        found = summaries.by_figures(
            labels, lambda index: [self.grid.value(rows[index], each.index) for each in answers]
        )
        for index, (statistic, sure) in found.items():
            if not self._is_a_person(labels[index]):
                self.drop_summary([rows[index]], statistic, sure=sure)

    def drop_summary(self, rows: Sequence[int], statistic: str, *, sure: bool) -> None:
        if sure:
            self.drop(rows, f"the {statistic} of the others, judging by their figures")
        else:
            self.notes.append(summaries.doubt(f"Row {rows[0]}", statistic))

    def _keep_one_round(self) -> None:
        by_row = self._rounds_of_rows()
        in_rounds = [each for each in self.columns.of(Use.ANSWER, Use.COMMENT) if each.match.round]
        rounds = sorted({*filter(None, by_row.values()), *(each.match.round or 0 for each in in_rounds)})
        if not rounds:
            return
        self.has_rounds, self.round = True, self.round or rounds[-1]
        listed = ", ".join(map(str, rounds))
        is_export = self.columns.own.is_export and self.columns.matcher is not None
        if is_export and self.columns.shape is Shape.LONG and self.round == 1 < rounds[0] == rounds[-1]:
            self.round = rounds[0]  # with its carried answers, one round can start a new study
            self.notes.append(f"The table has only round {self.round}. Its answers were read into round 1.")
        if self.round not in rounds:
            message = f"No row is for round {self.round}; the table has round {listed}. Check the round."
            raise InputError(Fault(self.grid.header_cell().place, message, Code.MISSING))
        if len(rounds) > 1:
            what = "rows" if by_row else "columns"
            self.notes.append(
                f"The table has rounds {listed}. Only the {what} of round {self.round} were read."
            )
        if is_export and self.round < rounds[-1]:
            self.notes.append(
                "The results are those of this round so far. To go on, close it, open the next round, "
                "and hand in the table again."
            )
        self.drop((row for row, number in by_row.items() if number != self.round), "not of this round")
        for column in in_rounds:
            if column.match.round != self.round:
                column.take(Use.LEFT_OUT, f"is of round {column.match.round}")

    def _drop_what_is_not_asked(self) -> None:
        """A table of several rounds may have questions that this one does not ask, with no new answer."""
        matcher, asking = self.columns.matcher, self.columns.of(Use.QUESTION)
        if matcher and asking:
            carried = (row for row in self.kept if row in self.columns.own.carried)
            self.drop(
                (row for row in carried if fold(self.grid.text(row, asking[0].index)) not in matcher.exact),
                "carried, for questions that this round does not ask",
            )
        if self.has_rounds and self.columns.shape is Shape.WIDE:
            for column in self.columns.of(Use.UNSURE):
                if not any(self.grid.text(row, column.index) for row in self.kept):
                    column.take(Use.LEFT_OUT, "is empty in this round")

    def _rounds_of_rows(self) -> dict[int, int | None]:
        if not (found := self.columns.of(Use.ROUND)):
            return {}
        column, answers = found[0], self.columns.of(Use.ANSWER, Use.UNSURE)
        texts = {row: self.grid.text(row, column.index) for row in self.kept}
        answered = [row for row in self.kept if self._any_in(row, answers)]
        first = {texts[row]: row for row in reversed(answered)}
        cells = [self.grid.sheet.cell(row, column.index) for row in sorted(first.values())]
        rounds = number_rounds(cells, is_stated=bool(column.choice or column.source))
        if rounds.note and not (column.choice or column.source):
            self._doubt_a_lone_round(
                column, cells, Counter(rounds.numbers[texts[row]] for row in answered), rounds
            )
        if rounds.note:
            self.notes.append(rounds.note)
            if self.round not in rounds.numbers.values() and not self.columns.matcher:
                self.round = rounds.numbers.get(str(self.round), self.round)  # such as the year
        return {row: rounds.numbers.get(text) for row, text in texts.items()} if rounds.numbers else {}

    def _doubt_a_lone_round(
        self, column: Column, cells: Sequence[Cell], counts: Counter[int], rounds: Rounds
    ) -> None:
        """A slip in one row's name for its round would move all the later rounds."""
        lone = [each for each in cells if counts[rounds.numbers[each.text]] == 1]
        if lone and max(counts.values()) >= _A_FULL_ROUND:
            remedy = Message(
                "Correct it or, if it is a round, say so with {mapped}.",
                app="Correct it or, if it is a round, choose the column as the round {screen}.",
                mapped=mapping(column.heading.letter, "round"),
                screen=SCREEN,
            )
            cause = f"Only this row is of the round {quote(lone[0].text)}."
            self.columns.fault = self.columns.fault or Fault(
                lone[0].place, cause, Code.AMBIGUOUS
            ).with_remedy(remedy)

    def _find_respondents(self, responses: Sequence[int]) -> None:
        self.respondents = Finder(self.columns, self.round).find(self.kept, responses)
        self.everyone = list({id(each): each for each in self.respondents.values()}.values())
        self._follow_decisions()
        if self.columns.matcher:
            self._trace()
            self._drop_what_was_read()
        self._read_consent(set(self.kept))

    def _follow_decisions(self) -> None:
        choices = self.columns.choices
        for person in self.everyone:
            person.decision = choices.about_person([person.label, *person.names], lasting=not person.number)
            # "Leave them all out" is meant only for those who may be no person.
            if person.decision is None and (person.doubt or choices.for_everyone is not Decision.SKIP):
                person.decision = choices.for_everyone
        if skipped := {id(each) for each in self.everyone if each.decision is Decision.SKIP}:
            self.drop(
                (row for row in self.kept if id(self.respondents.get(row)) in skipped), "skipped as decided"
            )
            self.everyone = [each for each in self.everyone if id(each) not in skipped]

    def _trace(self) -> None:
        """A long table has too many rows to keep them all, so there it needs a reason."""
        is_needed = self.columns.shape is Shape.WIDE or bool(time_columns(self.columns))
        rows = [row for row, person in self.respondents.items() if is_needed or person.number]
        for trace in traces(self.columns, rows):
            self.respondents[trace.row].traces.append(trace)

    def _drop_what_was_read(self) -> None:
        """A form's export still has its old rows. A table that states its rounds says itself where they belong."""
        read_in = self.columns.choices.statements.memory.read_in
        for person in self.everyone if not self.has_rounds else ():
            keys = {each.row: each.of(person.names[0]) for each in person.traces if each.times}
            rounds = {row: read_in(key) for row, key in keys.items()}
            self.earlier_rows |= {row for row, number in rounds.items() if number not in (None, self.round)}
            has_later = None in rounds.values() and self._has_one_row_each()
            self.replaced_rows |= {
                row
                for row, key in keys.items()
                if rounds[row] and rounds[row] == self.round and (has_later or read_in(replaced(key)))
            }
        self.drop(self.earlier_rows, "responses that were read in an earlier round")
        self.drop(self.replaced_rows, "responses that were read before, of experts who have sent a later one")

    def _has_one_row_each(self) -> bool:
        return self.columns.shape is Shape.WIDE and not self.columns.of(Use.QUESTION)

    def _read_consent(self, kept: set[int]) -> None:
        replies: dict[int, dict[bool, list[bool]]] = defaultdict(lambda: {True: [], False: []})
        columns = [
            (each.index, consent.reader_of(each.heading.pieces, self._code_for_yes(each)))
            for each in self.columns.of(Use.CONSENT)
        ]
        unsure = [
            each
            for each in self.columns.of(Use.UNSURE)
            if not each.entries and consent.may_be_consent(each.heading.shown, self.grid.texts(each.index))
        ]
        for row, person in self.respondents.items() if columns or unsure else ():
            said = (read(text) for index, read in columns if (text := self._reply(row, index)))
            replies[id(person)][row in kept] += [each for each in said if each is not None]
            given = replies[id(person)][True] or replies[id(person)][False]
            person.consent = all(given) if given else None
            for column in unsure if not columns else ():
                if (text := self.grid.text(row, column.index)) and not consent.read_reply(text):
                    person.unsure_no = column.heading.letter

    def _reply(self, row: int, column: int) -> str:
        return consent.without_decimals(self.grid.text(row, column))

    def _code_for_yes(self, column: Column) -> str:
        """The code that a person has said means Yes.

        If the codes are not obvious, the table is not read until someone says.
        """
        codes = consent.codes_in({self.grid.text(row, column.index) for row in self.respondents} - {""})
        if not codes or consent.box_of(column.heading.pieces) is not None:
            return ""
        letter, answers = column.heading.letter, self.columns.of(Use.ANSWER, Use.UNSURE)
        self.consent_codes[letter] = codes
        if yes := code_for_yes(column.choice.meaning if column.choice else ""):
            column.take(Use.CONSENT, f"{yes.upper()} is Yes, {column.choice and column.choice.detail}")
            return yes
        answered = [row for row in self.kept if self._any_in(row, answers)]
        all_say_one = len(answered) >= _ALL_ALIKE and all(
            self._reply(row, column.index) == "1" for row in answered
        )
        is_a_truth = set(codes) <= {"0", "1"} and ("0" in codes or not self.grid.tool.numbers_choices)
        if is_a_truth or all_say_one:
            column.take(Use.CONSENT, "1 is Yes")
            return ""
        listed = ", ".join(codes[:5])
        column.take(Use.UNSURE, f"holds consent as codes ({listed}), and it is not known which is Yes")
        remedy = Message(
            "Look it up in the survey, and give it with {mapped}.",
            app="Look it up in the survey, and choose it {screen}.",
            mapped=mapping(letter, "consent:CODE"),
            screen=SCREEN,
        )
        cause = f"Column {letter} {column.detail}."
        fault = Fault(self.grid.header_cell(column.index).place, cause, Code.AMBIGUOUS)
        self.columns.fault = self.columns.fault or fault.with_remedy(remedy)
        return ""
