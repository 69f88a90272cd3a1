"""A model against its records."""

from dataclasses import asdict
from typing import Any

from elicit.report.formatting import DIGITS
from elicit.report.printouts import Printout, with_rows
from elicit.report.tables import model_records as tables
from elicit.risk import RecordCheck


def records_json(check: RecordCheck) -> dict[str, Any]:
    """`updated` and `not_updated` are there only if a record has a weight."""
    content = asdict(check)
    if check.updated:
        del content["updated"]["distributions"], content["updated"]["remainders"]
    elif not check.not_updated:
        del content["updated"], content["not_updated"]
    return content


def records_printout(check: RecordCheck, digits: int = DIGITS) -> Printout:
    yield from with_rows(tables.comparison_table(check, digits), tables.sources_table(check))
    if updated := check.updated:
        yield from with_rows(
            tables.updated_table(updated, digits), tables.moved_inputs_table(updated, digits)
        )
    yield from filter(None, [check.not_updated, *check.notes])
