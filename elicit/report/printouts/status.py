"""Where a study stands."""

from dataclasses import asdict
from typing import Any

from elicit.errors import counted
from elicit.report.printouts import Printout
from elicit.workflow.results.status import Status


def status_json(study: str, found: Status) -> dict[str, Any]:
    # Here "finished" counts the experts who have finished, so the study's own date needs another key.
    return {**asdict(found.study), **asdict(found), "study": study, "finished_at": found.study.finished}


def status_printout(found: Status) -> Printout:
    yield f"{found.study.title}: {found.study.state}."
    yield f"{counted(found.invited, 'expert')} invited, {found.started} started, {found.finished} finished."
    if found.not_asked:
        yield f"Not asked in this round: {found.not_asked}."
    if found.deadline:
        yield f"The deadline is {found.deadline}."
    yield from (f"- {task.text}" for task in found.tasks)
