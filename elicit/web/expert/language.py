"""The language of an expert's pages. The browser's half is `language.js`, and numbers each choice as for pages."""

from collections.abc import Mapping
from functools import cache
from html import escape
from pathlib import Path

import streamlit as st
from pydantic import BaseModel

from elicit.errors import ElicitError
from elicit.languages import Language, explain, phrase, spoken
from elicit.languages.catalogue import shipped
from elicit.web import widgets
from elicit.web.expert import fields
from elicit.workflow.core.access import Caller
from elicit.workflow.experts.languages import choose_language, my_language

_KEY = "language-list"
_LAST = "last language"
_SEEN = "language choice seen"


class _Choice(BaseModel):
    serial: int = 0
    code: str = ""


@cache
def _script() -> str:
    return Path(__file__).with_name("language.js").read_text(encoding="utf-8")


def last_known() -> Language:
    """For a page that belongs to no expert: the language that this tab had, or else the browser's."""
    last: Language | None = st.session_state.get(_LAST)
    return last or shipped(st.context.locale or "")


def remember(language: Language) -> None:
    st.session_state[_LAST] = language


def settle(caller: Caller) -> tuple[Language, Mapping[str, str]]:
    """The expert's language, and those on offer.

    Call it while the `last_known` language is spoken, since what was typed before a new choice is in that.
    """
    fields.save_pending()
    choice = _Choice.model_validate((st.session_state.get(_KEY) or {}).get("choice") or {})
    if choice.serial > st.session_state.get(_SEEN, 0):
        st.session_state[_SEEN] = choice.serial
        try:
            choose_language(caller, choice.code)
        except ElicitError as error:
            widgets.notify(explain(error), good=False)
    language, offered = my_language(caller)
    remember(language)
    return language, offered


def chooser(offered: Mapping[str, str]) -> None:
    """Mark the page as being in the language that is spoken, and show the list of any that are offered."""
    options = "".join(
        f'<option value="{escape(code)}" lang="{escape(code)}">{escape(name)}</option>'
        for code, name in offered.items()
    )
    data = {
        "code": spoken().code,
        "direction": spoken().direction,
        "seen": st.session_state.get(_SEEN, 0),
        "label": phrase("Language"),
        "choose_file": phrase("Choose the file"),
        "skip": phrase("Skip to main content"),
        "markup": options and f"<select>{options}</select>",
    }
    component = st.components.v2.component("elicit_language", js=_script(), isolate_styles=False)
    component(key=_KEY, data=data, on_choice_change=lambda: None)
