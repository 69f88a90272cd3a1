"""`elicit export`, `report` and `quantification`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from elicit.cli.options import Db, RoundNumber, StudyName, done, facilitator
from elicit.cli.output import AsJson, print_json, print_table, print_tables, say, warn
from elicit.errors import counted

if TYPE_CHECKING:
    from elicit.analysis.levels.quantification import Quantification
    from elicit.workflow.core.access import Caller

commands = typer.Typer()
frozen_commands = typer.Typer(help="Freeze, compare and confirm sets of node values.", no_args_is_help=True)

Out = Annotated[Path, typer.Option(metavar="FILE")]
Frozen = Annotated[
    str | None,
    typer.Option("--quantification", metavar="NAME", help="A frozen one, not the study as it stands."),
]
Name = Annotated[str, typer.Argument(metavar="NAME")]


def _chosen(
    caller: "Caller", study: str, name: str | None, number: int | None, *, full: bool
) -> "Quantification":
    from elicit.analysis.levels.quantify import QUICK, Run
    from elicit.workflow.results import quantify

    if name and number:
        raise typer.BadParameter("A quantification has its own round. Leave out --round.")
    return (
        quantify.frozen_quantification(caller, study, name)
        if name
        else quantify.current(caller, study, number, Run() if full else QUICK)
    )


def _export_answers(
    study: str, out: Path, number: int | None, wide: bool, db: str | None, as_json: bool
) -> None:
    from elicit.workflow.results.single_answers import export_answers

    with facilitator(db) as caller:
        found, notes = export_answers(caller, study, out, number, wide=wide)
    given = sum(each.state in ("answered", "declined") for each in found.answers)
    experts = len({each.expert for each in found.answers})
    text = f"Wrote {out}: {counted(given, 'answer')} from {counted(experts, 'expert')}."
    facts = {"answers": given, "experts": experts, "rounds": found.rounds, "wide": wide, "notes": notes}
    done(as_json, "\n".join([text, *notes]), file=out, **facts)


@commands.command()
def export(
    study: StudyName,
    out: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help=".csv, .xlsx or .json; .xml is the whole model in Open-PSA, and .zip your own Open-PSA files.",
        ),
    ],
    name: Frozen = None,
    number: RoundNumber = None,
    questions: Annotated[
        bool, typer.Option("--questions", help="A CSV of the questions, not of the nodes.")
    ] = False,
    answers: Annotated[
        bool,
        typer.Option(
            "--answers",
            help="The single answers under pseudonyms, as .csv or .xlsx. By default of all rounds.",
        ),
    ] = False,
    wide: Annotated[
        bool,
        typer.Option("--wide", help="With --answers: a row for each expert and round, not for each answer."),
    ] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Pool the answers, apply the adjustments and write the node table. Or write the single answers."""
    if wide and not answers:
        raise typer.BadParameter("It is a form of the single answers. Add --answers.", param_hint="--wide")
    if answers and (name or questions):
        raise typer.BadParameter("Leave out --quantification and --questions.", param_hint="--answers")
    if answers:
        _export_answers(study, out, number, wide, db, as_json)
        return
    from elicit.report.tables.answers import remark_table
    from elicit.report.tables.nodes import adjustment_table
    from elicit.workflow.results.export import export as write

    with facilitator(db) as caller:
        quantification = _chosen(caller, study, name, number, full=False)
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


