"""`elicit analyse`."""

from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.arguments import Db, Encoding, Level, RoundNumber
from elicit.cli.database import facilitator
from elicit.cli.intake.table_layout import (
    Anonymous,
    Answers,
    Blocks,
    Columns,
    Kinds,
    Mapped,
    OutOf,
    People,
    SheetName,
    Sheets,
    Skipped,
    Where,
    table_options,
)
from elicit.cli.output import AsJson, print_json, print_out, warn
from elicit.cli.results.compare import print_side_by_side
from elicit.errors import Code, condensed
from elicit.files.answer_table import TableOptions
from elicit.report.printouts.analysis import analysis_json, analysis_printout
from elicit.workflow.results import analyse as analysing
from elicit.workflow.results.analyse_table import analyse_table
from elicit.workflow.results.compare import compare_groups

_TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xls", ".ods")


def analyse(
    subject: Annotated[
        str, typer.Argument(metavar="STUDY_OR_TABLE", help="A study's name, or a file of answers.")
    ],
    number: RoundNumber = None,
    pooling: Annotated[
        str | None, typer.Option(metavar="METHOD", help="Use this pooling method for this run only.")
    ] = None,
    metric: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The metric of Krippendorff's alpha: interval, ordinal, ratio or nominal."
        ),
    ] = None,
    level: Level = None,
    by: Annotated[
        str | None,
        typer.Option(metavar="ITEM", help="Compare the panel's groups by a background item, such as role."),
    ] = None,
    column: Columns = None,
    mapped: Mapped = None,
    skipped: Skipped = None,
    answers: Answers = None,
    kinds: Kinds = None,
    where: Where = None,
    anonymous: Anonymous = None,
    sheets: Sheets = None,
    blocks: Blocks = None,
    people: People = None,
    out_of: OutOf = None,
    sheet: SheetName = None,
    encoding: Encoding = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Summarise each question, measure agreement, fit distributions and flag answers."""
    path = Path(subject)
    options = table_options(
        columns=column,
        mapped=mapped,
        skipped=skipped,
        answers=answers,
        kinds=kinds,
        where=where,
        anonymous=anonymous,
        sheets=sheets,
        blocks=blocks,
        people=people,
        round=number,
        out_of=out_of,
        sheet=sheet,
        encoding=encoding,
    )
    is_table = path.is_file() or path.suffix.lower() in _TABLE_SUFFIXES or len(path.parts) > 1
    if by is not None:
        if is_table or level or metric or options != TableOptions(round=number):
            raise typer.BadParameter(
                "--by takes a study's name, and can be joined only with --round and --pooling."
            )
        with facilitator(db) as caller:
            groups = compare_groups(caller, subject, by, number, pooling)
        print_side_by_side(groups, as_json)
        return
    if is_table:
        found = analyse_table(path, options, pooling or "mean", metric or "interval")
    elif options != TableOptions(round=number):
        raise typer.BadParameter(
            f"There is no file {subject}. If that is a study's name, leave out the options for reading a table."
        )
    else:
        with facilitator(db) as caller:
            found = analysing.analyse(caller, subject, number, level=level, pooling=pooling, metric=metric)
    if as_json:
        print_json(analysis_json(found))
    else:
        print_out(analysis_printout(found))
    for line in condensed(
        ((each.code or Code.INVALID, f"{each.file}, {each}") for each in found.problems), "problem"
    ):
        warn(line)
    if found.problems:
        raise typer.Exit(1)
