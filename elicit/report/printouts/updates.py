"""An update of a study's files."""

from dataclasses import asdict
from typing import Any

from elicit.fields import Nature
from elicit.report.printouts import Printout
from elicit.report.printouts.checks import warnings_json
from elicit.report.tables.changes import change_table, effects, undone_table
from elicit.workflow.studies.revising import Revision
from elicit.workflow.studies.updates import Review


def revision_json(study: str, revision: Revision) -> dict[str, Any]:
    review = revision.review
    return {
        "study": study,
        **(asdict(revision.updated) if revision.updated else {}),
        **{key: value for key, value in asdict(review).items() if key not in ("obstacles", "doubts")},
        "warnings": warnings_json(revision.warnings),
        "updated": revision.updated is not None,
        "effects": effects(review),
    }


def change_printout(revision: Revision) -> Printout:
    """A dry run lists every change."""
    review = revision.review
    if review.changes:
        yield change_table(review) if revision.updated else change_table(review, most=None)
        yield ""
    else:
        yield "Nothing differs from the study as it is."
    if review.undone:
        yield undone_table(review)
        yield ""
    yield from effects(review)


def outcome_printout(study: str, review: Review, *, correction: bool) -> Printout:
    if correction and review.has_texts:
        yield f"Corrected {study}."
    elif review.changes:
        waits = review.rounds and any(
            each.nature in (Nature.TEXT, Nature.STRUCTURE) for each in review.changes
        )
        later = " Changes to the wording take effect in the next round." if waits else ""
        yield f"Updated {study}.{later}"
