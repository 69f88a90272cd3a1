"""The sheets of a tree on a page."""

from base64 import b64encode
from collections.abc import Sequence
from html import escape

import streamlit as st

from elicit.report.drawings import Figure
from elicit.web import widgets

_AT_ONCE = 4
# With more basic events than this below one top event, a user may want to start at any gate.
MANY_NODES = 50


def show(figures: Sequence[Figure], *, downloads: bool = True) -> None:
    """Each sheet is an image, so nothing in it can act on the page."""
    if len(figures) > _AT_ONCE:
        sheets = [each.sheet for each in figures]
        sheet = st.selectbox(f"Sheet, of {len(figures)}", sheets, key=f"sheet:{figures[0].name}", width=160)
        figures = [figures[sheet - 1]]
    for figure in figures:
        source = f"data:image/svg+xml;base64,{b64encode(figure.svg.encode()).decode()}"
        st.html(
            f'<div class="drawing" tabindex="0"><img src="{source}" alt="{escape(figure.caption)}"></div>'
        )
        if downloads:
            with st.container(horizontal=True):
                widgets.download("SVG", f"{figure.name}.svg", figure.svg.encode)
                widgets.download("PNG", f"{figure.name}.png", figure.png)
