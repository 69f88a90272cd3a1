"""The app, for `streamlit run app.py`. `elicit serve` starts the same."""

from pathlib import Path

import streamlit as st

from elicit.web import main
from elicit.web.paper_route import paper_route
from elicit.web.server import keep_to_this_machine

keep_to_this_machine()
app = st.App(
    Path(main.__file__).parent / "script" / "elicit_app.py",
    routes=[paper_route(main.open_database, st.get_option("server.baseUrlPath"))],
)
