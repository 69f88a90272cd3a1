"""Opening a round whose questions are chosen by the results so far."""

from collections.abc import Sequence

from elicit.analysis.levels.impact import top_by_variance
from elicit.workflow.core.access import Caller
from elicit.workflow.results.analyse import question_shares
from elicit.workflow.results.options import questions_by_verdict
from elicit.workflow.rounds.deadlines import read_deadline
from elicit.workflow.rounds.rounds import RoundInfo, open_round


def open_next_round(
    caller: Caller,
    study: str,
    named: Sequence[str] = (),
    *,
    share: float | None = None,
    level: str | None = None,
    by_verdict: bool = False,
    deadline: str | None = None,
) -> RoundInfo:
    """Ask the named questions, those that hold `share` of the level's variance, and those that could change a verdict.

    If nothing chooses among the questions, all are asked. `deadline` is a day as it was typed.
    """
    chosen = list(named)
    if share is not None:
        shares = question_shares(caller, study, level)[1]
        chosen += [each.question.id for each in top_by_variance(shares, share)]
    if by_verdict:
        chosen += questions_by_verdict(caller, study)
    asks_all = not named and share is None and not by_verdict
    return open_round(caller, study, None if asks_all else chosen, deadline=read_deadline(deadline))
