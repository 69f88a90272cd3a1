"""The one reader and writer of users' CSV, TSV, xlsx, xls and ods files."""

from elicit.tables.cells import Cell, Sheet
from elicit.tables.reading import Row, Table, read_table
from elicit.tables.writing import write_table

__all__ = ["Cell", "Row", "Sheet", "Table", "read_table", "write_table"]
