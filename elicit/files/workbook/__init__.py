"""The workbook that an expert fills in."""
