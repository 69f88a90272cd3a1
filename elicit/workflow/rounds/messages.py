"""Invitations, reminders and follow-ups, each with the expert's link, workbook and background papers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from pathlib import Path

from elicit.errors import Channel, Code, ElicitError, Remedy
from elicit.files.mail import Letter, check_address, draft
from elicit.files.mail_server import Server, UnsureError
from elicit.outputs import write_file
from elicit.store.ledger import Ledger
from elicit.store.tables import Copy, Message, now
from elicit.study.answers import State
from elicit.study.assignment import Assignment
from elicit.study.briefing.letters import LetterKind
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.lookup import expert_named
from elicit.workflow.experts.invite import Member, members_of
from elicit.workflow.rounds.assignments import Workbook, prepare
from elicit.workflow.rounds.handing_out import Progress, note_copies
from elicit.workflow.rounds.letters import Addressee, Composed, compose, other_wording_notes, template_of
from elicit.workflow.studies.kept_papers import paper_contents

BETWEEN_REMINDERS = timedelta(hours=20)
SENT, FAILED, UNSURE, SKIPPED = "sent", "failed", "unsure", "skipped"


class Purpose(StrEnum):
    INVITATION = "invitation"
    REMINDER = "reminder"
    FOLLOW_UP = "follow-up"


@dataclass(frozen=True)
class Delivery:
    expert: str
    purpose: str
    state: str
    detail: str = ""
    time: datetime | None = None


@dataclass(frozen=True)
class _Due:
    member: Member
    workbook: Workbook
    purpose: Purpose
    composed: Composed
    papers: Mapping[str, bytes]

    @property
    def key(self) -> dict[str, str | int | None]:
        """What makes two messages the same one."""
        assignment = self.workbook.assignment
        latest = max(each.number for each in assignment.requests) if self.workbook.follow_up else None
        return {
            "pseudonym": assignment.pseudonym,
            "round": assignment.round,
            "kind": self.purpose,
            "follow_up": latest,
        }

    def letter(self) -> Letter:
        return Letter(
            self.member.name,
            self.member.email,
            self.composed.subject,
            self.composed.text,
            (self.workbook.file_name, self.workbook.content()),
            tuple((name, self.papers[name]) for name in self.composed.papers),
            self.workbook.assignment.language,
        )


def letter_kind(purpose: Purpose, round_number: int) -> LetterKind:
    later = purpose is Purpose.INVITATION and round_number > 1
    return LetterKind.NEXT_ROUND if later else LetterKind(purpose)


def _composed(ledger: Ledger, member: Member, assignment: Assignment, purpose: Purpose) -> Composed:
    # Someone who joins in a later round has not heard of the study before.
    kind = letter_kind(purpose, assignment.round if member.consented else 1)
    to = Addressee(
        name=member.name,
        link=member.link or "",
        title=assignment.questionnaire.file.title,
        round=assignment.round,
        questions=len(assignment.questions),
        done=sum(
            assignment.entry(each).response.state is not State.UNANSWERED for each in assignment.questions
        ),
        briefing=assignment.briefing,
        simulated=assignment.simulated,
        language=assignment.language,
    )
    return compose(template_of(ledger, kind, assignment.language), kind, to)


def _due(caller: Caller, study: str, purpose: Purpose, only: Sequence[str], base: str | None) -> list[_Due]:
    """Every letter is worded here, so that one which cannot be stops all before any goes out."""
    follow_up = purpose is Purpose.FOLLOW_UP
    with reading(caller, study) as ledger:
        chosen = {expert_named(ledger, name).pseudonym for name in only}
        panel = {
            each.pseudonym: each
            for each in members_of(ledger, caller, base)
            if each.link
            and each.pseudonym in (chosen or [each.pseudonym])
            and (follow_up or not each.left_out)
            and not (purpose is Purpose.REMINDER and each.submitted)
        }
        prepared = prepare(ledger, [expert_named(ledger, name) for name in panel], follow_up=follow_up)
        papers, due = {} if follow_up else paper_contents(ledger), []
        for each in prepared:
            member = panel[each.assignment.pseudonym]
            due.append(
                _Due(member, each, purpose, _composed(ledger, member, each.assignment, purpose), papers)
            )
    if not due:
        raise ElicitError(
            f"There is nobody to write this {purpose} to: no expert who needs it has a working link. "
            "Check the panel.",
            code=Code.WRONG_STATE,
        )
    return due


def letter_notes(caller: Caller, study: str, purpose: Purpose, only: Sequence[str] = ()) -> list[str]:
    """What the facilitator should know about these letters, such as a paper that is too large to attach."""
    due = _due(caller, study, purpose, only, None)
    with reading(caller, study) as ledger:
        others = other_wording_notes(ledger, letter_kind(purpose, due[0].workbook.assignment.round))
    return [*dict.fromkeys(note for each in due for note in each.composed.notes), *others]


def drafts(
    caller: Caller,
    study: str,
    purpose: Purpose,
    only: Sequence[str] = (),
    base: str | None = None,
    folder: Path | None = None,
) -> Iterator[tuple[str, bytes]]:
    """Each draft's file name and content. `folder` is where they are going, if that is known."""
    due = {
        f"{purpose}-round-{each.workbook.assignment.round}-{each.member.pseudonym}.eml": each
        for each in _due(caller, study, purpose, only, base)
    }
    for each in due.values():
        check_address(each.member.email, each.member.pseudonym)
    places = [
        (each.member.pseudonym, str(folder.resolve() / name) if folder else f"{name}, in a download")
        for name, each in due.items()
    ]
    note_copies(caller, study, "draft", places)
    return ((name, draft(each.letter())) for name, each in due.items())


