"""Where the app listens, and the address that people open. Without TLS it stays on this computer."""

import errno
import os
import socket
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address
from urllib.parse import urlsplit

from elicit.errors import Code, ElicitError, for_the_operator, in_a_sentence, quote
from elicit.web.certificate import Certificate

IPAddress = IPv4Address | IPv6Address
_USUAL_PORTS = {"http": 80, "https": 443}


@dataclass(frozen=True)
class Endpoint:
    """The app listens at `address` and `port`. People open `url`, which may lead there through a proxy."""

    address: IPAddress
    port: int
    url: str
    certificate: Certificate | None = None

    @property
    def host(self) -> str:
        """The host of `url`, as a browser sends it."""
        return _as_browsers_write(urlsplit(self.url).hostname or "")

    @property
    def origin(self) -> str:
        parts = urlsplit(self.url)
        return _origin(parts.scheme, self.host, parts.port)

    @property
    def path(self) -> str:
        return urlsplit(self.url).path.strip("/")


def _as_address(host: str) -> IPAddress | None:
    try:
        address = ip_address("127.0.0.1" if host.lower() == "localhost" else host)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def is_loopback(host: str) -> bool:
    """No name but "localhost" counts, since any other can lead elsewhere tomorrow."""
    address = _as_address(host)
    return address is not None and address.is_loopback


def _as_browsers_write(host: str) -> str:
    with suppress(ValueError):
        return str(ip_address(host))
    return host.encode("idna").decode().lower()


def _origin(scheme: str, host: str, port: int | None) -> str:
    suffix = "" if port in (None, _USUAL_PORTS[scheme]) else f":{port}"
    return f"{scheme}://[{host}]{suffix}" if ":" in host else f"{scheme}://{host}{suffix}"


def require_tls_beyond_loopback(host: str, *, tls: bool) -> None:
    if not tls and not is_loopback(host):
        raise ElicitError(
            f"{quote(host)} is not a loopback address, so passwords, links and answers "
            "would cross the network unencrypted.",
            code=Code.NOT_ALLOWED,
            remedy=for_the_operator(
                'Run "elicit serve" with --certificate and --key. docs/deploy.md says how to get them.',
                "give it a certificate",
            ),
        )


def _resolve(host: str) -> IPAddress:
    if (address := _as_address(host)) is not None:
        return address
    try:
        found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except (OSError, ValueError):
        raise ElicitError(
            f"No IP address is known for {quote(host)}.",
            code=Code.UNKNOWN_NAME,
            remedy=for_the_operator(
                "Give --host a name or an IP address of this computer, with no https:// and no port.",
                "correct it",
            ),
        ) from None
    return min((ip_address(each[4][0]) for each in found), key=lambda each: each.version)


def _own_url(host: str, address: IPAddress, port: int, certificate: Certificate | None) -> str:
    if certificate is None:
        return _origin("http", _as_browsers_write(host), port)
    if address.is_unspecified or not certificate.covers(host):
        # Browsers accept the app only under a name of its certificate. If there is just one, that is the address.
        host, *others = certificate.names
        if others or "*" in host:
            raise ElicitError(
                f"The certificate is for {in_a_sentence(certificate.names)}, "
                "so it is not clear which address the experts' links should have.",
                code=Code.AMBIGUOUS,
                remedy=for_the_operator(
                    f"Set $ELICIT_URL to it, such as {_origin('https', host.replace('*', 'elicit'), port)}.",
                    "set the address",
                ),
            )
    return _origin("https", _as_browsers_write(host), port)


def _check_url(endpoint: Endpoint) -> None:
    try:
        parts = urlsplit(endpoint.url)
        understood = parts.scheme in _USUAL_PORTS and endpoint.host and parts.port != 0
    except ValueError:
        understood = False
    if not understood or any(letter in endpoint.url for letter in "?# "):
        raise ElicitError(
            "The app's public address is not understood.",
            code=Code.SYNTAX,
            remedy=for_the_operator("Write $ELICIT_URL like https://elicit.example.org.", "correct it"),
        )
    if (certificate := endpoint.certificate) is None:
        return
    if parts.scheme != "https":
        raise ElicitError(
            f"With a certificate the app speaks only HTTPS, so links to {endpoint.url} would not work.",
            code=Code.CONFLICT,
            remedy=for_the_operator("Begin $ELICIT_URL with https://.", "correct it"),
        )
    if not certificate.covers(endpoint.host):
        raise ElicitError(
            f"The certificate is for {in_a_sentence(certificate.names)}, "
            f"so browsers would refuse it at {endpoint.url}.",
            code=Code.CONFLICT,
            remedy=for_the_operator("Correct $ELICIT_URL, or get a certificate for it.", "correct it"),
        )


def plan_endpoint(host: str, port: int, certificate: Certificate | None = None) -> Endpoint:
    """Refuses whatever would be unsafe or could not work. Nothing is bound yet."""
    host = host.strip().removeprefix("[").removesuffix("]")
    require_tls_beyond_loopback(host, tls=certificate is not None)
    address = _resolve(host)
    url = os.environ.get("ELICIT_URL", "").rstrip("/") or _own_url(host, address, port, certificate)
    _check_url(endpoint := Endpoint(address, port, url, certificate))
    return endpoint


def check_port(endpoint: Endpoint) -> None:
    address, port = endpoint.address, endpoint.port
    family = socket.AF_INET6 if address.version == 6 else socket.AF_INET
    try:
        socket.create_server((str(address), port), family=family).close()
    except OSError as error:
        if error.errno in (errno.EADDRINUSE, errno.EACCES):
            raise ElicitError(
                f"Port {port} is in use by another program."
                if error.errno == errno.EADDRINUSE
                else f"This user is not allowed to use port {port}.",
                code=Code.CONFLICT,
                remedy=for_the_operator("Choose another with --port, such as 8443.", "choose another"),
            ) from None
        raise ElicitError(
            f"The app cannot listen at {address} ({os.strerror(error.errno or 0)}).",
            code=Code.UNKNOWN_NAME,
            remedy=for_the_operator(
                "Give --host an address that this computer has, or 0.0.0.0 for all of them.", "correct it"
            ),
        ) from None
