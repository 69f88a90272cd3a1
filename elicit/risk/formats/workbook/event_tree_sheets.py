"""Reading event trees from rows of sequences."""

import re

from elicit.errors import Code, quote, suggest
from elicit.risk.formats.workbook import layout
from elicit.risk.formats.workbook.grid import Book, Grid, Row
from elicit.risk.formats.workbook.layout import BRANCH, BRANCH_EVENT, CONDITION, EVENT_TREE, PART
from elicit.tables.entries import read_text
from elicit.tables.sheets.columns import Column
from elicit.yamlfile import KeyPath

_EVENT = re.compile(r"(when|unless)\s+([^\s*/+^()-]\S*)", re.IGNORECASE)


def read_event_trees(book: Book, grids: list[Grid]) -> None:
    """Read the sequences. The initiating events must be in `book` already."""
    ends: dict[KeyPath, Row] = {}
    before = len(book.faults)
    for grid in grids:
        start: KeyPath | None = None
        above: dict[int, str] = {}
        for row in grid.rows:
            if row.is_remark:
                continue
            named = {
                step: book.value(row, BRANCH, step) for step in grid.steps(BRANCH) if row.cells(BRANCH, step)
            }
            if (own := _start(book, row, start)) != start:
                start, above = own, {}
            if start is None or None in named.values():
                continue
            if not named:
                message = "The row names no branch. Write the branches of its sequence, or remove the row."
                book.fault(row.cell(BRANCH, grid.steps(BRANCH)[0]), message, Code.MISSING)
                continue
            # As in a drawn tree, the branches that a row shares with the one above it may be left empty.
            above = {step: name for step, name in above.items() if step < min(named)} | named
            _sequence(book, row, start, above, ends)
    for name, tree in book.data.get("event_trees", {}).items():
        if "branches" not in tree and len(book.faults) == before:
            message = f'{quote(name)} has no sequences. Add them on the sheet "{layout.EVENT_TREES.title}".'
            book.fault_at(("event_trees", name), message, Code.MISSING)


def _start(book: Book, row: Row, above: KeyPath | None) -> KeyPath | None:
    """Where the row's first fork is. A row that names no initiating event has that of the row above."""
    if above and not row.cells(EVENT_TREE) and not row.cells(PART):
        return above
    tree = above[1] if above and not row.cells(EVENT_TREE) else book.name(row, EVENT_TREE)
    if tree is None:
        return None
    if tree not in (trees := book.data.get("event_trees", {})):
        hint = suggest(str(tree), trees) if trees else "Add it there, with its frequency."
        message = f'{quote(tree)} is not on the sheet "{layout.INITIATING_EVENTS.title}". {hint}'
        book.fault(row.cell(EVENT_TREE), message, Code.UNKNOWN_NAME)
        return None
    part = book.value(row, PART)
    return ("event_trees", tree, "branches") if part is None else ("event_trees", tree, "forks", part)


def _sequence(book: Book, row: Row, fork: KeyPath, route: dict[int, str], ends: dict[KeyPath, Row]) -> None:
    for step, name in route.items():
        path, cell = (*fork, name), row.cell(BRANCH, step)
        entry, is_last = book.entry(path, cell), step == max(route)
        if path in ends or (is_last and "branches" in entry):
            if path in ends and is_last:
                message = f"Row {ends[path].number} has the same sequence. Remove one, or rename a branch."
            else:
                message = (
                    f"One sequence ends at {quote(name)}, and another goes on from it. "
                    "Give both rows a branch at the next fork."
                )
            book.fault(cell, message, Code.DUPLICATE)
            return
        _condition(book, row, path, step)
        book.take(path, row, layout.OF_A_BRANCH, step)
        fork = (*path, "branches")
    ends[path] = row
    book.take(path, row, layout.OF_AN_END)
    for step in row.grid.steps(CONDITION):
        if step not in route and row.cells(CONDITION, step):
            message = f'The probability belongs to no branch. Fill in "{BRANCH.heading} {step}".'
            book.fault(row.cell(BRANCH, step), message, Code.MISSING)


def _condition(book: Book, row: Row, path: KeyPath, step: int) -> None:
    if not _event(book, row, path, CONDITION, step):
        book.take(path, row, [CONDITION], step)
    if row.cells(BRANCH_EVENT, step) and not _event(book, row, path, BRANCH_EVENT, step):
        message = 'Write "when" or "unless", and then the name of a gate or event.'
        book.fault(row.cell(BRANCH_EVENT, step), message, Code.SYNTAX)


def _event(book: Book, row: Row, path: KeyPath, column: Column, step: int) -> bool:
    cell = row.cell(column, step)
    if not (event := _EVENT.fullmatch(read_text(cell.text))):
        return False
    row.mark_read(column, step)
    if list(row.cells(column, step)) != [()]:
        message = (
            f'"{event[1].lower()}" holds in every context. Write it only under "{column.heading} {step}".'
        )
        book.fault(cell, message, Code.CONFLICT)
    book.put((*path, event[1].lower()), event[2], cell)
    return True
