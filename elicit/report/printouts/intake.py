"""What became of the files that were taken in."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from elicit.errors import counted
from elicit.report.printouts import Printout
from elicit.report.tables.reading_plan import plan_table
from elicit.workflow.intake.save_answers import FileReport


def intake_json(reports: Sequence[FileReport], *, dry_run: bool) -> dict[str, Any]:
    return {
        "stored": sum(each.stored for each in reports),
        "problems": [asdict(one) for each in reports for one in each.problems],
        "dry_run": dry_run,
        "files": list(map(asdict, reports)),
    }


def file_printout(report: FileReport, *, dry_run: bool) -> Printout:
    whose = report.experts[0] if len(report.experts) == 1 else f"{len(report.experts)} experts"
    yield f"{report.file}: {counted(report.stored, 'answer')} {'would be ' if dry_run else ''}stored for {whose}."
    if report.plan:
        yield plan_table(report.plan)
    for change in report.changes:
        yield f"  Changed: {change.expert}, {change.label}: {change.before} is now {change.after}."
    yield from (f"  Note: {note}" for note in report.note_lines())
    yield from (f"  Problem: {problem}" for problem in report.problem_lines())


def totals_printout(reports: Sequence[FileReport], *, dry_run: bool) -> Printout:
    """Nothing, if every file was refused."""
    stored, refused = sum(each.stored for each in reports), sum(each.refused for each in reports)
    problems = sum(len(each.problems) for each in reports) - refused
    verb = "would be stored. This was a dry run" if dry_run else "stored"
    if refused < len(reports):
        yield f"{counted(stored, 'answer')} {verb}. Files refused: {refused}. Problems: {problems}."
