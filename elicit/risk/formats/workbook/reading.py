"""From a workbook to the content of a model file, with the cell that each part came from."""

from collections.abc import Collection, Iterator, Sequence
from difflib import get_close_matches
from itertools import islice
from pathlib import Path

from elicit.errors import Code, Fault, InputError, quote
from elicit.inputs import read_bytes
from elicit.risk.formats.workbook import event_tree_sheets, layout, settings_sheet
from elicit.risk.formats.workbook.fault_tree_columns import FAULT_TREES
from elicit.risk.formats.workbook.fault_tree_reading import Indents, read_fault_trees
from elicit.risk.formats.workbook.values import read_value
from elicit.risk.model import schema
from elicit.risk.model.elements import event_trees, metrics
from elicit.tables.cells import MAX_FILE_BYTES, Sheet, as_text, fold
from elicit.tables.decorations import read_indents
from elicit.tables.reading import HEADER_WITHIN
from elicit.tables.sheets.book import Book, SheetDocument
from elicit.tables.sheets.columns import Layout, plain_words
from elicit.tables.sheets.grid import Grid, find_grid
from elicit.tables.spreadsheets import read_sheets

# A study's workbook has its questionnaire on these. `files.question_sheet` reads them.
QUESTIONNAIRE_SHEETS = (
    "questions",
    "tiers",
    "items",
    "contexts",
    "study",
    "background",
    "pictures",
    "papers",
    "practice",
    "translations",
    "adjustments",
    "translations",
    "more settings",
)


def read_workbook(content: bytes, name: str) -> tuple[SheetDocument, list[Fault]]:
    """The model in a workbook, and what else the workbook holds, which is left out."""
    sheets = read_sheets(content, name)
    if not holds_model(sheets):
        message = (
            f'The workbook holds no risk model: it has no table with rows on a sheet "{FAULT_TREES.title}", '
            f'"{event_tree_sheets.LAYOUT.title}" or "{metrics.SHEET.title}". Use the template\'s sheets and headings.'
        )
        raise InputError(Fault(name, message, Code.MISSING))
    is_study = any(map(is_question_sheet, sheets))
    document, left_out = read_model(sheets, name, content)
    others = [sheet for sheet in sheets if not layout.is_model_sheet(sheet.name)]
    return document, left_out + list(unread_sheets(others, QUESTIONNAIRE_SHEETS if is_study else ()))


def read_workbook_file(path: Path) -> tuple[SheetDocument, list[Fault]]:
    return read_workbook(read_bytes(path, MAX_FILE_BYTES), str(path))


def holds_model(sheets: Sequence[Sheet]) -> bool:
    """Whether any sheet of a model has rows. A study with no model may have those sheets with only their headings."""
    return any(
        any(grid.rows)
        for each in (FAULT_TREES, event_tree_sheets.LAYOUT, event_trees.SHEET, metrics.SHEET)
        for sheet in sheets
        if each.may_be_titled(sheet.name) and (grid := find_grid(sheet, each))
    )


def is_question_sheet(sheet: Sheet) -> bool:
    """Whether it holds a study's questions.

    The title is not enough, since a modeller may keep a sheet of open questions.
    """
    rows = islice(sheet.rows.values(), HEADER_WITHIN) if fold(sheet.name) == "questions" else ()
    return any(len({"tier", "id", "question"} & {fold(as_text(value)) for value in row}) > 1 for row in rows)


def is_model_workbook(path: Path) -> bool:
    try:
        return holds_model(read_sheets(read_bytes(path, MAX_FILE_BYTES), str(path)))
    except InputError:
        return False


def is_unused(sheet: Sheet) -> bool:
    """Whether it is one of a model's sheets, with nothing filled in."""
    for each in layout.LAYOUTS:
        if each.is_titled(sheet.name) and (grid := find_grid(sheet, each)):
            if each is not settings_sheet.LAYOUT:
                return max(sheet.rows) == grid.header
            return settings_sheet.has_only_the_format(grid)
    return False


