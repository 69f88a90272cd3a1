"""`elicit impact`."""

from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.arguments import Db, Level, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, print_json, print_out, say
from elicit.outputs import write_file
from elicit.report.charts import own_result_chart, pictures
from elicit.report.printouts.impact import (
    impact_json,
    impact_printout,
    own_results_json,
    own_results_printout,
)
from elicit.workflow.results.analyse import experts_results
from elicit.workflow.results.impact import impact_on
from elicit.workflow.studies.studies import study_info


def impact(
    study: StudyName,
    level: Level = None,
    nodes: Annotated[
        bool, typer.Option("--nodes", help="Show which nodes are worth asking about, from the model alone.")
    ] = False,
    experts: Annotated[
        bool,
        typer.Option("--experts", help="Show the safety level that follows from each expert's own answers."),
    ] = False,
    picture: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="With --experts, draw the results in this .png or .svg file. It shows no pseudonym.",
        ),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Show each question's share of the variance of a safety level. Before any round, show the nodes' effects."""
    if (experts and nodes) or (picture and not experts):
        raise typer.BadParameter("Give --nodes or --experts, and --picture only with --experts.")
    if picture and picture.suffix.lower() not in (".png", ".svg"):
        raise typer.BadParameter("End the name in .png or .svg.", param_hint="--picture")
    if experts:
        _own_results(study, level, picture, db, as_json)
        return
    with facilitator(db) as caller:
        found = impact_on(caller, study, level, nodes=nodes)
    if as_json:
        print_json(impact_json(found))
    else:
        print_out(impact_printout(found))


def _own_results(study: str, level: str | None, picture: Path | None, db: str | None, as_json: bool) -> None:
    with facilitator(db) as caller:
        simulated, found = study_info(caller, study).simulated, experts_results(caller, study, level)
    if picture:
        draw = pictures.as_png if picture.suffix.lower() == ".png" else pictures.as_svg
        write_file(picture, draw(own_result_chart(found, simulated=simulated), 900))
    if as_json:
        print_json(own_results_json(found, simulated=simulated))
        return
    print_out(own_results_printout(found, simulated=simulated))
    if picture:
        say(f"Wrote {picture}.")
