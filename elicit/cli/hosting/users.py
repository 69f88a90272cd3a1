"""`elicit user`."""

import sys
from dataclasses import asdict
from enum import StrEnum
from typing import Annotated

import typer

from elicit.cli.arguments import Db
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, print_json, print_table
from elicit.errors import Code, ElicitError
from elicit.report.tables.records import account_table
from elicit.workflow import accounts
from elicit.workflow.accounts import remove_user, set_password, setup_link, users
from elicit.workflow.core import access

UserName = Annotated[str, typer.Argument(metavar="NAME")]


class StaffRole(StrEnum):
    FACILITATOR = "facilitator"
    ANALYST = "analyst"


def _password() -> str:
    """From the keyboard or, in a script, from standard input. An argument would show in the list of processes."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))


def add(
    name: UserName,
    role: Annotated[StaffRole, typer.Option(help="What the account may do.")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Add an account. The password is asked for, or read from standard input."""
    with facilitator(db, create=True) as caller:
        accounts.add_user(caller, name, access.Role(role), _password())
    done(as_json, f"Added the {role} {name}.", user=name, role=role)


def password(name: UserName, db: Db = None, as_json: AsJson = False) -> None:
    """Set a new password, and sign the account out everywhere."""
    with facilitator(db) as caller:
        set_password(caller, name, _password())
    done(as_json, "The password is set.", user=name)


def remove(name: UserName, db: Db = None, as_json: AsJson = False) -> None:
    """Remove an account."""
    with facilitator(db) as caller:
        remove_user(caller, name)
    done(as_json, f"Removed {name}.", user=name)


def list_users(db: Db = None, as_json: AsJson = False) -> None:
    """List the accounts."""
    with facilitator(db) as caller:
        found = users(caller)
    if as_json:
        print_json({"users": list(map(asdict, found))})
    else:
        print_table(account_table(found))


def setup(db: Db = None, as_json: AsJson = False) -> None:
    """Print a new one-time link for making the first facilitator's account."""
    with facilitator(db, create=True) as caller:
        if (link := setup_link(caller)) is None:
            raise ElicitError(
                'There is a facilitator already. Use "elicit user add" or "elicit user password".',
                code=Code.WRONG_STATE,
            )
    done(as_json, link, link=link)
