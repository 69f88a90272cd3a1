"""Former names, until their users have moved."""

from elicit.tables.sheets.book import Book, SheetDocument
from elicit.tables.sheets.grid import Grid, Row, find_grid, is_filled

__all__ = ["Book", "Grid", "Row", "SheetDocument", "find_grid", "is_filled"]
