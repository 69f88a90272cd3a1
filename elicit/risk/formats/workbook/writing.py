"""From a model to the sheets of a workbook."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from elicit.errors import Code, ElicitError, Fault, InputError
from elicit.outputs import write_file
from elicit.risk.engine.compiled import Model, build_model, origin_of
from elicit.risk.formats.loading import parse_model
from elicit.risk.formats.workbook import layout
from elicit.risk.formats.workbook.fault_tree_columns import FAULT_TREES
from elicit.risk.formats.workbook.fault_tree_writing import fault_tree_drafts
from elicit.risk.formats.workbook.reading import read_model
from elicit.risk.formats.workbook.values import write_value
from elicit.risk.model.schema import ModelFile
from elicit.tables.pages import Heading, Page, pages_bytes
from elicit.tables.sheets.book import SheetDocument
from elicit.tables.sheets.drafts import Draft
from elicit.yamlfile import merge

START = (
    "Each sheet is one table. Click a heading to see what its column takes. "
    "A sheet that you do not need may stay empty. "
    "You may insert rows, and add columns and sheets of your own: elicit does not read those, and lists "
    "them as left out."
)

_TEMPLATE = """
extends: starter
options:
  second_pump: {label: Fit a second pump, scale: {pump.breakdown: 0.1}, costs: [pump]}
  night_guard: {label: Have a guard on site at night, set: {gate.caretaker_late@night: 0.05}, costs: [guard]}
costs:
  pump: {label: A second pump, initial: 4000, annual: 100}
  guard: {label: A night guard, annual: 50000}
appraisal: {metric: loss, years: 20, discount_rate: 0.04, currency: EUR}
records:
  pump_tests: {of: pump.breakdown, events: 1, cases: 60, source: An invented test log}
"""


def write_workbook(model: Model, path: str | Path) -> None:
    """Write a model as a workbook, which `load_model` reads back with the same results.

    Parameters
    ----------
    model : Model
        From `load_model` or `parse_model`, in any format.
    path : str or Path
        The file to write. Its name ends in .xlsx.

    Returns
    -------
    None
        The file is written.

    Raises
    ------
    InputError
        If the name has another ending, or the file cannot be written.

    References
    ----------
    docs/model-workbook.md describes the sheets.

    Examples
    --------
    >>> import tempfile
    >>> from elicit import risk
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     risk.write_workbook(risk.load_model("starter"), f"{folder}/starter.xlsx")
    ...     risk.load_model(f"{folder}/starter.xlsx").top_events
    ('gate@day', 'gate@night', 'pump')
    """
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(
            Fault(str(path), "A workbook is written as xlsx. End its name in .xlsx.", Code.UNSUPPORTED)
        )
    write_file(Path(path), workbook_bytes(model))


def workbook_bytes(model: Model) -> bytes:
    return pages_bytes([read_me([["Start here", START], *guide()]), *model_pages(model)])


def read_me(rows: Sequence[Sequence[str]]) -> Page:
    headings = [Heading("Sheet", width=20), Heading("What to write", width=110, widest=110)]
    looks = {(index, 0): "bold" for index in range(len(rows))}
    return Page(layout.READ_ME, headings, rows, colour="595959", looks=looks)


def guide() -> list[list[str]]:
    """The lines of the sheet "Read me" about the model."""

    numbers = (
        "A probability is a number from 0 to 1, or a percentage such as 5 %. A formula of the model uses its names, "
        "and has no = sign: 0.5 * staff. If a cell holds a spreadsheet formula, its result is read. "
        "Put a semicolon between the items of a list."
    )
    return [*([each.title, each.introduction] for each in layout.LAYOUTS), ["Numbers and lists", numbers]]


def model_pages(model: Model | None) -> list[Page]:
    """With no model, the sheets have only their headings."""
    if model is None:
        return _pages(ModelFile(format=1))
    return _pages(origin_of(model).file.changed(variants=_variants(model)))


def template_model() -> Model:
    """The starter's model, with an option and its cost, so that every usual sheet has an example."""
    return parse_model(_TEMPLATE, "template")


def is_workbook_of(read: Model, model: Model) -> bool:
    """Whether `read` is what the workbook of `model` gives, with nothing in it changed."""
    if not isinstance(origin_of(read).document, SheetDocument):
        return False
    sheets = [page.as_sheet("model") for page in model_pages(model)]
    return read_model(sheets, "model")[0].text() == read.text()


def _variants(model: Model) -> dict[str, dict[str, Any]]:
    """A variant changes the model as it is written, and the workbook writes it differently.

    So each is given as the difference between the workbook of the model and that of the variant.
    """

    def as_read(file: ModelFile) -> dict[str, Any]:
        sheets = [page.as_sheet("model") for page in _pages(file.changed(variants={}))]
        return read_model(sheets, "model")[0].data

    variants = dict(origin_of(model).file.variants)
    base = as_read(origin_of(model).file) if variants else {}
    own = {key: value for key, value in origin_of(model).document.data.items() if key != "variants"}
    for name, changes in variants.items():
        with suppress(ElicitError):  # a variant with a fault is written as it is, and keeps its fault
            varied = build_model(
                replace(origin_of(model).document, data=merge(own, changes)), origin_of(model).wording
            )
            variants[name] = _difference(base, as_read(origin_of(varied).file))
    return variants


def _difference(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    changes: dict[str, Any] = {key: None for key in old if key not in new}
    for key, value in new.items():
        if key not in old or old[key] != value:
            are_tables = isinstance(value, dict) and isinstance(old.get(key), dict)
            changes[key] = _difference(old[key], value) if are_tables else value
    return changes


def _pages(file: ModelFile) -> list[Page]:
    drafts = {FAULT_TREES.title: fault_tree_drafts(file)}
    for section, sheet in layout.SHEETS:
        draft = Draft(sheet.layout, writer=write_value)
        sheet.write(draft, getattr(file, str(section[0])) if section else file)
        drafts[draft.title] = [draft] if draft.lines or not sheet.layout.rare else []
    order = [value for values in file.contexts.values() for value in values]
    return [draft.page(order) for each in layout.LAYOUTS for draft in drafts[each.title]]
