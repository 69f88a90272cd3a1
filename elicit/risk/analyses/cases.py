"""One model over a table of cases, such as the ships of a fleet."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import cast

from elicit import frames
from elicit.errors import Code, ElicitError, Fault, InputError, placed, quote
from elicit.frames import DataFrame
from elicit.risk.analyses.evaluation import inputs_named
from elicit.risk.analyses.node_values import checked_numbers
from elicit.risk.engine.compiled import Model
from elicit.risk.engine.computing import compute, output_key
from elicit.risk.engine.from_frames import Numbers, as_table
from elicit.tables import Table, read_table
from elicit.tables.cells import fold
from elicit.tables.reading import column_key

_OWN_COLUMNS = ("case", "count", "note")


@dataclass(frozen=True)
class Case:
    """One case of a model, such as a class of ships.

    Attributes
    ----------
    name
        A name that no other case has.
    values
        The nodes and parameters that differ from the model's.
    count
        How many there are of this case.
    place
        The file and row that it came from, for error messages.
    """

    name: str
    values: Mapping[str, float]
    count: float = 1.0
    place: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True)
class CaseResults:
    """The metrics of each case, or its top events if the model has no metric.

    Attributes
    ----------
    cases
        The results, by case and then by name.
    counts
        How many there are of each case.
    means, totals
        The results over all cases, weighted by their counts. Only a metric that is a sum over sequences has a
        total.
    """

    cases: dict[str, dict[str, float]]
    counts: dict[str, float]
    means: dict[str, float]
    totals: dict[str, float]

    def to_frame(self) -> DataFrame:
        """A row for each case, under its name, with its `count` and a column for each result."""
        rows = [[self.counts[name], *results.values()] for name, results in self.cases.items()]
        return frames.make_frame(rows, ["count", *self.means], frames.make_index(self.cases, "case"))


def read_cases(model: Model, path: str | Path) -> list[Case]:
    r"""Read a table of cases, such as the ships of a fleet.

    Parameters
    ----------
    model : Model
        The risk model.
    path : str or Path
        A table with the column `case`, and a column for each node or parameter that differs between cases. An
        empty cell keeps the model's value. The columns `count` and `note` are optional.

    Returns
    -------
    list of Case
        One case for each row.

    Raises
    ------
    InputError
        If a column names no input, a cell holds no number, or the table has no rows.

    References
    ----------
    docs/risk.md, section "Tables of cases".

    Examples
    --------
    >>> from elicit import risk
    >>> from pathlib import Path
    >>> _ = Path("sites.csv").write_text("case,count,pump.power_cut\ntown,3,0.1\nisland,1,0.5\n")
    >>> risk.read_cases(risk.load_model("starter"), "sites.csv")[1]
    Case(name='island', values={'pump.power_cut': 0.5}, count=1.0)
    """
    return _cases_in(model, read_table(Path(path), expected=("case",)))


def _cases_in(model: Model, table: Table) -> list[Case]:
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
                raise InputError(
                    placed(error, place, after='If the column holds free text, give it the heading "note".')
                ) from None
    # A column for one context wins over a column for all of them, wherever it stands.
    headings = sorted(targets, key=lambda heading: "@" in heading)
    cases = []
    for row in table.rows:
        if fold(row["case"].text).rstrip(":") in ("total", "totals", "sum", "mean", "average"):
            raise InputError(
                Fault(
                    row.place,
                    "This row sums up the others, and would count twice. Remove it.",
                    Code.DUPLICATE,
                )
            )
        values = {
            name: row[column].number() for column in headings if row[column].text for name in targets[column]
        }
        cases.append(
            Case(row["case"].text, values, row["count"].number() if row["count"].text else 1, row.place)
        )
    if not cases:
        raise InputError(
            Fault(table.sheet.file, "The table has no rows. Add one for each case.", Code.MISSING)
        )
    return cases


def evaluate_cases(model: Model, cases: Iterable[Case] | DataFrame, values: Numbers = None) -> CaseResults:
    """Evaluate a model once for each case.

    Parameters
    ----------
    model : Model
        The risk model.
    cases : iterable of Case, or DataFrame
        The cases. Their own values are applied after `values`.
    values : mapping of str to float, Series or DataFrame, optional
        Numbers that replace the model's own, by the full name of a node or parameter.

    Returns
    -------
    CaseResults
        The results by case, with their means and totals.

    Raises
    ------
    ElicitError
        If two cases have one name, an input is unknown, or a number is out of range.

    References
    ----------
    docs/risk.md, section "Tables of cases".

    Examples
    --------
    >>> from elicit import risk
    >>> cases = [risk.Case("town", {}, count=3), risk.Case("island", {"pump.power_cut": 0.5})]
    >>> results = risk.evaluate_cases(risk.load_model("starter"), cases)
    >>> round(results.cases["island"]["loss"]), round(results.totals["loss"])
    (6610, 16622)
    """
    model = model.with_house_events(values)
    given = checked_numbers(model, values)
    names = list(model.metrics or model.top_events or model.sequences)
    keys = [output_key(model, name) for name in names]
    results: dict[str, dict[str, float]] = {}
    counts = {}
    for case in (
        _cases_in(model, as_table(cases, "case")) if frames.is_frame(cases) else cast(Iterable[Case], cases)
    ):
        try:
            if not case.name or case.name in results:
                code = Code.DUPLICATE if case.name else Code.MISSING
                raise ElicitError("Each case needs a name of its own. Give it one.", code=code)
            if not 0 <= case.count < math.inf:
                raise ElicitError(
                    f"The count is {case.count:g}. Give a number of 0 or more.", code=Code.OUT_OF_RANGE
                )
            own = model.with_house_events(case.values)
            numbers = compute(own, keys, given | checked_numbers(own, case.values))
        except ElicitError as error:
            raise InputError(placed(error, case.place, before=f"Case {quote(case.name)}:")) from None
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
