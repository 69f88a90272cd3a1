"""Sending letters through an SMTP server, always with TLS."""

import os
import smtplib
import ssl
from contextlib import suppress
from dataclasses import dataclass, field
from email.utils import formatdate, make_msgid
from urllib.parse import unquote, urlsplit

from elicit.errors import Code, ElicitError, Remedy, for_the_operator
from elicit.files.mail import Letter, message_bytes
from elicit.files.roster import is_address

TIMEOUT_SECONDS = 30
_TASK = "check its settings for mail"
_LOGIN_METHODS = ("PLAIN", "LOGIN", "CRAM-MD5")  # the first that the server offers is used
# OpenSSL's codes, from x509_vfy.h. The strict ones arise under X509_V_FLAG_X509_STRICT.
_WRONG_HOST, _OUT_OF_DATE, _STRICT_CHECKS = (62, 64), (9, 10), range(78, 95)


class UnsureError(ElicitError):
    """The connection broke while the message was on its way, so it may have arrived."""

    code = Code.MAIL


@dataclass
class Server:
    """A mail server, for one batch of letters.

    Once connecting or logging in has failed, it is not tried again. Repeating a wrong password locks accounts.
    """

    host: str
    port: int
    implicit_tls: bool
    sender: str
    user: str = ""
    password: str = field(default="", repr=False)
    certificates: str | None = None
    _failure: ElicitError | None = field(default=None, init=False, repr=False)

    @classmethod
    def configured(cls) -> "Server | None":
        """From $ELICIT_SMTP, $ELICIT_MAIL_FROM and, for a private authority, $ELICIT_SMTP_CA."""
        if not (written := os.environ.get("ELICIT_SMTP")):
            return None
        with suppress(ValueError):
            url, sender = urlsplit(written), os.environ.get("ELICIT_MAIL_FROM", "")
            # After a "/", "?" or "#" in the password, the user's name would be taken for the server's.
            is_cut_short = "@" in url.path + url.query + url.fragment
            if url.scheme in ("smtp", "smtps") and url.hostname and not is_cut_short and is_address(sender):
                implicit = url.scheme == "smtps"
                return cls(
                    url.hostname,
                    url.port or (465 if implicit else 587),
                    implicit,
                    sender,
                    unquote(url.username or ""),
                    unquote(url.password or ""),
                    os.environ.get("ELICIT_SMTP_CA") or None,
                )
        raise _settings_error(
            "The mail server's settings are not understood.",
            for_the_operator(
                "Set $ELICIT_SMTP like smtp://user:password@host:587, and $ELICIT_MAIL_FROM to one plain address.",
                _TASK,
            ),
        )

    def send(self, letter: Letter) -> None:
        """The errors are in our own words, since a server's reply repeats the recipient's address."""
        headers = {"Date": formatdate(), "Message-ID": make_msgid(domain=self.sender.rpartition("@")[2])}
        content = message_bytes(letter, self.sender, headers)
        if self._failure:
            raise self._failure
        try:
            connection = self._connect()
        except ElicitError as error:
            self._failure = error
            raise
        try:
            connection.sendmail(self.sender, [letter.address], content)
        except smtplib.SMTPRecipientsRefused as error:
            code = next(iter(error.recipients.values()))[0]
            raise ElicitError(
                f"The mail server refused the address (code {code}). Check it, and try again.", code=Code.MAIL
            ) from None
        except smtplib.SMTPResponseException as error:
            raise _refused_message(error.smtp_code) from None
        except OSError:
            raise UnsureError(
                "The connection broke, and the message may or may not have arrived. Ask the expert."
            ) from None
        finally:
            with suppress(OSError):
                connection.quit()
            connection.close()

    def _connect(self) -> smtplib.SMTP:
        context = self._tls_context()
        connection: smtplib.SMTP | None = None
        try:
            if self.implicit_tls:
                connection = smtplib.SMTP_SSL(self.host, self.port, timeout=TIMEOUT_SECONDS, context=context)
            else:
                connection = smtplib.SMTP(self.host, self.port, timeout=TIMEOUT_SECONDS)
                connection.starttls(context=context)
            if self.user:
                self._log_in(connection)
        except (OSError, UnicodeError, ElicitError) as error:
            if connection is not None:
                connection.close()
            raise error if isinstance(error, ElicitError) else _no_connection(error) from None
        return connection

    def _tls_context(self) -> ssl.SSLContext:
        """smtplib's own default checks neither the certificate nor the host's name."""
        try:
            return ssl.create_default_context(cafile=self.certificates)
        except OSError:
            raise _settings_error(
                "The file with the certificate of the mail server's authority cannot be read.",
                for_the_operator("Set $ELICIT_SMTP_CA to the path of a certificate in PEM format.", _TASK),
            ) from None

    def _log_in(self, connection: smtplib.SMTP) -> None:
        """`SMTP.login` would try a wrong password once for each method that the server offers."""
        connection.ehlo_or_helo_if_needed()
        offered = connection.esmtp_features.get("auth", "").upper().split()
        if (method := next((each for each in _LOGIN_METHODS if each in offered), None)) is None:
            raise _settings_error(
                "The mail server does not accept a login with a password.",
                for_the_operator(
                    "If it needs no login, take the user and the password out of $ELICIT_SMTP.", _TASK
                ),
            )
        if not (self.user + self.password).isascii():
            raise _settings_error(
                "The user or the password for the mail server holds a character that cannot be sent.",
                for_the_operator(
                    "Use a password with no accented or non-Latin letters in $ELICIT_SMTP.", _TASK
                ),
            )
        connection.user, connection.password = self.user, self.password
        connection.auth(method, getattr(connection, f"auth_{method.lower().replace('-', '_')}"))


