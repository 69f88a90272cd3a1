"""The sheet "Event trees", with one row for each sequence."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from elicit.errors import Code, quote, suggest
from elicit.fields import hints_of
from elicit.risk.model.element import ElementSheet
from elicit.risk.model.elements import event_trees
from elicit.risk.model.elements.event_trees import BeforeFork, BranchEntry, EventTreeEntry
from elicit.risk.model.entries import Entry
from elicit.tables.entries import read_text, write_text
from elicit.tables.sheets.book import Book
from elicit.tables.sheets.columns import Column, Form, Layout, column_of, columns_of
from elicit.tables.sheets.drafts import Draft, Line
from elicit.tables.sheets.grid import Grid, Row
from elicit.yamlfile import KeyPath

_EVENT = re.compile(r"(when|unless)\s+([^\s*/+^()-]\S*)", re.IGNORECASE)

EVENT_TREE = Column(
    "Initiating event",
    "",
    Form.NAME,
    "Where the sequence starts.",
    offers_from="Initiating events",
    also=("event tree", "tree"),
)
PART = Column(
    "Part",
    "",
    Form.NAME,
    'Names a part of the tree that other rows lead to, under "Continues in".',
    rare=True,
)
BRANCH = Column(
    "Branch", "", Form.NAME, "The name of the branch that the sequence takes at this fork.", numbered=True
)
CONDITION = Column(
    "Probability",
    "probability",
    Form.VALUE,
    'A number or formula; "remainder"; or "when" or "unless" and the name of a fault tree, gate or event. '
    "Give it once, in the first row that has the branch.",
    also=("condition",),
    by_context=True,
    numbered=True,
)
BRANCH_EVENT = Column(
    "Event", "", Form.NAME, "In a free fork: when or unless, beside a probability.", rare=True, numbered=True
)
OF_AN_END = tuple(column_of(BranchEntry, key) for key in ("scenario", "then", "sequence"))
# These come once for each fork. So they are narrow, and all but the source are left out until they are used.
OF_A_BRANCH = tuple(
    replace(column, numbered=True, rare=column.key != "source", width=Column.width, widest=Column.widest)
    for column in columns_of(
        BranchEntry,
        "source",
        "context",
        "label",
        "confidence",
        ...,
        *(key for key in hints_of(BeforeFork) if key not in hints_of(Entry)),
        without=("when", "unless", "probability", *(column.key for column in OF_AN_END)),
    )
)
LAYOUT = Layout(
    "Event trees",
    "One row for each sequence: its initiating event, the branch that it takes at each fork, and its scenario. "
    "Rows that start alike share those branches.",
    (EVENT_TREE, PART, BRANCH, CONDITION, *OF_AN_END, BRANCH_EVENT, *OF_A_BRANCH),
    (EVENT_TREE, BRANCH),
    r"(event trees?|et)\b.*|sequences",
    beside=(BRANCH, CONDITION, *(column for column in OF_A_BRANCH if column.key == "context")),
    least_steps=3,
)


def _read(book: Book, _section: KeyPath, grids: Sequence[Grid]) -> None:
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
            message = f'{quote(name)} has no sequences. Add them on the sheet "{LAYOUT.title}".'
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
        message = f'{quote(tree)} is not on the sheet "{event_trees.SHEET.title}". {hint}'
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
        book.take(path, row, OF_A_BRANCH, step)
        fork = (*path, "branches")
    ends[path] = row
    book.take(path, row, OF_AN_END)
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


def _routes(fork: Mapping[str, BranchEntry]) -> Iterator[list[tuple[str, BranchEntry, bool]]]:
    """Each sequence as its branches, with whether the sequence is the first to take each."""
    for name, branch in fork.items():
        for index, rest in enumerate(_routes(branch.branches) if branch.branches else [[]]):
            yield [(name, branch, index == 0), *rest]


def _write(draft: Draft, trees: Mapping[str, EventTreeEntry]) -> None:
    for name, tree in trees.items():
        for part, fork in [(None, tree.branches), *tree.forks.items()]:
            for index, route in enumerate(_routes(fork)):
                look = "faint" if index else "bold"
                line = draft.add().set(EVENT_TREE, name, look=look).set(PART, part, look=look)
                for step, (word, branch, is_first) in enumerate(route, 1):
                    line.set(BRANCH, word, step, look="bold" if is_first else "faint")
                    if is_first:
                        _branch(line, branch, step)
                line.take(route[-1][1], OF_AN_END)


def _branch(line: Line, branch: BranchEntry, step: int) -> None:
    line.take(branch, [CONDITION, *OF_A_BRANCH], step)
    if event := f"when {branch.when}" if branch.when else branch.unless and f"unless {branch.unless}":
        line.write(CONDITION if branch.probability is None else BRANCH_EVENT, write_text(event), step)


SHEET = ElementSheet(LAYOUT, _read, _write)
