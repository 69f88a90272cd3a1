"""Starting Streamlit with the app's own addresses, protection and settings."""

import os
import signal
import sys
import tomllib
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.middleware import Middleware
from starlette.middleware.gzip import GZipMiddleware
from starlette.routing import Route

from elicit.bundled import data_folder
from elicit.web.download_route import download_route
from elicit.web.endpoint import Endpoint
from elicit.web.guards import set_guards
from elicit.web.main import open_database
from elicit.web.paper_route import paper_route
from elicit.web.protection import Protection
from elicit.workflow.core.links import base_url

SCRIPT = Path(__file__).parent / "script" / "elicit_app.py"


def settings(endpoint: Endpoint) -> dict[str, Any]:
    """Those of `.streamlit/config.toml`, with the app's addresses and its certificate."""
    sections = tomllib.loads(data_folder(".streamlit", "config.toml").read_text(encoding="utf-8"))
    found = {
        f"{section}.{key}": value for section, values in sections.items() for key, value in values.items()
    }
    hosts = [*found["server.allowedHosts"], endpoint.host]
    if not endpoint.address.is_unspecified:
        hosts.append(str(endpoint.address))
    if certificate := endpoint.certificate:
        hosts += certificate.names
        found["server.sslCertFile"], found["server.sslKeyFile"] = str(certificate.file), str(certificate.key)
    return found | {
        "server.address": str(endpoint.address),
        "server.port": endpoint.port,
        "server.baseUrlPath": endpoint.path,
        "server.allowedHosts": list(dict.fromkeys(hosts)),
        "server.corsAllowedOrigins": [endpoint.origin],
    }


def routes(base: str) -> list[Route]:
    return [paper_route(open_database, base), download_route(base)]


def middleware(origins: list[str]) -> list[Middleware]:
    # Streamlit leaves its own scripts uncompressed, and they are most of the first load.
    return [Middleware(Protection, tuple(origins)), Middleware(GZipMiddleware, compresslevel=6)]


def run_server(database: str | None, endpoint: Endpoint) -> None:
    if database:
        os.environ["ELICIT_DB"] = database
    if endpoint.url != base_url(endpoint.port):
        os.environ["ELICIT_URL"] = endpoint.url  # the pages make their links from it
    set_guards()
    sys.argv = [str(SCRIPT)]  # Streamlit puts the folder of the first of these on the import path
    # Once the server has stopped, it passes the signal on. Being asked to stop is no failure.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: sys.exit(0))
    app = st.App(SCRIPT, routes=routes(endpoint.path), middleware=middleware([endpoint.origin]))
    # An App does not read our settings file, so every setting is handed to it.
    app.run(config=settings(endpoint))
