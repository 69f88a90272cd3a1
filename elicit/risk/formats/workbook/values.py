"""One value of a model in one cell, and back."""

from typing import Any

from elicit.risk.model.typed_values import read_typed, write_typed
from elicit.tables import entries
from elicit.tables.cells import Cell
from elicit.tables.sheets import values
from elicit.tables.sheets.columns import Column, Form
from elicit.tables.writing import Scalar


def write_value(column: Column, value: Any) -> Scalar:
    return write_typed(value) if column.form is Form.VALUE else values.write_value(column, value)


def read_value(column: Column, cell: Cell) -> Any:
    """The meaning of a cell that is not empty."""
    if column.form is Form.VALUE and not entries.unusable(cell):
        return read_typed(cell)
    return values.read_value(column, cell)
