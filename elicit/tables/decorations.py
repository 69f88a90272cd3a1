"""What a spreadsheet holds beside its values: how far cells are indented, and the pictures that lie on a sheet.

Both are read only from a file whose cells have been read, so its size is within the limits.
"""

import io
import posixpath
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.parse import unquote
from zipfile import ZipFile

from elicit.errors import Code, Fault, InputError
from elicit.inputs import unpack
from elicit.tables.cells import Budget, column_letters
from elicit.tables.xml_parts import Walker

Attributes = dict[str, str]
_POINTS = {"cm": 28.35, "mm": 2.835, "in": 72.0, "pt": 1.0}
_POINTS_PER_STEP = 8  # of Excel's indent button, roughly


@dataclass(frozen=True)
class Placed:
    """A picture, with the row of its upper left corner. One that belongs to no cell has the row 0."""

    row: int
    content: bytes


def read_indents(content: bytes, name: str, sheet: str, column: int) -> dict[int, int]:
    """How many points the indent button has moved the cells of one column, by row. An xls file gives none."""
    if not content.startswith(b"PK"):
        return {}
    with _opened(content, name) as file:
        return _ods_indents(file, sheet, column) if file.is_ods else _xlsx_indents(file, sheet, column)


def read_pictures(content: bytes, name: str, sheet: str) -> list[Placed]:
    if not content.startswith(b"PK"):
        return []
    with _opened(content, name) as file:
        found = _ods_pictures(file, sheet) if file.is_ods else _xlsx_pictures(file, sheet)
        parts = [(row, file.parts[part.lower()]) for row, part in found if part.lower() in file.parts]
        contents = {part: unpack(file.archive, part) for part in dict.fromkeys(part for _, part in parts)}
        return [Placed(row, contents[part]) for row, part in parts]


class _Events(Walker):
    """Reports each element by its local name, as are its attributes, with the elements that it lies in."""

    def __init__(self, budget: Budget, report: Callable[[str, Attributes, list[str]], None]) -> None:
        super().__init__(budget)
        self.report, self.within = report, list[str]()

    def start(self, name: str, attributes: Attributes) -> None:
        self.depth += 1
        name = name.rpartition(":")[2]
        self.report(name, {key.rpartition(":")[2]: value for key, value in attributes.items()}, self.within)
        self.within.append(name)

    def end(self, name: str) -> None:
        self.depth -= 1
        self.within.pop()

    def text(self, piece: str) -> None:
        self.report("", {"text": piece}, self.within)


class _File:
    def __init__(self, archive: ZipFile, name: str) -> None:
        self.archive, self.budget = archive, Budget(name)
        self.parts = {part.lower(): part for part in archive.namelist()}
        self.is_ods = "mimetype" in self.parts

    def walk(self, part: str, report: Callable[[str, Attributes, list[str]], None]) -> None:
        if part.lower() in self.parts:
            _Events(self.budget, report).walk(self.archive, self.parts[part.lower()])

    def elements(self, part: str, wanted: str, parent: str = "") -> list[Attributes]:
        found = []

        def report(name: str, attributes: Attributes, within: list[str]) -> None:
            if name == wanted and (not parent or within[-1:] == [parent]):
                self.budget.hold(1000 + sum(map(len, attributes.values())))
                found.append(attributes)

        self.walk(part, report)
        return found

    def links(self, part: str, kind: str) -> dict[str, str]:
        """The parts of one kind that a part of an xlsx file refers to, by their ids."""
        folder, file = posixpath.split(part)
        return {
            link["Id"]: unquote(posixpath.normpath(posixpath.join("/", folder, link["Target"]))).lstrip("/")
            for link in self.elements(posixpath.join(folder, "_rels", f"{file}.rels"), "Relationship")
            if link["Type"].endswith(f"/{kind}")
        }

    @property
    def main(self) -> str:
        return next(iter(self.links("", "officeDocument").values()), "xl/workbook.xml")

    def sheet_part(self, sheet: str) -> str:
        ids = [
            each.get("id", "") for each in self.elements(self.main, "sheet") if each["name"][:100] == sheet
        ]
        return self.links(self.main, "worksheet")[ids[0]]


@contextmanager
def _opened(content: bytes, name: str) -> Iterator[_File]:
    try:
        with ZipFile(io.BytesIO(content)) as archive:
            yield _File(archive, name)
    except InputError:
        raise
    except Exception:  # a damaged file makes the parsers raise errors of nearly every class
        message = "The workbook is damaged. Open it in a spreadsheet program and save it as xlsx."
        raise InputError(Fault(name, message, Code.UNREADABLE_FILE)) from None


