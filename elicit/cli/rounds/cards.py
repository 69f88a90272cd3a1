"""`elicit cards`."""

from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.arguments import Db, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, warn
from elicit.errors import counted
from elicit.workflow.workshops.cards import address_warning, write_cards


def cards(
    study: StudyName,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The .html file to write.")] = Path("cards.html"),
    expert: Annotated[
        list[str] | None, typer.Option(metavar="PSEUDONYM", help="Write only this expert's card.")
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write cards to print, each with an expert's link as a QR code."""
    with facilitator(db) as caller:
        count = write_cards(caller, study, out, expert or [])
    if warning := address_warning():
        warn(f"Warning: {warning}")
    done(
        as_json,
        f"Wrote {counted(count, 'card')} to {out}. Print it from a browser. Give each card to its expert alone.",
        file=out,
        cards=count,
        warning=warning or None,
    )
