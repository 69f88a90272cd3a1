"""What one browser tab knows of a draft, and saving what is typed into it.

Streamlit drops a widget's callback when runs overtake one another. So each field is remembered with what it held,
and whichever run first sees that it holds something else saves that.
"""

import json
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeVar, cast

import streamlit as st

from elicit.authoring.editing.content import Content, Place
from elicit.authoring.editing.places import Part, part_of
from elicit.errors import Channel, Code, ElicitError, quote
from elicit.workflow.core.access import Caller
from elicit.workflow.drafts import drafts
from elicit.workflow.drafts.drafts import Draft

Result = TypeVar("Result")
Edit = Callable[[Content], Place | None]  # it may name the place to show next


@dataclass
class Field:
    """`shown` is the draft's value that the widget started with. `held` is its value when it was last saved."""

    key: str
    shown: Any
    held: Any
    seen: Draft
    save: Callable[["Field", Any], None]
    refusals: list[str] = field(default_factory=list)
    memory: Any = None  # for a grid


class Workspace:
    def __init__(self, caller: Caller, draft: Draft) -> None:
        self.caller = caller
        self.seen = draft  # the version that was on the screen when the user acted
        self.shown = draft  # what this run draws
        self.fields: dict[str, Field] = {}
        self.selected: dict[Part | None, Place] = {}
        self.errors: list[str] = []  # these and the notes stay until the next change
        self.notes: list[str] = []
        self._results: dict[str, tuple[str, Any]] = {}
        self._serials = count()
        self._lock = threading.RLock()

    def bind(
        self, name: str, shown: Any, save: Callable[[Field, Any], None], *, held: Any, look: str = ""
    ) -> Field:
        """The field of this name. It gets a new widget if the draft's value or the `look` has changed."""
        with self._lock:
            found = self.fields.get(name)
            if found is None or found.shown != shown or not found.key.endswith(f":{look}"):
                key = f"edit:{self.seen.id}:{next(self._serials)}:{look}"
                found = self.fields[name] = Field(key, shown, held, self.shown, save)
            found.seen, found.save = self.shown, save
            return found

    def save_pending(self) -> None:
        with self._lock:
            for name, each in list(self.fields.items()):
                if each.key not in st.session_state:
                    self.errors += self.fields.pop(name).refusals
                elif (value := json.loads(json.dumps(st.session_state[each.key]))) != each.held:
                    each.held, each.refusals = value, []
                    each.save(each, value)

    def store(self, seen: Draft, content: Content, change: str) -> Draft:
        saved = drafts.change_draft(self.caller, seen, content, change)
        self.clear_messages()
        if saved.number <= self.seen.number + 1 + (not self.seen.version):
            self.seen = saved  # a later version would hold a colleague's change, which is not shown yet
        return saved

    def save_field(self, field_: Field, edit: Edit, change: str) -> None:
        content = field_.seen.content.copy()
        try:
            place = edit(content)
        except ElicitError as error:
            field_.refusals = [f"Not saved. {error.on(Channel.APP)}"]
            return
        if self.store_field(field_, content, change):
            field_.shown = field_.held
            self.select(place)

    def store_field(self, field_: Field, content: Content, change: str) -> bool:
        try:
            field_.seen = self.store(field_.seen, content, change)
        except ElicitError as error:
            message = f"Not saved. {error.on(Channel.APP)}"
            if error.code is not Code.CONFLICT:
                field_.refusals = [message]
                return False
            # The field now shows the other's entry, so what was typed here must be told in full.
            typed = f" You wrote {quote(field_.held, 20_000)}." if isinstance(field_.held, str) else ""
            self.errors.append(message + typed)
            field_.shown = object()
            return False
        return True

    def change(self, edit: Edit, change: str) -> None:
        """Make the change that a button stands for. Unlike for a field, a refusal is raised."""
        with self._lock:
            content = self.seen.content.copy()
            place = edit(content)
            self.store(self.seen, content, change)
            self.select(place)

    def clear_messages(self) -> None:
        self.errors, self.notes = [], []

    def select(self, place: Place | None) -> None:
        if place:
            self.selected[part_of(place)] = place

    def cached(self, name: str, version: str, make: Callable[[], Result]) -> Result:
        if self._results.get(name, ("",))[0] != version:
            self._results[name] = version, make()
        return cast(Result, self._results[name][1])


def workspace(caller: Caller, draft: Draft) -> Workspace:
    key = f"workspace:{caller.name}:{draft.id}"
    found: Workspace = st.session_state.setdefault(key, Workspace(caller, draft))
    found.caller = caller
    return found
