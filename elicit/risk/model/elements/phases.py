"""Alignments, each of which divides the mission into phases that set house events."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from elicit.errors import Code, quote, suggest
from elicit.fields import Target
from elicit.risk.model.element import Element, ElementSheet, name_column
from elicit.risk.model.entries import Entry, Number, about
from elicit.risk.model.scope import Scope
from elicit.risk.model.structure import Structure
from elicit.shapes import Limits
from elicit.tables.sheets.columns import Column, Form, Layout, columns_of
from elicit.yamlfile import KeyPath

if TYPE_CHECKING:
    from elicit.tables.sheets.book import Book
    from elicit.tables.sheets.drafts import Draft
    from elicit.tables.sheets.grid import Grid


class PhaseEntry(Entry):
    time_fraction: Annotated[
        Number, Limits(gt=0, le=1), about("Time fraction", "Its share of the time, from 0 to 1.")
    ]
    house_events: Annotated[
        dict[str, Annotated[bool, Limits(strict=True)]],
        about("House events", "Those that are true or false in this phase.", keys_refer_to=Target.EVENT),
    ] = {}


class AlignmentEntry(Entry):
    phases: Annotated[dict[str, PhaseEntry], about("Phases")]


def _check(alignments: Mapping[str, AlignmentEntry], scope: Scope, structure: Structure) -> None:
    house_events = {gate.kind for gate in structure.gates.values() if gate.is_house_event}
    for word, alignment in alignments.items():
        path = ("alignments", word)
        if abs((total := sum(phase.time_fraction for phase in alignment.phases.values())) - 1) > 1e-4:
            message = (
                f"The phases of {quote(word)} take {total:g} of the time. Make their fractions sum to 1."
            )
            raise scope.error(path, message, Code.OUT_OF_RANGE)
        for name, phase in alignment.phases.items():
            for house in sorted(phase.house_events.keys() - house_events):
                message = f"{quote(house)} is not a house event. {suggest(house, sorted(house_events))}"
                raise scope.error((*path, "phases", name, "house_events", house), message, Code.UNKNOWN_NAME)


_ALIGNMENT = Column("Alignment", "", Form.NAME, "One way to divide the mission into phases.")
_OF_AN_ALIGNMENT = [
    replace(column, heading=f"{column.heading} of alignment", also=(), rare=True, width=Column.width)
    for column in columns_of(AlignmentEntry)
]
_PHASE = name_column("Phase", "The name of the phase.")
_OF_A_PHASE = columns_of(PhaseEntry)
_HOUSE_STATES = {
    state: Column(f"House events {word}", "", Form.NAMES, f"Those that are {word} in this phase.")
    for state, word in ((True, "true"), (False, "false"))
}
SHEET = Layout(
    "Phases",
    "One row for each phase of the mission.",
    (_ALIGNMENT, _PHASE, *_OF_A_PHASE, *_HOUSE_STATES.values(), *_OF_AN_ALIGNMENT),
    (_ALIGNMENT, _PHASE),
    "alignments?",
    rare=True,
    frozen=2,
)


def _read_sheet(book: "Book", section: KeyPath, grids: Sequence["Grid"]) -> None:
    for alignment, row in book.grouped(grids, _ALIGNMENT):
        if (name := book.name(row, _PHASE)) is None:
            continue
        if not book.is_new(path := (*section, alignment, "phases", name), row.cell(_PHASE)):
            continue
        book.entry(path, row.cell(_PHASE))
        book.take(path[:2], row, _OF_AN_ALIGNMENT)
        book.take(path, row, _OF_A_PHASE)
        for state, column in _HOUSE_STATES.items():
            for house in book.value(row, column) or ():
                if book.is_new((*path, "house_events", house), replace(row.cell(column), value=house)):
                    book.put((*path, "house_events", house), state, row.cell(column))


def _write_sheet(draft: "Draft", alignments: Mapping[str, AlignmentEntry]) -> None:
    for name, alignment in alignments.items():
        for index, (word, phase) in enumerate(alignment.phases.items()):
            line = draft.add().set(_ALIGNMENT, name).set(_PHASE, word)
            line.take(phase, _OF_A_PHASE).take(alignment, [] if index else _OF_AN_ALIGNMENT)
            for state, column in _HOUSE_STATES.items():
                line.set(
                    column, [house for house, each in phase.house_events.items() if each == state] or None
                )


ALIGNMENTS = Element(check=_check, sheet=ElementSheet(SHEET, _read_sheet, _write_sheet))
