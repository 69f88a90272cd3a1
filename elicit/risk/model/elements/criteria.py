"""Ways to judge the risk: societal risk, individual risk and the power mean."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal

from elicit.fields import Target
from elicit.risk.model.element import Element, ElementSheet, name_column, read_rows, write_rows
from elicit.risk.model.entries import RARE, Entry, Names, Number, Positive, about
from elicit.risk.model.scope import Scope
from elicit.risk.model.structure import Structure
from elicit.shapes import Limits
from elicit.tables.sheets.columns import Layout, columns_of
from elicit.yamlfile import KeyPath

if TYPE_CHECKING:
    from elicit.tables.sheets.book import Book
    from elicit.tables.sheets.drafts import Draft
    from elicit.tables.sheets.grid import Grid


class SocietalRiskEntry(Entry):
    fatalities: Annotated[
        Any, about("Fatalities", "The consequence or formula for an FN curve.", refers_to=Target.FORMULA)
    ]
    distribution: Annotated[Literal["fixed", "poisson"], about("Distribution", "fixed, or poisson.")] = (
        "fixed"
    )
    intolerable: Annotated[Positive | None, about("Intolerable", "The upper ALARP line at one death.")] = None
    negligible: Annotated[Positive | None, about("Negligible", "The lower ALARP line at one death.")] = None
    slope: Annotated[
        Number, Limits(lt=0, ge=-10), about("Slope", "The slope of both lines. The default is -1.")
    ] = -1


class GroupEntry(Entry):
    exposure: Annotated[
        Number,
        Limits(ge=0, le=1),
        about("Exposure", "The share of the time that they are there, from 0 to 1."),
    ]
    intolerable: Annotated[
        Positive | None, about("Intolerable", "The risk that is intolerable for them.")
    ] = None


class IndividualRiskEntry(Entry):
    metric: Annotated[
        str, about("Safety level", "The risk to a person who is always there.", refers_to=Target.METRIC), RARE
    ]
    negligible: Annotated[
        Positive | None, about("Negligible", "The risk that is negligible for everyone."), RARE
    ] = None
    groups: Annotated[dict[str, GroupEntry], about("Exposed groups")]


class PowerMeanEntry(Entry):
    scenarios: Annotated[
        Names, about("Scenarios", "Those that count as escalation.", refers_to=Target.SCENARIO), RARE
    ]
    powers: Annotated[list[Positive], about("Powers", "Such as 1; 5; 10"), RARE]


def _check_individual_risk(entry: IndividualRiskEntry | None, scope: Scope, _structure: Structure) -> None:
    if entry:
        scope.require("metrics", [entry.metric], ("individual_risk", "metric"))


def _check_power_mean(entry: PowerMeanEntry | None, scope: Scope, _structure: Structure) -> None:
    if entry:
        scope.require("scenarios", entry.scenarios, ("power_mean", "scenarios"))


_GROUP = name_column("Group", "Such as crew.")
GROUP_SHEET = Layout(
    "Exposed groups",
    "The people whose individual risk is given.",
    columns_of(GroupEntry, _GROUP),
    (_GROUP,),
    rare=True,
)


def _read_groups(book: "Book", section: KeyPath, grids: Sequence["Grid"]) -> None:
    read_rows(book, (*section, "groups"), grids)
    if "individual_risk" in book.data:
        book.data["individual_risk"].setdefault("groups", {})


def _write_groups(draft: "Draft", entry: IndividualRiskEntry | None) -> None:
    write_rows(draft, entry.groups if entry else {})


INDIVIDUAL_RISK = Element(
    check=_check_individual_risk, sheet=ElementSheet(GROUP_SHEET, _read_groups, _write_groups)
)
POWER_MEAN = Element(check=_check_power_mean)
