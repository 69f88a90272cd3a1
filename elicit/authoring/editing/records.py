"""Taking records into a draft from a table, which has the columns of a workbook's sheet of records."""

from collections.abc import Collection

from elicit.authoring.editing.content import RECORDS, Content
from elicit.errors import Code, ElicitError, Fault, InputError, in_a_sentence, quote
from elicit.risk.formats.workbook.values import read_value
from elicit.risk.model.elements.records import SHEET
from elicit.tables.reading import check_widths, column_key, open_sheets
from elicit.tables.sheets.book import Book
from elicit.tables.sheets.grid import Grid, find_grid
from elicit.tables.writing import tidy_workbook, workbook_bytes

_HEADINGS = {column_key(each) for column in SHEET.columns for each in (column.heading, *column.also)}


def template() -> bytes:
    return workbook_bytes(tidy_workbook({SHEET.title: ([each.heading for each in SHEET.columns], [])}))


def take_records(content: Content, table: bytes, name: str, *, replacing: bool = False) -> list[str]:
    """Add the table's records, or none of them. Returns what the table holds besides, which is left out."""
    grid, notes = _grid(table, name)
    book = Book(read_value)
    for path, row in book.named(RECORDS[1:], [grid]):
        book.entry(path, row.cell(SHEET.columns[0]))
        book.take(path, row, SHEET.keyed)
    if faults := [*grid.heading_faults(), *book.faults]:
        raise InputError(*faults)
    if not (found := book.data.get(RECORDS[-1])):
        raise InputError(Fault(name, "The table has no record. Add a row for each.", Code.MISSING))
    known = content.entries(RECORDS)
    if not replacing and (taken := [each for each in found if known.get(each, found[each]) != found[each]]):
        raise ElicitError(
            f"The draft has other records under these names: {in_a_sentence(map(quote, taken))}. "
            "Rename them in the table, or tick that they are to be replaced.",
            code=Code.DUPLICATE,
        )
    content.put(RECORDS, known | found)
    return [*notes, *map(str, [*book.doubts, *grid.left_out()])]


def _is_header(keys: Collection[str]) -> bool:
    return len(_HEADINGS.intersection(keys)) > 1


def _grid(table: bytes, name: str) -> tuple[Grid, list[str]]:
    sheets, notes, separator = open_sheets(table, name, _is_header, None)
    titled = [each for each in sheets if SHEET.may_be_titled(each.name)]
    grids = [grid for sheet in titled or sheets if (grid := find_grid(sheet, SHEET))]
    if not grids:
        needed = in_a_sentence(quote(each.heading) for each in SHEET.needed)
        message = f"No row has the headings {needed}. Use the headings of the template."
        raise InputError(Fault(name, message, Code.NO_HEADER))
    if grids[1:]:
        both = in_a_sentence(quote(each.sheet.name) for each in grids)
        raise InputError(Fault(name, f"The sheets {both} each hold records. Keep one.", Code.AMBIGUOUS))
    (grid,) = grids
    if separator:
        check_widths(grid.sheet, [grid.header], len(grid.sheet.rows[grid.header]))
    others = [quote(each.name) for each in sheets if each.rows and each is not grid.sheet]
    return grid, [*notes, *[f"These sheets are left out: {in_a_sentence(others)}."] * bool(others)]
