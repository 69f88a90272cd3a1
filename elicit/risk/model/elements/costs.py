"""What risk control options cost, and the appraisal that weighs those costs."""

from collections.abc import Mapping
from typing import Annotated

from elicit.errors import Code
from elicit.fields import Target
from elicit.risk.model.element import Element, ElementSheet, name_column
from elicit.risk.model.entries import RARE, Entry, Names, Number, Positive, Years, about
from elicit.risk.model.scope import Scope
from elicit.risk.model.structure import Structure
from elicit.shapes import Limits
from elicit.tables.sheets.columns import InSheet, Layout, columns_of


class CostEntry(Entry):
    initial: Annotated[Number, about("Initial", "Paid once, at the start.")] = 0
    annual: Annotated[Number, about("Annual", "Paid every year.")] = 0
    periodic: Annotated[
        Number,
        about("Periodic", "Paid in certain years."),
        InSheet(advice="Paid in the years of the next column."),
    ] = 0
    years: Annotated[list[Years], about("In years", "Such as 7; 14"), InSheet(also=("years",))] = []
    exchange_rate: Annotated[
        Positive, about("Exchange rate", "Converts it to the appraisal's currency."), RARE
    ] = 1


class AppraisalEntry(Entry):
    metric: Annotated[
        str,
        about(
            "Safety level",
            "The safety level whose reduction is weighed against costs.",
            refers_to=Target.METRIC,
        ),
    ]
    years: Annotated[Years, about("Years", "The years over which costs are counted.")]
    discount_rate: Annotated[Number, Limits(ge=0, lt=1), about("Discount rate", "Such as 0.05 or 5 %.")]
    currency: Annotated[str, about("Currency", "Such as EUR.")] = ""
    benefits: Annotated[
        Names, about("Benefits", "Safety levels that are in this currency per year.", refers_to=Target.METRIC)
    ] = []
    limit: Annotated[
        Positive | None, about("Limit", "The most that it is worth paying to avert one death.")
    ] = None


def _check_appraisal(entry: AppraisalEntry | None, scope: Scope, _structure: Structure) -> None:
    if entry:
        scope.require("metrics", [entry.metric], ("appraisal", "metric"))
        scope.require("metrics", entry.benefits, ("appraisal", "benefits"))


def _check_costs(costs: Mapping[str, CostEntry], scope: Scope, _structure: Structure) -> None:
    appraisal: AppraisalEntry | None = scope.sections["appraisal"]
    last = appraisal.years if appraisal else 1000
    for word, cost in costs.items():
        if bool(cost.periodic) != bool(cost.years) or max(cost.years, default=0) > last:
            message = (
                f'A "periodic" cost and its "years" go together. Give both, with each year from 1 to {last}.'
            )
            raise scope.error(("costs", word), message, Code.CONFLICT)


_NAME = name_column("Cost", 'The name that an option gives under "Costs".')
SHEET = Layout(
    "Costs",
    'What options cost. To weigh them, fill in the appraisal on the sheet "Model".',
    columns_of(CostEntry, _NAME),
    (_NAME,),
)
APPRAISAL = Element(check=_check_appraisal)
COSTS = Element(check=_check_costs, sheet=ElementSheet(SHEET))
