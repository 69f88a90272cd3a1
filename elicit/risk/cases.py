"""One model over a table of cases, such as the ships of a fleet."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from elicit.errors import ElicitError, Fault, InputError, quote
from elicit.risk.evaluation import checked_numbers, compute, inputs_named
from elicit.risk.model import Model
from elicit.tables import read_table
from elicit.tables.cells import fold
from elicit.tables.reading import column_key

_OWN_COLUMNS = ("case", "count", "note")


@dataclass(frozen=True)
class Case:
    """`count` is how many there are of this case, such as ships in a class."""

    name: str
    values: Mapping[str, float]
    count: float = 1.0
    place: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True)
class CaseResults:
    """The metrics (or else top events) by case. `means` and `totals` weigh each case by its count.

    Only metrics that are sums over sequences have a total.
    """

    cases: dict[str, dict[str, float]]
    counts: dict[str, float]
    means: dict[str, float]
    totals: dict[str, float]


def read_cases(model: Model, path: str | Path) -> list[Case]:
    """Read a table with a column `case`, and one for each node or parameter that differs between cases.

    An empty cell keeps the model's value. `count` and `note` are optional columns.
    """
    table = read_table(Path(path), expected=("case",))
    exact = dict.fromkeys(
        name for full in (*model.parameters, *model.nodes) for name in (full, full.partition("@")[0])
    )
    targets = {}
    for heading, index in zip(table.header, table.columns.values(), strict=True):
        if column_key(heading) not in _OWN_COLUMNS:
            alike = [name for name in exact if column_key(name) == column_key(heading)]
            try:
                targets[heading] = inputs_named(model, alike[0] if len(alike) == 1 else heading)
            except ElicitError as error:
                place = table.sheet.cell(table.header_row, index).place
                raise InputError(Fault(place, f'{error} A column of free text is headed "note".')) from None
    # A column for one context wins over a column for all of them, wherever it stands.
    headings = sorted(targets, key=lambda heading: "@" in heading)
    cases = []
    for row in table.rows:
        if fold(row["case"].text).rstrip(":") in ("total", "totals", "sum", "mean", "average"):
            raise InputError(
                Fault(row.place, "This row sums up the others, and would count twice. Remove it.")
            )
        values = {
            name: row[column].number() for column in headings if row[column].text for name in targets[column]
        }
        cases.append(
            Case(row["case"].text, values, row["count"].number() if row["count"].text else 1, row.place)
        )
    if not cases:
        raise InputError(Fault(str(path), "The table has no rows. Add one for each case."))
    return cases


def evaluate_cases(
    model: Model, cases: Iterable[Case], values: Mapping[str, float] | None = None
) -> CaseResults:
    """Evaluate each case on top of `values`."""
    given = checked_numbers(model, values)
    names = list(model.metrics or model.top_events)
    results: dict[str, dict[str, float]] = {}
    counts = {}
    for case in cases:
        try:
            if not case.name or case.name in results:
                raise ElicitError("Each case needs a name of its own. Give it one.")
            if not 0 <= case.count < math.inf:
                raise ElicitError(f"The count is {case.count:g}. Give a number of 0 or more.")
            numbers = compute(model, names, given | checked_numbers(model, case.values))
        except ElicitError as error:
            raise InputError(Fault(case.place, f"Case {quote(case.name)}: {error}")) from None
        results[case.name], counts[case.name] = dict(zip(names, numbers, strict=True)), case.count
    totals = {name: sum(counts[case] * results[case][name] for case in results) for name in names}
    size = sum(counts.values()) or math.nan
    sums = [name for name, metric in model.metrics.items() if metric.formula is None]
    return CaseResults(
        results,
        counts,
        {name: total / size for name, total in totals.items()},
        {name: totals[name] for name in sums},
    )
