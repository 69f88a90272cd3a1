"""The former place of `elicit.risk.analyses.earlier_release`, until its last user has moved."""

from elicit.risk.analyses.earlier_release import misreading_notes

__all__ = ["misreading_notes"]
