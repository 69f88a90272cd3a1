"""The one reader and writer of users' CSV, TSV, xlsx, xls and ods files."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from elicit.tables.cells import Cell, Sheet
    from elicit.tables.reading import Row, Table, read_table
    from elicit.tables.writing import write_table

__all__ = ["Cell", "Row", "Sheet", "Table", "read_table", "write_table"]

# Each is loaded on demand, since a model's schema describes its sheets and must not load the readers.
_HOMES = {
    **dict.fromkeys(("Cell", "Sheet"), "cells"),
    **dict.fromkeys(("Row", "Table", "read_table"), "reading"),
    "write_table": "writing",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
