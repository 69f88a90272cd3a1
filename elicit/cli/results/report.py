"""`elicit report`."""

from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.arguments import Db, RoundNumber, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done
from elicit.cli.results.choosing import Frozen, chosen_quantification
from elicit.outputs import write_file
from elicit.report.document import render_report, render_word_report
from elicit.workflow.results.report_data import report_data

Out = Annotated[Path, typer.Option(metavar="FILE", help="The .docx or .html file to write.")]


def report(
    study: StudyName,
    out: Out,
    name: Frozen = None,
    number: RoundNumber = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write the report: a Word file (.docx), or one HTML file that opens offline and prints well."""
    if out.suffix.lower() not in (".html", ".htm", ".docx"):
        raise typer.BadParameter(
            "End the name in .html or .docx. For a PDF, print it from a browser or from Word.",
            param_hint="--out",
        )
    with facilitator(db) as caller:
        data = report_data(caller, chosen_quantification(caller, study, name, number, full=True))
        write_file(
            out, render_word_report(data) if out.suffix.lower() == ".docx" else render_report(data).encode()
        )
    done(as_json, f"Wrote {out}.", file=out)
