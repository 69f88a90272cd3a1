"""`elicit ingest`."""

from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.arguments import Db, Encoding, StudyName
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
from elicit.cli.output import AsJson, print_json, print_out, progress, warn
from elicit.files.batch import from_paths
from elicit.report.printouts.intake import file_printout, intake_json, totals_printout
from elicit.workflow.intake import collect
from elicit.workflow.intake.replacing import Choice
from elicit.workflow.intake.save_answers import FileReport, refusal_lines

Replace = Annotated[
    bool, typer.Option("--replace", help="Let a workbook replace or empty most of its expert's answers.")
]
AsNewExpert = Annotated[
    bool,
    typer.Option("--as-new-expert", help="Store a workbook that a colleague filled in under a new expert."),
]
AsExpert = Annotated[
    str | None,
    typer.Option(
        metavar="PSEUDONYM",
        help="Store a workbook that a colleague filled in under that colleague's pseudonym.",
    ),
]


def ingest(
    study: StudyName,
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="FILE_OR_DIR...", help="Workbooks, tables, mails, folders or zips."),
    ],
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would happen, and store nothing.")
    ] = False,
    consent_given: Annotated[
        str | None,
        typer.Option(
            metavar="WHERE", help="Record where the experts gave their consent, if the files do not show it."
        ),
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
    number: Annotated[
        int | None, typer.Option("--round", metavar="N", help="Refuse a table unless this round is open.")
    ] = None,
    out_of: OutOf = None,
    sheet: SheetName = None,
    encoding: Encoding = None,
    replace: Replace = False,
    as_new_expert: AsNewExpert = False,
    as_expert: AsExpert = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Read returned workbooks, or tables of answers that were collected elsewhere."""
    intake = collect.Intake(
        dry_run,
        consent_given,
        table_options(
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
        ),
        _choice(replace, as_new_expert, as_expert),
    )
    reports: list[FileReport] = []
    with facilitator(db) as caller, progress("Reading files", logged=True) as advance:
        for report in collect.ingest(caller, study, from_paths(paths, advance), intake):
            reports.append(report)
            if not as_json and not report.refused:
                print_out(file_printout(report, dry_run=dry_run))
    if as_json:
        print_json(intake_json(reports, dry_run=dry_run))
    else:
        for line in refusal_lines(reports):
            warn(line)
        print_out(totals_printout(reports, dry_run=dry_run))
    if any(each.problems for each in reports):
        raise typer.Exit(1)


def _choice(replace: bool, as_new_expert: bool, as_expert: str | None) -> Choice:
    if as_new_expert and (replace or as_expert):
        raise typer.BadParameter(
            "It cannot be combined with --replace or --as-expert.", param_hint="--as-new-expert"
        )
    return Choice(replace, as_new_expert, as_expert)
