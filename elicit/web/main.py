"""The app's one entry: an expert's link leads to their form, and any other address to signing in."""

import os
from functools import cache
from pathlib import Path

import streamlit as st

from elicit.store.database import Database
from elicit.web import widgets
from elicit.workflow.core.links import PARAMETER


@st.cache_resource(show_spinner=False, on_release=Database.close)
def _database(location: str | None) -> Database:
    return Database(location, create=True)


def open_database() -> Database:
    return _database(os.environ.get("ELICIT_DB"))


@cache
def _style() -> str:
    return f"<style>{Path(__file__).with_name('style.css').read_text(encoding='utf-8')}</style>"


def main() -> None:
    st.set_page_config(page_title="elicit", layout="wide")
    st.html(_style())
    st.session_state.pop("redraw", None)  # this run draws everything
    widgets.offer_downloads(None)
    with widgets.guarded():
        database = open_database()
        if PARAMETER not in st.query_params:
            from elicit.web.staff.frame import staff_app

            staff_app(database)
        else:
            from elicit.web.expert.form import enter_by_link

            with st.container(key="expert_page"), widgets.guarded():
                enter_by_link(database, st.query_params[PARAMETER])
    widgets.start_downloads("page")
