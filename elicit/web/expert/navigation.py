"""Moving between the pages of the form. The browser's half is `navigation.js`.

The browser numbers each wish for a page, and only a higher number counts. So a late or repeated message cannot
lead back, as the value of one of Streamlit's own widgets does on a slow line. The browser also keeps the address
and its history, which is why nothing here writes to `st.query_params`.
"""

from collections.abc import Mapping
from functools import cache
from html import escape
from pathlib import Path

import streamlit as st
from pydantic import BaseModel

from elicit.languages import phrase
from elicit.web.widgets import literal, paragraph

_KEY = "navigation"
_STEP = "at:step"  # where `widgets.go` puts it too


class _Wish(BaseModel):
    serial: int = 0
    step: str = ""


@cache
def _script() -> str:
    return Path(__file__).with_name("navigation.js").read_text(encoding="utf-8")


def current(titles: Mapping[str, str], default: str) -> str:
    """The page to show, of those in `titles`. After a reload, it is the one in the address."""
    wish = _Wish.model_validate((st.session_state.get(_KEY) or {}).get("wish") or {})
    steps = [st.session_state.get(_STEP), st.query_params.get("step")]
    if wish.serial > st.session_state.get("wish seen", 0):
        st.session_state["wish seen"] = wish.serial
        steps.insert(0, wish.step)
    st.session_state[_STEP] = step = next((each for each in steps if each in titles), default)
    return step or default


def menu(titles: Mapping[str, str], step: str, view: str, *, refresh: bool = False) -> None:
    """The list of pages. `view` is the key of the container with the page's heading, which gets the focus.

    With `refresh`, the page is drawn again when the expert comes back to its tab, or answers in another.
    """
    options = "".join(
        f'<option value="{escape(name)}">{escape(title)}</option>' for name, title in titles.items()
    )
    _mount(
        step=step,
        view=view,
        refresh=refresh,
        seen=st.session_state.get("wish seen", 0),
        markup=f'<select aria-label="{escape(phrase("Go to"))}">{options}</select><div role="status"></div>',
        opening=paragraph(phrase("Opening the page…")),
        late=paragraph(phrase("Still opening the page. Keep this one open, and check your connection.")),
    )


def lone_page(name: str, title: str) -> None:
    """The head of a page that leads to no other."""
    st.set_page_config(page_title=title)
    _mount(step=None, view=name, seen=0, markup="")
    with st.container(key=name):
        st.title(literal(title), anchor=False)


def _mount(**data: object) -> None:
    component = st.components.v2.component("elicit_navigation", js=_script(), isolate_styles=False)
    component(key=_KEY, data=data, on_wish_change=lambda: None)


def button(label: str, step: str, style: str = "") -> str:
    """The HTML of a button that leads to a page."""
    return f'<button type="button" class="go {style}" data-go="{escape(step)}">{escape(label)}</button>'
