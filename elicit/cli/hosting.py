"""`elicit demo`, `serve`, `user`, `backup`, `restore`, `audit` and `scrub`."""

import os
import shlex
import subprocess
import sys
from dataclasses import asdict
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from elicit.cli.options import Db, database_named, done, facilitator
from elicit.cli.output import AsJson, print_json, print_table, progress, say, warn
from elicit.errors import Code, ElicitError

if TYPE_CHECKING:
    from elicit.web.endpoint import Endpoint

_RENEW_WITHIN = timedelta(days=14)

commands = typer.Typer()
user_commands = typer.Typer(help="The accounts of facilitators and analysts.", no_args_is_help=True)

UserName = Annotated[str, typer.Argument(metavar="NAME")]


class Role(StrEnum):
    FACILITATOR = "facilitator"
    ANALYST = "analyst"


@commands.command()
def demo(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Where its files go. Nothing there is replaced.")
    ] = Path("elicit-demo"),
    study: Annotated[
        str, typer.Option(metavar="NAME", help="The bundled study to run, such as cold-store.")
    ] = "lashfire-ropax",
    seed: Annotated[
        int, typer.Option(min=0, metavar="N", help="Another seed gives other simulated answers.")
    ] = 1,
    as_json: AsJson = False,
) -> None:
    """Run a whole study with 16 simulated experts, from workbooks to safety levels and a report."""
    from elicit.cli.analysis_output import print_flags
    from elicit.demo.run import run_demo
    from elicit.report.tables.agreement import agreement_table
    from elicit.report.tables.levels import interval_table, level_table
    from elicit.study.assignment import SIMULATED

    with progress("Running the demo") as advance:
        run = run_demo(out, seed, advance, study=study)
    if as_json:
        levels = {
            key: {each.name: getattr(each, field) for each in run.final.levels}
            for key, field in (("metrics", "value"), ("published", "published"))
        }
        print_json(
            {
                "study": run.study,
                "db": run.database,
                "simulated": True,
                **levels,
                "nodes": run.nodes,
                "report": run.report,
            }
        )
        return
    say(f"{SIMULATED}\n\n{run.story[0]}")
    print_flags(run.first, 5)
    say("\n" + "\n".join(run.story[1:]))
    print_table(agreement_table(run.last.tiers, run.last.metric, contexts=False))
    print_table(level_table(run.final))
    print_table(interval_table(run.final))
    # The program may be in an environment that is not on the PATH.
    program = sys.argv[0] if Path(sys.argv[0]).stem == "elicit" else "elicit"
    words = [program, "serve", "--db", str(run.database)]
    say(f"\nWorkbooks, node table and database: {run.database.parent}\nReport: {run.report}")
    say(
        f"Open the app on this study:\n  {subprocess.list2cmdline(words) if os.name == 'nt' else shlex.join(words)}"
    )


@commands.command()
def serve(
    host: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS",
            help="Where to listen: a name or an IP address of this computer, or 0.0.0.0 for all of them. "
            "Any address that other computers can reach needs --certificate and --key.",
        ),
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535, metavar="N", help="The port to listen on.")] = 8501,
    certificate: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The certificate for HTTPS and its chain, in the PEM format."),
    ] = None,
    key: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The certificate's private key, in PEM and with no password."),
    ] = None,
    db: Db = None,
) -> None:
    """Start the app. Only this computer can reach it, unless you give an address and a certificate."""
    from elicit.web.certificate import read_certificate
    from elicit.web.endpoint import check_port, plan_endpoint
    from elicit.workflow.accounts import setup_link

    if (certificate is None) != (key is None):
        raise typer.BadParameter("HTTPS needs both --certificate and --key.")
    endpoint = plan_endpoint(host, port, read_certificate(certificate, key) if certificate and key else None)
    check_port(endpoint)
    with facilitator(db, create=True) as caller:
        _ = caller.database.secret  # without one no link works, and that is better known now
        link = setup_link(caller, endpoint.url)
    _announce(endpoint)
    if link:
        say(f"Make the first facilitator's account with this link, which works once:\n  {link}")
    sys.stdout.flush()

    from elicit.web.server import run_server  # Streamlit is slow to load, so each refusal comes before it

    run_server(database_named(db), endpoint)


