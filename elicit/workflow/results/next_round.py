"""Choosing the next round's questions by the results so far."""

from collections.abc import Sequence

from elicit.analysis.levels.impact import top_by_variance
from elicit.workflow.core.access import Caller
from elicit.workflow.results.analyse import question_shares
from elicit.workflow.results.options import questions_by_verdict


def questions_to_ask(
    caller: Caller,
    study: str,
    named: Sequence[str] = (),
    *,
    share: float | None = None,
    level: str | None = None,
    by_verdict: bool = False,
) -> list[str] | None:
    """The named questions, those that hold `share` of the level's variance, and those that could change a verdict.

    None stands for all questions, and is given if nothing chooses among them.
    """
    if not named and share is None and not by_verdict:
        return None
    chosen = list(named)
    if share is not None:
        shares = question_shares(caller, study, level)[1]
        chosen += [each.question.id for each in top_by_variance(shares, share)]
    if by_verdict:
        chosen += questions_by_verdict(caller, study)
    return chosen
