"""Checking a certificate and its key before the app starts, so that no expert is the first to find a fault."""

import ssl
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NoReturn

from elicit.errors import Code, Fault, InputError
from elicit.inputs import MEGABYTE, read_bytes

_NOT_YET_VALID, _EXPIRED = 9, 10  # OpenSSL's numbers


@dataclass(frozen=True)
class Certificate:
    """`names` are the host names and IP addresses that it was issued for."""

    file: Path
    key: Path
    names: tuple[str, ...]
    valid_until: datetime

    def covers(self, host: str) -> bool:
        try:
            _handshake(self.file, self.key, host)
        except (ssl.SSLCertVerificationError, ValueError):
            return False
        return True


def _refuse(file: Path, message: str, code: Code = Code.UNREADABLE_FILE) -> NoReturn:
    raise InputError(Fault(str(file), message, code)) from None


def _handshake(file: Path, key: Path, host: str | None = None) -> dict[str, Any]:
    """The certificate as a browser that trusts it would see it. Both ends of the connection are in memory."""

    def password() -> NoReturn:  # OpenSSL would wait for it at the keyboard
        _refuse(key, "The key is locked with a password. Use a copy of the key that has no password.")

    server, client = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    server.load_cert_chain(file, key, password)
    client.load_verify_locations(file)
    client.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
    client.check_hostname, client.hostname_checks_common_name = host is not None, False
    upwards, downwards = ssl.MemoryBIO(), ssl.MemoryBIO()
    browser = client.wrap_bio(downwards, upwards, server_hostname=host)
    app = server.wrap_bio(upwards, downwards, server_side=True)
    for end in (browser, app) * 4:
        with suppress(ssl.SSLWantReadError):
            end.do_handshake()
    return dict(browser.getpeercert() or {})


def read_certificate(file: Path, key: Path) -> Certificate:
    for path, mark, noun in ((file, b"BEGIN CERTIFICATE-", "certificate"), (key, b"PRIVATE KEY-", "key")):
        if mark not in read_bytes(path, MEGABYTE):
            _refuse(
                path,
                f"This file holds no {noun} in the PEM format. Check that the certificate and the key "
                "are not swapped. A .pfx or .der file must be converted to PEM first.",
            )
    try:
        seen = _handshake(file, key)
    except ssl.SSLCertVerificationError as error:
        message = {
            _EXPIRED: "The certificate has expired. Renew it.",
            _NOT_YET_VALID: "The certificate is not valid yet. Check this computer's date and time.",
        }.get(
            error.verify_code,
            f"Browsers would refuse this certificate ({error.verify_message}). Get another.",
        )
        _refuse(file, message, Code.INVALID)
    except ssl.SSLError as error:
        if error.reason in ("KEY_VALUES_MISMATCH", "KEY_TYPE_MISMATCH", "NO_CERTIFICATE_ASSIGNED"):
            _refuse(
                key,
                f"This key does not belong to the first certificate in {file}. Use the key that was made "
                "with it. In a file with a chain, the app's own certificate must come first.",
                Code.CONFLICT,
            )
        _refuse(file, "The certificate or its key is damaged, or too weak to be used. Get a new pair.")
    names = [name.lower() for kind, name in seen.get("subjectAltName", ()) if kind in ("DNS", "IP Address")]
    if not names:
        _refuse(
            file,
            'The certificate has no "subject alternative name", so browsers would refuse it. '
            "Get one that names the app's address there.",
            Code.MISSING,
        )
    valid_until = datetime.fromtimestamp(ssl.cert_time_to_seconds(seen["notAfter"]), UTC)
    return Certificate(file, key, tuple(dict.fromkeys(names)), valid_until)
