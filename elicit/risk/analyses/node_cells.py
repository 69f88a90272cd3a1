"""Reading the rows of a node table from cells, which come from a file or a frame."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from elicit.distributions import Distribution, parse_distribution
from elicit.errors import Code, ElicitError, Fault, InputError, placed
from elicit.frames import DataFrame
from elicit.risk.analyses.node_tables import (
    COLUMNS,
    FORMAT,
    MAX_FAULTS,
    OPTIONAL_COLUMNS,
    UNLIMITED,
    NodeTable,
    NodeValue,
)
from elicit.risk.engine.compiled import Model
from elicit.risk.engine.from_frames import FRAME, as_table
from elicit.tables import Cell, Table
from elicit.tables.writing import Scalar
from elicit.yamlfile import UPGRADE


def rows_of_frame(frame: DataFrame, model: Model | None) -> NodeTable:
    return read_rows(table_rows(as_table(frame, "node", ["probability"])), FRAME, model)


def read_rows(found: Iterable[tuple[str, dict[str, Cell]]], file: str, model: Model | None) -> NodeTable:
    rows, faults = NodeTable(), list[Fault]()
    for place, cells in found:
        try:
            rows.append(_node_value(place, cells, model.parameters if model else ()))
        except InputError as error:
            faults += [fault if cells["node"].row else replace(fault, place=place) for fault in error.faults]
            if len(faults) >= MAX_FAULTS:
                break
    if faults or not rows:
        raise InputError(
            *faults or [Fault(file, "The table has no rows. Add one for each node to change.", Code.MISSING)]
        )
    return rows


def table_rows(table: Table) -> Iterator[tuple[str, dict[str, Cell]]]:
    for row in table.rows:
        yield row.place, {column: row[column] for column in table.columns}


def _node_value(place: str, cells: Mapping[str, Cell], parameters: Collection[str]) -> NodeValue:
    text = {
        column: cells[column].text if column in cells else ""
        for column in (*COLUMNS, *OPTIONAL_COLUMNS, "format")
    }
    if text["format"] and cells["format"].number() != FORMAT:
        message = f"The table has format {text['format']}, but this release reads only format {FORMAT}."
        raise InputError(
            Fault(str(cells["format"].sheet.file), message, Code.NEWER_RELEASE).with_remedy(UPGRADE)
        )
    if not text["node"]:
        raise InputError(Fault(place, "The row names no node. Name one, or remove the row.", Code.MISSING))
    return NodeValue(
        node=text["node"],
        tier=text["tier"],
        probability=cells["probability"].number(),
        source=text["source"],
        distribution=_distribution(cells["distribution"]) if text["distribution"] else None,
        remainder=_distribution(cells["remainder"]) if text["remainder"] else None,
        draw=text["draw"],
        factor=cells["factor"].number() if text["factor"] else 1.0,
        confidence=text["confidence"].lower(),
        provenance={column: _scalar(cell.text) for column, cell in cells.items() if column not in text},
        place=place,
        lean_correlation=cells["lean_correlation"].number() if text["lean_correlation"] else 0.0,
        share_of=text["share_of"],
        fitted_to=cells["fitted_to"].number() if text["fitted_to"] else 0.0,
        parameter_limits=_limits(cells["parameter_limits"])
        if text["parameter_limits"]
        else UNLIMITED
        if text["node"] in parameters
        else None,
    )


def _distribution(cell: Cell) -> Distribution:
    try:
        return parse_distribution(cell.text)
    except ElicitError as error:
        raise InputError(placed(error, cell.place)) from None


def _limits(cell: Cell) -> tuple[float, float]:
    try:
        low, high = map(float, cell.text.removeprefix("from ").split(" to "))
    except ValueError:
        message = 'The limits are not understood. Write them like "from 0 to 100" or "from 0 to inf".'
        raise InputError(Fault(cell.place, message, Code.SYNTAX)) from None
    return low, high


def _scalar(text: str) -> Scalar:
    """A number if the text is exactly how that number is written, so that 007 stays text."""
    for kind in (int, float):
        try:
            number = kind(text)
        except ValueError:
            continue
        if repr(number) == text and abs(number) < 1e15:
            return number
    return text or None
