"""Starting Streamlit with settings that keep the app on this machine."""

import os
import signal
import socket
import sys
import tomllib
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from elicit.bundled import data_folder
from elicit.errors import Code, ElicitError, for_the_operator
from elicit.workflow.core.links import base_url


def settings(port: int) -> dict[str, Any]:
    """Those of `.streamlit/config.toml`, and the address at which a proxy offers the app."""
    sections = tomllib.loads(data_folder(".streamlit", "config.toml").read_text(encoding="utf-8"))
    found = {
        f"{section}.{key}": value for section, values in sections.items() for key, value in values.items()
    }
    public = urlsplit(base_url(port))
    if public.scheme not in ("http", "https") or not public.hostname:
        raise ElicitError(
            "The app's public address is not understood.",
            code=Code.SYNTAX,
            remedy=for_the_operator("Write $ELICIT_URL like https://elicit.example.org.", "correct it"),
        )
    found["server.allowedHosts"] = list(dict.fromkeys([*found["server.allowedHosts"], public.hostname]))
    found["server.corsAllowedOrigins"] = [f"{public.scheme}://{public.netloc}"]
    return {**found, "server.port": port, "server.baseUrlPath": public.path.strip("/")}


def check_port(port: int) -> None:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise ElicitError(
            f"Port {port} cannot be used ({os.strerror(error.errno or 0)}).",
            code=Code.CONFLICT,
            remedy=for_the_operator("Choose another with --port.", "choose another"),
        ) from None


def keep_to_this_machine() -> None:
    """Given a foreign Origin, Streamlit asks an outside service for this machine's address. No setting stops it."""
    from streamlit import net_util

    net_util.get_external_ip = net_util.get_internal_ip = cache(lambda: None)


def run_server(database: str | None, port: int) -> None:
    import streamlit as st
    from starlette.middleware import Middleware
    from starlette.middleware.gzip import GZipMiddleware

    from elicit.web.main import open_database
    from elicit.web.paper_route import paper_route

    if database:
        os.environ["ELICIT_DB"] = database
    keep_to_this_machine()
    script = Path(__file__).parent / "script" / "elicit_app.py"
    sys.argv = [str(script)]  # Streamlit puts the folder of the first of these on the import path
    # Once the server has stopped, it passes the signal on. Being asked to stop is no failure.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: sys.exit(0))
    app = st.App(
        script,
        routes=[paper_route(open_database, settings(port)["server.baseUrlPath"])],
        # Streamlit leaves its own scripts uncompressed, and they are most of the first load.
        middleware=[Middleware(GZipMiddleware, compresslevel=6)],
    )
    # An App does not read our settings file, so every setting is handed to it.
    app.run(config=settings(port))
