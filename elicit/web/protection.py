"""What every request to the app passes through, with or without a proxy in front."""

from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

# Streamlit's statistics need no sign-in, and show how many people are at work.
STATISTICS = "_stcore/metrics"

_HEADERS = {
    "Referrer-Policy": "no-referrer",  # an expert's address is a secret
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
}
_ONLY_HTTPS = {"Strict-Transport-Security": "max-age=31536000"}


@dataclass(frozen=True)
class Protection:
    """`origins` are the addresses at which a proxy offers the app, without their paths."""

    app: ASGIApp
    origins: tuple[str, ...] = ()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            await self._respond(scope, receive, send)
        elif scope["type"] == "websocket" and not self._from_own_page(scope):
            await send({"type": "websocket.close", "code": 1008})
        else:
            await self.app(scope, receive, send)

    def _from_own_page(self, scope: Scope) -> bool:
        """Streamlit accepts a page from any port of this host, and the browser would add the sign-in cookie."""
        headers = Headers(scope=scope)
        schemes = (
            ("https",) if scope["scheme"] == "wss" else ("https", "http")
        )  # a proxy may have decrypted it
        own = (*self.origins, *(f"{scheme}://{headers.get('Host')}" for scheme in schemes))
        return "Origin" not in headers or headers["Origin"] in own

    async def _respond(self, scope: Scope, receive: Receive, send: Send) -> None:
        # A browser applies this header to every port, so on localhost it would lock out the user's other apps.
        local = Headers(scope=scope).get("Host", "").partition(":")[0] == "localhost"
        added = _HEADERS | (_ONLY_HTTPS if scope["scheme"] == "https" and not local else {})

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(added)
            await send(message)

        statistics = scope["path"].rstrip("/").endswith(f"/{STATISTICS}")
        await (Response(None, 404) if statistics else self.app)(scope, receive, send_with_headers)
