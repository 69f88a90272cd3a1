"""`elicit serve`."""

import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.arguments import Db, database_named
from elicit.cli.database import facilitator
from elicit.cli.output import say, warn
from elicit.web.certificate import read_certificate
from elicit.web.endpoint import Endpoint, check_port, is_loopback, plan_endpoint
from elicit.workflow.accounts import setup_link
from elicit.workflow.core.links import base_url

_RENEW_WITHIN = timedelta(days=14)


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


def _announce(endpoint: Endpoint) -> None:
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
