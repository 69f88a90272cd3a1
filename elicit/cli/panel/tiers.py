"""`elicit expert tiers`."""

from dataclasses import asdict
from typing import Annotated

import typer

from elicit.cli.arguments import Db, GoOn, Pseudonym, Reason, StudyName, Tiers
from elicit.cli.asking import go_on
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, print_json, print_out
from elicit.report.printouts.panel import tier_printout
from elicit.workflow.rounds.tiers import (
    EarlierAnswers,
    TierChange,
    exclusion_warning,
    expert_tiers,
    give_tiers,
)


def tiers(
    study: StudyName,
    expert: Pseudonym,
    tier: Tiers = None,
    every: Annotated[bool, typer.Option("--all", help="Ask every tier again.")] = False,
    keep_answers: Annotated[
        bool, typer.Option("--keep-answers", help="Answers in a tier that is taken away still count.")
    ] = False,
    exclude_answers: Annotated[
        bool,
        typer.Option(
            "--exclude-answers", help="Exclude the answers in a tier that is taken away. This needs --reason."
        ),
    ] = False,
    reason: Reason = "",
    yes: GoOn = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Show or choose the tiers that an expert is asked."""
    if (tier and every) or (keep_answers and exclude_answers):
        raise typer.BadParameter(
            "Give either --tier or --all, and either --keep-answers or --exclude-answers."
        )
    if (keep_answers or exclude_answers) and not tier:
        raise typer.BadParameter("Name the tiers that the expert keeps, with --tier.")
    earlier = EarlierAnswers.KEEP if keep_answers else EarlierAnswers.EXCLUDE if exclude_answers else None
    with facilitator(db) as caller:
        go_on(warning := exclusion_warning(caller, study, expert, tier or ()) if exclude_answers else "", yes)
        change = (
            give_tiers(caller, study, expert, tier or (), earlier, reason)
            if tier or every
            else TierChange(expert_tiers(caller, study, expert).given, 0, 0, [])
        )
    if as_json:
        print_json({"pseudonym": expert, "warning": warning or None, **asdict(change)})
    else:
        print_out(tier_printout(change))