def unread_sheets(sheets: Sequence[Sheet], passed_over: Collection[str] = ()) -> Iterator[Fault]:
    titles = {
        fold(title): title
        for title in (*(each.title for each in layout.LAYOUTS), *map(str.capitalize, QUESTIONNAIRE_SHEETS))
    }
    for sheet in sheets:
        if sheet.rows and plain_words(sheet.name) not in (fold(layout.READ_ME), *passed_over):
            near = get_close_matches(fold(sheet.name), titles.keys() - {fold(sheet.name)}, n=1, cutoff=0.8)
            hint = f" Did you mean {quote(titles[near[0]])}?" if near else ""
            message = f"The sheet {quote(sheet.name)} is not one that elicit reads, and is left out.{hint}"
            if fold(sheet.name) in titles:
                reason = "it lacks the usual headings, or the sheets that it goes with"
                message = f"The sheet {quote(sheet.name)} is left out, since {reason}."
            yield Fault(sheet.cell(min(sheet.rows), 0).place, message, Code.UNKNOWN_NAME)


def read_model(sheets: Sequence[Sheet], name: str, content: bytes = b"") -> tuple[SheetDocument, list[Fault]]:
    """Read those of the sheets that have a model's titles. `content` is the file, for its indentation."""
    reader = _Reader(sheets)
    reader.read(lambda sheet, column: read_indents(content, name, sheet.name, column))
    book, grids = reader.book, [grid for found in reader.grids.values() for grid in found]
    if faults := [*(fault for grid in grids for fault in grid.heading_faults()), *book.faults]:
        raise InputError(*faults)
    left_out = [*book.doubts, *book.left_out, *(fault for grid in grids for fault in grid.left_out())]
    return SheetDocument(name, book.data, book.places, book.headings), left_out


class _Reader:
    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self.book = Book(read_value)
        self.book.data["format"] = schema.FORMAT
        self.grids = {each.title: list(self.find(sheets, each)) for each in layout.LAYOUTS}
        absent = {fold(each.title): each for each in layout.LAYOUTS if not self.grids[each.title]}
        for sheet in (sheet for sheet in sheets if not layout.is_model_sheet(sheet.name)):
            for near in get_close_matches(fold(sheet.name), absent, n=1, cutoff=0.85):
                if grid := find_grid(sheet, absent[near]):
                    message = (
                        f"{quote(sheet.name)} is not a sheet of a model. Did you mean {quote(absent[near].title)}? "
                        "If it is a sheet of your own, give it another title."
                    )
                    self.book.fault(sheet.cell(grid.header, 0), message, Code.UNKNOWN_NAME)

    def find(self, sheets: Sequence[Sheet], wanted: Layout) -> Iterator[Grid]:
        for sheet in (sheet for sheet in sheets if sheet.rows and wanted.may_be_titled(sheet.name)):
            if grid := find_grid(sheet, wanted):
                yield grid
                continue
            cell = sheet.cell(min(sheet.rows), 0)
            headings = " and ".join(quote(each.heading + " 1" * each.numbered) for each in wanted.needed)
            if wanted.is_titled(sheet.name):
                message = (
                    f"No row of this sheet has the headings, such as {headings}. Put them above the table."
                )
                self.book.fault(cell, f"{message} If the sheet is your own, rename it.", Code.NO_HEADER)
            else:
                message = (
                    f"The sheet {quote(sheet.name)} has no headings such as {headings}, and is left out."
                )
                self.book.left_out.append(Fault(cell.place, message, Code.NO_HEADER))

    def read(self, indents: Indents) -> None:
        sheets = {sheet.layout.title: (section, sheet) for section, sheet in layout.SHEETS}
        for each in layout.AS_READ:
            if each is FAULT_TREES:
                for grid in self.grids[each.title]:
                    read_fault_trees(self.book, grid, indents)
            else:
                section, sheet = sheets[each.title]
                sheet.read(self.book, section, self.grids[each.title])
