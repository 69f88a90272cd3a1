"""`elicit export`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.arguments import Db, Frozen, RoundNumber, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, print_json, print_tables, say
from elicit.cli.results.quantifications import chosen_quantification
from elicit.errors import counted
from elicit.report.tables.answers import remark_table
from elicit.report.tables.nodes import adjustment_table
from elicit.workflow.results.export import export as write
from elicit.workflow.results.single_answers import export_answers


def _export_answers(
    study: str, out: Path, number: int | None, wide: bool, db: str | None, as_json: bool
) -> None:
    with facilitator(db) as caller:
        found, notes = export_answers(caller, study, out, number, wide=wide)
    given = sum(each.state in ("answered", "declined") for each in found.answers)
    experts = len({each.expert for each in found.answers})
    text = f"Wrote {out}: {counted(given, 'answer')} from {counted(experts, 'expert')}."
    facts = {"answers": given, "experts": experts, "rounds": found.rounds, "wide": wide, "notes": notes}
    done(as_json, "\n".join([text, *notes]), file=out, **facts)


def export(
    study: StudyName,
    out: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help="A .csv, .xlsx or .json file gets the node table. A .xml file gets the whole model in "
            "Open-PSA, and a .zip file gets your own Open-PSA files with the new values.",
        ),
    ],
    name: Frozen = None,
    number: RoundNumber = None,
    questions: Annotated[
        bool,
        typer.Option(
            "--questions", help="In a .csv file, write a row for each question instead of each node."
        ),
    ] = False,
    answers: Annotated[
        bool,
        typer.Option(
            "--answers",
            help="Write the single answers under their pseudonyms, as .csv or .xlsx. By default all rounds "
            "are written.",
        ),
    ] = False,
    wide: Annotated[
        bool,
        typer.Option(
            "--wide", help="With --answers, write a row for each expert and round instead of each answer."
        ),
    ] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Pool the answers, apply the adjustments and write the node table. Or write the single answers."""
    if wide and not answers:
        raise typer.BadParameter("It applies only to the single answers. Add --answers.", param_hint="--wide")
    if answers and (name or questions):
        raise typer.BadParameter("Leave out --quantification and --questions.", param_hint="--answers")
    if answers:
        _export_answers(study, out, number, wide, db, as_json)
        return
    with facilitator(db) as caller:
        quantification = chosen_quantification(caller, study, name, number, full=False)
        notes = write(caller, quantification, out, questions=questions)
    sources = {
        source: [row.node for row in quantification.nodes if row.source == source]
        for source in ("panel", "adjusted", "override")
    }
    agreed = [row.node for row in quantification.nodes if row.is_agreed]
    placeholders = [row.node for row in quantification.nodes if row.provenance["placeholder"] == "yes"]
    if as_json:
        facts = {
            "file": out,
            "round": quantification.round,
            "provisional": quantification.provisional,
            "nodes": len(quantification.nodes),
            **sources,
            "agreed": agreed,
        }
        print_json(
            {
                **facts,
                "adjustments": list(map(asdict, quantification.adjustments)),
                "metrics": {each.name: each.value for each in quantification.levels},
                "placeholders": placeholders,
                "rests_on": {each.name: each.placeholders for each in quantification.levels},
                "forks": list(map(asdict, quantification.forks)),
                "notes": notes,
            }
        )
        return
    panel, adjusted, overridden = map(len, sources.values())
    say(
        f"Wrote {out}: {counted(len(quantification.nodes), 'node')}, {panel} from the panel, "
        f"{adjusted} adjusted and {overridden} overridden."
        + f" A workshop's consensus is behind {counted(len(agreed), 'node')}." * bool(agreed)
        + f" It holds {counted(len(placeholders), 'placeholder')}." * bool(placeholders)
    )
    print_tables(
        adjustment_table(quantification.adjustments, ids=True),
        remark_table(quantification.questions, ids=True),
    )
    for note in notes:
        say(note)
