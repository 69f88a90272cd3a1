"""`elicit round open`."""

from dataclasses import asdict
from typing import Annotated

import typer

from elicit.cli.arguments import Db, Deadline, Level, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, warn
from elicit.errors import counted
from elicit.workflow.results.next_round import open_next_round


def open_(
    study: StudyName,
    question: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="Ask only this question or tier. Repeat the option for more."),
    ] = None,
    by_impact: Annotated[
        bool,
        typer.Option(
            "--by-impact", help="Ask the questions that cause most of the variance of the safety level."
        ),
    ] = False,
    share: Annotated[
        float, typer.Option(help="With --by-impact, the share of the variance that the questions must cover.")
    ] = 0.8,
    level: Level = None,
    by_verdict: Annotated[
        bool,
        typer.Option(
            "--by-verdict", help="Ask the questions that could change the verdict on a control option."
        ),
    ] = False,
    by_records: Annotated[
        bool, typer.Option("--by-records", help="Ask the questions below the records that conflict.")
    ] = False,
    by_split: Annotated[
        bool,
        typer.Option("--by-split", help="Ask about the items of a register on which the panel is split."),
    ] = False,
    show_record: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Show this record to the panel, at its questions. Repeat the option for more.",
        ),
    ] = None,
    deadline: Deadline = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Open the next round. Questions that it does not ask are carried forward."""
    with facilitator(db) as caller:
        opened = open_next_round(
            caller,
            study,
            question or (),
            share=share if by_impact else None,
            level=level,
            by_verdict=by_verdict,
            by_records=by_records,
            by_split=by_split,
            shown=show_record or (),
            deadline=deadline,
        )
    if opened.lapsed:
        warn(f"Follow-ups that had no reply, and are now closed: {opened.lapsed}.")
    if opened.outdated:
        warn(
            f"The workshop's consensus on {counted(opened.outdated, 'question')} no longer counts, because "
            f'the new round asks the experts again. To keep it, run "elicit round cancel {study}" and '
            "choose other questions."
        )
    carried = f", and carries {opened.carried} forward" if opened.carried else ""
    done(
        as_json,
        f"Round {opened.number} is open. It asks {counted(opened.asked, 'question')}{carried}.",
        round=opened.number,
        **asdict(opened),
    )
