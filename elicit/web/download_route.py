"""The address of a download. It is random, and is told only to the page that asked for it.

It serves the first request. Some browsers and virus scanners ask twice, so for a short while it also serves
requests that carry the owner's cookie. Streamlit's own download button is never used, because its address serves
anyone for many minutes.
"""

import secrets
from dataclasses import dataclass, field
from threading import Timer

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from elicit.web.file_response import FILE_HEADERS, file_response, own_path

SECONDS_KEPT = 120


@dataclass
class _File:
    name: str
    content: bytes
    expiry: Timer
    cookie: str = field(default_factory=lambda: f"elicit_download_{secrets.token_hex(6)}")
    key: str = field(default_factory=lambda: secrets.token_hex(16))
    fetched: bool = False


_waiting: dict[str, _File] = {}


def keep_download(name: str, content: bytes) -> str:
    """Returns its ticket."""
    ticket = secrets.token_hex(32)
    expiry = Timer(SECONDS_KEPT, _waiting.pop, (ticket, None))
    expiry.daemon = True
    _waiting[ticket] = _File(name, content, expiry)
    expiry.start()
    return ticket


def still_to_fetch(ticket: str) -> tuple[str, str] | None:
    """The file's address, and the cookie that its owner's browser sets first."""
    if (file := _waiting.get(ticket)) is None or file.fetched:
        return None
    path = own_path("download")
    return (
        f"{path}?ticket={ticket}",  # in the query, which a proxy is told not to log
        f"{file.cookie}={file.key}; Path={path}; Max-Age={SECONDS_KEPT}; SameSite=Strict",
    )


async def _serve(request: Request) -> Response:
    file = _waiting.get(request.query_params.get("ticket", ""))
    if file is None or (file.fetched and not _from_owner(request, file)):
        return Response(None, 404, FILE_HEADERS)
    file.fetched |= request.method == "GET"  # the reply to HEAD brings no file
    return file_response(file.name, file.content)


def _from_owner(request: Request, file: _File) -> bool:
    return secrets.compare_digest(request.cookies.get(file.cookie, "").encode(), file.key.encode())


def download_route(base: str) -> Route:
    return Route(own_path("download", base), _serve)
