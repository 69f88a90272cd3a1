"""A risk model as a workbook. docs/model-workbook.md describes its sheets."""
