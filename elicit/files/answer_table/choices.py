"""What a person has said about a table's layout, now or about an earlier export."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from elicit.errors import Code, Fault, InputError, quote, suggest
from elicit.files.answer_table.answer_kinds import AnswerKind, read_kind
from elicit.files.answer_table.directions import (
    ANSWERS,
    COLUMNS,
    EVERY_VALUE,
    EVERYONE,
    SKIP,
    Decision,
    Memory,
    TableOptions,
    code_for_yes,
    is_ours,
)
from elicit.files.answer_table.grid import Grid, Heading
from elicit.files.answer_table.matching import Match, Matcher
from elicit.files.answer_table.suffixes import COMMENT, part_index
from elicit.tables.cells import fold
from elicit.tables.reading import column_key

_TRUTHS = {"true": "t", "yes": "t", "false": "f", "no": "f"}


@dataclass(frozen=True)
class Choice:
    meaning: str
    since: int | None = None  # the round from which it is remembered

    @property
    def detail(self) -> str:
        return f"as chosen in round {self.since}" if self.since else "as chosen"


def memory_key(heading: Heading) -> str:
    return heading.shown if heading.repeat == 1 or not heading.shown else f"{heading.shown} #{heading.repeat}"


class Statements:
    """What is said now, and else what the study remembers. What is said now will be remembered."""

    def __init__(self, memory: Memory) -> None:
        self.memory = memory
        self.new: dict[str, str] = {}  # to remember
        self.revised = False  # whether one of them differs from what was remembered
        self.applied: dict[str, str] = {}  # all that changed the reading, but for `TableOptions.columns`

    def said(self, key: str, given: str | None) -> Choice | None:
        before = self.memory.recall(key) if key else None
        if given is None:
            return Choice(before.meaning, before.round) if before else None
        self.new |= {key: given} if key else {}
        self.revised |= before is not None and before.meaning != given
        return Choice(given)

    def about_table(self, grid: Grid, subject: str, given: str | None) -> str:
        """A statement about a whole table holds for later tables with the same headings."""
        choice = self.said(f"{subject} of a table with {[each.shown for each in grid.headings]}", given)
        self.applied |= {subject: choice.meaning} if choice else {}
        return choice.meaning if choice else ""


class Choices:
    """The statements, by the column or the row's name that they are about."""

    def __init__(
        self, grid: Grid, options: TableOptions, statements: Statements, matcher: Matcher | None
    ) -> None:
        self.grid, self.options, self.statements, self.matcher = grid, options, statements, matcher
        self.unused: dict[str, str] = {}  # names that are no column's, until a row's name turns out to fit
        self.kinds = self._by_subject(options.kinds)
        self.listed = {each.index for name in options.answers for each in self._required(name)}
        self.meanings: dict[int | str, str] = dict.fromkeys(self.listed, ANSWERS)
        plainly = {self._required(theirs)[0].index: ours for ours, theirs in options.columns.items()}
        self.plainly_named = set(plainly)
        self.meanings.update(plainly.items())
        self.meanings |= self._by_subject(options.mapped)
        self.people = {fold(name): decision for name, decision in options.people.items()}
        self.for_everyone = self.people.pop(EVERYONE, None)
        self.unmet = {fold(name): name for name in options.people if fold(name) != EVERYONE}
        stated = None if options.anonymous is None else "yes" if options.anonymous else "no"
        self.anonymous = statements.about_table(grid, "anonymous", stated) == "yes"

    def _by_subject(self, said: Mapping[str, str]) -> dict[int | str, str]:
        """By a column's index or a row's folded name. What is said of one column wins over a range."""
        subjects: dict[int | str, str] = {}
        found = [(self._columns_named(name), name) for name in said]
        for columns, name in sorted(found, key=lambda each: -len(each[0])):
            subjects |= {each.index: said[name] for each in columns}
            if not columns:
                subjects[fold(name)], self.unused[fold(name)] = said[name], name
        return subjects

    def _required(self, name: str) -> list[Heading]:
        if found := self._columns_named(name):
            return found
        raise self._unknown(name)

    def _columns_named(self, name: str) -> list[Heading]:
        if found := self._headed(name):
            return found
        first, _, last = (self._headed(each.strip()) for each in name.partition(":"))
        ends = sorted((first[0].index, last[-1].index)) if first and last else (0, -1)
        within = (each for each in self.grid.headings if ends[0] <= each.index <= ends[1])
        return [each for each in within if each.index in ends or each.index not in self.grid.shared]

    def _headed(self, name: str) -> list[Heading]:
        """A heading comes before a column's letter, unless the letter is written as "column C"."""
        key, letter = column_key(name), name.removeprefix("column ")
        by_letter, whole, by_piece = (
            index.get(each, []) for index, each in zip(self._indexes, (letter, key, key), strict=True)
        )
        return by_letter if by_letter and letter != name else whole or by_piece or by_letter

    @cached_property
    def _indexes(self) -> tuple[dict[str, list[Heading]], ...]:
        """The columns by their letters, by their whole headings, and by one row of those."""
        indexes: tuple[dict[str, list[Heading]], ...] = ({}, {}, {})
        for each in self.grid.headings:
            whole = set(map(column_key, (each.text, each.shown, each.wording)))
            for index, keys in zip(
                indexes, ({each.letter}, whole, set(map(column_key, each.pieces))), strict=True
            ):
                for key in keys - {""}:
                    index.setdefault(key, []).append(each)
        return indexes

    def _unknown(self, name: str) -> InputError:
        # With no header found, the first row may hold names, which are never repeated.
        headings = [each.text for each in self.grid.headings if each.text]
        advice = suggest(name, headings) if self.grid.sign else "Check the heading."
        return InputError(
            Fault(
                self.grid.header_cell().place,
                f"There is no column {quote(name)}. {advice}",
                Code.UNKNOWN_NAME,
            )
        )

    def of_column(self, heading: Heading) -> Choice | None:
        given, texts = self.meanings.get(heading.index), [heading.text, heading.wording]
        choice = self._choice(memory_key(heading), given, texts)
        if choice and choice.since and choice.meaning == SKIP and heading.index in self.kinds:
            choice = self._choice(memory_key(heading), ANSWERS, texts)
        if choice and heading.index not in self.plainly_named:
            self.statements.applied[heading.letter] = choice.meaning
        return choice

    def leave_out(self, heading: Heading) -> None:
        """Remember that a column was not among those that were said to hold the answers."""
        self.statements.said(memory_key(heading), SKIP)

    def of_label(self, texts: Sequence[str]) -> Choice | None:
        choice = self._choice(texts[0], self._about_label(self.meanings, texts), texts)
        if choice:
            self.statements.applied[f"label {fold(texts[0])}"] = choice.meaning
        return choice

    def _about_label(self, said: Mapping[int | str, str], texts: Sequence[str]) -> str | None:
        key = next((fold(text) for text in texts if fold(text) in said), "")
        self.unused.pop(key, None)
        return said.get(key)

    def kind_of_column(self, heading: Heading) -> AnswerKind | None:
        return self._kind(memory_key(heading), self.kinds.get(heading.index))

    def kind_of_label(self, texts: Sequence[str]) -> AnswerKind | None:
        return self._kind(texts[0], self._about_label(self.kinds, texts))

    def _kind(self, name: str, given: str | None) -> AnswerKind | None:
        choice = self.statements.said(name and f"kind of {name}", given and str(read_kind(given)))
        self.statements.applied |= {f"kind of {name}": choice.meaning} if choice else {}
        return replace(read_kind(choice.meaning), is_remembered=bool(choice.since)) if choice else None

    def about_person(self, names: Sequence[str], *, lasting: bool = True) -> Decision | None:
        """What was decided about this very person. The study remembers it if the name is `lasting`."""
        given = next((self.people[key] for name in names if (key := fold(name)) in self.people), None)
        for name in names if given else ():
            self.unmet.pop(fold(name), None)
        choice = self.statements.said(f"person {names[0]}" if lasting else "", given)
        self.statements.applied |= {f"person {names[0]}": choice.meaning} if choice else {}
        return Decision(choice.meaning) if choice else None

    def row_filters(self) -> Iterator[tuple[Heading, Callable[[str], bool]]]:
        """Each column by which the rows are chosen, with the test for its entries.

        The study keeps such a choice only for its round: in the next one, other rows are the right ones.
        """
        hide = self.statements.memory.hide
        stated = {self._required(name)[0].index: values for name, values in self.options.where.items()}
        table = hide(str([each.shown for each in self.grid.headings]))
        for heading in self.grid.headings:
            given = None
            if (values := stated.get(heading.index)) is not None:
                self._check_values(heading, values)
                given = "\n".join(hide(_row_key(each)) for each in values)
            choice = self.statements.said(f"rows by {heading.letter} of {table}", given)
            if choice and choice.since in (None, self.options.round):
                self.statements.applied[f"rows by {heading.letter}"] = choice.meaning
                yield heading, partial(_is_among, choice.meaning.split("\n"), hide)

    def _check_values(self, heading: Heading, values: Sequence[str]) -> None:
        found = set(map(_row_key, (*self.grid.texts(heading.index), "", EVERY_VALUE)))
        for value in (each for each in values if _row_key(each) not in found):
            message = f"No row has {quote(value)} in column {heading.letter}. Check the value."
            raise InputError(Fault(self.grid.header_cell(heading.index).place, message, Code.UNKNOWN_NAME))

    def _choice(self, key: str, given: str | None, texts: Sequence[str]) -> Choice | None:
        choice = self.statements.said(key, given and self._in_our_words(given))
        # What was left out in an earlier round may be a question of this one.
        skipped_earlier = choice and choice.meaning == SKIP and choice.since not in (None, self.options.round)
        if skipped_earlier and self.matcher and self.matcher.match(texts).question:
            return None
        return choice

    def _in_our_words(self, meaning: str) -> str:
        """The chosen meaning in a standard form. What was typed is never kept, since it could hold a name."""
        if meaning.lower() in (SKIP, ANSWERS, *COLUMNS) or code_for_yes(meaning):
            return meaning.lower()
        if is_ours(meaning) or self.matcher is None:
            return meaning
        return self.question(Choice(meaning)).meaning

    def question(self, choice: Choice) -> Match:
        """The question of the study that was chosen."""
        assert self.matcher is not None
        found = self.matcher.match([choice.meaning])
        if found.question and not found.loose:
            if found.part in ("", COMMENT) or part_index(found.question, found.part) is not None:
                return found
        elif choice.since:
            return Match(doubt=f"was read as {choice.meaning} before, which is not a question of this round")
        parts = [
            f"{name}:{part.id}"
            for name, each in self.matcher.questions.items()
            for part in each.parts
            if part.id
        ]
        advice = suggest(choice.meaning, [*self.matcher.questions, *parts])
        message = f"{quote(choice.meaning)} is not a question of this round, or a part of one. {advice}"
        raise InputError(Fault(self.grid.sheet.file, message, Code.UNKNOWN_NAME))

    def check_all_used(self) -> None:
        if self.unmet:
            message = f"No row is that of {quote(self.unmet[min(self.unmet)])}. Check the name."
            raise InputError(Fault(self.grid.sheet.file, message, Code.UNKNOWN_NAME))
        if self.unused:
            raise self._unknown(self.unused[min(self.unused)])


def _row_key(text: str) -> str:
    """The same for an entry however a spreadsheet saves it again: 2012.0 is 2012, and FALSE is F."""
    text = re.sub(r"(?<=\d)[.,]0+$", "", fold(text))
    return f"row with {_TRUTHS.get(text, text)}"


def _is_among(kept: Sequence[str], hide: Callable[[str], str], text: str) -> bool:
    return any(hide(_row_key(each)) in kept for each in (text, EVERY_VALUE))