def _xlsx_indents(file: _File, sheet: str, column: int) -> dict[int, int]:
    by_style: list[int] = []
    found: dict[int, int] = {}

    def style(name: str, attributes: Attributes, within: list[str]) -> None:
        if name == "xf" and within[-1:] == ["cellXfs"]:
            by_style.append(0)
        elif name == "alignment" and within[-2:] == ["cellXfs", "xf"]:
            by_style[-1] = int(attributes.get("indent", 0)) * _POINTS_PER_STEP

    def cell(name: str, attributes: Attributes, within: list[str]) -> None:
        address = (
            re.fullmatch(rf"{column_letters(column)}(\d+)", attributes.get("r", "")) if name == "c" else None
        )
        if address and (index := int(attributes.get("s", 0))) < len(by_style) and by_style[index]:
            found[int(address[1])] = by_style[index]

    file.walk(next(iter(file.links(file.main, "styles").values()), "xl/styles.xml"), style)
    if any(by_style):
        file.walk(file.sheet_part(sheet), cell)
    return found


def _xlsx_pictures(file: _File, sheet: str) -> list[tuple[int, str]]:
    found = []
    for drawing in file.links(file.sheet_part(sheet), "drawing").values():
        found += _drawn(file, drawing)
    return found


def _drawn(file: _File, drawing: str) -> list[tuple[int, str]]:
    images, found, row = file.links(drawing, "image"), [], 0

    def report(name: str, attributes: Attributes, within: list[str]) -> None:
        nonlocal row
        if name.endswith("Anchor"):
            row = 0
        elif not name and within[-2:] == ["from", "row"]:
            row = int(attributes["text"]) + 1
        elif name == "blip" and attributes.get("embed") in images:
            file.budget.hold(1000)
            found.append((row, images[attributes["embed"]]))

    file.walk(drawing, report)
    return found


class _Position:
    """Follows the sheet, row and column in the content of an ods file."""

    def __init__(self) -> None:
        self.sheet, self.rows, self.columns = "", range(1), range(0)

    def follow(self, name: str, attributes: Attributes) -> None:
        if name == "table":
            self.sheet, self.rows, self.columns = attributes.get("name", "")[:100], range(1), range(0)
        elif name == "table-row":
            self.rows = range(self.rows.stop, self.rows.stop + int(attributes.get("number-rows-repeated", 1)))
            self.columns = range(0)
        elif name in ("table-column", "table-cell", "covered-table-cell"):
            repeats = int(attributes.get("number-columns-repeated", 1))
            self.columns = range(self.columns.stop, self.columns.stop + repeats)


def _ods_indents(file: _File, sheet: str, column: int) -> dict[int, int]:
    at, by_style, found = _Position(), dict[str, int](), dict[int, int]()
    style = usual = ""

    def report(name: str, attributes: Attributes, within: list[str]) -> None:
        nonlocal style, usual
        at.follow(name, attributes)
        if name == "style":
            style = attributes.get("name", "")
        elif name == "paragraph-properties" and within[-1:] == ["style"]:
            if margin := re.fullmatch(r"([\d.]+)(cm|mm|in|pt)", attributes.get("margin-left", "")):
                by_style[style] = round(float(margin[1]) * _POINTS[margin[2]])
        elif at.sheet == sheet and column in at.columns:
            if name == "table-column":
                usual = attributes.get("default-cell-style-name", "")
            elif name == "table-cell" and "value-type" in attributes:
                file.budget.spend(rows=len(at.rows))
                found.update(dict.fromkeys(at.rows, by_style.get(attributes.get("style-name", usual), 0)))

    file.walk("content.xml", report)
    return found


def _ods_pictures(file: _File, sheet: str) -> list[tuple[int, str]]:
    at, found = _Position(), []
    is_first = False

    def report(name: str, attributes: Attributes, within: list[str]) -> None:
        nonlocal is_first
        at.follow(name, attributes)
        is_first |= name == "frame"  # a frame may hold one picture in several formats
        if name == "image" and at.sheet == sheet and is_first:
            file.budget.hold(1000)
            found.append((at.rows.start, attributes.get("href", "")))
            is_first = False

    file.walk("content.xml", report)
    return found
