"""The accounts of facilitators and analysts, and signing in to them."""

import hashlib
import math
import re
import secrets
from dataclasses import dataclass
from datetime import timedelta
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from sqlmodel import Session

from elicit.errors import Code, ElicitError, Remedy, for_the_operator, quote
from elicit.store.database import Database
from elicit.store.ledger import find_all, find_one
from elicit.store.tables import Account, Event, FailedSignIn, SignIn, now
from elicit.workflow.core.access import STAFF, AccessError, Caller, Role, transaction
from elicit.workflow.core.links import base_url

SETUP_PARAMETER = "setup"
MIN_PASSWORD = 12
FREE_TRIES = 3
LONGEST_WAIT = timedelta(minutes=15)
SIGN_IN_LASTS = timedelta(hours=12)
SETUP_LASTS = timedelta(hours=24)

_HASHER = PasswordHasher()


@dataclass(frozen=True)
class User:
    name: str
    role: Role


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _hash(password: str) -> str:
    if not MIN_PASSWORD <= len(password) <= 1000:
        raise ElicitError(
            f"A password needs {MIN_PASSWORD} to 1,000 characters. A phrase of a few words is a good choice.",
            code=Code.OUT_OF_RANGE,
        )
    return _HASHER.hash(password)


def _matches(stored: str | None, password: str) -> bool:
    """An unknown name takes as long as a wrong password, so that the time does not tell which it was."""
    try:
        return _HASHER.verify(stored or _nobody(), password) and stored is not None
    except (VerificationError, InvalidHashError, UnicodeError):
        return False


@cache
def _nobody() -> str:
    return _HASHER.hash(secrets.token_hex())


def _key(name: str) -> str:
    return name.strip().casefold()


def _create(session: Session, actor: str, name: str, role: Role, password_hash: str) -> None:
    if not re.fullmatch(r"[\w.@-]{1,60}", _key(name)):
        raise ElicitError(
            "A user name has up to 60 letters, digits, dots, @, _ and -, with no spaces.", code=Code.SYNTAX
        )
    if role not in STAFF:
        raise ElicitError(
            "Experts have no account. Invite them, and send them their link.", code=Code.NOT_ALLOWED
        )
    if find_one(session, Account, name=_key(name)):
        raise ElicitError(f"The user {quote(name)} exists already. Choose another name.", code=Code.DUPLICATE)
    session.add(Account(name=_key(name), role=role, password_hash=password_hash))
    session.add(Event(actor=actor, action=f"added the {role} account {_key(name)}"))


def _account(session: Session, name: str) -> Account:
    if (account := find_one(session, Account, name=_key(name))) is None:
        raise ElicitError(
            f"There is no user {quote(name)}.",
            code=Code.UNKNOWN_NAME,
            remedy=Remedy('"elicit user list" shows them.', "Reload the page."),
        )
    return account


def _issue(session: Session, account: str | None, lasts: timedelta) -> str:
    for old in find_all(session, SignIn):
        if old.expires < now() or old.account is None:
            session.delete(old)
    token = secrets.token_hex(32)
    session.add(SignIn(token_hash=_digest(token), account=account, expires=now() + lasts))
    return token


def has_accounts(database: Database) -> bool:
    with database.read() as session:
        return bool(find_all(session, Account))


def needs_setup(database: Database) -> bool:
    with database.read() as session:
        return find_one(session, Account, role=Role.FACILITATOR) is None


def setup_link(caller: Caller, base: str | None = None) -> str | None:
    """A one-time link for making the first facilitator's account, or None if there is one. Older links end."""
    with transaction(caller, writes=True) as session:
        if find_one(session, Account, role=Role.FACILITATOR):
            return None
        return f"{base or base_url()}/?{SETUP_PARAMETER}={_issue(session, None, SETUP_LASTS)}"