def _announce(endpoint: "Endpoint") -> None:
    from elicit.web.endpoint import is_loopback
    from elicit.workflow.core.links import base_url

    say(f"elicit is starting at {endpoint.url}. Stop it with Ctrl+C.")
    if endpoint.url.startswith("http:") and not is_loopback(endpoint.host):
        warn("ELICIT_URL begins with http://, so links and passwords are not encrypted. Use https://.")
    if (certificate := endpoint.certificate) is None:
        return
    reach = "Only this computer can reach it there. " * endpoint.address.is_loopback
    say(
        f"It listens at {endpoint.address}, port {endpoint.port}. {reach}"
        f"The certificate is valid until {certificate.valid_until:%Y-%m-%d}."
    )
    if certificate.valid_until - datetime.now(UTC) < _RENEW_WITHIN:
        warn("The certificate expires soon. Renew it, and then start the app again.")
    if endpoint.url != base_url():
        say(f"If you also make links or letters with commands, set ELICIT_URL to {endpoint.url} for them.")


def _password() -> str:
    """From the keyboard or, in a script, from standard input. An argument would show in the list of processes."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))


@user_commands.command()
def add(
    name: UserName,
    role: Annotated[Role, typer.Option(help="What the account may do.")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Add an account. The password is asked for, or read from standard input."""
    from elicit.workflow import accounts
    from elicit.workflow.core import access

    with facilitator(db, create=True) as caller:
        accounts.add_user(caller, name, access.Role(role), _password())
    done(as_json, f"Added the {role} {name}.", user=name, role=role)


@user_commands.command()
def password(name: UserName, db: Db = None, as_json: AsJson = False) -> None:
    """Set a new password, and sign the account out everywhere."""
    from elicit.workflow.accounts import set_password

    with facilitator(db) as caller:
        set_password(caller, name, _password())
    done(as_json, "The password is set.", user=name)


@user_commands.command()
def remove(name: UserName, db: Db = None, as_json: AsJson = False) -> None:
    """Remove an account."""
    from elicit.workflow.accounts import remove_user

    with facilitator(db) as caller:
        remove_user(caller, name)
    done(as_json, f"Removed {name}.", user=name)


@user_commands.command("list")
def list_users(db: Db = None, as_json: AsJson = False) -> None:
    """List the accounts."""
    from elicit.report.tables.records import account_table
    from elicit.workflow.accounts import users

    with facilitator(db) as caller:
        found = users(caller)
    if as_json:
        print_json({"users": list(map(asdict, found))})
    else:
        print_table(account_table(found))


@user_commands.command()
def setup(db: Db = None, as_json: AsJson = False) -> None:
    """Print a new one-time link for making the first facilitator's account."""
    from elicit.workflow.accounts import setup_link

    with facilitator(db, create=True) as caller:
        if (link := setup_link(caller)) is None:
            raise ElicitError(
                'There is a facilitator already. Use "elicit user add" or "elicit user password".',
                code=Code.WRONG_STATE,
            )
    done(as_json, link, link=link)


@commands.command()
def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE")], db: Db = None, as_json: AsJson = False
) -> None:
    """Copy the whole database to a new SQLite file. It is safe while the app runs."""
    from elicit.workflow.retention.backup import back_up_database

    with facilitator(db) as caller:
        if not back_up_database(caller, file):
            warn("The database could not note this backup, so a later erasure will not name it.")
    done(as_json, f"Wrote {file}. It holds personal data, but not the secret behind the links.", file=file)


@commands.command()
def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE")], db: Db = None, as_json: AsJson = False
) -> None:
    """Fill a new, empty database from a backup."""
    from elicit.workflow.retention.backup import restore_database

    with facilitator(db, create=file.is_file()) as caller:
        restore_database(caller, file)
        text = (
            f"Restored {file} into {caller.database.name}. Experts' links work again once it has the old secret. "
            "Repeat any withdrawal or finish that came after the backup."
        )
        done(as_json, text, db=caller.database.name)


@commands.command()
def audit(
    study: Annotated[str | None, typer.Argument(metavar="[STUDY]")] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Show who did what in a study. With no study, show what was done to accounts and backups."""
    from elicit.report.tables.records import audit_table
    from elicit.workflow.studies.studies import audit_trail

    with facilitator(db) as caller:
        trail = audit_trail(caller, study)
    if as_json:
        print_json({"events": list(map(asdict, trail))})
    else:
        print_table(audit_table(trail))


@commands.command()
def scrub(db: Db = None, as_json: AsJson = False) -> None:
    """Overwrite the traces of erased data. An erasure does this itself, unless the database was busy."""
    from elicit.workflow.retention import erase

    with facilitator(db) as caller:
        if not erase.scrub(caller):
            raise ElicitError(
                "The traces could not be overwritten. Close any other program that is reading the database, "
                "and try again. In PostgreSQL, the database user must also own the tables.",
                code=Code.DATABASE,
            )
    done(as_json, "The database's files hold no trace of erased data.", scrubbed=True)
