"""The lists from which a part of the model is chosen, and the fields that its trees share."""

from collections.abc import Sequence

import streamlit as st

from elicit.authoring.editing import model_parts, renaming, typed
from elicit.authoring.editing.content import MODEL, Content, Place
from elicit.authoring.editing.model_parts import Cell
from elicit.report.drawings import Figure
from elicit.web import widgets
from elicit.web.staff import drawing
from elicit.web.staff.editor import grids
from elicit.web.staff.editor.fields import Editor
from elicit.web.staff.editor.grids import Column, Row

PROBABILITY_HELP = (
    "Write it like 0.01, 1 % or 1 in 100, or as a formula. You can leave it empty if the experts will "
    "estimate it."
)
SOURCE_HELP = (
    'Say where the number comes from. If the source is "expert", the number is a placeholder until the '
    "panel has answered."
)


def _titled(label: str, name: str) -> str:
    return name if label == name else f"{label} ({name})"


def events(content: Content) -> dict[str, str]:
    """The titles of the model's events by their names, with the top events first."""
    known = sorted(model_parts.events(content).items(), key=lambda each: len(each[1]))
    return {name: _titled(content.label(place), name) for name, place in known}


def inputs(editor: Editor, *, in_each_context: bool) -> dict[str, str]:
    content, model = editor.content, editor.checked.model
    found = {
        name: _titled(content.label(place[:-1]), name) for name, place in model_parts.inputs(content).items()
    }
    for name, part in ({**model.parameters, **model.nodes} if model else {}).items():
        found.setdefault(part.kind, _titled(part.label, part.kind))
        found |= {name: _titled(part.label, name)} if in_each_context and name != part.kind else {}
    return found


def short_name(editor: Editor, place: Place) -> None:
    editor.name(
        place,
        renaming.rename_in_model,
        "Formulas and tables use this name. If you change it, it changes everywhere that it is used.",
    )


def differs_by(editor: Editor, tree: Place) -> None:
    if (groups := editor.content.entries((*MODEL, "contexts"))) or editor.content.get((*tree, "per")):
        editor.several((*tree, "per"), "", {each: each for each in groups}, placeholder="No context")


def new_source(content: Content) -> str:
    chosen = st.selectbox("Source", model_parts.sources(content), accept_new_options=True, help=SOURCE_HELP)
    return typed.read_source(chosen) or ""


def number_and_source(editor: Editor, entry: Place) -> None:
    """The probability of a basic event or a branch, in each of its contexts."""
    place, content = (*entry, "probability"), editor.content
    cells = model_parts.cells(content, place)
    is_one = len(cells) == 1 and not cells[0].context
    number, source = st.columns(2) if is_one else (st.container(), st.container())
    with number:
        if is_one:
            shown = typed.show(cells[0].read(content))
            editor.entry(
                place,
                "Probability",
                shown,
                cells[0].write_into,
                help=PROBABILITY_HELP,
                placeholder="To be set",
            )
        else:
            by_context(editor, place, Column("Probability", help=PROBABILITY_HELP))
    with source:
        options = {each: each for each in model_parts.sources(content)}
        editor.choice(
            (*entry, "source"),
            "Source",
            options,
            lambda draft, word: draft.put((*entry, "source"), typed.read_source(word)),
            clearable=True,
            accept_new_options=True,
            help=SOURCE_HELP,
        )
    editor.text((*entry, "note"), placeholder="How the number was found")


def by_context(editor: Editor, place: Place, column: Column) -> None:
    """A grid with a number in each of its contexts."""

    def rows(content: Content) -> list[Row]:
        return [
            {"cell": cell, "Context": ", ".join(cell.context), column.heading: typed.show(cell.read(content))}
            for cell in model_parts.cells(content, place)
        ]

    def write(content: Content, _before: Row | None, after: Row | None) -> None:
        if after:
            cell: Cell = after["cell"]
            cell.write_into(content, after[column.heading])

    grids.grid(editor, place, [Column("Context", fixed=True), column], rows, write, grows=False)


def draw(editor: Editor, figures: Sequence[Figure]) -> None:
    with editor.wide if st.toggle("Show the drawing larger", key="larger") else st.container():
        drawing.show(figures, downloads=False)


def in_context(names: list[str], key: str) -> str | None:
    """One of a tree's contexts, for its drawing."""
    if len(names) < 2:
        return next(iter(names), None)
    return st.selectbox(
        "Context", names, format_func=lambda name: name.partition("@")[2], key=f"{key}:{names[0]}"
    )


def not_drawn() -> None:
    widgets.text("The drawing appears here once you have corrected the faults in the tree.", "quiet")
