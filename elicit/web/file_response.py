"""What the app's own addresses for files have in common."""

import re
from urllib.parse import quote

import streamlit as st
from starlette.responses import Response

# Whatever a file holds, a browser saves it, and never runs it as a page of this site.
FILE_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; sandbox allow-downloads",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def own_path(name: str, base: str | None = None) -> str:
    """The path of one of the app's addresses. `base` is the app's own path, by default the running app's."""
    base = st.get_option("server.baseUrlPath") if base is None else base
    return "/" + "/".join(filter(None, (base.strip("/"), name)))


def file_response(name: str, content: bytes, media_type: str = "application/octet-stream") -> Response:
    plain = re.sub(r"[^A-Za-z0-9.-]", "_", name)  # for a program that cannot read the full name
    saving = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
    return Response(content, 200, {**FILE_HEADERS, "Content-Disposition": saving}, media_type)
