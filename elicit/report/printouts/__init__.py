"""What the commands print about a result, with one module for each subject.

For people that is a `Printout`, and for programs it is plain data for JSON. Advice that names a command or a flag
stays with the command.
"""

from collections.abc import Iterator

from elicit.report.table import Table

Printout = Iterator[Table | str]


def with_rows(*tables: Table) -> Printout:
    return (table for table in tables if table.rows)
