"""From a workbook to the content of a model file, with the cell that each part came from."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import islice
from pathlib import Path

from elicit.errors import Code, Fault, InputError, quote, suggest
from elicit.inputs import read_bytes
from elicit.risk.formats.workbook import layout
from elicit.risk.formats.workbook.event_tree_sheets import read_event_trees
from elicit.risk.formats.workbook.fault_tree_sheets import Indents, read_common_causes, read_fault_trees
from elicit.risk.formats.workbook.grid import Book, Grid, Row, SheetDocument, find_grid, is_filled
from elicit.risk.formats.workbook.layout import LABEL
from elicit.risk.formats.workbook.values import read_value
from elicit.risk.model import schema
from elicit.risk.model.expressions import WORD
from elicit.tables import nested
from elicit.tables.cells import MAX_FILE_BYTES, Cell, Percent, Sheet, as_text, fold
from elicit.tables.decorations import read_indents
from elicit.tables.entries import from_quotes, shown_value
from elicit.tables.reading import HEADER_WITHIN
from elicit.tables.sheets.columns import Column, Form, Layout, plain_words
from elicit.tables.spreadsheets import read_sheets
from elicit.yamlfile import UPGRADE, KeyPath

# A study's workbook has its questionnaire on these. `files.question_sheet` reads them.
QUESTIONNAIRE_SHEETS = (
    "questions",
    "tiers",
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
_SEVERAL = (layout.FAULT_TREES, layout.EVENT_TREES)


def read_workbook(content: bytes, name: str) -> tuple[SheetDocument, list[Fault]]:
    """The model in a workbook, and what else the workbook holds, which is left out."""
    sheets = read_sheets(content, name)
    if not holds_model(sheets):
        message = (
            f'The workbook holds no risk model: it has no table with rows on a sheet "{layout.FAULT_TREES.title}", '
            f'"{layout.EVENT_TREES.title}" or "{layout.SAFETY_LEVELS.title}". Use the template\'s sheets and headings.'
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
        for each in (*_SEVERAL, layout.INITIATING_EVENTS, layout.SAFETY_LEVELS)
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
            if each is not layout.MODEL:
                return max(sheet.rows) == grid.header
            filled = [row for row in grid.rows if row.cells(layout.SETTING_VALUE)]
            return all(row.cell(layout.SETTING).text == layout.WORKBOOK_FORMAT.heading for row in filled)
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
    left_out = [*book.doubts, *reader.left_out, *(fault for grid in grids for fault in grid.left_out())]
    return SheetDocument(name, book.data, book.places, book.headings), left_out


class _Reader:
    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self.book, self.left_out = Book(), list[Fault]()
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
                self.left_out.append(Fault(cell.place, message, Code.NO_HEADER))

    def rows(self, wanted: Layout) -> Iterator[Row]:
        return (row for grid in self.grids[wanted.title] for row in grid.rows)

    def named(self, wanted: Layout, section: KeyPath) -> Iterator[tuple[KeyPath, Row]]:
        """The rows of a sheet whose first column names each row once."""
        for row in self.rows(wanted):
            name = self.book.name(row, wanted.columns[0])
            if name is not None and self.book.is_new((*section, name), row.cell(wanted.columns[0])):
                yield (*section, name), row

    def read(self, indents: Indents) -> None:
        book = self.book
        self.settings()
        for section, wanted in (("contexts", layout.CONTEXTS), ("confidence", layout.SOURCES)):
            for path, row in self.named(wanted, (section,)):
                book.entry((section,), row.cell(wanted.columns[0]))
                book.take_as(path, row, column := wanted.columns[1])
                if not row.cells(column):
                    book.fault(
                        row.cell(column), f"{quote(column.heading)} is empty. Fill it in.", Code.MISSING
                    )
        book.set_contexts(book.data.get("contexts", {}))
        for grid in self.grids[layout.FAULT_TREES.title]:
            read_fault_trees(book, grid, indents)
        for grid in self.grids[layout.COMMON_CAUSES.title]:
            read_common_causes(book, grid)
        for steps, wanted in layout.LISTS.items():
            for path, row in self.named(wanted, steps):
                book.entry(path, row.cell(wanted.columns[0]))
                book.take(path, row, wanted.columns[1:])
        if "individual_risk" in book.data:
            book.data["individual_risk"].setdefault("groups", {})
        read_event_trees(book, self.grids[layout.EVENT_TREES.title])
        self.options()
        self.phases()
        self.variants()
        self.consequences()

    def settings(self) -> None:
        book = self.book
        listed = [(section, column) for section, columns in layout.SETTINGS.items() for column in columns]
        listed += [((), layout.WORKBOOK_FORMAT), ((), layout.MODEL_NOTE)]
        known = {plain_words(words): each for each in listed for words in (each[1].heading, *each[1].also)}
        book.headings |= {(*section, column.key): column.heading for section, column in listed}
        empty, seen = dict[KeyPath, str](), set[KeyPath]()
        for row in self.rows(layout.MODEL):
            row.mark_read(layout.MEANING)
            name, cell = book.name(row, layout.SETTING), row.cell(layout.SETTING_VALUE)
            row.mark_read(layout.SETTING_VALUE)
            if name is None:
                continue
            if plain_words(name) not in known:
                self.unknown_setting(row, name, [column.heading for _, column in listed])
                continue
            section, column = known[plain_words(name)]
            path = (*section, column.key)
            if not is_filled(cell):
                empty[path] = cell.place
            elif path in seen and column is not layout.MODEL_NOTE:
                book.fault(cell, f"{quote(name)} is set twice. Remove one of the rows.", Code.DUPLICATE)
            else:
                seen.add(path)
                self.setting(path, column, cell)
        book.places = empty | book.places

    def unknown_setting(self, row: Row, name: str, headings: list[str]) -> None:
        cell = row.cell(layout.SETTING)
        if get_close_matches(fold(name)[:100], map(fold, headings), cutoff=0.82):
            self.book.fault(
                cell, f"{quote(name)} is not a setting. {suggest(name, headings)}", Code.UNKNOWN_NAME
            )
        else:
            message = f"{quote(name)} is not a setting of a model, and its row is left out."
            self.left_out.append(Fault(cell.place, message, Code.UNKNOWN_NAME))

    def setting(self, path: KeyPath, column: Column, cell: Cell) -> None:
        try:
            value = read_value(column, cell)
        except InputError as error:
            self.book.add_faults(*error.faults)
            return
        if column is layout.MODEL_NOTE:
            self.book.data.setdefault("notes", []).append(value)
        elif column is not layout.WORKBOOK_FORMAT:
            self.book.put(path, value, cell)
        elif value > layout.FORMAT:
            message = f"The workbook has format {value:g}, but this release reads only up to format {layout.FORMAT}."
            raise InputError(Fault(cell.place, message, Code.NEWER_RELEASE).with_remedy(UPGRADE))

    def options(self) -> None:
        book, name = self.book, None
        parts = (layout.CHANGE, layout.TARGET, layout.AMOUNT)
        for row in self.rows(layout.OPTIONS):
            if name is None or row.cells(layout.OPTION):
                name = book.name(row, layout.OPTION)
            if name is None or row.is_remark:
                continue
            book.entry(path := ("options", name), row.cell(layout.OPTION))
            book.take(path, row, [LABEL, layout.OPTION_COSTS])
            change, target, amount = (book.value(row, column) for column in parts)
            if 0 < len(empty := [column for column in parts if not row.cells(column)]) < len(parts):
                message = (
                    f"{quote(empty[0].heading)} is empty. A change needs a target, a change and an amount."
                )
                book.fault(row.cell(empty[0]), message, Code.MISSING)
            elif None not in (change, target, amount) and book.is_new(
                (*path, change, target), row.cell(layout.TARGET)
            ):
                book.put((*path, change, target), amount, row.cell(layout.TARGET))

    def phases(self) -> None:
        book, alignment = self.book, None
        for row in self.rows(layout.PHASES):
            if alignment is None or row.cells(layout.ALIGNMENT):
                alignment = book.name(row, layout.ALIGNMENT)
            if alignment is None or (name := book.name(row, layout.PHASE)) is None:
                continue
            if not book.is_new(path := ("alignments", alignment, "phases", name), row.cell(layout.PHASE)):
                continue
            book.entry(path, row.cell(layout.PHASE))
            book.take(path[:2], row, [layout.ALIGNMENT_LABEL])
            book.take(path, row, [LABEL, layout.TIME_FRACTION])
            for state, column in layout.HOUSE_STATES.items():
                for house in book.value(row, column) or ():
                    if book.is_new((*path, "house_events", house), replace(row.cell(column), value=house)):
                        book.put((*path, "house_events", house), state, row.cell(column))

    def variants(self) -> None:
        book, name = self.book, None
        for row in self.rows(layout.VARIANTS):
            if name is None or row.cells(layout.VARIANT):
                name = book.name(row, layout.VARIANT)
            if name is None:
                continue
            entry = book.entry(path := ("variants", name), row.cell(layout.VARIANT))
            where, cell = row.cell(layout.WHERE), row.cell(layout.NEW_VALUE)
            row.mark_read(layout.WHERE)
            row.mark_read(layout.NEW_VALUE)
            if is_filled(where) or is_filled(cell):
                try:
                    nested.insert(
                        entry, steps := nested.read_steps(where), nested.read_value(cell), where.place
                    )
                except InputError as error:
                    book.add_faults(*error.faults)
                else:
                    book.places[(*path, *steps)] = cell.place

    def consequences(self) -> None:
        book, data = self.book, self.book.data
        used = mentioned([data.get(key) for key in ("metrics", "societal_risk", "variants")])
        columns = {
            grid: self.consequence_columns(grid, used) for grid in self.grids[layout.CONSEQUENCES.title]
        }
        for path, row in self.named(layout.CONSEQUENCES, ("scenarios",)):
            book.entry(path, row.cell(layout.SCENARIO))
            book.take(path, row, [LABEL, *columns[row.grid]])

    def consequence_columns(self, grid: Grid, used: set[str]) -> list[Column]:
        """A heading names a consequence if a formula uses it, or if it is in quotes."""
        found: dict[str, Column] = {}
        for index, text in list(grid.own.items()):
            heading, _, contexts = map(str.strip, text.partition("@"))
            name = from_quotes(heading) or heading
            if name == heading and name not in used:
                alike = [each for each in used if plain_words(each) == plain_words(name)]
                if len(alike) == 1 and alike[0] not in grid.own.values():
                    name = alike[0]
                elif not (re.fullmatch(rf"(?!\d){WORD}", name) and _has_only_numbers(grid, index)):
                    continue
                else:  # it is kept, so that a misspelt formula can be told its name
                    message = (
                        f"No safety level uses the column {quote(text)}, so it is left out of the results."
                    )
                    self.left_out.append(
                        Fault(grid.sheet.cell(grid.header, index).place, message, Code.UNKNOWN_NAME)
                    )
            column = found.setdefault(name, Column(heading, name, Form.VALUE, by_context=True))
            grid.assign(column, 0, contexts, index)
        return list(found.values())


def _has_only_numbers(grid: Grid, index: int) -> bool:
    cells = (grid.sheet.cell(number, index) for number in grid.sheet.rows if number > grid.header)
    values = [shown_value(cell) for cell in cells if is_filled(cell)]
    return bool(values) and all(isinstance(value, float | Percent) for value in values)


def mentioned(content: object, key: str = "") -> set[str]:
    """The words in the formulas over consequences, wherever in the content those are."""
    if isinstance(content, dict):
        return {word for key, part in content.items() for word in mentioned(part, key)}
    if isinstance(content, list):
        return {word for part in content for word in mentioned(part)}
    return set(re.findall(WORD, str(content))) if key in ("sum", "fatalities") else set()
