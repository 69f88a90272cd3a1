"""Erased experts' names in the texts that stay.

An erasure takes out what is surely a name. It leaves a doubtful match as it is, and keeps the word, so that the
match is listed until a facilitator has decided on it.
"""

import hashlib
import json
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from sqlmodel import select

from elicit.errors import Code, ElicitError, quote
from elicit.store import tables
from elicit.store.ledger import Ledger, table_of
from elicit.store.tables import Copy, Decision, Expert, FrozenQuantification, Stored
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.identities import Certainty, Find, Names, without
from elicit.workflow.retention.traces import note_traces, scrub_after_erasure

# The columns in which someone may have written a name, and what a facilitator calls them.
_TEXTS: dict[type[Stored], dict[str, str]] = {
    tables.Answer: {"comment": "Comment"},
    Expert: {"consent_note": "Note on consent", "background": "Background detail"},
    tables.Problem: {
        "entries": "Unreadable entry",
        "comment": "Comment with an unreadable entry",
        "message": "Message on an unreadable entry",
        "reason": "Reason for settling a problem",
        "sheet": "Name of a sheet",
    },
    tables.FollowUp: {"request": "Follow-up", "reply": "Reply to a follow-up"},
    tables.Exclusion: {"reason": "Reason for an exclusion", "undo_reason": "Reason for undoing an exclusion"},
    tables.ReleasedComment: {"text": "Released comment"},
    tables.EditedLetter: {"subject": "Subject of a letter", "text": "Letter"},
    Decision: {"reason": "Reason for a decision"},
    FrozenQuantification: {"name": "Name of a quantification"},
}
# These are another's data, or what something is known by. Only a person's decision changes them.
_STRUCTURED = (Expert, "background"), (FrozenQuantification, "name")
_AROUND = 40  # letters

Going = Callable[[Stored, str], bool]  # whether the erasure at hand removes this column of this row anyway


@dataclass(frozen=True)
class Mention:
    """A doubtful match. Its `id` changes with its text, so a decision never reaches a text that was not seen."""

    id: str
    place: str
    word: str
    context: str


@dataclass(frozen=True)
class MentionsDecided:
    erased: int
    scrubbed: bool
    mentions: list[Mention]


@dataclass(frozen=True)
class _Text:
    row: Stored
    column: str
    key: str | int | None  # within a column that holds several texts
    text: str
    finds: list[Find]

    @property
    def sure(self) -> list[Find]:
        structured = (type(self.row), self.column) in _STRUCTURED
        return [each for each in self.finds if each.certainty is Certainty.SURE and not structured]

    @property
    def doubtful(self) -> list[Find]:
        sure = self.sure
        return [each for each in self.finds if each not in sure]

    def mention(self, find: Find) -> Mention:
        row, text = self.row, self.text
        identity = [getattr(row, each.name) for each in table_of(type(row)).primary_key]
        digest = hashlib.sha256(repr((type(row), identity, self.column, self.key, text, find.start)).encode())
        about = [getattr(row, name, None) for name in ("pseudonym", "question")]
        about += [row.subject] if isinstance(row, Decision) else []
        start, end, word = max(find.start - _AROUND, 0), find.end + _AROUND, text[find.start : find.end]
        # The marks tell two matches in one text apart.
        context = f"{text[start : find.start]}«{word}»{text[find.end : end]}"
        return Mention(
            digest.hexdigest()[:8],
            ", ".join(filter(None, (_TEXTS[type(row)][self.column], *about))),
            word,
            f"{'...' * (start > 0)}{' '.join(context.split())}{'...' * (end < len(text))}",
        )


def _texts(ledger: Ledger, names: Names, going: Going | None = None) -> Iterator[_Text]:
    """Those with a match. A background detail that is one of the questionnaire's choices names nobody."""
    choices = {each for detail in ledger.questionnaire().file.background.values() for each in detail.choices}
    for kind, columns in _TEXTS.items():
        for row in _commented(ledger) if kind is tables.Answer else ledger.all(kind):
            for column in columns:
                if going and going(row, column):
                    continue
                for key, text in _items(getattr(row, column)):
                    if not (column == "background" and text in choices) and (finds := names.find(text)):
                        yield _Text(row, column, key, text, finds)


def _commented(ledger: Ledger) -> list[tables.Answer]:
    columns = table_of(tables.Answer).c
    query = select(tables.Answer).where(columns.study_id == ledger.study.id, columns.comment != "")
    return list(ledger.session.exec(query.order_by(columns.id)))


def _items(value: Any) -> list[tuple[Any, str]]:
    if isinstance(value, dict):
        return list(value.items())
    return list(enumerate(value)) if isinstance(value, list) else [(None, value)]


