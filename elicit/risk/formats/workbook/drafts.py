"""Former names, until their users have moved."""

from elicit.tables.sheets.drafts import Draft, Line

__all__ = ["Draft", "Line"]
