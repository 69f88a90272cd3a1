"""An indented list of tiers and questions, or of a tree's parts, from which one line is chosen."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import streamlit as st

from elicit.authoring.editing.content import Line, Place
from elicit.authoring.editing.places import Part
from elicit.web import widgets
from elicit.web.staff.editor.fields import Editor, fingerprint

_ALL_OPEN = 30  # a longer list is folded, except around the chosen line
_WITHOUT_SCROLLING = 10
_SCROLL = Path(__file__).with_name("outline.js").read_text(encoding="utf-8")


def choose(editor: Editor, part: Part, lines: Sequence[Line]) -> Place | None:
    """The chosen line's place. None if there is no line."""
    if not lines:
        return None
    own = [line.place for line in lines]
    chosen = _line_of(editor.space.selected.get(part, ()), set(own)) or own[0]
    faulty = {_line_of(each.place, set(own)) for each in editor.checked.faults}
    at = next(index for index, line in enumerate(lines) if line.place == chosen and line.tag != "see")
    shown, uses = _open_lines(lines, at), Counter[Place]()
    with st.container(
        key="outline", border=True, gap=None, height=330 if len(shown) > _WITHOUT_SCROLLING else "content"
    ):
        for index, is_closed in shown:
            line = lines[index]
            uses[line.place] += 1
            text = widgets.literal(line.text if len(line.text) < 110 else f"{line.text[:105]}...")
            marks = f" :gray-badge[{line.tag}]" * bool(line.tag) + " :red-badge[fault]" * (
                line.place in faulty
            )
            st.button(
                (f"**{text}**" if line.depth == 0 else text) + " \u2026" * is_closed + marks,
                key=f"line-{fingerprint((line.place, uses[line.place]))}-depth{min(line.depth, 9)}",
                type="secondary" if index == at else "tertiary",
                width="stretch",
                on_click=editor.space.select,
                args=(line.place,),
            )
    with st.container(key="outline_script"):
        code = (
            f"/* {fingerprint((editor.draft.id, chosen, at))} */ {_SCROLL}"  # it runs again when this changes
        )
        st.html(f"<script>{code}</script>", unsafe_allow_javascript=True)
    return chosen


def _line_of(place: Place, places: set[Place]) -> Place | None:
    return next((place[:size] for size in range(len(place), 0, -1) if place[:size] in places), None)


def _open_lines(lines: Sequence[Line], at: int) -> list[tuple[int, bool]]:
    """The lines to show, each with whether it hides others."""
    parents: list[int | None] = []
    roots: list[int] = []
    way: list[int] = []
    for index, line in enumerate(lines):
        del way[line.depth :]
        parents.append(way[-1] if way else None)
        way.append(index)
        roots.append(way[0])
    opened: set[int | None] = {None}
    step: int | None = at
    while step is not None:
        opened.add(step)
        step = parents[step]
    if len(lines) <= _ALL_OPEN:
        opened.update(range(len(lines)))
    elif roots.count(roots[at]) <= _ALL_OPEN:
        opened.update(index for index, root in enumerate(roots) if root == roots[at])
    closed = set(parents) - opened
    return [(index, index in closed) for index, parent in enumerate(parents) if parent in opened]
