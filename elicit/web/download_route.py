"""The address of a download. It is random, is told only to the page that asked for it, and works once.

Streamlit's own download button is never used, because its address serves anyone for many minutes.
"""

import secrets
from dataclasses import dataclass
from threading import Timer

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from elicit.web.file_response import FILE_HEADERS, file_response, own_path

SECONDS_TO_START = 120  # a file that no browser has asked for by then is forgotten


@dataclass(frozen=True)
class _File:
    name: str
    content: bytes
    expiry: Timer


_waiting: dict[str, _File] = {}


def one_time_address(name: str, content: bytes) -> str:
    ticket = secrets.token_hex(32)
    expiry = Timer(SECONDS_TO_START, _waiting.pop, (ticket, None))
    expiry.daemon = True
    _waiting[ticket] = _File(name, content, expiry)
    expiry.start()
    return f"{own_path('download')}?ticket={ticket}"  # in the query, which a proxy is told not to log


def is_unused(address: str) -> bool:
    return address.rpartition("=")[2] in _waiting


async def _serve(request: Request) -> Response:
    if request.method == "HEAD":  # it would use up the address, and bring no file
        return Response(None, 405, {**FILE_HEADERS, "Allow": "GET"})
    if (file := _waiting.pop(request.query_params.get("ticket", ""), None)) is None:
        return Response(None, 404, FILE_HEADERS)
    file.expiry.cancel()
    return file_response(file.name, file.content)


def download_route(base: str) -> Route:
    return Route(own_path("download", base), _serve)
