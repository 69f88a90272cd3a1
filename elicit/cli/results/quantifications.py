"""`elicit quantification`, and choosing between a frozen one and the study's current results."""

from dataclasses import asdict
from typing import Annotated

import typer

from elicit.analysis.levels.comparison import compare_quantifications
from elicit.analysis.levels.quantification import Quantification
from elicit.analysis.levels.quantify import QUICK, Run
from elicit.cli.arguments import Db, RoundNumber, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, print_json, print_table, print_tables, say, warn
from elicit.errors import counted
from elicit.report import formatting
from elicit.report.tables import agreed, answers, levels, own_results, rounds
from elicit.report.tables.levels import difference_table, frozen_table
from elicit.study.assignment import SIMULATED
from elicit.workflow.core.access import Caller
from elicit.workflow.results import quantify
from elicit.workflow.results.export import caveats
from elicit.workflow.results.quantify import quantifications

Name = Annotated[str, typer.Argument(metavar="NAME")]
Seed = Annotated[int, typer.Option(min=0, max=2**53, help="The same seed gives the same intervals.")]
Trials = Annotated[
    int, typer.Option(min=2, help="The number of trials for the methods confidence and spread.")
]
Panels = Annotated[int, typer.Option(min=2, help="The number of resampled panels for the method panel.")]


def chosen_quantification(
    caller: Caller, study: str, name: str | None, number: int | None, *, full: bool
) -> Quantification:
    if name and number:
        raise typer.BadParameter("A quantification has its own round. Leave out --round.")
    return (
        quantify.frozen_quantification(caller, study, name)
        if name
        else quantify.current(caller, study, number, Run() if full else QUICK)
    )


def _show(quantification: Quantification, as_json: bool) -> None:
    if as_json:
        print_json(quantification.plain())
        return
    say(
        f"{quantification.name or quantification.study}: round {quantification.round}, "
        f"{counted(quantification.experts, 'expert')}, "
        f"pooled by {formatting.pooling(quantification.pooling).lower()}."
    )
    print_tables(levels.level_table(quantification))
    if quantification.uncertainty:
        print_tables(
            levels.interval_table(quantification),
            levels.uncertainty_table(quantification),
            levels.pooling_table(quantification),
            own_results.own_spread_table(quantification),
            rounds.round_level_table(quantification.by_round),
        )
    print_tables(
        answers.remark_table(quantification.questions, ids=True),
        agreed.agreed_table(quantification.agreed, ids=True),
        agreed.individual_level_table(quantification),
    )
    for note in caveats(quantification):
        say(note)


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
        _show(chosen_quantification(caller, study, name, None, full=True), as_json)


def list_frozen(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """List the frozen quantifications."""
    with facilitator(db) as caller:
        found = quantifications(caller, study)
    if as_json:
        keys = ("name", "time", "round", "provisional", "simulated", "after_withdrawal", "pooling", "levels")
        print_json(
            {
                "quantifications": [
                    {key: value for key, value in each.plain().items() if key in keys} for each in found
                ]
            }
        )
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
        both = compare_quantifications(
            *(quantify.frozen_quantification(caller, study, name) for name in (first, second))
        )
    if as_json:
        print_json(
            {
                "levels": list(map(asdict, both.levels)),
                "nodes": list(map(asdict, both.nodes)),
                "settings": both.settings,
                "simulated": both.first.simulated,
            }
        )
        return
    print_table(difference_table("Safety levels", both.levels, first, second))
    print_table(difference_table("Nodes that differ", both.nodes, first, second))
    say("\n".join([*both.settings, *([SIMULATED] if both.first.simulated else [])]))
