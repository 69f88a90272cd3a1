"""Updating a study from its files in one step, or only showing what that would do."""

from dataclasses import dataclass

from elicit.authoring.reading.study_files import Source
from elicit.errors import Fault
from elicit.workflow.core.access import Caller
from elicit.workflow.studies.studies import StudyInfo, update_and_review
from elicit.workflow.studies.study_workbook import with_kept_model
from elicit.workflow.studies.updates import Review, refuse_obstacles, review_update


@dataclass(frozen=True)
class Revision:
    review: Review
    warnings: tuple[Fault, ...]
    updated: StudyInfo | None  # None after a dry run


def revise_study(
    caller: Caller,
    study: str,
    source: Source,
    *,
    correction: bool = False,
    dry_run: bool = False,
    based_on: str | None = None,
) -> Revision:
    source, updated = with_kept_model(caller, study, source), None
    if dry_run:
        refuse_obstacles(review := review_update(caller, study, source, correction=correction))
    else:
        updated, review = update_and_review(caller, study, source, correction=correction, based_on=based_on)
    return Revision(review, (*source.warnings, *review.doubts), updated)
