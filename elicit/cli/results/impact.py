"""`elicit impact`."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from elicit.analysis.levels.own_results import OwnResults
from elicit.cli.arguments import Db, Level, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, print_json, print_table, say
from elicit.outputs import write_file
from elicit.report.charts import own_result_chart, pictures
from elicit.report.tables.answers import variance_table
from elicit.report.tables.nodes import worth_asking_table
from elicit.report.tables.own_results import own_result_table
from elicit.study.assignment import SIMULATED
from elicit.workflow.results.analyse import experts_results, question_shares, worth_asking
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
    with facilitator(db) as caller:
        info = study_info(caller, study)
        if experts:
            _own_results(experts_results(caller, study, level), picture, as_json, simulated=info.simulated)
            return
        if info.has_model and (nodes or not info.rounds):
            level, effects = worth_asking(caller, study, level)
            facts = {"nodes": list(map(asdict, effects))}
            table = worth_asking_table(effects, level, ids=True)
        else:
            level, shares = question_shares(caller, study, level)
            facts = {"questions": [{"id": each.question.id, "share": each.share} for each in shares]}
            table = variance_table(shares, level)
    if as_json:
        print_json({"level": level, "simulated": info.simulated, **facts})
    else:
        print_table(replace(table, title=f"{table.title} (simulated panel)") if info.simulated else table)


def _own_results(found: OwnResults, picture: Path | None, as_json: bool, *, simulated: bool) -> None:
    if picture:
        draw = pictures.as_png if picture.suffix.lower() == ".png" else pictures.as_svg
        write_file(picture, draw(own_result_chart(found, simulated=simulated), 900))
    if as_json:
        experts = [
            {
                "pseudonym": each.expert,
                "metrics": each.levels,
                "answers": each.answers,
                "reasons": [{**vars(reason), "question": reason.question.id} for reason in each.reasons],
            }
            for each in found.experts
        ]
        print_json(
            {
                "level": found.level,
                "simulated": simulated,
                "panel": found.panel,
                "experts": experts,
                "placeholders": found.placeholders,
            }
        )
        return
    print_table(own_result_table(found))
    if simulated:
        say(SIMULATED)
    if picture:
        say(f"Wrote {picture}.")
