"""Who is calling, and the transactions that check it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import StrEnum

from sqlmodel import Session

from elicit.errors import Channel, Code, ElicitError
from elicit.languages import ENGLISH, phrase, speaking
from elicit.store.database import Database
from elicit.store.ledger import Ledger, find_one
from elicit.store.tables import Expert, SignIn, Study, now


class Role(StrEnum):
    FACILITATOR = "facilitator"
    ANALYST = "analyst"
    EXPERT = "expert"


STAFF = (Role.FACILITATOR, Role.ANALYST)


class AccessError(ElicitError):
    """The caller may not do this."""

    code = Code.NOT_ALLOWED


class StudyFinishedError(AccessError):
    """An expert's link has ended with its study."""

    def __init__(self) -> None:
        super().__init__(
            phrase(
                "Thank you for taking part. The study has ended, so there is nothing more for you to do. "
                "Your name and your address have been erased from it."
            )
        )


@dataclass(frozen=True)
class Caller:
    """`name` is an account's name or an expert's pseudonym. `credential` is checked anew in each transaction."""

    database: Database
    role: Role
    name: str
    credential: str | None = field(default=None, repr=False)
    study: str = ""  # for an expert, the study that their link belongs to
    channel: Channel = Channel.APP  # where they read messages


def command_line(database: Database) -> Caller:
    """Whoever can open the database itself acts as a facilitator."""
    return Caller(database, Role.FACILITATOR, "command line", channel=Channel.TERMINAL)


def require(caller: Caller, *roles: Role) -> None:
    roles = roles or (Role.FACILITATOR,)
    if caller.role not in roles:
        raise AccessError(f"This is open only to {' and '.join(f'{role}s' for role in roles)}.")


@contextmanager
def transaction(caller: Caller, *roles: Role, writes: bool = False) -> Iterator[Session]:
    """A transaction for a caller with one of `roles`; by default, for a facilitator.

    Inside it, phrases are in English, so that what is stored does not depend on the caller's language.
    """
    require(caller, *roles)
    with speaking(ENGLISH), caller.database.write() if writes else caller.database.read() as session:
        if caller.role is Role.EXPERT:
            if not caller.credential or find_one(session, Expert, link_id=caller.credential) is None:
                if (study := find_one(session, Study, name=caller.study)) and study.finished:
                    raise StudyFinishedError
                raise AccessError(phrase("This link no longer works. Ask the facilitator for a new one."))
        elif caller.credential is not None:
            sign_in = find_one(session, SignIn, token_hash=caller.credential)
            if sign_in is None or sign_in.expires < now():
                raise AccessError("You have been signed out. Sign in again.")
        yield session


@contextmanager
def reading(caller: Caller, study: str, *roles: Role) -> Iterator[Ledger]:
    with transaction(caller, *roles) as session:
        yield _ledger(session, caller, study, writes=False)


@contextmanager
def changing(caller: Caller, study: str, *roles: Role, even_finished: bool = False) -> Iterator[Ledger]:
    with transaction(caller, *roles, writes=True) as session:
        ledger = _ledger(session, caller, study, writes=True)
        if ledger.study.finished and not even_finished:
            raise ElicitError(
                f"The study {study} is finished, so its panel and its answers can no longer be changed.",
                code=Code.WRONG_STATE,
            )
        yield ledger


def _ledger(session: Session, caller: Caller, study: str, *, writes: bool) -> Ledger:
    if caller.role is Role.EXPERT and study != caller.study:
        raise AccessError("This link is for another study.")
    return Ledger(session, study, "an expert" if caller.role is Role.EXPERT else caller.name, writes=writes)
