"""The results that a caller names: frozen ones, or the study as it stands."""

from elicit.analysis.levels.comparison import Comparison, compare_quantifications
from elicit.analysis.levels.quantification import Quantification
from elicit.analysis.levels.quantify import QUICK, Run
from elicit.workflow.core.access import Caller
from elicit.workflow.results.quantify import current, frozen_quantification


def chosen_results(
    caller: Caller, study: str, name: str | None, number: int | None = None, *, full: bool = False
) -> Quantification:
    """The frozen quantification of this name or, with none, a round's. With `full`, that has its uncertainty."""
    if name is not None:
        return frozen_quantification(caller, study, name)
    return current(caller, study, number, Run() if full else QUICK)


def compare_frozen(caller: Caller, study: str, first: str, second: str) -> Comparison:
    return compare_quantifications(*(frozen_quantification(caller, study, name) for name in (first, second)))
