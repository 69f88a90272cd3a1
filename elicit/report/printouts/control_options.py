"""A model's risk control options, side by side."""

from collections.abc import Sequence

from elicit.report.printouts import Printout, with_rows
from elicit.report.tables.evaluator import cost_table, option_table
from elicit.report.tables.options import option_finding, option_tables
from elicit.risk import Comparison, Model, OptionSimulation


def comparison_printout(
    model: Model, result: Comparison, simulations: Sequence[OptionSimulation], digits: int
) -> Printout:
    yield model.title
    yield from with_rows(option_table(result, result.metric, digits, ids=True), cost_table(result, ids=True))
    if simulations:
        first = simulations[0]
        yield from with_rows(*option_tables(result, simulations, ids=True))
        yield f"\n{first.trials:,} trials, seed {first.seed}. {option_finding(result, simulations)}"
