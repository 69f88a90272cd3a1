"""Choosing between a frozen quantification and the study's current results."""

from typing import Annotated

import typer

from elicit.analysis.levels.quantification import Quantification
from elicit.workflow.core.access import Caller
from elicit.workflow.results.choosing import chosen_results

Frozen = Annotated[
    str | None,
    typer.Option(
        "--quantification",
        metavar="NAME",
        help="Use this frozen quantification instead of the study's current results.",
    ),
]


def chosen_quantification(
    caller: Caller, study: str, name: str | None, number: int | None, *, full: bool
) -> Quantification:
    if name and number:
        raise typer.BadParameter("A quantification has its own round. Leave out --round.")
    return chosen_results(caller, study, name or None, number, full=full)
