"""The `elicit round` commands for a round that has been opened."""

from dataclasses import asdict
from typing import Annotated

import typer

from elicit.analysis.levels.by_round import spanning
from elicit.cli.arguments import Db, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, print_json, print_table, print_tables, say
from elicit.errors import counted
from elicit.report.tables.rounds import alpha_table, round_level_table, round_table
from elicit.study.briefing import show_day
from elicit.workflow.rounds.cancelling import cancel_round
from elicit.workflow.rounds.deadlines import current_deadline, read_deadline, set_deadline
from elicit.workflow.rounds.rounds import close_round, reopen_round, trends


def deadline(
    study: StudyName,
    day: Annotated[str | None, typer.Argument(metavar="[YYYY-MM-DD]")] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Remove the deadline.")] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Show or change the open round's deadline. Experts can answer after it, until the round is closed."""
    if day is not None and remove:
        raise typer.BadParameter("Give either a day or --remove.")
    with facilitator(db) as caller:
        if day is not None or remove:
            set_deadline(caller, study, read_deadline(day))
        found = current_deadline(caller, study)
    done(
        as_json,
        f"The deadline is {show_day(found)}." if found else "The round has no deadline.",
        deadline=found,
    )


def close(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """Close the open round. Analysts can then see its results."""
    with facilitator(db) as caller:
        closed = close_round(caller, study)
    problems = f" Still to be settled: {counted(closed.problems, 'problem')}." if closed.problems else ""
    done(as_json, f"Round {closed.number} is closed.{problems}", round=closed.number, **asdict(closed))


def reopen(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """Open the last round again, for answers that came late."""
    with facilitator(db) as caller:
        opened = reopen_round(caller, study)
    done(as_json, f"Round {opened.number} is open again.", round=opened.number, **asdict(opened))


def cancel(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """Take back the last round, if nobody has answered in it. The next round reuses its number."""
    with facilitator(db) as caller:
        cancelled = cancel_round(caller, study)
    done(as_json, "\n".join(cancelled.summary), round=cancelled.number, **asdict(cancelled))


def list_rounds(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """Show response, drop-out, movement, agreement and the safety level from round to round."""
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
