"""Deciding what a file changes, by comparing three versions of each entry.

One is what the workbook held when it left, one is what it holds now, and one is what is stored. The answer
and its comment are merged apart, so that a change to one never undoes a change to the other.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from elicit.files.parsed_answer import ParsedAnswer
from elicit.store.ledger import StoredAnswer
from elicit.study.answers import UNANSWERED, Response, State

# The channels in which the expert answers directly. A file may be older, so it never silently replaces those.
DIRECT = ("form", "phone")

TABLE_EDITION = "table"  # a table may hold only corrections, so an empty cell removes no answer
# After a space, a stored answer's edition may say where in its table it stood. That part is ignored here.

Content = TypeVar("Content", bound=Hashable)


@dataclass(frozen=True)
class _Version(Generic[Content]):
    content: Content
    direct: bool
    edition: str


@dataclass(frozen=True)
class Merged:
    before: Response
    response: Response
    comment: str
    changed: bool
    conflict: str = ""
    note: str = ""


def _changes(
    contents: Sequence[Content], answers: Sequence[StoredAnswer], empty: Content
) -> list[_Version[Content]]:
    return [
        _Version(content, answer.channel in DIRECT, answer.edition.partition(" ")[0])
        for content, previous, answer in zip(contents, [empty, *contents], answers, strict=False)
        if content != previous
    ]


def _merge(
    parsed: Content, prefilled: Content, empty: Content, versions: list[_Version[Content]], edition: str
) -> tuple[Content, bool]:
    """What now counts, and whether the file's content conflicts with it."""
    current = versions[-1] if versions else _Version(empty, False, "")
    # An earlier file of the same edition has already moved this one's starting point.
    base = next((each.content for each in reversed(versions) if each.edition == edition), prefilled)
    if parsed in (base, current.content):
        return current.content, False
    if parsed == empty:
        if current.content != base or edition == TABLE_EDITION:
            return current.content, False
        return next((each.content for each in reversed(versions) if each.direct), empty), False
    if current.direct and current.content != base:
        return current.content, parsed != prefilled
    return parsed, False


def merge(parsed: ParsedAnswer, answers: Sequence[StoredAnswer], edition: str) -> Merged:
    """`answers` are all that are stored for this expert and question, oldest first."""
    before, remark = (answers[-1].response, answers[-1].comment) if answers else (UNANSWERED, "")
    response, conflict, note = before, "", ""
    if parsed.response.state is not State.UNREADABLE:
        versions = _changes([each.response for each in answers], answers, UNANSWERED)
        response, clash = _merge(parsed.response, parsed.prefilled, UNANSWERED, versions, edition)
        if clash:
            here, there = parsed.response.show(parsed.question), before.show(parsed.question)
            conflict = (
                f"The file has {here}, but the expert has also answered {there} online or by phone. Ask the "
                "expert which answer is right."
            )
        elif parsed.response == UNANSWERED != parsed.prefilled and response != UNANSWERED:
            note = (
                f"The cell was emptied, but the answer {response.show(parsed.question)} still counts, "
                "because it was not given in this workbook."
            )
    remarks = _changes([each.comment for each in answers], answers, "")
    comment, clash = _merge(parsed.comment, parsed.prefilled_comment, "", remarks, edition)
    if clash and not conflict:
        conflict = "The comment was changed both in the file and online. Choose which to keep."
    return Merged(before, response, comment, (response, comment) != (before, remark), conflict, note)
