"""The sheet "Consequences", whose columns are named by the author of the model."""

import re
from collections.abc import Sequence

from elicit.errors import Code, Fault, quote
from elicit.risk.model.element import LABEL, ElementSheet, name_column
from elicit.risk.model.expressions import WORD
from elicit.risk.model.schema import ModelFile
from elicit.tables.cells import Percent
from elicit.tables.entries import from_quotes, in_quotes, shown_value, write_text
from elicit.tables.sheets.book import Book
from elicit.tables.sheets.columns import Column, Form, Layout, plain_words
from elicit.tables.sheets.drafts import Draft
from elicit.tables.sheets.grid import Grid, is_filled
from elicit.yamlfile import KeyPath

SCENARIO = name_column("Scenario", "A way in which sequences end.")
LAYOUT = Layout(
    "Consequences",
    "One row for each scenario. Add a column for each consequence, such as deaths, and use its heading in a "
    "safety level.",
    (SCENARIO, LABEL),
    (SCENARIO,),
    "scenarios?",
)


def _read(book: Book, _section: KeyPath, grids: Sequence[Grid]) -> None:
    """The formulas that use consequences must be in `book` already."""
    used = _mentioned([book.data.get(key) for key in ("metrics", "societal_risk", "variants")])
    columns = {grid: _columns(book, grid, used) for grid in grids}
    for path, row in book.named(("scenarios",), grids):
        book.entry(path, row.cell(SCENARIO))
        book.take(path, row, [LABEL, *columns[row.grid]])


def _columns(book: Book, grid: Grid, used: set[str]) -> list[Column]:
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
                message = f"No safety level uses the column {quote(text)}, so it is left out of the results."
                book.left_out.append(
                    Fault(grid.sheet.cell(grid.header, index).place, message, Code.UNKNOWN_NAME)
                )
        column = found.setdefault(name, Column(heading, name, Form.VALUE, by_context=True))
        grid.assign(column, 0, contexts, index)
    return list(found.values())


def _has_only_numbers(grid: Grid, index: int) -> bool:
    cells = (grid.sheet.cell(number, index) for number in grid.sheet.rows if number > grid.header)
    values = [shown_value(cell) for cell in cells if is_filled(cell)]
    return bool(values) and all(isinstance(value, float | Percent) for value in values)


def _mentioned(content: object, key: str = "") -> set[str]:
    """The words in the formulas over consequences, wherever in the content those are."""
    if isinstance(content, dict):
        return {word for key, part in content.items() for word in _mentioned(part, key)}
    if isinstance(content, list):
        return {word for part in content for word in _mentioned(part)}
    return set(re.findall(WORD, str(content))) if key in ("sum", "fatalities") else set()


def _write(draft: Draft, file: ModelFile) -> None:
    formulas = [metric.sum for metric in file.metrics.values()]
    used = _mentioned([{"sum": each} for each in (*formulas, getattr(file.societal_risk, "fatalities", ""))])
    taken = {plain_words(words) for each in draft.layout.columns for words in (each.heading, *each.also)}
    columns = {"label": LABEL}
    for name, scenario in file.scenarios.items():
        line = draft.add().set(SCENARIO, name)
        for key, value in scenario.items():
            if key not in columns:
                is_plain = key in used and plain_words(key) not in taken and write_text(key) == key
                advice = "A number, or a formula of parameters. Write 0 if there is none."
                heading = key if is_plain else in_quotes(key)
                columns[key] = Column(heading, key, Form.VALUE, advice, by_context=True)
                draft.columns.append(columns[key])
            line.set(columns[key], str(value) if key == "label" else value)


SHEET = ElementSheet(LAYOUT, _read, _write)
