"""A letter to an expert as a mail message, which has that expert as its only recipient."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from email.header import Header
from email.message import EmailMessage
from email.parser import BytesHeaderParser
from email.policy import SMTP, compat32
from email.utils import formataddr, getaddresses
from html import escape

from elicit.errors import Code, ElicitError
from elicit.files.roster import is_address
from elicit.languages import ENGLISH, Language
from elicit.tables.cells import clean, fold

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# When Python folds a long recipient over several lines, it can drop the quotes that keep the name a name.
_POLICY = SMTP.clone(cte_type="7bit", refold_source="none")


@dataclass(frozen=True)
class Letter:
    name: str
    address: str
    subject: str
    text: str
    attachment: tuple[str, bytes]
    papers: tuple[tuple[str, bytes], ...] = ()  # PDFs
    language: Language = ENGLISH


def draft(letter: Letter) -> bytes:
    """The content of an .eml file. Outlook opens it ready to send, because it is marked as unsent."""
    sender = os.environ.get("ELICIT_MAIL_FROM", "")
    return message_bytes(letter, sender if is_address(sender) else "", {"X-Unsent": "1"})


def message_bytes(letter: Letter, sender: str, headers: Mapping[str, str]) -> bytes:
    """The message is read back before it is given out, since it holds the expert's personal link."""
    check_address(letter.address)
    message = _compose(letter, sender)
    for name, value in headers.items():
        message[name] = value
    content = message.as_bytes()
    expected = [letter.address] if letter.address else []
    if any(found != expected for found in _recipients(content)):
        raise ElicitError(
            "The message would not go to this expert alone, so it was not made. "
            "Correct the expert's name and address.",
            code=Code.MAIL,
        )
    return content


def check_address(address: str, whose: str = "this expert") -> None:
    """An earlier release may have stored an address that a roster can no longer hold."""
    if address and not is_address(address):
        raise ElicitError(
            f"The address of {whose} is not one plain e-mail address. Correct it to one like name@example.org.",
            code=Code.MAIL,
        )


def _recipients(content: bytes) -> tuple[list[str], list[str]]:
    """Whom the message goes to, according to each of Python's two parsers."""
    modern, plain = (BytesHeaderParser(policy=each).parsebytes(content) for each in (SMTP, compat32))
    fields = ("To", "Cc", "Bcc")
    parsed = [each for name in fields for line in modern.get_all(name, []) for each in line.addresses]
    lines = [line for name in fields for line in plain.get_all(name, [])]
    return (
        [f"{each.username}@{each.domain}" for each in parsed],
        [address for _, address in getaddresses(lines)] if lines else [],
    )


def _addressee(letter: Letter) -> str:
    """A name that a person or a mail program could take for an address is left out."""
    name = _one_line(letter.name)
    if not name.isprintable() or re.search("[@<>]", fold(name)):
        return letter.address
    if name.isascii():
        return formataddr((name, letter.address))
    return f"{Header(name, 'utf-8', header_name='To').encode()} <{letter.address}>"


def _compose(letter: Letter, sender: str) -> EmailMessage:
    message = EmailMessage(policy=_POLICY)
    if sender:
        message["From"] = sender
    if letter.address:
        message.set_raw("To", _addressee(letter))
    message["Subject"] = _one_line(letter.subject)
    message.set_content(clean(letter.text))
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
    pieces = re.split(r"(https?://[^\s<>]*[^\s<>.,;:!)])", clean(letter.text))
    body = "".join(
        f'<a dir="ltr" href="{escape(piece)}">{escape(piece)}</a>' if index % 2 else escape(piece)
        for index, piece in enumerate(pieces)
    ).replace("\n", "<br>\n")
    marks = f'lang="{escape(letter.language.code)}" dir="{letter.language.direction}"'
    return f"<!doctype html>\n<html {marks}><body><div {marks}>{body}</div></body></html>\n"


def _one_line(text: str) -> str:
    # "=?" would start an encoded word, which is decoded into anything at all, line breaks too.
    return " ".join(clean(text).split()).replace("=?", "= ?")
