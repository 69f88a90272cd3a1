"""Risk control options, and the changes that each makes to a model."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any

from elicit.errors import Code, quote
from elicit.fields import About, Target, hints_of
from elicit.risk.model.element import Element, ElementSheet, name_column
from elicit.risk.model.entries import Entry, Names, about
from elicit.risk.model.scope import Scope
from elicit.risk.model.structure import Structure
from elicit.tables.sheets.columns import Column, Form, InSheet, Layout, columns_of
from elicit.yamlfile import KeyPath

if TYPE_CHECKING:
    from elicit.tables.sheets.book import Book
    from elicit.tables.sheets.drafts import Draft
    from elicit.tables.sheets.grid import Grid


def _about_change(label: str, meaning: str, target: Target) -> About:
    return about(label, meaning, refers_to=Target.FORMULA, keys_refer_to=target)


class OptionEntry(Entry):
    set: Annotated[dict[str, Any], _about_change("Set to", "New values of inputs.", Target.INPUT)] = {}
    scale: Annotated[dict[str, Any], _about_change("Multiply by", "Factors on inputs.", Target.INPUT)] = {}
    branches: Annotated[
        dict[str, Any], _about_change("Set branch to", "New probabilities of branches.", Target.BRANCH)
    ] = {}
    frequency: Annotated[
        dict[str, Any],
        _about_change("Multiply frequency by", "Factors on initiating events.", Target.EVENT_TREE),
    ] = {}
    costs: Annotated[
        Names,
        about(
            "Costs",
            "The names of its costs. Each cost is one way to pay for the option, and is appraised by itself.",
            refers_to=Target.COST,
        ),
        InSheet(offers_from="Costs"),
    ] = []


def _check(options: Mapping[str, OptionEntry], scope: Scope, _structure: Structure) -> None:
    for word, option in options.items():
        path = ("options", word, "costs")
        if option.costs and not scope.sections["appraisal"]:
            raise scope.error(
                path, f"Costs cannot be weighed yet. {scope.wording.no_appraisal}", Code.MISSING
            )
        scope.require("costs", option.costs, path)


_OPTION = name_column("Option", "A risk control option. Use one row for each of its changes.")
_CHANGE = Column(
    "Change",
    "",
    Form.NAME,
    "What is done to the target.",
    {
        "multiply by": "scale",
        "set to": "set",
        "set branch to": "branches",
        "multiply frequency by": "frequency",
    },
)
_TARGET = Column(
    "Target",
    "",
    Form.NAME,
    "A parameter, an event as tree.name, an event tree, or a branch as tree.branch.branch.",
)
_AMOUNT = Column("Amount", "", Form.VALUE, "A number or a formula.", also=("value",))
SHEET = Layout(
    "Options",
    "The risk control options, and what each changes.",
    columns_of(OptionEntry, _OPTION, "label", _TARGET, _CHANGE, _AMOUNT),
    (_OPTION,),
    "risk control options?",
)


def _read_sheet(book: "Book", section: KeyPath, grids: Sequence["Grid"]) -> None:
    parts = (_CHANGE, _TARGET, _AMOUNT)
    for name, row in book.grouped(grids, _OPTION):
        if row.is_remark:
            continue
        book.entry(path := (*section, name), row.cell(_OPTION))
        book.take(path, row, SHEET.keyed)
        change, target, amount = (book.value(row, column) for column in parts)
        if 0 < len(empty := [column for column in parts if not row.cells(column)]) < len(parts):
            message = f"{quote(empty[0].heading)} is empty. A change needs a target, a change and an amount."
            book.fault(row.cell(empty[0]), message, Code.MISSING)
        elif None not in (change, target, amount) and book.is_new((*path, change, target), row.cell(_TARGET)):
            book.put((*path, change, target), amount, row.cell(_TARGET))


def _write_sheet(draft: "Draft", options: Mapping[str, OptionEntry]) -> None:
    keys = [key for key in hints_of(OptionEntry) if key in _CHANGE.choices.values()]
    for name, option in options.items():
        line = draft.add().set(_OPTION, name).take(option, SHEET.keyed)
        changes = [(key, *change) for key in keys for change in getattr(option, key).items()]
        for index, (key, target, amount) in enumerate(changes):
            line = draft.add().set(_OPTION, name, look="faint") if index else line
            line.set(_CHANGE, key).set(_TARGET, target).write(_AMOUNT, draft.writer(_AMOUNT, amount))


OPTIONS = Element(check=_check, sheet=ElementSheet(SHEET, _read_sheet, _write_sheet))