def doubtful_mentions(ledger: Ledger, names: Names, going: Going | None = None) -> list[Mention]:
    return [text.mention(find) for text in _texts(ledger, names, going) for find in text.doubtful]


def undecided(ledger: Ledger) -> list[Mention]:
    return doubtful_mentions(ledger, _left_in_doubt(ledger)) if ledger.study.doubtful_names else []


def _left_in_doubt(ledger: Ledger) -> Names:
    return Names(ledger, (), ledger.all(tables.Contact), in_doubt=True)


def erase_names(ledger: Ledger, names: Names, going: Going) -> None:
    texts = list(_texts(ledger, names, going))
    _rewrite(ledger, [(each, each.sure) for each in texts])
    ledger.study.doubtful_names = _in_doubt(texts)


def list_mentions(caller: Caller, study: str) -> list[Mention]:
    with reading(caller, study) as ledger:
        if (found := undecided(ledger)) or not ledger.study.doubtful_names:
            return found
    with changing(caller, study, even_finished=True) as ledger:  # the texts have been changed or taken back
        forget_absent_names(ledger)
        note_traces(ledger.session, ledger.study)
        found = undecided(ledger)
    scrub_after_erasure(caller.database)
    return found


def decide_mentions(
    caller: Caller, study: str, erase: Collection[str] = (), *, keep: Collection[str] = ()
) -> MentionsDecided:
    """Both name mentions by their ids. A word is no longer listed once all its mentions are decided together."""
    with changing(caller, study, even_finished=True) as ledger:
        texts = list(_texts(ledger, _left_in_doubt(ledger)))
        found = {text.mention(find).id: find for text in texts for find in text.doubtful}
        if unknown := [each for each in (*erase, *keep) if each not in found]:
            raise ElicitError(
                f"There is no doubtful match {quote(unknown[0])}, or its text has changed. Look at the list again.",
                code=Code.UNKNOWN_NAME,
            )
        _rewrite(
            ledger,
            [(text, [each for each in text.finds if text.mention(each).id in erase]) for text in texts],
        )
        ledger.study.doubtful_names = {
            find.name: find.surname for each, find in found.items() if each not in erase and each not in keep
        }
        if erase:
            ledger.blank(Copy, {"outdated": True}, pseudonym=None)
            note_traces(ledger.session, ledger.study)
        ledger.record("decided on doubtful matches of erased names")
        left = undecided(ledger)
    return MentionsDecided(len(set(erase)), not erase or scrub_after_erasure(caller.database), left)


def forget_absent_names(ledger: Ledger) -> None:
    """A word that no text holds any more would be the last trace of the name."""
    if ledger.study.doubtful_names:
        ledger.study.doubtful_names = _in_doubt(_texts(ledger, _left_in_doubt(ledger)))


def _in_doubt(texts: Iterable[_Text]) -> dict[str, bool]:
    return {find.name: find.surname for each in texts for find in each.doubtful}


def set_name(frozen: FrozenQuantification, name: str) -> None:
    frozen.name, frozen.content = name, json.dumps({**json.loads(frozen.content), "name": name})


def _rewrite(ledger: Ledger, changes: list[tuple[_Text, list[Find]]]) -> None:
    reasons = {}
    for text, finds in changes:
        if not finds:
            continue
        new, held = without(text.text, finds), getattr(text.row, text.column)
        if isinstance(text.row, FrozenQuantification):
            set_name(text.row, _unused(ledger, new))
        elif text.key is None:
            setattr(text.row, text.column, new)
        else:
            held = held.copy()  # a change in place would not be stored
            held[text.key] = new
            setattr(text.row, text.column, held)
        if isinstance(text.row, Decision):
            reasons[text.text] = new
    # A quantification repeats the reasons of the decisions behind it.
    for frozen in ledger.all(FrozenQuantification) if reasons else ():
        frozen.content = json.dumps(_with_reasons(json.loads(frozen.content), reasons))
        set_name(frozen, frozen.name)  # which may hold the same words as a reason


def _unused(ledger: Ledger, name: str) -> str:
    taken = {each for (each,) in ledger.columns(FrozenQuantification, "name")}
    numbered = (f"{name} {number}" for number in range(2, len(taken) + 2))
    return next(each for each in (name, *numbered) if each not in taken)


def _with_reasons(value: Any, reasons: Mapping[str, str]) -> Any:
    if isinstance(value, dict):
        return {key: _with_reasons(item, reasons) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_reasons(item, reasons) for item in value]
    for old, new in reasons.items() if isinstance(value, str) else ():
        value = new.join(re.split(rf"(?<!\w){re.escape(old)}(?!\w)", value))
    return value
