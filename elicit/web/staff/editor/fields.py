"""The editor's fields and buttons. Each saves at once, and every number is typed as text."""

import dataclasses
import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elicit.authoring.editing import typed
from elicit.authoring.editing.checking import Checked
from elicit.authoring.editing.content import Content, Place
from elicit.authoring.editing.described import about_at
from elicit.authoring.editing.places import describe
from elicit.errors import Channel, ElicitError, quote
from elicit.web import widgets
from elicit.web.staff.editor.workspace import Edit, Field, Workspace
from elicit.workflow.drafts.drafts import Draft

Write = Callable[[Content, Any], Place | None]
SHORT_NAME = "Short name"


def fingerprint(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]


@dataclass
class Editor:
    """One run of the page. `view` is the pane beside the fields, and `wide` is the full width above them.

    With `locked`, nothing can be changed. `drawn` has the places that have been given a field so far.
    A field with no label of its own takes the label and the help of its key.
    """

    space: Workspace
    draft: Draft
    checked: Checked
    view: DeltaGenerator
    wide: DeltaGenerator
    locked: bool = False
    drawn: set[Place] = dataclasses.field(default_factory=set)

    @property
    def content(self) -> Content:
        return self.draft.content

    def _bind(self, place: Place, label: str, shown: Any, write: Write, look: object = "") -> Field:
        self.drawn.add(place)
        change = f"Changed {describe(self.content, place)}"

        def save(field: Field, value: Any) -> None:
            self.space.save_field(field, lambda content: write(content, value), change)

        return self.space.bind(repr((place, label)), shown, save, held=shown, look=fingerprint(look))

    def _described(self, place: Place, label: str, more: dict[str, Any]) -> tuple[str, dict[str, Any]]:
        if label:
            return label, more
        about = about_at(self.content, place)
        return about.editor_label, {"help": about.help or None, **more}

    def options(self, field: Field) -> dict[str, Any]:
        # The callback saves when a click leaves the editor. Every run inside the editor saves by itself.
        return {"key": field.key, "on_change": self.space.save_pending, "disabled": self.locked}

    def entry(
        self, place: Place, label: str, shown: str, write: Write, *, lines: int = 1, **more: Any
    ) -> None:
        field = self._bind(place, label, shown, write)
        with st.container(gap="xsmall"):
            if lines > 1:
                st.text_area(label, shown, height=48 + 22 * lines, **self.options(field), **more)
            else:
                st.text_input(label, shown, autocomplete="off", **self.options(field), **more)
            show_refusals(field)

    def text(
        self,
        place: Place,
        label: str = "",
        *,
        read: Callable[[str], Any] = typed.read_text,
        default: object = None,
        **more: Any,
    ) -> None:
        label, more = self._described(place, label, more)
        if isinstance(value := self.content.get(place, default), dict):
            self.drawn.add(place)
            st.text_input(label, "Differs by context", disabled=True, key=f"by-context:{place}")
            return
        shown = typed.show(value).strip()
        self.entry(place, label, shown, lambda content, text: content.put(place, read(text)), **more)

    def name(self, place: Place, rename: Callable[[Content, Place, str], Place], help_: str) -> None:
        self.entry(
            place, SHORT_NAME, place[-1], lambda content, text: rename(content, place, text), help=help_
        )

    def choice(
        self,
        place: Place,
        label: str,
        options: Mapping[str, str],
        write: Write | None = None,
        *,
        current: str | None = None,
        clearable: bool = False,
        **more: Any,
    ) -> None:
        """With `clearable`, the choice may be empty."""
        label, more = self._described(place, label, more)
        current = current or self.content.get(place)
        if isinstance(current, dict):
            self.text(place, label)
            return
        current = "" if current is None else typed.show(current)
        titles = _distinct(
            {**({"": "(none)"} if clearable and current else {}), **options}, [current] if current else []
        )
        store = write or (lambda content, value: content.put(place, value))
        field = self._bind(
            place, label, current or None, lambda content, value: store(content, value or None), titles
        )
        with st.container(gap="xsmall"):
            index = list(titles).index(current) if current else None
            st.selectbox(
                label, list(titles), index, lambda key: titles.get(key, key), **self.options(field), **more
            )
            show_refusals(field)

    def several(
        self,
        place: Place,
        label: str,
        options: Mapping[str, str],
        write: Write | None = None,
        *,
        current: Sequence[str] | None = None,
        **more: Any,
    ) -> None:
        label, more = self._described(place, label, more)
        chosen = list(dict.fromkeys(self.content.names(place) if current is None else current))
        titles = _distinct(options, chosen)
        store = write or (lambda content, values: content.put(place, values or None))
        field = self._bind(place, label, chosen, store, sorted(titles.items()))
        with st.container(gap="xsmall"):
            st.multiselect(
                label,
                list(titles),
                chosen,
                titles.__getitem__,
                select_all=False,
                **self.options(field),
                **more,
            )
            show_refusals(field)

    def tick(
        self, place: Place, label: str, write: Write | None = None, *, current: bool | None = None
    ) -> None:
        ticked = bool(self.content.get(place)) if current is None else current
        field = self._bind(
            place, label, ticked, write or (lambda content, on: content.put(place, on or None))
        )
        st.checkbox(label, ticked, **self.options(field))
        show_refusals(field)

    def change(self, edit: Edit, change: str) -> None:
        """Make a change, and draw the page afresh. A refusal is shown where this is called."""
        widgets.act(lambda: self.space.change(edit, change), "")

    def button(
        self, label: str, place: Place, edit: Edit, *, icon: str, disabled: bool = False, key: str = ""
    ) -> None:
        """`label` is a verb, which also names the change in the draft's history."""
        key = f"button:{label}:{place}:{key}"
        if st.button(
            label, key, icon=f":material/{icon}:", type="tertiary", disabled=disabled or self.locked
        ):
            try:
                self.space.change(edit, f"{label}: {describe(self.content, place)}")
            except ElicitError as error:
                self.space.errors.append(error.on(Channel.APP))
            widgets.start_afresh()

    @contextmanager
    def adding(self, title: str) -> Iterator[None]:
        """A small form behind a button. It ends with `add`."""
        key = widgets.fresh(f"adding:{title}")
        with (
            st.popover(title, icon=":material/add:", key=key, disabled=self.locked),
            st.container(width=400),
            st.form(f"form:{key}", border=False),
        ):
            yield

    def add(self, edit: Edit, words: str) -> None:
        if st.form_submit_button("Add", type="primary"):
            self.change(edit, f"Added {quote(words)}")


def show_refusals(field: Field) -> None:
    for refusal in field.refusals:
        widgets.text(refusal, "bad")


def _distinct(options: Mapping[str, str], current: Sequence[str]) -> dict[str, str]:
    """Give each option a different title, since the browser knows only titles. The current choice is always kept."""
    titles = {**options, **{each: each for each in current if each not in options}}
    seen: set[str] = set()
    for key, title in titles.items():
        titles[key] = f"{title} ({key})" if title in seen else title
        seen.add(title)
    return titles
