"""Experts who were invited, and the tiers that they are asked."""

from collections.abc import Iterable

from elicit.errors import counted
from elicit.report.printouts import Printout
from elicit.report.table import build_table, numbers, words
from elicit.workflow.experts.invite import Invitation
from elicit.workflow.experts.merge import Merged
from elicit.workflow.rounds.tiers import TierChange


def invitation_printout(invited: Iterable[Invitation]) -> Printout:
    for each in invited:
        yield "  ".join(
            filter(None, (each.pseudonym, each.link, each.name, "" if each.new else "(invited before)"))
        )
    yield "Each link is personal. Send it to its expert alone."


def tier_printout(change: TierChange) -> Printout:
    yield f"The expert is asked these tiers: {', '.join(change.tiers) or 'none'}."
    if change.kept:
        yield f"Answers in other tiers that still count: {change.kept}."
    if change.excluded:
        yield f"Answers that are now excluded: {change.excluded}."
    yield from change.notes


def merge_printout(merged: Merged, *, dry_run: bool) -> Printout:
    yield (
        f"{merged.expert} {'would be' if dry_run else 'is'} merged into {merged.into}, with "
        f"{counted(merged.answers, 'answer')}. The link of {merged.expert} {'would end' if dry_run else 'has ended'}. "
        "Frozen results stay as they are."
    )
    if differences := merged.differences:
        yield "Where both answered, the later answer counts."
        yield build_table(
            "Answers of both experts",
            numbers("Round", (each.round for each in differences)),
            words("Question", (each.question for each in differences)),
            words("Counts", (each.counts for each in differences)),
            words("No longer counts", (each.replaced for each in differences)),
        )
