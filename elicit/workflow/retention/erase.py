"""Erasure: finishing a study, and an expert's withdrawal. Nothing else ever deletes an answer or a comment."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from elicit.outputs import unfinished_files
from elicit.store import tables
from elicit.store.ledger import Ledger
from elicit.store.tables import Contact, Copy, Decision, Expert, FrozenQuantification, Round, now
from elicit.workflow.core.access import Caller, Role, changing, reading
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.core.identities import ERASED, Names, alias, aliases_of
from elicit.workflow.core.lookup import expert_named
from elicit.workflow.experts.invite import panel_roles
from elicit.workflow.retention.mentions import Going, Mention, doubtful_mentions, erase_names, undecided
from elicit.workflow.retention.traces import TRACES, note_traces, require_scrub, scrub_after_erasure

_BLANKED_BY_FINISHING: dict[type[tables.Stored], dict[str, Any]] = {
    Round: {"on_screen": None, "revealed": False},
    Expert: {"link_id": None, "background": {}, "consent_note": "", "visited": None, "language": None},
    tables.Answer: {"comment": ""},
    tables.Problem: {"entries": [], "comment": "", "message": ERASED, "sheet": ""},
    tables.FollowUp: {"request": ERASED, "reply": ""},
    Copy: {"outdated": True},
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
    mentions: list[Mention] = field(default_factory=list)


def finish(caller: Caller, study: str) -> Erasure:
    """Erase all that is personal, and keep the answers. An open round is closed."""
    with changing(caller, study, even_finished=True) as ledger:
        if not ledger.study.finished:
            ledger.study.roles = panel_roles(ledger)
            for each in ledger.all(Round, closed=None):
                each.closed = now()
            erase_names(ledger, *_names(ledger, None))
            for kind in _EMPTIED_BY_FINISHING:
                ledger.delete(kind)
            for table, values in _BLANKED_BY_FINISHING.items():
                ledger.blank(table, values)
            ledger.blank(tables.Answer, {"edition": "table"}, channel="table")  # it held hashes of headings
            ledger.session.expire_all()
            ledger.study.finished, ledger.study.withdrawn = now(), []
            ledger.record("finished the study, and erased its personal data")
        note_traces(ledger.session, ledger.study)
        found, doubtful = leftovers_of(ledger, traces=False), undecided(ledger)
    return Erasure(study, scrub_after_erasure(caller.database), found, [], doubtful)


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
        erase_names(ledger, *_names(ledger, expert))
        # Without these hashes, the next export of a survey would bring the expert's answers back.
        barred = {key for contact in contacts for key in aliases_of(ledger, contact)}
        if not ledger.study.finished:
            barred.add(alias(ledger, expert))  # and so would an earlier export of the single answers
        ledger.study.withdrawn = sorted({*ledger.study.withdrawn, *barred})
        for key in barred:
            ledger.delete(tables.ColumnMeaning, heading=key)
        own = {expert, *(each["expert"] for each in expert_named(ledger, expert).merges)}
        for decision in ledger.all(Decision, kind=DecisionKind.WEIGHTS):
            if not own.isdisjoint(decision.value.get("choice", {})):
                decision.value = {
                    "choice": {
                        name: each for name, each in decision.value["choice"].items() if name not in own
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
        note_traces(ledger.session, ledger.study)
        found, names = leftovers_of(ledger, traces=False), [each.name for each in marked]
        doubtful = [] if caller.role is Role.EXPERT else undecided(ledger)
    if caller.role is Role.EXPERT:
        found, names = [Leftover(kind, "") for kind in dict.fromkeys(each.kind for each in found)], []
    return Erasure(study, scrub_after_erasure(caller.database), found, names, doubtful)


def _names(ledger: Ledger, expert: str | None) -> tuple[Names, Going]:
    """Whose names an erasure looks for, and which texts go with it. With no expert, it finishes the study."""

    def going(row: tables.Stored, column: str) -> bool:
        if expert:
            return getattr(row, "pseudonym", None) == expert
        return type(row) in _EMPTIED_BY_FINISHING or column in _BLANKED_BY_FINISHING.get(type(row), ())

    contacts = ledger.all(Contact)
    erased = [each for each in contacts if expert in (None, each.pseudonym)]
    others = [each for each in contacts if expert not in (None, each.pseudonym)]
    return Names(ledger, erased, others, in_doubt=True), going


def mentions_ahead(caller: Caller, study: str, pseudonym: str | None = None) -> list[Mention]:
    """The doubtful matches that this expert's withdrawal would leave, or else those that finishing would."""
    with reading(caller, study) as ledger:
        expert = expert_named(ledger, pseudonym).pseudonym if pseudonym else None
        return doubtful_mentions(ledger, *_names(ledger, expert))


def leftovers_of(ledger: Ledger, *, traces: bool = True) -> list[Leftover]:
    found = (
        Leftover(each.kind, place)
        for each in ledger.all(Copy, outdated=True)
        if traces or each.kind != TRACES
        for place in _whereabouts(each.place)
    )
    return list(dict.fromkeys(found))


def _whereabouts(place: str) -> list[str]:
    """A file that is no longer where it was written may have been moved, so it is still named."""
    if not (path := Path(place)).is_absolute():
        return [place]
    whole = place if path.exists() else f"{place} (no longer there; delete any copy of it)"
    return [whole, *map(str, unfinished_files(path))]


def leftovers(caller: Caller, study: str) -> list[Leftover]:
    with reading(caller, study) as ledger:
        return leftovers_of(ledger)


def confirm_deleted(caller: Caller, study: str) -> None:
    """Record that the leftovers have been dealt with, and stop naming them."""
    if any(each.kind == TRACES for each in leftovers(caller, study)):
        require_scrub(caller)
    with changing(caller, study, even_finished=True) as ledger:
        kinds = {each.kind for each in ledger.all(Copy, outdated=True)} - {TRACES}
        count = sum(ledger.delete(Copy, outdated=True, kind=kind) for kind in kinds)
        ledger.record(f"confirmed that {count} outside copies are deleted")