def _check_setup(session: Session, token: str) -> None:
    found = find_one(session, SignIn, token_hash=_digest(token), account=None)
    if found is None or found.expires < now() or find_one(session, Account, role=Role.FACILITATOR):
        raise AccessError(
            "This set-up link is used up or out of date. If you have an account, sign in.",
            remedy=for_the_operator(
                'For a new link, run "elicit user setup".', "start it again, which gives a new link"
            ),
        )


def set_up(database: Database, token: str, name: str, password: str) -> str:
    """Make the first facilitator's account. Returns the token that keeps them signed in."""
    with database.write(alone=True) as session:
        _check_setup(session, token)
        _create(session, _key(name), name, Role.FACILITATOR, _hash(password))
        session.flush()
        return _issue(session, _key(name), SIGN_IN_LASTS)


def sign_in(database: Database, name: str, password: str) -> str:
    """Returns the token that keeps the user signed in."""
    key = _digest(_key(name))
    with database.write(alone=True) as session:
        # The try is counted before it is checked, so that many tries at the same time are all counted.
        failed = find_one(session, FailedSignIn, name_hash=key) or FailedSignIn(name_hash=key, next_try=now())
        if (wait := (failed.next_try - now()).total_seconds()) > 0:
            raise AccessError(f"Too many wrong passwords. Wait {math.ceil(wait)} seconds, then try again.")
        failed.failures += 1
        if failed.failures >= FREE_TRIES:
            pause = timedelta(seconds=5 * 2 ** min(failed.failures - FREE_TRIES, 10))
            failed.next_try = now() + min(pause, LONGEST_WAIT)
        session.add(failed)
        account = find_one(session, Account, name=_key(name)) if name.isprintable() else None
    if not _matches(account.password_hash if account else None, password) or account is None:
        raise AccessError("The name or the password is wrong.")
    with database.write(alone=True) as session:
        _forget_failures(session, name)
        session.add(Event(actor=account.name, action="signed in"))
        return _issue(session, account.name, SIGN_IN_LASTS)


def _forget_failures(session: Session, name: str) -> None:
    for failed in find_all(session, FailedSignIn, name_hash=_digest(_key(name))):
        session.delete(failed)


def signed_in(database: Database, token: str) -> Caller | None:
    with database.read() as session:
        found = find_one(session, SignIn, token_hash=_digest(token))
        if found is None or found.account is None or found.expires < now():
            return None
        account = _account(session, found.account)
        return Caller(database, Role(account.role), account.name, found.token_hash)


def sign_out(caller: Caller) -> None:
    with transaction(caller, *STAFF, writes=True) as session:
        for found in find_all(session, SignIn, token_hash=caller.credential):
            session.delete(found)


def users(caller: Caller) -> list[User]:
    with transaction(caller) as session:
        return [User(account.name, Role(account.role)) for account in find_all(session, Account)]


def add_user(caller: Caller, name: str, role: Role, password: str) -> None:
    password_hash = _hash(password)
    with transaction(caller, writes=True) as session:
        _create(session, caller.name, name, role, password_hash)


def set_password(caller: Caller, name: str, password: str) -> None:
    """Anyone may set their own, and a facilitator anyone's. The account's other sign-ins end."""
    password_hash = _hash(password)
    roles = STAFF if _key(name) == caller.name else (Role.FACILITATOR,)
    with transaction(caller, *roles, writes=True) as session:
        account = _account(session, name)
        account.password_hash = password_hash
        _forget_failures(session, name)
        for found in find_all(session, SignIn, account=account.name):
            if found.token_hash != caller.credential:
                session.delete(found)
        session.add(Event(actor=caller.name, action=f"set the password of {account.name}"))


def remove_user(caller: Caller, name: str) -> None:
    with transaction(caller, writes=True) as session:
        account = _account(session, name)
        if account.name == caller.name:
            raise ElicitError(
                "You cannot remove your own account. Ask another facilitator.", code=Code.NOT_ALLOWED
            )
        session.delete(account)
        session.add(Event(actor=caller.name, action=f"removed the account {account.name}"))
