"""What a form showed when it was opened, so that saving it cannot replace a colleague's change unseen."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

import streamlit as st

from elicit.web import widgets
from elicit.web.staff import cache
from elicit.web.staff.context import PageContext
from elicit.workflow.core.versions import ChangedSinceError
from elicit.workflow.results.decisions import last_decisions


@dataclass
class Seen:
    """`shown` is what the fields started with. `known` also has each change that a refusal has shown since."""

    name: str
    shown: dict[str, Any]
    known: dict[str, Any]
    serial: str

    def key(self, field: str) -> str:
        return f"{self.name}:{self.serial}:{field}"

    def save(self, action: Callable[[dict[str, Any]], object], message: str) -> None:
        """`action` takes what the user knows. After a refusal, the fields keep their entries."""

        def attempt() -> None:
            try:
                action(dict(self.known))
            except ChangedSinceError as refusal:
                self.known |= {each.place[0]: each.theirs for each in refusal.clashes}
                raise
            st.session_state.pop(self.name, None)

        widgets.act(attempt, message)


def seen(name: str, now: Mapping[str, Any], *, live: bool = False) -> Seen:
    """Give each field its `key` and its value in `shown`. They stay as they are while the form is on the screen.

    Streamlit drops what was typed into a field whose first value changes, and a form sends nothing until it is saved.
    Fields that are `live` stand in no form. So it is known when they are untouched, and they then follow the study.
    Their buttons take the keys of "save" and "remove".
    """
    found: Seen | None = st.session_state.get(name := f"seen:{name}")
    if found is None or _is_spent(found, now, live):
        found = st.session_state[name] = Seen(name, dict(now), dict(now), uuid4().hex)
    return found


def seen_decisions(context: PageContext, form: str) -> Seen:
    """For a form that records a decision, or takes one back."""
    last = cache.cached(context, "last decisions", lambda: last_decisions(context.caller, context.study))
    return seen(widgets.fresh(f"{form}:{context.study}"), last)


def _is_spent(found: Seen, now: Mapping[str, Any], live: bool) -> bool:
    if not any(str(key).startswith(found.key("")) for key in st.session_state):
        return True
    untouched = all(st.session_state.get(found.key(field)) == each for field, each in found.shown.items())
    pressed = any(st.session_state.get(found.key(each)) for each in ("save", "remove"))
    return live and untouched and not pressed and found.shown != now
