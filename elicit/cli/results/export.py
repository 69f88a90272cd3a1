"""`elicit export`."""

from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.arguments import Db, RoundNumber, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, print_json, print_out
from elicit.cli.results.choosing import Frozen, chosen_quantification
from elicit.report.printouts.exports import (
    answer_export_json,
    answer_export_printout,
    export_json,
    export_printout,
)
from elicit.workflow.results.export import export as write
from elicit.workflow.results.single_answers import export_answers


def _export_answers(
    study: str, out: Path, number: int | None, wide: bool, db: str | None, as_json: bool
) -> None:
    with facilitator(db) as caller:
        found, notes = export_answers(caller, study, out, number, wide=wide)
    if as_json:
        print_json(answer_export_json(found, out, notes, wide=wide))
    else:
        print_out(answer_export_printout(found, out, notes))


def export(
    study: StudyName,
    out: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help="A .csv, .xlsx or .json file gets the node table. A .xml file gets the whole model in "
            "Open-PSA, and a .zip file gets your own Open-PSA files with the new values.",
        ),
    ],
    name: Frozen = None,
    number: RoundNumber = None,
    questions: Annotated[
        bool,
        typer.Option(
            "--questions", help="In a .csv file, write a row for each question instead of each node."
        ),
    ] = False,
    answers: Annotated[
        bool,
        typer.Option(
            "--answers",
            help="Write the single answers under their pseudonyms, as .csv or .xlsx. By default all rounds "
            "are written.",
        ),
    ] = False,
    wide: Annotated[
        bool,
        typer.Option(
            "--wide", help="With --answers, write a row for each expert and round instead of each answer."
        ),
    ] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Pool the answers, apply the adjustments and write the node table. Or write the single answers."""
    if wide and not answers:
        raise typer.BadParameter("It applies only to the single answers. Add --answers.", param_hint="--wide")
    if answers and (name or questions):
        raise typer.BadParameter("Leave out --quantification and --questions.", param_hint="--answers")
    if answers:
        _export_answers(study, out, number, wide, db, as_json)
        return
    with facilitator(db) as caller:
        quantification = chosen_quantification(caller, study, name, number, full=False)
        notes = write(caller, quantification, out, questions=questions)
    if as_json:
        print_json(export_json(quantification, out, notes))
    else:
        print_out(export_printout(quantification, out, notes))
