"""Reading fault trees from indented lists."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from elicit.errors import Code, Fault, quote, suggest
from elicit.risk.formats.workbook.fault_tree_columns import (
    BASIC_EVENT,
    EVENT,
    HOUSE_EVENT,
    LEVEL,
    LOGIC,
    NUMBER,
    OF_A_GATE,
    OF_A_HOUSE_EVENT,
    OF_A_NODE,
    OF_A_TITLE,
    OF_A_TREE,
    OPERATORS,
    PROBABILITY,
    TRANSFER,
    TYPE,
)
from elicit.risk.model.element import LABEL, TREE
from elicit.tables.cells import Sheet
from elicit.tables.entries import read_truth, shown_value
from elicit.tables.sheets.book import Book
from elicit.tables.sheets.columns import plain_words
from elicit.tables.sheets.grid import Grid, Row
from elicit.yamlfile import KeyPath

Indents = Callable[[Sheet, int], Mapping[int, int]]
_OTHER_TYPES = {
    **dict.fromkeys(
        (BASIC_EVENT, "basic", "event", "node", "be", "undeveloped", "undeveloped event"), BASIC_EVENT
    ),
    **dict.fromkeys((HOUSE_EVENT, "house"), HOUSE_EVENT),
    **dict.fromkeys((TRANSFER, "repeat", "reference"), TRANSFER),
}
_VOTE = re.compile(r"(?:at ?least )?(\d{1,6}) ?(?:of|oo|out of|/) ?(\d{1,6})|at ?least (\d{1,6})")
_LEAST_STEP = 4  # points. Less than that does not look like an indent


@dataclass
class _Item:
    row: Row
    name: str
    type: str  # an operator, "at_least", or one of the other types
    votes: tuple[int, int | None] = (0, None)  # how many inputs must occur, and of how many
    is_root: bool = True
    inputs: "list[_Item]" = field(default_factory=list)

    @property
    def is_gate(self) -> bool:
        return self.type not in (BASIC_EVENT, HOUSE_EVENT, TRANSFER)


def read_fault_trees(book: Book, grid: Grid, indents: Indents) -> None:
    by_button = indents(grid.sheet, grid.slots[EVENT, 0][()])
    for tree, rows in _trees(book, grid).items():
        before, path = len(book.faults), ("fault_trees", tree)
        _check_order(book, rows)
        book.entry(path, rows[0].cell(TREE))
        items = []
        for row in rows:
            book.take(path, row, OF_A_TREE)
            if any(row.cells(column) for column in (EVENT, TYPE, LEVEL, PROBABILITY)):
                items.append(_item(book, row))
            elif row.cells(TREE):
                book.take(path, row, OF_A_TITLE)
        if len(book.faults) == before:
            _link(book, items, by_button)
        if len(book.faults) == before:
            _Tree(book, tree, items).read()


def _trees(book: Book, grid: Grid) -> dict[str, list[Row]]:
    """The rows of each tree. A row that names no tree belongs to the same tree as the row above it."""
    trees: dict[str, list[Row]] = {}
    for tree, row in book.grouped([grid], TREE):
        trees.setdefault(tree, []).append(row)
    return trees


def _check_order(book: Book, rows: Sequence[Row]) -> None:
    numbered = [(number, row) for row in rows if (number := book.value(row, NUMBER)) is not None]
    for (first, _), (second, row) in pairwise(numbered):
        if second < first:
            message = (
                f"No. {second} comes after No. {first}. If the rows were sorted, that has taken the tree apart: "
                'undo it, or sort by "No." and put back any rows that have no number. '
                "If you moved or copied rows on purpose, clear their numbers."
            )
            book.fault(row.cell(NUMBER), message, Code.CONFLICT)
            return


def _item(book: Book, row: Row) -> _Item:
    name, written = book.value(row, EVENT) or "", book.value(row, TYPE) or ""
    words = plain_words(written).removesuffix(" gate")
    if not words:
        return _Item(row, name, BASIC_EVENT if row.cells(PROBABILITY) else TRANSFER)
    if vote := _VOTE.fullmatch(words):
        return _Item(row, name, "at_least", (int(vote[1] or vote[3]), int(vote[2]) if vote[2] else None))
    if words not in (*OPERATORS, *_OTHER_TYPES):
        hint = suggest(written.upper() if len(words) < 5 else words, TYPE.offers)
        book.fault(
            row.cell(TYPE), f"{quote(written)} is not a type of gate or event. {hint}", Code.UNKNOWN_NAME
        )
    return _Item(row, name, _OTHER_TYPES.get(words, words))


def _link(book: Book, items: Sequence[_Item], by_button: Mapping[int, int]) -> None:
    """Give each gate its inputs. The levels decide, and the indentation does where a tree has no levels."""
    by_hand = [by_button.get(item.row.number, 0) for item in items]
    has_levels = any(item.row.cells(LEVEL) for item in items)
    if has_levels:
        depths = list(_levels(book, items))
    else:
        depths = by_hand if any(by_hand) else [_LEAST_STEP * _spaces(item) for item in items]
        if any(by_hand) and (spaced := next(filter(_spaces, items), None)):
            message = (
                "This name is indented with spaces, and others with the indent button. Use one of the two."
            )
            book.fault(spaced.row.cell(EVENT), message, Code.AMBIGUOUS)
            return
    if len(depths) < len(items):
        return
    parents = _parents(depths)
    if has_levels and any(by_hand) and (shown := _parents(by_hand)) != parents:
        index = next(index for index, steps in enumerate(by_hand) if steps)
        if by_hand.count(0) <= parents.count(None):
            index = next(index for index, parent in enumerate(parents) if shown[index] != parent)
        message = (
            "The name was moved with the indent button, and its place now differs from its level. "
            'Take the indent away, and change "Level" instead.'
        )
        book.fault(items[index].row.cell(EVENT), message, Code.CONFLICT)
        return
    sibling_depths: dict[int | None, int] = {}
    for item, depth, parent in zip(items, depths, parents, strict=True):
        cell = item.row.cell(LEVEL if has_levels else EVENT)
        is_slight = not has_levels and parent is not None and depth - depths[parent] < _LEAST_STEP
        if is_slight or sibling_depths.setdefault(parent, depth) != depth:
            message = (
                "The name lines up with no row above it. Indent it as far as the other inputs of its gate."
            )
            book.fault(cell, message, Code.AMBIGUOUS)
        elif parent is not None and not items[parent].is_gate:
            message = (
                f"The row is an input of {quote(items[parent].name)} in row {items[parent].row.number}, which is not a "
                "gate. Give that row a type such as OR or AND, or move this one out by one level."
            )
            book.fault(cell, message, Code.CONFLICT)
        elif parent is not None:
            item.is_root = False
            items[parent].inputs.append(item)


def _spaces(item: _Item) -> int:
    text = shown_value(item.row.cell(EVENT))
    return len(text.expandtabs(4)) - len(text.expandtabs(4).lstrip()) if isinstance(text, str) else 0


def _levels(book: Book, items: Sequence[_Item]) -> Iterator[int]:
    """The level of each row, up to the first fault. The levels after that would have no meaning."""
    levels = [book.value(item.row, LEVEL) for item in items]
    top = above = 0 if levels[0] == 0 else 1
    for index, (item, level) in enumerate(zip(items, levels, strict=True)):
        deepest = above + 1 if index else top
        if not isinstance(level, int) or not top <= level <= deepest:
            found = "The row has no level" if level is None else f"The level cannot be {level:g} here"
            wanted = (
                f"a whole number from {top} to {deepest}" if index else f"{top}, for the first row of a tree"
            )
            if level is not None or not item.row.cells(LEVEL):
                book.fault(item.row.cell(LEVEL), f"{found}. Write {wanted}.", Code.OUT_OF_RANGE)
            return
        yield (above := level)


def _parents(depths: Sequence[int]) -> list[int | None]:
    parents, above = list[int | None](), list[int]()
    for index, depth in enumerate(depths):
        while above and depths[above[-1]] >= depth:
            above.pop()
        parents.append(above[-1] if above else None)
        above.append(index)
    return parents


class _Tree:
    def __init__(self, book: Book, name: str, items: Sequence[_Item]) -> None:
        self.book, self.name, self.items = book, name, items
        self.path = ("fault_trees", name)
        self.is_plain = book.data["fault_trees"][name].get("plain_names", False)
        self.gates = {(self.path_of(item), item.type, item.votes[0]) for item in items if item.inputs}

    def path_of(self, item: _Item) -> KeyPath:
        if item.is_root and item.is_gate and item.name in ("", "" if self.is_plain else self.name):
            return (*self.path, "top")
        section = {BASIC_EVENT: "nodes", HOUSE_EVENT: "house_events"}.get(item.type, "gates")
        return (*self.path, section, item.name if self.is_plain else item.name.removeprefix(f"{self.name}."))

    def read(self) -> None:
        book = self.book
        complete = {self.path_of(item) for item in self.items if item.inputs or item.row.cells(PROBABILITY)}
        spellings: dict[str, _Item] = {}
        for item in self.items:
            row, path = item.row, self.path_of(item)
            # A spreadsheet may well change a first letter. Taking one event for two would hide a common cause.
            if (
                item.type == BASIC_EVENT
                and (first := spellings.setdefault(item.name.lower(), item)).name != item.name
            ):
                message = (
                    f"{quote(item.name)} and {quote(first.name)} in row {first.row.number} are read as two events. "
                    "If they are one, write them alike."
                )
                book.doubts.append(Fault(row.cell(EVENT).place, message, Code.AMBIGUOUS))
            is_elsewhere = path not in complete and not item.is_root and bool(set(item.name) & set(".@"))
            if not item.name and path[2] != "top":
                book.fault(row.cell(EVENT), "The row has no name. Give it one.", Code.MISSING)
            elif item.type == TRANSFER and item.is_root:
                message = (
                    "The row is not an input of a gate, and has no type. Give it a deeper level, or a type."
                )
                book.fault(row.cell(TYPE), message, Code.MISSING)
            elif item.type == TRANSFER or is_elsewhere:
                row.mark_read(LABEL)  # only a reminder of what it stands for
            elif item.is_gate:
                self.gate(item, path)
            else:
                book.entry(path, row.cell(EVENT))
                book.take(path, row, OF_A_NODE if item.type == BASIC_EVENT else OF_A_HOUSE_EVENT)
                if item.type == HOUSE_EVENT and (row.cells(PROBABILITY) or path not in complete):
                    self.state(row, path)
                elif path not in complete:
                    message = f'{quote(item.name)} has no probability. Write one, or "to be set".'
                    book.fault(row.cell(PROBABILITY), message, Code.MISSING)

    def state(self, row: Row, path: KeyPath) -> None:
        cell = row.cell(PROBABILITY)
        row.mark_read(PROBABILITY)
        if (state := read_truth(cell)) is None or list(row.cells(PROBABILITY)) != [()]:
            message = (
                'A house event is true or false in every context. Write one of them under "Probability".'
            )
            self.book.fault(cell, message, Code.WRONG_TYPE)
        else:
            self.book.put((*path, "state"), state, cell)

    def gate(self, item: _Item, path: KeyPath) -> None:
        book, row, (least, count) = self.book, item.row, item.votes
        entry = book.entry(path, row.cell(EVENT))
        book.take(path, row, OF_A_GATE)
        if not item.inputs:
            if (path, item.type, least) not in self.gates:
                message = (
                    "The gate has no inputs. List them below it, one level deeper. "
                    f'If it is written elsewhere, give this row the type "{TRANSFER}".'
                )
                book.fault(row.cell(TYPE), message, Code.MISSING)
            return
        if item.type == "at_least" and (least < 1 or count not in (None, len(item.inputs))):
            message = (
                f'The gate has {len(item.inputs)} inputs. Write "AT LEAST" and how many of them must occur.'
            )
            book.fault(row.cell(TYPE), message, Code.CONFLICT)
            return
        names = [each.name for each in item.inputs]
        logic: dict[str, Any] = {"at_least": least, "of": names} if least else {item.type: names}
        if earlier := {key: entry[key] for key in LOGIC if key in entry}:
            if earlier != logic:
                where = book.address(path, row.cell(EVENT))
                message = (
                    f"This gate is in {where} too, with another type or other inputs. Rename one of them."
                )
                book.fault(row.cell(EVENT), message, Code.DUPLICATE)
            return
        entry.update(logic)
        book.places[(*path, item.type)] = row.cell(TYPE).place
        for index, each in enumerate(item.inputs):
            book.places[(*path, item.type, index)] = each.row.cell(EVENT).place
