"""From the sheets of a questionnaire to its content, with the cell that each part came from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from elicit.errors import Code, Fault, InputError, quote, suggest
from elicit.files.question_sheet import fields
from elicit.files.question_sheet.fields import ID, QUESTIONS, TIER, Field
from elicit.files.question_sheet.values import as_id, items_of, read_field
from elicit.risk.formats.workbook.layout import is_model_sheet
from elicit.risk.formats.workbook.reading import is_question_sheet
from elicit.study.schema import FORMAT
from elicit.tables import nested
from elicit.tables.cells import Cell, Sheet
from elicit.tables.decorations import Placed, read_pictures
from elicit.tables.sheets.book import Book, SheetDocument
from elicit.tables.sheets.columns import Column, Layout, plain_words
from elicit.tables.sheets.grid import Grid, Row, find_grid, is_filled
from elicit.yamlfile import Document, KeyPath, extend


@dataclass(frozen=True)
class QuestionSheets:
    document: Document
    faults: list[Fault]
    left_out: list[Fault]
    pictures: dict[str, bytes]  # those that lie in the workbook
    others: list[Sheet]  # that are no part of the questionnaire


def _question_grids(sheets: Sequence[Sheet]) -> list[Grid]:
    """On the sheet "Questions" or, if there is none, on any sheet."""
    named = [sheet for sheet in sheets if QUESTIONS.is_titled(sheet.name)]
    others = (sheet for sheet in sheets if not is_model_sheet(sheet.name))
    return [grid for sheet in named or others if (grid := find_grid(sheet, QUESTIONS))]


def holds_questions(sheets: Sequence[Sheet]) -> bool:
    return any(map(is_question_sheet, sheets)) or bool(_question_grids(sheets))


def read_question_sheets(sheets: Sequence[Sheet], content: bytes, path: Path, title: str) -> QuestionSheets:
    """`content` is the file, for its pictures. `title` serves if the sheet "Study" gives none."""
    reader = _Reader(sheets, str(path))
    reader.read(title)
    for grid in reader.grids[fields.PICTURES.title]:
        reader.read_pictures(grid, read_pictures(content, str(path), grid.sheet.name))
    reader.read_more()
    book, grids = reader.book, [grid for found in reader.grids.values() for grid in found]
    document = extend(Document(str(path), book.data, book.places), "questionnaire", path.parent)
    return QuestionSheets(
        SheetDocument(document.name, document.data, document.places, book.headings),
        [*(fault for grid in grids for fault in grid.heading_faults()), *book.faults],
        [*reader.left_out, *(fault for grid in grids for fault in grid.left_out())],
        reader.pictures,
        [sheet for sheet in sheets if not any(sheet is grid.sheet for grid in grids)],
    )


class _Reader:
    def __init__(self, sheets: Sequence[Sheet], name: str) -> None:
        self.book, self.left_out, self.pictures = Book(), list[Fault](), dict[str, bytes]()
        self.contexts: dict[str, Row] = {}
        self.has_tiers = False  # whether a sheet lists them
        if len(found := _question_grids(sheets)) > 1:
            both = " and ".join(quote(each.sheet.name) for each in found)
            message = f'The sheets {both} each hold questions. Name the one to use "Questions".'
            raise InputError(Fault(name, message, Code.AMBIGUOUS))
        if not found:
            message = (
                'The workbook holds no questions. It needs a sheet "Questions", with a row that has the headings '
                '"tier", "id" and "question". The template has one.'
            )
            raise InputError(Fault(name, message, Code.NO_HEADER))
        others = [sheet for sheet in sheets if sheet.rows and sheet is not found[0].sheet]
        self.grids = {each.title: list(self.find(others, each)) for each in fields.LAYOUTS[1:]}
        self.grids[QUESTIONS.title] = found

    def find(self, sheets: Sequence[Sheet], wanted: Layout) -> Iterator[Grid]:
        for sheet in (sheet for sheet in sheets if wanted.is_titled(sheet.name)):
            if grid := find_grid(sheet, wanted):
                yield grid
            elif wanted in (fields.TIERS, fields.CONTEXTS, fields.STUDY):  # any other may be the author's own
                headings = " and ".join(quote(each.heading) for each in wanted.needed)
                message = (
                    f"No row of this sheet has the headings, such as {headings}. Put them above the table."
                )
                raise InputError(Fault(sheet.cell(min(sheet.rows), 0).place, message, Code.NO_HEADER))

    def rows(self, wanted: Layout) -> list[Row]:
        return [row for grid in self.grids[wanted.title] for row in grid.rows]

    def parse(self, field: Field, cell: Cell) -> Any:
        try:
            return read_field(field, cell) if is_filled(cell) else None
        except InputError as error:
            self.book.add_faults(*error.faults)
            return None

    def value(self, row: Row, field: Field) -> Any:
        row.mark_read(field)
        return self.parse(field, row.cell(field))

    def take(self, path: KeyPath, row: Row, columns: Sequence[Column]) -> None:
        for field in (each for each in columns if isinstance(each, Field) and each.key):
            self.book.headings[*path, field.key] = field.heading
            if (field, 0) in row.grid.slots:
                self.book.places[*path, field.key] = row.cell(field).place
            if (value := self.value(row, field)) is not None:
                self.book.put((*path, field.key), value, row.cell(field))

    def name(self, row: Row, field: Field) -> str | None:
        if not row.cells(field):
            message = f"The row has no {field.heading}. Fill in the cell, or remove the row."
            self.book.fault(row.cell(field), message, Code.MISSING)
        name: str | None = self.value(row, field)
        return name

    def named(self, wanted: Layout, section: str) -> Iterator[tuple[KeyPath, Row]]:
        field = wanted.needed[0]
        assert isinstance(field, Field)
        for row in self.rows(wanted):
            name = self.name(row, field)
            if name is not None and self.book.is_new(path := (section, as_id(name)), row.cell(field)):
                yield path, row

    def read(self, title: str) -> None:
        book = self.book
        self.settings()
        book.data.setdefault("format", FORMAT)
        book.data.setdefault("tiers", {})
        if "extends" not in book.data:
            book.data.setdefault("title", title)
        for path, row in self.named(fields.CONTEXTS, "contexts"):
            self.contexts[str(path[1])] = row
            label = self.value(row, fields.CONTEXT_LABEL) or row.cell(fields.CONTEXT).text
            book.put(path, label, row.cell(fields.CONTEXT))
        for path, row in self.named(fields.TIERS, "tiers"):
            self.tier(path, row)
        self.questions()
        for row in self.rows(fields.ITEMS):
            self.item(row)
        for section, table in fields.TABLES.items():
            for path, row in self.named(table, section):
                book.entry(path, row.cell(table.needed[0]))
                self.take(path, row, table.columns)
        for row in self.rows(fields.PAPERS):
            self.paper(row)
        for row in self.rows(fields.TRANSLATIONS):
            self.translation(row)

    def translation(self, row: Row) -> None:
        code, original = self.name(row, fields.LANGUAGE), self.name(row, fields.ORIGINAL)
        kind, text = self.value(row, fields.TRANSLATED_KIND) or "text", self.value(row, fields.TRANSLATION)
        if (section := fields.TRANSLATED.get(kind)) is None:
            message = f"Unknown kind {quote(kind)}. {suggest(kind, fields.TRANSLATED)}"
            self.book.fault(row.cell(fields.TRANSLATED_KIND), message, Code.UNKNOWN_NAME)
        elif code is not None and original is not None:
            self.book.data.setdefault("languages", {}).setdefault(code, {})
            self.book.places.setdefault(("languages", code), row.cell(fields.LANGUAGE).place)
            path = ("languages", code, *filter(None, [section]), original)
            if text is not None and self.book.is_new(path, row.cell(fields.ORIGINAL)):
                self.book.put(path, text, row.cell(fields.TRANSLATION))

    def settings(self) -> None:
        book, paths = self.book, fields.SETTINGS | fields.OTHER_SETTINGS
        known, seen = {plain_words(field.heading): field for field in paths}, dict[Field, Cell]()
        book.headings |= {path: field.heading for field, path in paths.items()}
        for row in self.rows(fields.STUDY):
            for column in fields.STUDY.columns:
                row.mark_read(column)
            name, cell = row.cell(fields.SETTING), row.cell(fields.VALUE)
            if field := known.get(plain_words(name.text)):
                if (first := seen.setdefault(field, name)) is not name:
                    message = f"{quote(name.text)} is already in {first.address}. Remove one."
                    book.fault(name, message, Code.DUPLICATE)
                elif (value := self.parse(field, cell)) is not None:
                    book.put(paths[field], value, cell)
            elif near := get_close_matches(plain_words(name.text)[:100], known, n=1, cutoff=0.8):
                message = (
                    f"{quote(name.text)} is not a setting. Did you mean {quote(known[near[0]].heading)}?"
                )
                book.fault(name, message, Code.UNKNOWN_NAME)
            else:
                message = f"{quote(name.text)} is not a setting of a study, and its row is left out."
                self.left_out.append(Fault(name.place, message, Code.UNKNOWN_NAME))
        if "background" in book.data:
            book.data["background"]["role"]["label"] = "Which role describes you best?"

    def tier(self, path: KeyPath, row: Row) -> None:
        book = self.book
        book.entry((*path, "questions"), row.cell(fields.TIER_NAME))
        self.take(path, row, [each for each in fields.OF_A_TIER if each is not fields.CONDITIONS])
        for field in (each for each in fields.OF_A_TIER if each.key in ("contexts", "conditions")):
            row.mark_read(field)
            for item in items_of(cell := row.cell(field)):
                text, has_own, own = (
                    map(str.strip, item.partition("=")) if field is fields.CONDITIONS else (item, "", "")
                )
                if not self.contexts:  # with no sheet "Contexts", a context is its own label
                    book.entry(("contexts",), cell).setdefault(as_id(text), text)
                if field is fields.CONDITIONS:
                    source = self.contexts.get(as_id(text))
                    premise = own if has_own else source and self.value(source, fields.CONTEXT_PREMISE)
                    book.put((*path, "conditions", as_id(text)), premise or "", cell)

    def listed_tier(self, row: Row, field: Field) -> str | None:
        tiers = self.book.data["tiers"]
        written = as_id(self.value(row, field) or "")
        alike = [name for name in tiers if name.lower() == written.lower()]
        if written in tiers or len(alike) == 1:
            return written if written in tiers else str(alike[0])
        if written and field is TIER and not self.has_tiers:
            return written
        advice = suggest(written, tiers) if written else "Fill in the cell."
        self.book.fault(row.cell(field), f"The row names no tier of this study. {advice}", Code.UNKNOWN_NAME)
        return None

    def questions(self) -> None:
        book, asked = self.book, dict[str, dict[str, bool | None]]()
        self.has_tiers = bool(book.data["tiers"])
        for row in self.rows(QUESTIONS):
            if (tier := self.listed_tier(row, TIER)) is None or (name := self.name(row, ID)) is None:
                continue
            if book.is_new(path := ("tiers", tier, "questions", name), row.cell(ID)):
                book.entry(path, row.cell(ID))
                self.take(path, row, fields.OF_A_QUESTION)
                asked.setdefault(tier, {})[name] = self.value(row, fields.ASKED)
        for tier, choices in asked.items():
            if set(choices.values()) != {None}:
                book.data["tiers"][tier]["ask"] = [
                    name for name, choice in choices.items() if choice is not False
                ]

    def item(self, row: Row) -> None:
        tier, name = self.listed_tier(row, fields.ITEM_TIER), self.name(row, fields.ITEM)
        label, cell = self.value(row, fields.ITEM_LABEL), row.cell(fields.ITEM)
        if (
            tier is not None
            and name is not None
            and self.book.is_new(path := ("tiers", tier, "items", as_id(name)), cell)
        ):
            self.book.put(path, label or name, row.cell(fields.ITEM_LABEL) if label else cell)

    def paper(self, row: Row) -> None:
        book, path = self.book, tuple[str, ...]()
        if row.cells(fields.PAPER_TIER) or row.cells(fields.PAPER_QUESTION):
            if (tier := self.listed_tier(row, fields.PAPER_TIER)) is None:
                return
            path, questions = ("tiers", tier), book.data["tiers"][tier]["questions"]
            if (name := self.value(row, fields.PAPER_QUESTION)) is not None:
                if name not in questions:
                    message = f"The tier has no question {quote(name)}. {suggest(name, questions)}"
                    book.fault(row.cell(fields.PAPER_QUESTION), message, Code.UNKNOWN_NAME)
                    return
                path += ("questions", name)
        self.append((*path, "papers"), row, fields.OF_A_PAPER, row.cell(fields.OF_A_PAPER[0]))

    def append(self, path: KeyPath, row: Row | None, columns: Sequence[Field], cell: Cell) -> dict[str, Any]:
        """Add a row's values to a list, as one item."""
        items = self.book.entry(path[:-1], cell).setdefault(str(path[-1]), [])
        self.book.places.setdefault(path, cell.place)
        self.book.places[*path, len(items)] = cell.place
        item: dict[str, Any] = {}
        for field in columns:
            if row and (value := self.value(row, field)) is not None:
                item[field.key], self.book.places[*path, len(items), field.key] = value, row.cell(field).place
        items.append(item)
        return item

    def read_pictures(self, grid: Grid, placed: list[Placed]) -> None:
        rows = {row.number: row for row in grid.rows}
        placed = sorted(placed, key=lambda each: each.row)
        # A picture that was dragged into place may start a little above its row.
        by_row = dict(zip(rows, placed, strict=True)) if len(rows) == len(placed) else {}
        for picture in () if by_row else placed:
            number = max(picture.row, grid.header + 1)
            while number in by_row:
                number += 1
            by_row[number] = picture
        for number in sorted({*rows, *by_row}):
            row, cell = rows.get(number), Row(grid, number).cell(fields.PICTURE_FILE)
            name = row and self.value(row, fields.PICTURE_FILE)
            if number in by_row:
                content = by_row[number].content
                name = name or f"picture-{number}.{'png' if content.startswith(bytes([0x89])) else 'jpg'}"
                if self.pictures.setdefault(name, content) != content:
                    self.book.fault(
                        cell, f"Two pictures are named {quote(name)}. Rename one.", Code.DUPLICATE
                    )
            elif not name or (row and row.cells(fields.PICTURE)):
                message = (
                    "The row has no picture. Insert one so that it lies over the cells of this row, not "
                    "inside a cell."
                )
                self.book.fault(cell, message, Code.MISSING)
                continue
            self.append(("system", "pictures"), row, fields.OF_A_PICTURE, cell)["file"] = name

    def read_more(self) -> None:
        book = self.book
        for row in self.rows(fields.MORE):
            where, cell = row.cell(fields.SETTING), row.cell(fields.VALUE)
            row.mark_read(fields.SETTING)
            row.mark_read(fields.VALUE)
            try:
                nested.insert(
                    book.data, steps := nested.read_steps(where), nested.read_value(cell), where.place
                )
            except InputError as error:
                book.add_faults(*error.faults)
                continue
            for depth in range(1, len(steps)):
                book.places.setdefault(steps[:depth], where.place)
            book.places[steps] = cell.place
