"""Finding the earlier result that a command names."""

from pathlib import Path

import typer

from elicit.analysis.levels.earlier_rows import EarlierResult
from elicit.cli.database import facilitator
from elicit.risk import Model
from elicit.workflow.results.reuse import from_study, from_table

_SUFFIXES = (".csv", ".tsv", ".json", ".xlsx", ".xls", ".ods")


def earlier_result(
    source: str, model: Model, db: str | None, quantification: str | None = None, day: str = ""
) -> EarlierResult:
    path = Path(source)
    if path.is_file() or path.suffix.lower() in _SUFFIXES or len(path.parts) > 1:
        if quantification:
            raise typer.BadParameter("--quantification is for a study. Leave it out for a table.")
        return from_table(path, model, day)
    if day:
        raise typer.BadParameter("--date is for a table. A frozen quantification has its own date.")
    with facilitator(db) as caller:
        return from_study(caller, source, quantification)
