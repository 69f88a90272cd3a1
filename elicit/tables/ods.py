"""The cells of an OpenDocument spreadsheet (OASIS OpenDocument 1.3, part 3, chapter 9).

The libraries that read ods either hide whether a number is a percentage or an error, or write out every
repeated empty cell. The first gives wrong answers and the second takes gigabytes.
"""

from collections.abc import Iterator
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse

from elicit.tables.cells import Budget, Formula, Percent, Plain, Sheet, Unusable, Value

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def read_ods(archive: ZipFile, name: str) -> list[Sheet]:
    budget, number = Budget(name), 0
    sheets: list[Sheet] = []
    with archive.open("content.xml") as stream:
        for event, element in iterparse(stream, events=("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                sheets.append(Sheet(name, element.get(f"{_TABLE}name") or "Sheet"))
                number = 0
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                if values := _row(element, budget):
                    for repeat in range(1, repeats + 1):
                        budget.add(sheets[-1], number + repeat, values)
                number += repeats
                element.clear()
    return sheets


def _row(row: Element, budget: Budget) -> list[Value]:
    values: list[Value] = []
    column = 0
    for cell in row:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if (value := _value(cell)) is not None:
            if column + repeats > 16_384:
                budget.spend(cells=column + repeats)
            values += [None] * (column - len(values))
            values += [value] * repeats
        column += repeats
    return values


def _value(cell: Element) -> Value:
    plain, formula = _plain(cell), cell.get(f"{_TABLE}formula")
    if formula in ("of:=TRUE()", "of:=FALSE()"):  # how LibreOffice keeps a truth value from Excel
        return Unusable("a truth value", formula[4:-2])
    return plain if formula is None else Formula(lambda: plain)


def _plain(cell: Element) -> Plain:
    kind = cell.get(f"{_OFFICE}value-type")
    paragraphs = cell.findall(f"{_TEXT}p")  # a note's paragraphs lie deeper
    shown = "\n".join("".join(_pieces(paragraph)) for paragraph in paragraphs)
    if cell.get(f"{_CALC}value-type") == "error":
        return Unusable("an error", shown)
    if kind in ("float", "currency", "percentage"):
        number = float(cell.attrib[f"{_OFFICE}value"])
        return Percent(number) if kind == "percentage" else number
    if kind in ("date", "time"):
        return Unusable("a date or time", shown)
    if kind == "boolean":
        return Unusable("a truth value", shown)
    return cell.get(f"{_OFFICE}string-value") or shown if kind or paragraphs else None


def _pieces(element: Element) -> Iterator[str]:
    if element.tag == f"{_TEXT}s":
        yield " " * min(int(element.get(f"{_TEXT}c", 1)), 100)
    yield {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(element.tag, element.text or "")
    for child in element:
        yield from _pieces(child)
        yield child.tail or ""
