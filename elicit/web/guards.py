"""The two guards that rest on Streamlit's internals. If one cannot be set, the app does not start."""

from importlib import import_module
from typing import Any

import streamlit as st

from elicit.errors import Code, ElicitError
from elicit.web.protection import STATISTICS

_LOOKUPS = ("get_external_ip", "get_internal_ip")


def set_guards() -> None:
    _forbid_address_lookups()
    if _inside("web.server.starlette.starlette_routes").get("ROUTE_METRICS") != STATISTICS:
        raise _cannot("hide Streamlit's statistics from visitors")


def _forbid_address_lookups() -> None:
    """Given a foreign Origin, Streamlit asks an outside service for this machine's address. No setting stops it."""
    lookups, caller = _inside("net_util"), _inside("web.server.server_util")
    # A caller that has imported the functions by name would keep the original ones.
    if "net_util" not in caller or any(name not in lookups or name in caller for name in _LOOKUPS):
        raise _cannot("stop Streamlit from asking an outside service for this computer's address")
    lookups.update(dict.fromkeys(_LOOKUPS, lambda: None))


def _inside(module: str) -> dict[str, Any]:
    try:
        return vars(import_module(f"streamlit.{module}"))
    except ImportError:
        return {}


def _cannot(guard: str) -> ElicitError:
    return ElicitError(
        f"With Streamlit {st.__version__}, elicit cannot {guard}. So the app was not started. "
        "Install elicit again, which brings a version of Streamlit that it supports.",
        code=Code.UNSUPPORTED,
    )
