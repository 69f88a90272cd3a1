"""Workbooks whose sheets are tables with known columns, such as those of a model or a questionnaire."""
