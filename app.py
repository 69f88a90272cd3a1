"""The app, for `streamlit run app.py`. `elicit serve` starts the same."""

import sys

import streamlit as st

from elicit.errors import ElicitError
from elicit.web import server
from elicit.web.endpoint import require_tls_beyond_loopback
from elicit.web.guards import set_guards

try:
    require_tls_beyond_loopback(
        st.get_option("server.address") or "0.0.0.0", tls=bool(st.get_option("server.sslCertFile"))
    )
    set_guards()
except ElicitError as refusal:
    sys.exit(str(refusal))
app = st.App(
    server.SCRIPT,
    routes=server.routes(st.get_option("server.baseUrlPath")),
    middleware=server.middleware(st.get_option("server.corsAllowedOrigins")),
)
