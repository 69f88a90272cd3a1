"""`elicit init`."""

import shlex
from collections.abc import Iterator
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from elicit.analysis.levels.earlier_rows import take_rows
from elicit.authoring.starting.from_table import Table, TableDraft
from elicit.authoring.starting.new_files import Started, start_from_table, start_study
from elicit.cli.arguments import Db, Encoding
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
from elicit.cli.output import AsJson, done
from elicit.errors import counted
from elicit.files.answer_table import TableOptions
from elicit.inputs import read_bytes
from elicit.risk import load_model
from elicit.tables.cells import MAX_FILE_BYTES


def init(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER")],
    from_model: Annotated[
        str | None,
        typer.Option(metavar="MODEL", help="Draft a question for each input that experts should set."),
    ] = None,
    from_study: Annotated[
        str | None, typer.Option(metavar="STUDY", help="Copy a bundled study, to change it.")
    ] = None,
    from_table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draft the questions of a table of answers.")
    ] = None,
    reuse: Annotated[
        str | None,
        typer.Option(
            metavar="STUDY_OR_TABLE", help="With --from-model, ask only what this earlier study has not set."
        ),
    ] = None,
    unit: Annotated[str, typer.Option(metavar="TEXT", help="The unit of that table's numbers.")] = "",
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
    spreadsheet: Annotated[
        bool, typer.Option("--spreadsheet", help="Write the questionnaire as xlsx.")
    ] = False,
    workbook: Annotated[
        bool, typer.Option("--workbook", help="Write the questionnaire and the model as one xlsx.")
    ] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write a small working study into a folder, to change into your own."""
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
        out_of=out_of,
        sheet=sheet,
        encoding=encoding,
    )
    if reuse and (from_table or not from_model):
        raise typer.BadParameter("It needs --from-model, and no table of answers.", param_hint="--reuse")
    if from_table and from_study:
        raise typer.BadParameter("It cannot be combined with --from-study.", param_hint="--from-table")
    if from_table:
        table = Table(str(from_table), read_bytes(from_table, MAX_FILE_BYTES), options, unit.strip())
        started, draft = start_from_table(
            folder, table, model=from_model, spreadsheet=spreadsheet, workbook=workbook
        )
        commands = _next_commands(folder, from_table, draft)
        advice = [
            "Check the questionnaire. Then run these, with WHERE saying where the experts gave their consent:",
            *commands,
        ]
        done(as_json, _told(started, *advice), **asdict(started), commands=commands)
        return
    if unit or options != TableOptions():
        raise typer.BadParameter("The options about a table need --from-table.")
    reused = _set_earlier(reuse, from_model, db) if reuse and from_model else []
    started = start_study(
        folder, model=from_model, copy=from_study, spreadsheet=spreadsheet, workbook=workbook, reused=reused
    )
    advice = [f"Edit the questionnaire, then run: elicit check {folder}"]
    if reuse:
        command = ["elicit", "decide", "reuse", folder.resolve().name, "--from", reuse, "--reason", "WHY"]
        advice.append(
            f"There is no question for {counted(len(reused), 'input')} that {reuse} has set. Once the study is "
            f"added, take those values with: {shlex.join(command)}"
        )
    done(as_json, _told(started, *advice), **asdict(started), **({"reused": reused} if reuse else {}))


def _set_earlier(source: str, where: str, db: str | None) -> list[str]:
    from elicit.cli.results.earlier import earlier_result  # any other start does without the database

    model = load_model(where)
    return [row.node for row in take_rows(earlier_result(source, model, db), model).rows]


def _told(started: Started, *advice: str) -> str:
    wrote = f"Wrote {', '.join(map(str, started.files))}, with {counted(started.questions, 'question')}."
    return "\n".join([wrote, *started.notes, *advice])


def _next_commands(folder: Path, file: Path, draft: TableDraft) -> list[str]:
    name = folder.resolve().name
    ingest = ["ingest", name, str(file), *_typed(draft.options), "--consent-given", "WHERE"]
    one_round = [["round", "open", name], ingest, ["round", "close", name]]
    commands = [
        ["study", "add", str(folder)],
        *one_round * draft.rounds,
        ["analyse", name],
        ["report", name, "--out", f"{name}.html"],
    ]
    return [shlex.join(["elicit", *each]) for each in commands]


def _typed(options: TableOptions) -> Iterator[str]:
    pairs = {
        "--column": options.columns.items(),
        "--map": options.mapped.items(),
        "--kind": options.kinds.items(),
        "--where": [(column, value) for column, values in options.where.items() for value in values],
        "--person": options.people.items(),
    }
    flags = [(flag, f"{name}={said}") for flag, given in pairs.items() for name, said in given]
    flags += [("--answers", each) for each in options.answers]
    for name in ("sheets", "blocks", "out_of", "sheet", "encoding"):
        if value := getattr(options, name):
            flags.append((f"--{name.replace('_', '-')}", str(value)))
    yield from chain.from_iterable(flags)
    yield from ["--anonymous"] * bool(options.anonymous)
