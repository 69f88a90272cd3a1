"""Opening a round whose questions are chosen by the results so far."""

from collections.abc import Sequence

from elicit.analysis.levels.impact import top_by_variance
from elicit.errors import Code, ElicitError, quote, suggest
from elicit.workflow.core.access import Caller
from elicit.workflow.results.analyse import question_shares, split_questions
from elicit.workflow.results.options import questions_by_verdict
from elicit.workflow.results.quantify import current
from elicit.workflow.results.records import questions_in_conflict, records_to_show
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
    by_records: bool = False,
    by_split: bool = False,
    shown: Sequence[str] = (),
    deadline: str | None = None,
) -> RoundInfo:
    """Ask the named questions, those that hold `share` of the level's variance, and those that could change a verdict.

    `by_records` adds the questions below the records that conflict, and `shown` names records that the panel sees.
    `by_split` adds the items of a register on which the panel is split.
    If nothing chooses among the questions, all are asked. `deadline` is a day as it was typed.
    """
    chosen = list(named)
    if share is not None:
        shares = question_shares(caller, study, level)[1]
        chosen += [each.question.id for each in top_by_variance(shares, share)]
    if by_verdict:
        chosen += questions_by_verdict(caller, study)
    if by_split:
        if not (split := split_questions(caller, study)):
            raise ElicitError(
                "The panel is split on no item of a register. Choose the questions in another way.",
                code=Code.MISSING,
            )
        chosen += split
    made = current(caller, study) if by_records or shown else None
    records = records_to_show(caller, made) if made else {}
    if made and by_records:
        if not (below := questions_in_conflict(made, records)):
            raise ElicitError(
                "No question lies below a record that conflicts. Choose the questions in another way.",
                code=Code.MISSING,
            )
        chosen += below
    if unknown := [name for name in shown if name not in records]:
        message = f"There is no record {quote(unknown[0])}. {suggest(unknown[0], records)}"
        raise ElicitError(message, code=Code.UNKNOWN_NAME)
    asks_all = not named and share is None and not by_verdict and not by_records and not by_split
    return open_round(
        caller,
        study,
        None if asks_all else chosen,
        deadline=read_deadline(deadline),
        records=[each for name, each in records.items() if name in shown],
    )
