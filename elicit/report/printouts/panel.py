"""Experts who were invited, and the tiers that they are asked."""

from collections.abc import Iterable

from elicit.report.printouts import Printout
from elicit.workflow.experts.invite import Invitation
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
