"""Weighing a study's risk control options under uncertainty."""

from elicit.analysis.levels.options import OptionOutlook, option_outlook
from elicit.analysis.levels.quantification import Quantification
from elicit.errors import Code, ElicitError
from elicit.workflow.core.access import STAFF, Caller, reading
from elicit.workflow.results.quantify import current, round_data_of


def weigh_options(
    caller: Caller, quantification: Quantification, limit: float | None = None
) -> OptionOutlook:
    """Weigh the options from the quantification's answers. The result is not stored, and has no single answer."""
    with reading(caller, quantification.study, *STAFF) as ledger:
        data = round_data_of(ledger, quantification)
    return option_outlook(data, quantification, limit)


def questions_by_verdict(caller: Caller, study: str) -> list[str]:
    """The questions that could change the verdict on a control option. It is refused if there is none."""
    outlook = weigh_options(caller, current(caller, study))
    if outlook.comparison.limit is None:
        raise ElicitError(
            "The model sets no limit for the cost of averting a fatality, so its options have no verdict. "
            'Add a limit to the model\'s "appraisal" settings.',
            code=Code.MISSING,
        )
    if not outlook.questions:
        raise ElicitError(
            "No question could change the verdict on a control option. Choose the questions in another way.",
            code=Code.MISSING,
        )
    return outlook.to_ask_again()
