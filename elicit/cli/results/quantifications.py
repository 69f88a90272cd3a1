"""`elicit quantification`."""

from typing import Annotated

import typer

from elicit.analysis.levels.quantification import Quantification
from elicit.analysis.levels.quantify import Run
from elicit.cli.arguments import Db, RoundNumber, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, print_json, print_out, print_table, warn
from elicit.report.printouts.quantifications import (
    comparison_json,
    comparison_printout,
    listed_json,
    quantification_printout,
)
from elicit.report.tables.levels import frozen_table
from elicit.workflow.results import quantify
from elicit.workflow.results.choosing import chosen_results, compare_frozen
from elicit.workflow.results.quantify import quantifications

Name = Annotated[str, typer.Argument(metavar="NAME")]
Seed = Annotated[int, typer.Option(min=0, max=2**53, help="The same seed gives the same intervals.")]
Trials = Annotated[
    int, typer.Option(min=2, help="The number of trials for each interval but the method panel's.")
]
Panels = Annotated[int, typer.Option(min=2, help="The number of resampled panels for the method panel.")]


def _show(quantification: Quantification, as_json: bool) -> None:
    if as_json:
        print_json(quantification.plain())
    else:
        print_out(quantification_printout(quantification))


def freeze(
    study: StudyName,
    name: Name,
    number: RoundNumber = None,
    seed: Seed = 0,
    trials: Trials = 5000,
    panels: Panels = 2000,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Work out the node values, the safety levels and their uncertainty, and keep them under a name."""
    with facilitator(db) as caller:
        _show(quantify.freeze(caller, study, name, number, Run(seed, trials, panels)), as_json)


def show(
    study: StudyName,
    name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Show the safety levels and their uncertainty. Without a name, show the study's current results."""
    with facilitator(db) as caller:
        _show(chosen_results(caller, study, name or None, full=True), as_json)


def list_frozen(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """List the frozen quantifications."""
    with facilitator(db) as caller:
        found = quantifications(caller, study)
    if as_json:
        print_json(listed_json(found))
    else:
        print_table(frozen_table(found))


def confirm(study: StudyName, name: Name, db: Db = None, as_json: AsJson = False) -> None:
    """Work a quantification out again from the stored answers, and check that its figures are the same."""
    with facilitator(db) as caller:
        differences = quantify.confirm(caller, study, name)
    text = (
        f"{name} is NOT confirmed."
        if differences
        else f"{name} is confirmed: the stored answers give the same figures."
    )
    done(as_json, text, confirmed=not differences, differences=differences)
    if differences:
        warn("\n".join(differences[:20]))
        raise typer.Exit(1)


def compare(study: StudyName, first: Name, second: Name, db: Db = None, as_json: AsJson = False) -> None:
    """Compare two frozen quantifications side by side."""
    with facilitator(db) as caller:
        both = compare_frozen(caller, study, first, second)
    if as_json:
        print_json(comparison_json(both))
    else:
        print_out(comparison_printout(both, first, second))
