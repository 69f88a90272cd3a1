"""Node tables as CSV, xlsx and JSON files."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from elicit.distributions import parse_distribution
from elicit.errors import Code, ElicitError, Fault, InputError, placed
from elicit.frames import DataFrame
from elicit.inputs import MEGABYTE, decode, read_bytes
from elicit.outputs import write_file
from elicit.risk.analyses.from_frames import (
    FRAME,
    as_rows,
    as_table,
)
from elicit.risk.analyses.node_values import MAX_FAULTS, UNLIMITED, NodeTable, NodeValue
from elicit.risk.engine.compiled import Model
from elicit.tables import Cell, Sheet, Table, read_table, write_table
from elicit.tables.writing import Scalar, finite_or_empty
from elicit.yamlfile import UPGRADE

FORMAT = 1
COLUMNS = ("node", "tier", "probability", "source", "distribution", "draw", "factor", "confidence")
OPTIONAL_COLUMNS = ("lean_correlation", "share_of", "parameter_limits")  # written only if a row needs them
MAX_JSON_BYTES = 25 * MEGABYTE


def node_table_content(rows: Iterable[NodeValue]) -> tuple[list[str], list[list[Scalar]]]:
    """The header and the rows, as they are written."""
    rows = list(rows)
    further = list(dict.fromkeys(key for row in rows for key in row.provenance))
    if taken := [key for key in further if key in (*COLUMNS, *OPTIONAL_COLUMNS, "format")]:
        raise ElicitError(
            f"{taken[0]} is a fixed column of a node table. Give the provenance another name.",
            code=Code.DUPLICATE,
        )
    optional = [key for key in OPTIONAL_COLUMNS if any(getattr(row, key) for row in rows)]
    lines: list[list[Scalar]] = [
        [
            *(row.node, row.tier, float(row.probability), row.source),
            *(str(row.distribution) if row.distribution else None, row.draw or None),
            *(float(row.factor), row.confidence or None),
            *(_written(getattr(row, key)) for key in optional),
            *(row.provenance.get(key) for key in further),
            FORMAT,
        ]
        for row in rows
    ]
    return [*COLUMNS, *optional, *further, "format"], lines


def _written(value: str | float | tuple[float, float] | None) -> Scalar:
    return f"from {value[0]:.15g} to {value[1]:.15g}" if isinstance(value, tuple) else value or None


def write_node_table(
    rows: Iterable[NodeValue] | DataFrame, path: str | Path, *, about: Mapping[str, Any] | None = None
) -> None:
    """Write a node table to a file.

    Parameters
    ----------
    rows : iterable of NodeValue, or DataFrame
        The node table.
    path : str or Path
        The file. Its name ends in .csv, .xlsx or .json, which sets the format.
    about : mapping, optional
        Further keys to write beside `nodes`. Only JSON holds them.

    Returns
    -------
    None
        The result is the file.

    Raises
    ------
    ElicitError
        If the format is unknown, the file cannot be written, or provenance has the name of a fixed column.

    References
    ----------
    docs/risk.md, section "Node tables".

    Examples
    --------
    >>> from elicit import risk
    >>> risk.write_node_table([risk.NodeValue("pump.power_cut", "pump", 0.5, "expert")], "nodes.xlsx")
    >>> risk.read_node_table("nodes.xlsx")[0].probability
    0.5
    """
    path = Path(path)
    header, lines = node_table_content(as_rows(None, rows))
    if path.suffix.lower() == ".json":
        nodes = [dict(zip(header[:-1], map(finite_or_empty, line), strict=False)) for line in lines]
        content = {"format": FORMAT, **(about or {}), "nodes": nodes}
        write_file(path, f"{json.dumps(content, indent=2, default=str)}\n".encode())
    elif path.suffix.lower() in (".csv", ".xlsx"):
        write_table(path, header, lines)
    else:
        raise InputError(
            Fault(
                str(path),
                "The ending of the name sets the file's format. End it in .csv, .xlsx or .json.",
                Code.UNSUPPORTED,
            )
        )


def read_node_table(path: str | Path, model: Model | None = None) -> NodeTable:
    r"""Read a node table from a file.

    Parameters
    ----------
    path : str or Path
        A spreadsheet, CSV or JSON file with at least the columns `node` and `probability`.
    model : Model, optional
        The model that the table is for. Without it, a row with no `parameter_limits` must hold a probability.

    Returns
    -------
    NodeTable
        The rows. Columns that are not known become their provenance.

    Raises
    ------
    InputError
        If the file cannot be read, has no rows, or holds a wrong value.

    References
    ----------
    docs/risk.md, section "Node tables".

    Examples
    --------
    >>> from elicit import risk
    >>> from pathlib import Path
    >>> _ = Path("nodes.csv").write_text("node,probability,experts\npump.power_cut,0.5,12\n")
    >>> [row] = risk.read_node_table("nodes.csv")
    >>> row.node, row.probability, row.provenance
    ('pump.power_cut', 0.5, {'experts': 12})
    """
    path = Path(path)
    if path.suffix.lower() == ".json":
        return _read_rows(_json_rows(path), str(path), model)
    return _read_rows(_table_rows(read_table(path, expected=("node", "probability"))), str(path), model)


def rows_of_frame(frame: DataFrame, model: Model | None) -> NodeTable:
    return _read_rows(_table_rows(as_table(frame, "node", ["probability"])), FRAME, model)


def _read_rows(found: Iterable[tuple[str, dict[str, Cell]]], file: str, model: Model | None) -> NodeTable:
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


def _table_rows(table: Table) -> Iterator[tuple[str, dict[str, Cell]]]:
    for row in table.rows:
        yield row.place, {column: row[column] for column in table.columns}


def _json_rows(path: Path) -> Iterator[tuple[str, dict[str, Cell]]]:
    try:
        content = json.loads(decode(read_bytes(path, MAX_JSON_BYTES), str(path)), parse_int=float)
    except (ValueError, RecursionError) as error:
        place = f"{path}:{getattr(error, 'lineno', 1)}"
        raise InputError(
            Fault(place, "This is not valid JSON. Export the node table again.", Code.SYNTAX)
        ) from None
    nodes = content.get("nodes") if isinstance(content, dict) else content
    if not isinstance(nodes, list) or not all(isinstance(entry, dict) for entry in nodes):
        example = '{"format": 1, "nodes": [{"node": "pump.fails", "probability": 0.1}]}'
        raise InputError(
            Fault(str(path), f"This is not a node table. Write it like {example}.", Code.UNREADABLE_FILE)
        )
    shared = {
        "node": None,
        "probability": None,
        "format": content.get("format") if content is not nodes else None,
    }
    sheet = Sheet(str(path), "")
    for number, entry in enumerate(nodes, 1):
        plain = {
            key: value if value is None or isinstance(value, str | float) else json.dumps(value)
            for key, value in {**shared, **entry}.items()
        }
        yield f"{path}, node {number}", {key: Cell(value, sheet, 0, 0) for key, value in plain.items()}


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
    try:
        distribution = parse_distribution(text["distribution"]) if text["distribution"] else None
    except ElicitError as error:
        raise InputError(placed(error, cells["distribution"].place)) from None
    return NodeValue(
        node=text["node"],
        tier=text["tier"],
        probability=cells["probability"].number(),
        source=text["source"],
        distribution=distribution,
        draw=text["draw"],
        factor=cells["factor"].number() if text["factor"] else 1.0,
        confidence=text["confidence"].lower(),
        provenance={column: _scalar(cell.text) for column, cell in cells.items() if column not in text},
        place=place,
        lean_correlation=cells["lean_correlation"].number() if text["lean_correlation"] else 0.0,
        share_of=text["share_of"],
        parameter_limits=_limits(cells["parameter_limits"])
        if text["parameter_limits"]
        else UNLIMITED
        if text["node"] in parameters
        else None,
    )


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
