"""`elicit check`."""

from collections.abc import Iterable
from typing import Annotated

import typer

from elicit.authoring.checking import check_files
from elicit.cli.output import AsJson, print_json, print_out, warn
from elicit.errors import Channel, Fault
from elicit.report.printouts.checks import check_json, check_printout


def warn_of(warnings: Iterable[Fault]) -> None:
    for each in warnings:
        warn(f"Warning: {each.on(Channel.TERMINAL)}")


def check(
    folder: Annotated[
        str,
        typer.Argument(
            metavar="FOLDER", help="A study's folder, workbook or zip, a bundled study or a model's file."
        ),
    ],
    as_json: AsJson = False,
) -> None:
    """Check a study's files, and list their faults. Also give advice on the wording, and the time to answer."""
    found = check_files(folder)
    warn_of(found.warnings)
    if as_json:
        print_json(check_json(found))
    else:
        print_out(check_printout(found))