def write_drafts(
    caller: Caller, study: str, purpose: Purpose, folder: Path, only: Sequence[str] = ()
) -> list[Path]:
    paths = []
    for name, content in drafts(caller, study, purpose, only, folder=folder):
        write_file(folder / name, content, private=True)
        paths.append(folder / name)
    return paths


def can_send() -> bool:
    return Server.configured() is not None


def send(
    caller: Caller,
    study: str,
    purpose: Purpose,
    only: Sequence[str] = (),
    base: str | None = None,
    progress: Progress | None = None,
) -> list[Delivery]:
    """Send one message to each expert who has not had it. Those named in `only` get it even if they have."""
    if (server := Server.configured()) is None:
        raise ElicitError(
            "No mail server is set up.",
            code=Code.MAIL,
            remedy=Remedy(
                "Write drafts, or set $ELICIT_SMTP and $ELICIT_MAIL_FROM.",
                "Download the drafts, and send them yourself.",
            ),
        )
    due, deliveries = _due(caller, study, purpose, only, base), []
    for each in due:
        deliveries.append(
            Delivery(
                each.member.pseudonym, purpose, *_send_one(caller, study, server, each, again=bool(only))
            )
        )
        if progress:
            progress(len(deliveries), len(due))
    return deliveries


def _earlier(ledger: Ledger, due: _Due) -> Message | None:
    sent = [each for each in ledger.all(Message, **due.key) if each.state != FAILED]
    recent = [
        each for each in sent if due.purpose is not Purpose.REMINDER or now() - each.time < BETWEEN_REMINDERS
    ]
    return recent[-1] if recent else None


def _send_one(caller: Caller, study: str, server: Server, due: _Due, *, again: bool) -> tuple[str, str]:
    if not due.member.email:
        return SKIPPED, "There is no address for this expert."
    letter = due.letter()
    with changing(caller, study) as ledger:
        if not again and (earlier := _earlier(ledger, due)):
            return (
                SKIPPED,
                "This message was sent before."
                if earlier.state == SENT
                else "This message may have been sent before. Name the expert to send it again.",
            )
        # It counts as unsure from here on, so that neither a crash nor a second sender sends it twice.
        number = ledger.add(Message.model_validate({**due.key, "state": UNSURE})).number
    state, detail, noted = SENT, "", ""
    try:
        server.send(letter)
    except ElicitError as error:
        state, detail = UNSURE if isinstance(error, UnsureError) else FAILED, error.on(caller.channel)
        noted = error.on(Channel.APP)  # since the app shows what is stored
    with changing(caller, study, even_finished=True) as ledger:
        for message in ledger.all(Message, number=number):
            message.state, message.error = state, noted
            ledger.record(f"{due.purpose} by mail: {state}", message.pseudonym)
        if state != FAILED:
            ledger.add(
                Copy(
                    study_id="",
                    pseudonym=due.member.pseudonym,
                    kind="mail",
                    place="the sender's mailbox and mail server",
                )
            )
    return state, detail


def deliveries(caller: Caller, study: str) -> list[Delivery]:
    """The last try at each message."""
    with reading(caller, study) as ledger:
        return deliveries_of(ledger)


def deliveries_of(ledger: Ledger) -> list[Delivery]:
    last = {(each.pseudonym, each.round, each.kind): each for each in ledger.all(Message)}
    latest = max((each.round for each in last.values()), default=0)
    return [
        Delivery(each.pseudonym, each.kind, each.state, each.error, each.time)
        for each in last.values()
        if each.round == latest
    ]