@commands.command()
def report(
    study: StudyName,
    out: Out,
    name: Frozen = None,
    number: RoundNumber = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write the report: a Word file (.docx), or one HTML file that opens offline and prints well."""
    from elicit.outputs import write_file
    from elicit.report.document import render_report, render_word_report
    from elicit.workflow.results.report_data import report_data

    if out.suffix.lower() not in (".html", ".htm", ".docx"):
        raise typer.BadParameter(
            "End the name in .html or .docx. For a PDF, print it from a browser or from Word.",
            param_hint="--out",
        )
    with facilitator(db) as caller:
        data = report_data(caller, _chosen(caller, study, name, number, full=True))
        write_file(
            out, render_word_report(data) if out.suffix.lower() == ".docx" else render_report(data).encode()
        )
    done(as_json, f"Wrote {out}.", file=out)


def _show(quantification: "Quantification", as_json: bool) -> None:
    from elicit.report import formatting
    from elicit.report.tables import agreed, answers, levels, own_results, rounds
    from elicit.workflow.results.export import caveats

    if as_json:
        print_json(quantification.plain())
        return
    say(
        f"{quantification.name or quantification.study}: round {quantification.round}, "
        f"{counted(quantification.experts, 'expert')}, "
        f"pooled by {formatting.pooling(quantification.pooling).lower()}."
    )
    print_tables(levels.level_table(quantification))
    if quantification.uncertainty:
        print_tables(
            levels.interval_table(quantification),
            levels.uncertainty_table(quantification),
            levels.pooling_table(quantification),
            own_results.own_spread_table(quantification),
            rounds.round_level_table(quantification.by_round),
        )
    print_tables(
        answers.remark_table(quantification.questions, ids=True),
        agreed.agreed_table(quantification.agreed, ids=True),
        agreed.individual_level_table(quantification),
    )
    for note in caveats(quantification):
        say(note)


Seed = Annotated[int, typer.Option(min=0, max=2**53)]
Trials = Annotated[int, typer.Option(min=2, help="For the methods confidence and spread.")]
Panels = Annotated[int, typer.Option(min=2, help="For the method panel.")]


@frozen_commands.command()
def freeze(
    study: StudyName,
    name: Name,
    number: RoundNumber = None,
    seed: Seed = 0,
    trials: Trials = 5000,
    panels: Panels = 2000,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Work out the node values, the safety levels and their uncertainty, and keep them under a name."""
    from elicit.analysis.levels.quantify import Run
    from elicit.workflow.results import quantify

    with facilitator(db) as caller:
        _show(quantify.freeze(caller, study, name, number, Run(seed, trials, panels)), as_json)


@frozen_commands.command()
def show(
    study: StudyName,
    name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Show the safety levels and their uncertainty: frozen ones, or with no name the study's as it stands."""
    with facilitator(db) as caller:
        _show(_chosen(caller, study, name, None, full=True), as_json)


@frozen_commands.command("list")
def list_frozen(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """List the frozen quantifications."""
    from elicit.report.tables.levels import frozen_table
    from elicit.workflow.results.quantify import quantifications

    with facilitator(db) as caller:
        found = quantifications(caller, study)
    if as_json:
        keys = ("name", "time", "round", "provisional", "simulated", "after_withdrawal", "pooling", "levels")
        print_json(
            {
                "quantifications": [
                    {key: value for key, value in each.plain().items() if key in keys} for each in found
                ]
            }
        )
    else:
        print_table(frozen_table(found))


@frozen_commands.command()
def confirm(study: StudyName, name: Name, db: Db = None, as_json: AsJson = False) -> None:
    """Work a quantification out again from the stored answers, and say whether it holds."""
    from elicit.workflow.results import quantify

    with facilitator(db) as caller:
        differences = quantify.confirm(caller, study, name)
    text = (
        f"{name} is NOT confirmed."
        if differences
        else f"{name} is confirmed: the stored answers give the same figures."
    )
    done(as_json, text, confirmed=not differences, differences=differences)
    if differences:
        warn("\n".join(differences[:20]))
        raise typer.Exit(1)


@frozen_commands.command()
def compare(study: StudyName, first: Name, second: Name, db: Db = None, as_json: AsJson = False) -> None:
    """Set two quantifications side by side."""
    from elicit.analysis.levels.comparison import compare_quantifications
    from elicit.report.tables.levels import difference_table
    from elicit.study.assignment import SIMULATED
    from elicit.workflow.results import quantify

    with facilitator(db) as caller:
        both = compare_quantifications(
            *(quantify.frozen_quantification(caller, study, name) for name in (first, second))
        )
    if as_json:
        print_json(
            {
                "levels": list(map(asdict, both.levels)),
                "nodes": list(map(asdict, both.nodes)),
                "settings": both.settings,
                "simulated": both.first.simulated,
            }
        )
        return
    print_table(difference_table("Safety levels", both.levels, first, second))
    print_table(difference_table("Nodes that differ", both.nodes, first, second))
    say("\n".join([*both.settings, *([SIMULATED] if both.first.simulated else [])]))
