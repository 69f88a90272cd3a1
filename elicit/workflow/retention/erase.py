"""Erasure: finishing a study, and an expert's withdrawal. Nothing else ever deletes an answer or a comment."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from elicit.errors import Code, ElicitError
from elicit.store import tables
from elicit.store.database import DatabaseError
from elicit.store.ledger import Ledger, find_all
from elicit.store.tables import Contact, Copy, Decision, Expert, FrozenQuantification, Round, now
from elicit.workflow.core.access import Caller, Role, changing, command_line, reading, transaction
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.core.identities import ERASED, Names, alias, aliases_of
from elicit.workflow.core.lookup import expert_named
from elicit.workflow.experts.invite import panel_roles

TRACES = "traces"

# Free text that outlives an erasure, and in which someone may have written an erased name.
_FREE_TEXT: dict[type[tables.Stored], tuple[str, ...]] = {
    tables.Answer: ("comment",),
    Expert: ("consent_note", "background"),
    tables.Problem: ("entries", "comment", "message", "reason", "sheet"),
    tables.FollowUp: ("request", "reply"),
    tables.Exclusion: ("reason", "undo_reason"),
    tables.ReleasedComment: ("text",),
    tables.EditedLetter: ("subject", "text"),
    Decision: ("reason",),
}
# A finished study has no use for these. Nobody could apply or discard its draft any more.
_EMPTIED_BY_FINISHING = (
    *(Contact, tables.ColumnMeaning, tables.Receipt, tables.Message, tables.EditedLetter),
    *(tables.DraftVersion, tables.DraftFile),
)


@dataclass(frozen=True)
class Leftover:
    """Something outside the database that may still hold erased data."""

    kind: str
    place: str


@dataclass(frozen=True)
class Erasure:
    """Unless `scrubbed`, the data is gone from the tables but traces remain in the database's files."""

    study: str
    scrubbed: bool
    leftovers: list[Leftover]
    marked: list[str]


def finish(caller: Caller, study: str) -> Erasure:
    """Erase all that is personal, and keep the answers. An open round is closed."""
    with changing(caller, study, even_finished=True) as ledger:
        if not ledger.study.finished:
            ledger.study.roles = panel_roles(ledger)
            for each in ledger.all(Round, closed=None):
                each.closed = now()
            _redact(ledger, Names(ledger, ledger.all(Contact), every_part=True))
            for kind in _EMPTIED_BY_FINISHING:
                ledger.delete(kind)
            ledger.blank(Round, {"on_screen": None, "revealed": False})
            ledger.blank(
                Expert,
                {"link_id": None, "background": {}, "consent_note": "", "visited": None, "language": None},
            )
            ledger.blank(tables.Answer, {"comment": ""})
            ledger.blank(tables.Answer, {"edition": "table"}, channel="table")  # it held hashes of headings
            ledger.blank(tables.Problem, {"entries": [], "comment": "", "message": ERASED, "sheet": ""})
            ledger.blank(tables.FollowUp, {"request": ERASED, "reply": ""})
            ledger.blank(Copy, {"outdated": True})
            ledger.study.finished, ledger.study.withdrawn = now(), []
            ledger.record("finished the study, and erased its personal data")
        found = leftovers_of(ledger)
    return Erasure(study, _scrub(caller, study), found, [])


