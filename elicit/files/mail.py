"""Messages to experts: as .eml drafts, or sent through an SMTP server, always with TLS."""

import os
import re
import smtplib
import ssl
from contextlib import suppress
from dataclasses import dataclass, field
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import formatdate, make_msgid
from html import escape
from urllib.parse import unquote, urlsplit

from elicit.errors import Code, ElicitError, Remedy, for_the_operator
from elicit.files.roster import is_address
from elicit.languages import ENGLISH, Language

_MEND = "check its settings for mail"
TIMEOUT_SECONDS = 30
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class Letter:
    name: str
    address: str
    subject: str
    text: str
    attachment: tuple[str, bytes]
    papers: tuple[tuple[str, bytes], ...] = ()  # PDFs
    language: Language = ENGLISH


class UnsureError(ElicitError):
    """The connection broke while the message was on its way, so it may have arrived."""

    code = Code.MAIL


def _compose(letter: Letter, sender: str | None) -> EmailMessage:
    message = EmailMessage(policy=SMTP.clone(cte_type="7bit"))
    if sender:
        message["From"] = sender
    if letter.address:
        user, _, domain = letter.address.rpartition("@")
        message["To"] = Address(_one_line(letter.name), user, domain)
    message["Subject"] = _one_line(letter.subject)
    message.set_content(letter.text)
    if letter.language.right_to_left:  # plain text has no way to say so
        message.add_alternative(_as_html(letter), subtype="html")
    kind, _, subtype = XLSX.partition("/")
    message.add_attachment(letter.attachment[1], kind, subtype, filename=letter.attachment[0])
    for name, content in letter.papers:
        message.add_attachment(content, "application", "pdf", filename=name)
    message["Content-Language"] = letter.language.code
    return message


def _as_html(letter: Letter) -> str:
    """An address keeps its own direction, or its punctuation would move to its other end."""
    pieces = re.split(r"(https?://[^\s<>]*[^\s<>.,;:!)])", letter.text)
    body = "".join(
        f'<a dir="ltr" href="{escape(piece)}">{escape(piece)}</a>' if index % 2 else escape(piece)
        for index, piece in enumerate(pieces)
    ).replace("\n", "<br>\n")
    marks = f'lang="{escape(letter.language.code)}" dir="{letter.language.direction}"'
    return f"<!doctype html>\n<html {marks}><body><div {marks}>{body}</div></body></html>\n"


def _one_line(text: str) -> str:
    # "=?" would start an encoded word, which is decoded into anything at all, line breaks too.
    return " ".join(text.split()).replace("=?", "= ?")


def draft(letter: Letter) -> bytes:
    sender = os.environ.get("ELICIT_MAIL_FROM", "")
    message = _compose(letter, sender if is_address(sender) else None)
    message["X-Unsent"] = "1"  # makes Outlook open it ready to send
    return message.as_bytes()


@dataclass(frozen=True)
class Server:
    host: str
    port: int
    implicit_tls: bool
    sender: str
    user: str = ""
    password: str = field(default="", repr=False)
    certificates: str | None = None

    @classmethod
    def configured(cls) -> "Server | None":
        """From $ELICIT_SMTP, $ELICIT_MAIL_FROM and, for a private authority, $ELICIT_SMTP_CA."""
        if not (written := os.environ.get("ELICIT_SMTP")):
            return None
        with suppress(ValueError):
            url, sender = urlsplit(written), os.environ.get("ELICIT_MAIL_FROM", "")
            if url.scheme in ("smtp", "smtps") and url.hostname and is_address(sender):
                implicit = url.scheme == "smtps"
                login = unquote(url.username or ""), unquote(url.password or "")
                return cls(
                    url.hostname,
                    url.port or (465 if implicit else 587),
                    implicit,
                    sender,
                    *login,
                    os.environ.get("ELICIT_SMTP_CA"),
                )
        raise ElicitError(
            "The mail server's settings are not understood.",
            code=Code.MAIL,
            remedy=for_the_operator(
                "Set $ELICIT_SMTP like smtp://user:password@host:587, and $ELICIT_MAIL_FROM to one plain address.",
                _MEND,
            ),
        )

    def send(self, letter: Letter) -> None:
        """The errors are in our own words, since a server's reply repeats the recipient's address."""
        message = _compose(letter, self.sender)
        message["Date"], message["Message-ID"] = (
            formatdate(),
            make_msgid(domain=self.sender.rpartition("@")[2]),
        )
        connection = self._connect()
        try:
            connection.send_message(message, self.sender, [letter.address])
        except smtplib.SMTPRecipientsRefused as error:
            code = next(iter(error.recipients.values()))[0]
            raise ElicitError(
                f"The mail server refused the address (code {code}). Check it, and try again.", code=Code.MAIL
            ) from None
        except smtplib.SMTPResponseException as error:
            raise ElicitError(
                f"The mail server refused the message (code {error.smtp_code}). Try again later.",
                code=Code.MAIL,
            ) from None
        except OSError:
            raise UnsureError(
                "The connection broke, and the message may or may not have arrived. Ask the expert."
            ) from None
        finally:
            with suppress(OSError):
                connection.quit()
            connection.close()

    def _connect(self) -> smtplib.SMTP:
        connection: smtplib.SMTP | None = None
        try:
            # smtplib's own default checks neither the certificate nor the host's name.
            context = ssl.create_default_context(cafile=self.certificates)
            if self.implicit_tls:
                connection = smtplib.SMTP_SSL(self.host, self.port, timeout=TIMEOUT_SECONDS, context=context)
            else:
                connection = smtplib.SMTP(self.host, self.port, timeout=TIMEOUT_SECONDS)
                connection.starttls(context=context)
            if self.user:
                connection.login(self.user, self.password)
        except (OSError, UnicodeError) as error:
            if connection is not None:
                connection.close()
            cause, remedy = _cause(error)
            raise ElicitError(f"{cause} Nothing was sent.", code=Code.MAIL, remedy=remedy) from None
        return connection


def _cause(error: Exception) -> tuple[str, Remedy]:
    if isinstance(error, smtplib.SMTPAuthenticationError | UnicodeError):
        return "The mail server refused the user or the password.", for_the_operator(
            "Correct $ELICIT_SMTP.", _MEND
        )
    if isinstance(error, ssl.SSLCertVerificationError):
        return "The mail server's certificate is not trusted.", for_the_operator(
            "Check the host's name, or set $ELICIT_SMTP_CA.", _MEND
        )
    if isinstance(error, smtplib.SMTPNotSupportedError):
        return "The mail server does not offer TLS, or takes no login.", for_the_operator(
            "Check the port in $ELICIT_SMTP.", _MEND
        )
    return "The mail server cannot be reached over TLS.", for_the_operator(
        "Check $ELICIT_SMTP and $ELICIT_SMTP_CA.", _MEND
    )
