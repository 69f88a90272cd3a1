"""The sheet on which a person translates a study, or changes elicit's phrases, with no YAML."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from elicit.errors import Code, Fault, InputError, quote
from elicit.languages.language import CODE, key_of
from elicit.tables.cells import fold
from elicit.tables.entries import unusable
from elicit.tables.reading import parse_table
from elicit.tables.writing import put, tidy_workbook, workbook_bytes

SETTING, TEXT, PHRASE = "setting", "text", "phrase"
_HEADING = re.compile(r"translation\W*\((.+)\)", re.IGNORECASE)
_VERSION = re.compile(r"made from version 1:([0-9a-f-]+)")
_HELP = (
    'Fill in the yellow column on the sheet "Translations", and leave the other columns as they are. '
    "Then save the file, and hand it in.",
    'A "text" is one of this study\'s own. A "phrase" is one of elicit\'s, such as a button, a message or a line of '
    "a letter.",
    "Keep each place in braces, such as {name}, exactly as it is. You may move it within the sentence.",
    "Keep every number of a question as it is, so that all experts are asked the same.",
    "Where a cell is empty, experts see elicit's own translation if there is one, or else the original.",
    "The French, German and Spanish phrases that come with elicit were translated by a machine. "
    "Have a speaker read them before you invite experts.",
)


@dataclass(frozen=True)
class Line:
    kind: str
    original: str
    translation: str
    note: str = ""  # when it is read, the place of its translation


def write_language_sheet(code: str, lines: Sequence[Line], version: str, *, right_to_left: bool) -> bytes:
    """`version` names the stored study that it is written from."""
    from openpyxl.styles import Alignment, PatternFill

    header = ["kind", "original", f"translation ({code})", f"note (made from version 1:{version})"]
    # The original stands in for the translation at first, so that each row is high enough for one.
    rows = [[each.kind, each.original, each.translation or each.original, each.note] for each in lines]
    book = tidy_workbook(
        {"Translations": (header, rows), "Read me": (["How to translate"], [[each] for each in _HELP])}
    )
    sheet, fill = book["Translations"], PatternFill("solid", fgColor="FFFBE6")
    alignment = Alignment(wrap_text=True, vertical="top", readingOrder=2 if right_to_left else 0)
    for number, line in enumerate(lines, 2):
        cell = sheet.cell(number, 3)
        cell.value = None
        put(cell, line.translation)
        cell.fill, cell.alignment, cell.number_format = fill, alignment, "@"
    sheet.auto_filter.ref = sheet.dimensions
    return workbook_bytes(book)


def read_language_sheet(content: bytes, name: str) -> tuple[str, list[Line], str]:
    """The language's code, which the heading of the translations names; every row; and any version."""
    table = parse_table(
        content,
        name,
        lambda keys: {"kind", "original"} <= set(keys),
        'the columns "kind", "original" and "translation"',
    )
    found = [
        (key, match[1].strip())
        for key, heading in zip(table.columns, table.header, strict=True)
        if (match := _HEADING.fullmatch(heading.strip()))
    ]
    if len(found) != 1 or not CODE.fullmatch(found[0][1]):
        message = 'One column must name the language. Give it a heading such as "translation (fr)".'
        raise InputError(Fault(name, message, Code.NO_HEADER))
    (column, code), lines, faults = found[0], list[Line](), []
    seen: dict[tuple[str, str], Line] = {}
    for row in table.rows:
        cell = row[column]
        line = Line(fold(row["kind"].text), row["original"].text, cell.text, cell.place)
        if line.kind not in (SETTING, TEXT, PHRASE) or not line.original:
            message = (
                f'The row needs an original, and the kind "{TEXT}" or "{PHRASE}". Correct it, or remove it.'
            )
            faults.append(Fault(row.place, message, Code.MISSING))
        elif reason := unusable(cell):
            faults.append(Fault(cell.place, reason, Code.WRONG_TYPE))
        elif (
            first := seen.setdefault((line.kind, key_of(line.original)), line)
        ).translation != line.translation:
            message = f"{quote(line.original)} has another translation in {first.note}. Keep one of the rows."
            faults.append(Fault(cell.place, message, Code.DUPLICATE))
        lines.append(line)
    if faults:
        raise InputError(*faults)
    version = _VERSION.search(" ".join(table.header))
    return code, lines, version[1] if version else ""
