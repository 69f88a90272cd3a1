"""`elicit score`."""

from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.arguments import Db, RoundNumber
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, print_json, print_table, say
from elicit.report.tables.agreement import score_tables
from elicit.study.assignment import SIMULATED
from elicit.workflow.results.score import score_files, score_study


def score(
    subject: Annotated[
        str, typer.Argument(metavar="STUDY_OR_DTT", help="A study's name, or an EXCALIBUR .dtt file.")
    ],
    rls: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="The file of true values. By default it is the .rls file beside the .dtt file.",
        ),
    ] = None,
    number: RoundNumber = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Score the experts on seed questions (Cooke's classical model) and on known outcomes (Brier)."""
    if Path(subject).suffix.lower() == ".dtt":
        scores = score_files(Path(subject), rls)
    else:
        with facilitator(db) as caller:
            scores = score_study(caller, subject, number)
    notes = [*([SIMULATED] if scores.simulated else []), *scores.notes]
    if as_json:
        print_json({"experts": scores.expert_rows(), "pools": scores.pool_rows(), "notes": notes})
        return
    for table in score_tables(scores):
        print_table(table)
    for note in notes:
        say(note)
