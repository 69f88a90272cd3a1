"""`elicit round` and `workbooks`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from elicit.cli import briefing
from elicit.cli.options import (
    Db,
    Level,
    StudyName,
    done,
    facilitator,
)
from elicit.cli.output import AsJson, print_json, print_table, print_tables, progress, say, warn
from elicit.errors import counted

commands = typer.Typer()
round_commands = typer.Typer(help="Open and close rounds, and see how the panel moves.", no_args_is_help=True)


@round_commands.command("open")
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
    deadline: briefing.Deadline = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Open the next round. Questions that it does not ask are carried forward."""
    from elicit.analysis.levels.impact import top_by_variance
    from elicit.workflow.results.analyse import question_shares
    from elicit.workflow.results.options import questions_by_verdict
    from elicit.workflow.rounds.deadlines import read_deadline
    from elicit.workflow.rounds.rounds import open_round

    with facilitator(db) as caller:
        chosen = question or None
        if by_impact:
            chosen = [
                *(question or []),
                *(
                    each.question.id
                    for each in top_by_variance(question_shares(caller, study, level)[1], share)
                ),
            ]
        if by_verdict:
            chosen = [*(chosen or []), *questions_by_verdict(caller, study)]
        opened = open_round(caller, study, chosen, deadline=read_deadline(deadline))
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


round_commands.command()(briefing.deadline)


@round_commands.command()
def close(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """Close the open round. Analysts can then see its results."""
    from elicit.workflow.rounds.rounds import close_round

    with facilitator(db) as caller:
        closed = close_round(caller, study)
    problems = f" Still to be settled: {counted(closed.problems, 'problem')}." if closed.problems else ""
    done(as_json, f"Round {closed.number} is closed.{problems}", round=closed.number, **asdict(closed))


@round_commands.command()
def reopen(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """Open the last round again, for answers that came late."""
    from elicit.workflow.rounds.rounds import reopen_round

    with facilitator(db) as caller:
        opened = reopen_round(caller, study)
    done(as_json, f"Round {opened.number} is open again.", round=opened.number, **asdict(opened))


@round_commands.command()
def cancel(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """Take back the last round, if nobody has answered in it. The next round reuses its number."""
    from elicit.workflow.rounds.cancelling import cancel_round

    with facilitator(db) as caller:
        cancelled = cancel_round(caller, study)
    done(as_json, "\n".join(cancelled.summary), round=cancelled.number, **asdict(cancelled))


@round_commands.command("list")
def list_rounds(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """Show response, drop-out, movement, agreement and the safety level from round to round."""
    from elicit.analysis.levels.by_round import spanning
    from elicit.report.tables.rounds import alpha_table, round_level_table, round_table
    from elicit.workflow.rounds.rounds import trends

    with facilitator(db) as caller:
        rounds = trends(caller, study)
    levels = [each.level for each in rounds if each.level]
    if as_json:
        listed = [{"round": each.number, **asdict(each)} for each in rounds]
        print_json({"rounds": listed, "across_rounds": spanning(levels)})
        return
    print_table(round_table(rounds))
    for last in rounds[-1:]:
        print_tables(alpha_table(rounds), round_level_table(levels))
        say(f"\n{last.verdict}")


@commands.command()
def workbooks(
    study: StudyName,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write the workbooks to.")],
    expert: Annotated[
        list[str] | None, typer.Option(metavar="PSEUDONYM", help="Write only this expert's workbook.")
    ] = None,
    follow_up: Annotated[
        bool, typer.Option("--follow-up", help="Write the short workbooks for the open follow-ups.")
    ] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write each expert's workbook for the open round, with what they have answered so far."""
    from elicit.workflow.rounds import assignments, handing_out

    with facilitator(db) as caller, progress("Writing workbooks") as advance:
        prepared = assignments.workbooks(caller, study, expert or [], follow_up=follow_up)
        files = handing_out.save_workbooks(caller, study, prepared, out, advance)
    if any(each.assignment.briefing.files for each in prepared):
        warn(f"The background papers are in {out / 'papers'}. Send them with the workbooks.")
    done(
        as_json,
        f"Wrote {counted(len(files), 'workbook')} to {out}. Each is named after its expert's pseudonym.",
        files=files,
    )