def _settings_error(cause: str, remedy: Remedy) -> ElicitError:
    return ElicitError(
        f"{cause} Nothing was sent.",
        code=Code.MAIL,
        remedy=Remedy(f"{remedy.terminal} See docs/mail.md.", remedy.app),
    )


def _refused_message(code: int) -> ElicitError:
    cause = f"The mail server refused the message (code {code})."
    if code < 500:
        return ElicitError(f"{cause} Try again later.", code=Code.MAIL)
    return _settings_error(
        cause,
        for_the_operator(
            "Check that the user in $ELICIT_SMTP may send as $ELICIT_MAIL_FROM, "
            "and that the attachments are not too large for the server.",
            _TASK,
        ),
    )


def _no_connection(error: Exception) -> ElicitError:
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return _settings_error(
            f"The mail server refused the user or the password (code {error.smtp_code}).",
            for_the_operator(
                "Correct $ELICIT_SMTP, and check that this account may log in with a password.", _TASK
            ),
        )
    if isinstance(error, ssl.SSLCertVerificationError):
        return _settings_error(
            f"The mail server's certificate is not trusted: {error.verify_message.rstrip('.')}.",
            _certificate_remedy(error.verify_code),
        )
    if isinstance(error, smtplib.SMTPNotSupportedError):
        return _settings_error(
            "The mail server does not offer TLS.", for_the_operator("Check the port in $ELICIT_SMTP.", _TASK)
        )
    return _settings_error(
        "The mail server cannot be reached over TLS.",
        for_the_operator(
            "Check the host and the port in $ELICIT_SMTP. Port 465 needs smtps://, and the others smtp://.",
            _TASK,
        ),
    )


def _certificate_remedy(code: int) -> Remedy:
    if code in _WRONG_HOST:
        return for_the_operator("In $ELICIT_SMTP, write the server's name as its certificate has it.", _TASK)
    if code in _OUT_OF_DATE:
        return for_the_operator(
            "Check this computer's date. If that is right, ask the server's administrator to renew it.", _TASK
        )
    if code in _STRICT_CHECKS:
        return for_the_operator(
            "Python 3.13 and later check certificates more strictly than many mail programs do. Ask the "
            "certificate authority to issue its certificates again without this fault, or run elicit with "
            "Python 3.11 or 3.12.",
            _TASK,
        )
    return for_the_operator(
        "If a private authority issued it, set $ELICIT_SMTP_CA to the file with that authority's certificate.",
        _TASK,
    )
