"""What a person has said that a heading means, now or about an earlier export."""

from collections.abc import Sequence
from dataclasses import dataclass

from elicit.errors import Code, Fault, InputError, quote, suggest
from elicit.files.answer_table.directions import COLUMNS, SKIP, Memory, TableOptions, code_for_yes, is_ours
from elicit.files.answer_table.layout import Heading, Layout
from elicit.files.answer_table.matching import Match, Matcher
from elicit.files.answer_table.suffixes import COMMENT, part_index
from elicit.tables.cells import fold
from elicit.tables.reading import column_key


@dataclass(frozen=True)
class Choice:
    meaning: str
    since: int | None = None  # the round from which it is remembered

    @property
    def detail(self) -> str:
        return f"as chosen in round {self.since}" if self.since else "as chosen"


def memory_key(heading: Heading) -> str:
    return heading.shown if heading.repeat == 1 or not heading.shown else f"{heading.shown} #{heading.repeat}"


class Choices:
    def __init__(
        self, layout: Layout, options: TableOptions, memory: Memory, matcher: Matcher | None
    ) -> None:
        self.layout, self.options, self.memory, self.matcher = layout, options, memory, matcher
        self.new: dict[str, str] = {}  # to remember
        self.revised = False  # whether one of them differs from what was remembered
        self.applied: dict[str, str] = {}  # all that changed the reading, but for `TableOptions.columns`
        self.by_column: dict[int, str] = {}
        self.for_labels: dict[str, tuple[str, str]] = {}
        self.unused: set[str] = set()
        for ours, theirs in options.columns.items():
            if not (found := self._columns_named(theirs)):
                raise self._unknown(theirs)
            self.by_column[found[0].index] = ours
        self.plainly_named = set(self.by_column)
        for name, meaning in options.mapped.items():
            found = self._columns_named(name)
            self.by_column |= {each.index: meaning for each in found}
            if not found:
                self.for_labels[fold(name)] = (name, meaning)
        self.unused = set(self.for_labels)

    def _columns_named(self, name: str) -> list[Heading]:
        """A heading comes before a column's letter, unless the letter is written as "column C"."""
        key, headings = column_key(name), self.layout.headings
        by_letter = [each for each in headings if name.removeprefix("column ") == each.letter]
        if by_letter and name.startswith("column "):
            return by_letter
        whole = [each for each in headings if key in map(column_key, (each.text, each.shown, each.wording))]
        return (
            (whole if key else [])
            or [each for each in headings if key in map(column_key, each.pieces)]
            or by_letter
        )

    def _unknown(self, name: str) -> InputError:
        # With no header found, the first row may hold names, which are never repeated.
        headings = [each.text for each in self.layout.headings if each.text]
        advice = suggest(name, headings) if self.layout.sign else "Check the heading."
        return InputError(
            Fault(
                self.layout.header_cell().place,
                f"There is no column {quote(name)}. {advice}",
                Code.UNKNOWN_NAME,
            )
        )

    def of_column(self, heading: Heading) -> Choice | None:
        key = memory_key(heading)
        choice = self._choice(key, self.by_column.get(heading.index), [heading.text, heading.wording])
        if choice and heading.index not in self.plainly_named:
            self.applied[heading.letter] = choice.meaning
        return choice

    def of_label(self, texts: Sequence[str]) -> Choice | None:
        key = next((fold(text) for text in texts if fold(text) in self.for_labels), "")
        self.unused.discard(key)
        choice = self._choice(texts[0], self.for_labels[key][1] if key else None, texts)
        if choice:
            self.applied[f"label {fold(texts[0])}"] = choice.meaning
        return choice

    def _choice(self, key: str, given: str | None, texts: Sequence[str]) -> Choice | None:
        if given is not None:
            given = self._in_our_words(given)
            self.new |= {key: given} if key else {}
            before = self.memory(key) if key else None
            self.revised |= before is not None and before.meaning != given
            return Choice(given)
        if not key or (earlier := self.memory(key)) is None:
            return None
        # What was left out in an earlier round may be a question of this one.
        skipped_earlier = earlier.meaning == SKIP and earlier.round != self.options.round
        if skipped_earlier and self.matcher and self.matcher.match(texts).question:
            return None
        return Choice(earlier.meaning, earlier.round)

    def _in_our_words(self, meaning: str) -> str:
        """The chosen meaning in a standard form. What was typed is never kept, since it could hold a name."""
        if meaning.lower() in (SKIP, *COLUMNS) or code_for_yes(meaning):
            return meaning.lower()
        if is_ours(meaning) or self.matcher is None:
            return meaning
        found = self.question(Choice(meaning))
        name = found.name
        return (
            name
            + (f" round {found.round}" if found.round else "")
            + (f" out of {found.out_of}" if found.out_of else "")
        )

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
        raise InputError(Fault(self.layout.sheet.file, message, Code.UNKNOWN_NAME))

    def check_all_used(self) -> None:
        if self.unused:
            raise self._unknown(self.for_labels[min(self.unused)][0])
