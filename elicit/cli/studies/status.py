"""`elicit study status`."""

from dataclasses import asdict

from elicit.cli.arguments import Db, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done
from elicit.errors import counted
from elicit.workflow.results.status import status as status_of


def status(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """Say where a study stands, and what needs doing now."""
    with facilitator(db) as caller:
        found = status_of(caller, study)
    lines = [
        f"{found.study.title}: {found.study.state}.",
        f"{counted(found.invited, 'expert')} invited, {found.started} started, {found.finished} finished.",
        *[f"Not asked in this round: {found.not_asked}."] * bool(found.not_asked),
        *[f"The deadline is {found.deadline}."] * bool(found.deadline),
        *(f"- {task.text}" for task in found.tasks),
    ]
    # Here "finished" counts the experts who have finished, so the study's own date needs another key.
    facts = {**asdict(found.study), **asdict(found), "study": study, "finished_at": found.study.finished}
    done(as_json, "\n".join(lines), **facts)
