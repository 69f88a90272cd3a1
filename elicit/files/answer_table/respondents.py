"""Whose each row is. A guess may doubt a person, but only a person's decision drops, merges or adds one."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from elicit.files.answer_table import vocabulary
from elicit.files.answer_table.columns import Column, Columns
from elicit.files.answer_table.directions import Decision, More
from elicit.files.answer_table.plan import Shape, Use
from elicit.files.answer_table.responses import Trace, moment_of
from elicit.files.answer_table.tools import fits
from elicit.files.people import Naming, all_names, names_nobody, naming_of, words
from elicit.tables.cells import Cell, Value, fold

NAMELESS = "nameless row"
_ROUNDED_BY_A_SPREADSHEET = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)
_COUNTED_PIECE = re.compile(r"(?:sheet|block|tabelle|feuil(?:le)?|hoja) ?\d+")
_BARE_IDS = ("id", "response id", "responseid")
_SHORTEST_SERIES = 3


@dataclass
class Respondent:
    label: str
    names: list[str]  # all their names and addresses
    cell: Cell
    anonymous: bool = False
    # If the first name is only a number or a time, which another survey may give to another person, that number.
    number: str = ""
    alike: list[str] = field(default_factory=list)  # under which another table may have had them
    traces: list[Trace] = field(default_factory=list)
    doubt: str = ""  # why this may be no person at all
    decision: Decision | None = None
    consent: bool | None = None
    unsure_no: str = ""  # the letter of a column of unknown meaning in which they said No


class Finder:
    def __init__(self, columns: Columns, number: int | None) -> None:
        self.columns, self.grid, self.round = columns, columns.grid, number
        self.naming = sorted(columns.of(Use.EXPERT), key=lambda each: each.plain != "expert")
        stated = [each for each in self.naming if each.choice and not _kind_of_name(each)]
        self.joined = stated if len(stated) > 1 else []
        tool = self.grid.tool
        self.lasting, self.serial, self.stamp = map(
            self._tool_column, (tool.lasting_id, tool.serial, tool.stamp)
        )
        self.seen = Counter[str]()
        self._stand_ins: dict[int | str, Respondent | None] = {}
        self._names: dict[tuple[Value, ...], list[str]] = {}

    def find(self, kept: Sequence[int], responses: Sequence[int]) -> dict[int, Respondent]:
        """`responses` are the rows of all rounds: a name or a consent is often given only in the first."""
        with_ids = responses if self.columns.of(Use.RESPONSE) else ()
        by_id = {self.lasting(row): names for row in reversed(with_ids) if (names := self._names_in(row))}
        by_id.pop("", None)
        found: dict[int, Respondent] = {}
        people: dict[str, Respondent] = {}
        by_cells: dict[tuple[Value, ...], Respondent] = {}
        of_round = set(kept)
        rows = [*kept, *(each for each in responses if each not in of_round)]
        for row, written in zip(
            rows, self.grid.values(rows, [each.index for each in self.naming]), strict=True
        ):
            if person := by_cells.get(written):
                found[row] = person
            elif person := self._person(row, by_id.get(self.lasting(row), []), is_kept=row in of_round):
                found[row] = people.setdefault(fold(person.names[0]), person)
                by_cells |= {written: found[row]} if self._names_in(row) else {}
        _tell_apart(list(people.values()))
        _doubt_the_pools([each for each in people.values() if not each.anonymous])
        return found

    def _names_in(self, row: int) -> list[str]:
        key = tuple(self.grid.value(row, each.index) for each in self.naming)
        if key not in self._names:
            others = [each for each in self.naming if not any(each is one for one in self.joined)]
            several = len(self.naming) > 1
            cells = [
                ((several and _kind_of_name(each)) or each.naming, self.grid.text(row, each.index))
                for each in others
            ]
            self._names[key] = all_names([(Naming.EXPERT, " ".join(self._pieces(row))), *cells])
        return self._names[key]

    def _pieces(self, row: int) -> list[str]:
        return [text for each in self.joined if (text := self.grid.text(row, each.index))]

    def _person(self, row: int, by_id: list[str], *, is_kept: bool) -> Respondent | None:
        cells = (
            self.grid.sheet.cell(row, each.index) for each in (*self.naming, *self.columns.of(Use.RESPONSE))
        )
        cell = next((each for each in cells if not names_nobody(each.text)), self.grid.sheet.cell(row, 0))
        if names := self._names_in(row) or by_id:
            alike = [*self._pieces(row), *filter(None, map(_written_otherwise, names))]
            return Respondent(
                names[0], names, cell, number=names[0] * self._only_counts(names[0]), alike=alike
            )
        if code := self.lasting(row):
            starts_again = self.grid.tool.ids_start_again and code.isdigit()
            return Respondent(code, [code], cell, anonymous=True, number=code * starts_again)
        if not is_kept:
            return None
        # The blocks of one row are one person's, unless they are said to be more experts.
        place = row if More.EXPERTS in self.grid.sources.values() else self.grid.numbers([row])
        if place not in self._stand_ins:
            self._stand_ins[place] = self._stand_in(row, cell)
        return self._stand_ins[place]

    def _only_counts(self, name: str) -> bool:
        """Whether the name is one that the next table may well give to another person."""
        if any(each.source for each in self.naming):
            return bool(_COUNTED_PIECE.fullmatch(fold(name)))
        is_guessed = all(not each.choice and each.plain in _BARE_IDS for each in self.naming)
        return is_guessed and name.isdigit() and self.columns.shape is Shape.WIDE

    def _tool_column(self, pattern: str) -> Callable[[int], str]:
        found = [each.index for each in self.columns.of(Use.RESPONSE) if fits(pattern, each.plain)]

        def text(row: int) -> str:
            given = self.grid.text(row, found[0]) if found else ""
            return (
                ""
                if not given or names_nobody(given) or _ROUNDED_BY_A_SPREADSHEET.fullmatch(given)
                else given
            )

        return text

    def _stand_in(self, row: int, cell: Cell) -> Respondent | None:
        """A response that has only a serial number, a time, or its place in the table.

        Studies hold hashes of these names, so their wording must never change.
        """
        serial, stamp, place = self.serial(row), self.stamp(row), f"row {self.grid.numbers([row])}"
        if not (serial or stamp or self.columns.choices.anonymous):
            return None
        response = (
            f"{self.grid.tool.name} response {serial} at {moment_of(stamp)}" if serial or stamp else NAMELESS
        )
        self.seen[response] += 1
        count = self.seen[response]
        names = [f"{response} ({count})", f"{response} in round {self.round} ({count})"]
        return Respondent(serial or place, names, cell, anonymous=True, number=names[0])


def _kind_of_name(column: Column) -> Naming | None:
    """What a stated column holds by its heading, if that is a whole name, a half of one, or an address."""
    naming = naming_of(column.heading.text) if column.choice else None
    return naming if naming not in (Naming.EXPERT, Naming.CODE) else None


def _written_otherwise(name: str) -> str:
    """The name that an address spells, or the name the other way round.

    >>> _written_otherwise("bo.sample@example.org"), _written_otherwise("Sample, Bo"), _written_otherwise("Bo")
    ('bo sample', 'Bo Sample', '')
    """
    own, at, _ = name.partition("@")
    pieces = re.findall(r"[^\W\d_]+", own) if at else own.replace(",", " ").split()[::-1]
    return " ".join(pieces) if len(pieces) == 2 and not any(map(str.isdigit, "".join(pieces))) else ""


def _tell_apart(people: Sequence[Respondent]) -> None:
    """Give everyone a label of their own.

    An address that several people share, such as an office's, is not used as a name.
    """
    addresses = Counter(fold(name) for each in people for name in each.names[1:] if "@" in name)
    labels = Counter(each.label for each in people)
    for each in people:
        each.names = [each.names[0], *(name for name in each.names[1:] if addresses[fold(name)] < 2)]
        if labels[each.label] > 1:
            each.label = f"{each.label} (row {each.cell.row})"


def _doubt_the_pools(people: Sequence[Respondent]) -> None:
    """Published tables list the authors' pools like experts, and usually after them."""
    stems = [re.sub(r"\d+", "#", fold(each.label)) for each in people]
    stem, count = Counter(stems).most_common(1)[0] if stems else ("", 0)
    is_a_series = "#" in stem and "@" not in stem and count >= _SHORTEST_SERIES and 2 * count > len(people)
    last = len(stems) - stems[::-1].index(stem) if is_a_series else len(people)
    for place, person in enumerate(people):
        if vocabulary.POOL.fullmatch(words(person.label)):
            person.doubt = "is named like a pool of the others' answers"
        elif place >= last and not re.search(r"[\d@]", person.label):
            person.doubt = "is not numbered like the experts above it, so it may be a pool or a summary"
