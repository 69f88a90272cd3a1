"""The hidden text by which a workbook is read back. Nothing is ever found by its position.

Each sheet carries the signed ticket, and a mark above each column that takes entries. Each entry has a tag
on its row, which names its column and says what the entry is and what it was prefilled with.
"""

import hmac
import json
import re
import zlib
from dataclasses import astuple, dataclass
from enum import StrEnum
from functools import lru_cache

from elicit.languages import for_later
from elicit.study.answers import Response, State, read_answer, write_entries
from elicit.study.question import Question
from elicit.tables.cells import clean, fold

FORMAT = 1
PREFIX = "elicit:"
TICKET = f"{PREFIX}ticket:"
COLUMN = f"{PREFIX}column:"
TAG = f"{PREFIX}tag:"
_ESCAPED = re.compile("_x([0-9a-fA-F]{4})_")  # a spreadsheet program may save _x0041_ as the letter A

KEEP, CHANGE = for_later("I keep my answer"), for_later("I have changed my answer")


class Field(StrEnum):
    ANSWER = "answer"
    REFUSAL = "refusal"
    KEEP = "keep"  # its tag holds the answer of the last round, in place of a prefilling
    COMMENT = "comment"
    LINKED = "linked"
    CONSENT = "consent"
    BACKGROUND = "background"
    CHOICE = "choice"  # this and the next are the reply to a follow-up
    REPLY = "reply"


@dataclass(frozen=True)
class Ticket:
    """Ties a workbook to its study, round and expert."""

    study: str
    round: int
    pseudonym: str
    version: str  # of the questionnaire
    edition: str  # of the prefilled answers
    signature: str = ""

    def _body(self) -> str:
        return ":".join(map(str, (FORMAT, *astuple(self)[:-1])))

    def _mac(self, key: str) -> str:
        return hmac.new(key.encode(), self._body().encode(), "sha256").hexdigest()[:32]

    def signed(self, key: str) -> str:
        return f"{TICKET}{self._body()}:{self._mac(key)}"

    def is_genuine(self, key: str) -> bool:
        return hmac.compare_digest(self.signature.encode(), self._mac(key).encode())


@dataclass(frozen=True)
class Tag:
    field: Field
    column: str
    subject: str = ""  # a question's id, a background detail's id or a follow-up's number
    part: int = 0
    prefill: str = ""
    label: int = 0  # the checksum of the text that belongs on the same row

    def __str__(self) -> str:
        return TAG + json.dumps(astuple(self), ensure_ascii=False, separators=(",", ":"))


def last_answer_text(question: Question, response: Response) -> str:
    """For the tag of "Keep my answer". So the tick means the very answer that the expert saw beside it."""
    return ";".join(write_entries(question, response)) if response.values else State.DECLINED.value


def last_answer(question: Question, text: str) -> Response:
    entries = [text] * len(question.parts) if text == State.DECLINED.value else text.split(";")
    if len(entries) != len(question.parts):
        return Response(State.UNREADABLE)
    return read_answer(question, entries).response


@lru_cache(maxsize=4096)  # the workbooks of a batch have the same labels
def checksum(label: str) -> int:
    """The same for a text and for what a cell makes of it, since a cell cannot hold every character."""
    return plain_checksum(clean(_ESCAPED.sub(lambda found: chr(int(found[1], 16)), clean(label))))


def plain_checksum(label: str) -> int:
    """Releases 0.1.0 and 0.2.0 wrote this one, of the text as it is in the questionnaire."""
    return zlib.crc32(fold(label).encode(errors="replace"))