def withdraw(caller: Caller, study: str, pseudonym: str | None = None) -> Erasure:
    """Erase one expert and all that they gave. An expert can name nobody but themself."""
    roles = (Role.EXPERT,) if pseudonym is None else (Role.FACILITATOR,)
    with changing(caller, study, *roles, even_finished=True) as ledger:
        expert = expert_named(ledger, pseudonym or caller.name).pseudonym
        first = min((answer.tick for answer in ledger.answers(pseudonym=expert)), default=None)
        marked = [
            each for each in ledger.all(FrozenQuantification) if first is not None and each.tick >= first
        ]
        for each in marked:
            each.after_withdrawal = True
        contacts = ledger.all(Contact, pseudonym=expert)
        _redact(ledger, Names(ledger, contacts, every_part=True))
        # Without these hashes, the next export of a survey would bring the expert's answers back.
        barred = {key for contact in contacts for key in aliases_of(ledger, contact)}
        if not ledger.study.finished:
            barred.add(alias(ledger, expert))  # and so would an earlier export of the single answers
        ledger.study.withdrawn = sorted({*ledger.study.withdrawn, *barred})
        for key in barred:
            ledger.delete(tables.ColumnMeaning, heading=key)
        for decision in ledger.all(Decision, kind=DecisionKind.WEIGHTS):
            if expert in decision.value.get("choice", {}):
                decision.value = {
                    "choice": {
                        name: each for name, each in decision.value["choice"].items() if name != expert
                    }
                }
        ledger.delete(Expert, pseudonym=expert)  # and with it every row that is the expert's
        # A dot that vanishes from a workshop's screen as someone withdraws would be known as theirs.
        ledger.blank(Round, {"revealed": False})
        ledger.blank(tables.Event, {"pseudonym": None}, pseudonym=expert)
        ledger.blank(Copy, {"outdated": True}, pseudonym=None)
        ledger.blank(Copy, {"outdated": True, "pseudonym": None}, pseudonym=expert)
        ledger.study.erased_tick = ledger.tick
        ledger.record("erased an expert who withdrew")
        found, names = leftovers_of(ledger), [each.name for each in marked]
    if caller.role is Role.EXPERT:
        found, names = [Leftover(kind, "") for kind in dict.fromkeys(each.kind for each in found)], []
    return Erasure(study, _scrub(caller, study), found, names)


def _scrub(caller: Caller, study: str) -> bool:
    """The erasure itself is committed by now. Traces that cannot be overwritten join the leftovers."""
    with suppress(DatabaseError):
        if caller.database.scrub():
            return True
    with (
        suppress(DatabaseError),
        changing(command_line(caller.database), study, even_finished=True) as ledger,
    ):
        ledger.add(
            Copy(study_id="", kind=TRACES, place="the database's own files, which were in use", outdated=True)
        )
    return False


def scrub(caller: Caller) -> bool:
    with transaction(caller):
        pass
    if not caller.database.scrub():
        return False
    with transaction(caller, writes=True) as session:
        for each in find_all(session, Copy, kind=TRACES):
            session.delete(each)
    return True


def _redact(ledger: Ledger, names: Names) -> None:
    reasons = {}
    for kind, columns in _FREE_TEXT.items():
        for row in ledger.all(kind):
            for column in columns:
                if (held := getattr(row, column)) and (redacted := _rewritten(held, names.redact)) != held:
                    setattr(row, column, redacted)
                    if kind is Decision:
                        reasons[held] = redacted

    def with_redacted_reasons(text: str) -> str:
        for reason, redacted in reasons.items():
            text = text.replace(reason, redacted)
        return text

    # A quantification repeats the reasons of the decisions behind it.
    for frozen in ledger.all(FrozenQuantification) if reasons else ():
        frozen.content = json.dumps(_rewritten(json.loads(frozen.content), with_redacted_reasons))


def _rewritten(value: Any, rewrite: Callable[[str], str]) -> Any:
    """The same plain data, with each of its texts rewritten."""
    if isinstance(value, dict):
        return {key: _rewritten(item, rewrite) for key, item in value.items()}
    if isinstance(value, list):
        return [_rewritten(item, rewrite) for item in value]
    return rewrite(value) if isinstance(value, str) else value


def leftovers_of(ledger: Ledger) -> list[Leftover]:
    """A file that is no longer where it was written may have been moved, so it is still named."""
    found = []
    for each in ledger.all(Copy, outdated=True):
        gone = Path(each.place).is_absolute() and not Path(each.place).exists()
        found.append(
            Leftover(
                each.kind, f"{each.place} (no longer there; delete any copy of it)" if gone else each.place
            )
        )
    return list(dict.fromkeys(found))


def leftovers(caller: Caller, study: str) -> list[Leftover]:
    with reading(caller, study) as ledger:
        return leftovers_of(ledger)


def confirm_deleted(caller: Caller, study: str) -> None:
    """Record that the leftovers have been dealt with, and stop naming them."""
    if any(each.kind == TRACES for each in leftovers(caller, study)) and not scrub(caller):
        raise ElicitError(
            "Another program is still reading the database. Close it, and try again.", code=Code.DATABASE
        )
    with changing(caller, study, even_finished=True) as ledger:
        ledger.record(f"confirmed that {ledger.delete(Copy, outdated=True)} outside copies are deleted")
