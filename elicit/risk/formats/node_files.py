"""Node tables as CSV, xlsx and JSON files."""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from elicit.errors import Code, Fault, InputError
from elicit.frames import DataFrame
from elicit.inputs import MEGABYTE, decode, read_bytes
from elicit.outputs import write_file
from elicit.risk.analyses.node_cells import read_rows, table_rows
from elicit.risk.analyses.node_tables import (
    FORMAT,
    NodeTable,
    NodeValue,
    node_table_content,
)
from elicit.risk.analyses.node_values import as_rows
from elicit.risk.engine.compiled import Model
from elicit.tables import Cell, Sheet, read_table, write_table
from elicit.tables.writing import finite_or_empty

MAX_JSON_BYTES = 25 * MEGABYTE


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
        return read_rows(_json_rows(path), str(path), model)
    return read_rows(table_rows(read_table(path, expected=("node", "probability"))), str(path), model)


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
