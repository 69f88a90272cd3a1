"""Charts, drawings, tables and the report, from result objects. The app shows the same."""
