"""Making a tier a register: its items, and the index that ranks them."""

from functools import partial

import streamlit as st

from elicit.authoring.editing import items
from elicit.authoring.editing.content import Content, Place
from elicit.authoring.editing.described import about_at
from elicit.web import widgets
from elicit.web.staff.editor import grids
from elicit.web.staff.editor.fields import Editor


def show(editor: Editor, tier: Place) -> None:
    place = (*tier, "items")
    with st.expander("Items to rate and rank, such as hazards", expanded=bool(editor.content.get(place))):
        widgets.text(about_at(editor.content, place).help, "quiet")
        with editor.adding("List of items"):
            text = st.text_area(
                "Paste the list", help="One item on each line. A column of short names may stand before it."
            )
            file = st.file_uploader("Or upload it, as a workbook or a text file", max_upload_size=5)
            add = partial(items.add_items, tier=tier, has_heading=st.checkbox("The first line is a heading"))

            def edit(content: Content) -> None:
                if file:
                    add(content, rows=items.uploaded_rows(file.getvalue(), file.name))
                if text.strip() or not file:
                    add(content, rows=items.pasted_rows(text))

            editor.add(edit, "a list of items")
        grids.entries(editor, place, [grids.Column("Item")], rename=items.rename_item)
        editor.text((*tier, "index"), placeholder="Such as: frequency + severity")
