"""The group `elicit risk`, and its commands that evaluate and convert a model."""

from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from elicit.cli.output import AsJson, print_json, print_table, print_tables, progress, say, warn
from elicit.cli.risk.cut_sets import cut_sets
from elicit.cli.risk.draw import draw
from elicit.cli.risk.inputs import (
    Limit,
    MissionTime,
    ModelName,
    Settings,
    ValuesFile,
    Variant,
    load,
    open_model,
    rows_of,
    settings_of,
)
from elicit.errors import Code, Fault, InputError, counted
from elicit.report.formatting import figure
from elicit.report.tables import evaluator as tables
from elicit.report.tables.levels import metric_table

app = typer.Typer(help="Evaluate a risk model.", no_args_is_help=True)

# One more than elsewhere: these results are checked against other programs and published figures.
DIGITS = 4


class Method(StrEnum):
    confidence = "confidence"
    spread = "spread"


MethodOption = Annotated[
    Method,
    typer.Option(help="Draw each node around its value by its confidence class, or from its distribution."),
]
Trials = Annotated[int, typer.Option(min=2, metavar="N", help="How many times to draw the inputs.")]
Seed = Annotated[int, typer.Option(min=0, metavar="S", help="The same seed gives the same result.")]


@app.command()
def models(mission_time: MissionTime = None, as_json: AsJson = False) -> None:
    """List the bundled models."""
    from elicit import risk
    from elicit.bundled import bundled_files

    titles = {
        name: risk.load_model(name, mission_time=mission_time).title for name in bundled_files("model.yaml")
    }
    if as_json:
        print_json({"models": titles})
    else:
        print_table(tables.model_table(titles))


@app.command()
def template(out: Annotated[Path, typer.Option(metavar="FILE.xlsx")], as_json: AsJson = False) -> None:
    """Write a workbook with a small example model, to change into your own."""
    from elicit.risk.workbook.writing import template_model, write_workbook

    if out.exists():
        raise InputError(
            Fault(str(out), "The file exists, and was left as it is. Choose a new name.", Code.DUPLICATE)
        )
    write_workbook(template_model(), out)
    if as_json:
        print_json({"file": out})
    else:
        say(f"Wrote {out}. Change it, then run: elicit risk evaluate {out}")


@app.command()
def evaluate(
    model_name: ModelName,
    values: ValuesFile = None,
    settings: Settings = None,
    variant: Variant = None,
    mission_time: MissionTime = None,
    gates: Annotated[bool, typer.Option("--gates", help="Give every gate, not only the top events.")] = False,
    sequences: Annotated[bool, typer.Option("--sequences", help="List the sequences too.")] = False,
    as_json: AsJson = False,
) -> None:
    """Compute the safety levels, top events and sequences exactly, and show where the risk comes from."""
    from elicit import risk

    model, given = load(model_name, variant, mission_time, values, settings)
    with progress("Evaluating"):
        result = risk.evaluate(model, given)
        profile = risk.risk_profile(model, given)
        every_gate = {"gates": result.gates} if gates else {}
        left_out = result.left_out
        phases = {
            alignment: {
                name: {"metrics": each.metrics, "top_events": each.top_events, "sequences": each.sequences}
                for name, each in found.items()
            }
            for alignment, found in result.phases.items()
        }
    for name, reason in left_out.items():
        warn(f"{name} is left out, and no sequence uses it. {reason}")
    if as_json:
        main = {"metrics": result.metrics, "top_events": result.top_events, "sequences": result.sequences}
        units = {name: metric.unit for name, metric in model.metrics.items()}
        about = {
            "units": units,
            "replaced": len(given),
            "mission_time": model.mission_time,
            "notes": model.notes,
        }
        print_json({**main, **about, "phases": phases, **every_gate, **asdict(profile)})
        return
    say(f"{model.title}, with {len(given)} of its values replaced" if given else model.title)
    if model.uses_mission_time:
        say(f"The mission time is {model.mission_time:,g} hours.")
    title, shown = ("Gates", result.gates) if gates else ("Top events", result.top_events)
    print_tables(tables.gate_table(title, model, shown, DIGITS))
    if sequences or not model.metrics:
        print_tables(tables.sequence_table(result, profile, DIGITS))
    print_tables(*tables.phase_tables(model, result, DIGITS))
    splits = {
        "Event tree": profile.by_event_tree,
        "Context": profile.by_context,
        "Scenario": profile.by_scenario,
    }
    for split_by, parts in splits.items():
        if len(parts) > 1 and model.metrics:
            print_table(tables.contribution_table(split_by, parts, digits=DIGITS, shares=False))
    print_tables(
        tables.fn_table(profile.fn_curve, DIGITS),
        tables.individual_risk_table(profile, DIGITS),
        tables.power_mean_table(profile, DIGITS),
        metric_table(model, result.metrics, DIGITS),
    )


@app.command()
def simulate(
    model_name: ModelName,
    values: ValuesFile = None,
    settings: Settings = None,
    variant: Variant = None,
    mission_time: MissionTime = None,
    method: MethodOption = Method.confidence,
    trials: Trials = 5_000,
    seed: Seed = 0,
    threads: Annotated[
        int | None, typer.Option(min=1, max=256, metavar="N", help="All cores by default.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Carry the inputs' uncertainty through to every result, by Monte Carlo."""
    from elicit import risk

    model = open_model(model_name, variant, mission_time, settings)
    rows = rows_of(model, values, settings)
    with progress("Simulating") as report:
        result = risk.simulate(
            model,
            rows,
            settings=settings_of(model, settings),
            method=method.value,
            trials=trials,
            seed=seed,
            threads=threads,
            progress=report,
        )
    if not result.drawn:
        warn(
            f"Nothing is uncertain under the method {method}. Give nodes a distribution or a confidence class."
        )
    for node, count in result.capped.items():
        limits = "0 to 1" if node in model.nodes else "its limits"
        warn(f"{node}: {count:,} of {trials:,} draws fell outside {limits} and were set to that bound.")
    for note in result.notes:
        warn(note)
    if as_json:
        content = {key: value for key, value in asdict(result).items() if key != "samples"}
        print_json(content | {"notes": [*model.notes, *result.notes]})
    else:
        say(f"{model.title}: {trials:,} trials of {result.drawn} inputs by {method}, seed {seed}")
        print_tables(*tables.simulation_tables(result, DIGITS))


@app.command()
def sensitivity(
    model_name: ModelName,
    values: ValuesFile = None,
    settings: Settings = None,
    variant: Variant = None,
    mission_time: MissionTime = None,
    output: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="A metric, gate or sequence. The first metric by default."),
    ] = None,
    factor: Annotated[float, typer.Option(min=0, help="What each kind of input is multiplied by.")] = 0.9,
    method: MethodOption = Method.confidence,
    trials: Trials = 5_000,
    seed: Seed = 0,
    top: Annotated[int, typer.Option(min=1, metavar="N", help="Rows in each table. JSON has all.")] = 20,
    as_json: AsJson = False,
) -> None:
    """Show which inputs matter: the -10 % rule, importance measures and rank correlations."""
    from elicit import risk

    model = open_model(model_name, variant, mission_time, settings)
    rows = rows_of(model, values, settings)
    given = risk.values_of(model, rows) | settings_of(model, settings)
    with progress("Analysing"):
        scaled = risk.sensitivity(model, given, output=output, factor=factor)
        measures = risk.importance(model, given, output=output)
        correlations = risk.rank_correlations(
            model,
            rows,
            settings=settings_of(model, settings),
            output=output,
            method=method.value,
            trials=trials,
            seed=seed,
        )
    if as_json:
        content: dict[str, Any] = asdict(scaled) | {"notes": model.notes}
        content["key_nodes"] = [effect.kind for effect in scaled.nodes if effect.key]
        print_json(content | {"importance": list(map(asdict, measures)), "correlations": correlations})
    else:
        say(f"{scaled.output} is {figure(scaled.base, DIGITS)}. A key input moves it by more than 1 %.")
        print_tables(
            *tables.sensitivity_tables(scaled, top, DIGITS),
            tables.importance_table(measures[:top], DIGITS),
            tables.correlation_table(correlations, scaled.output, top),
        )


app.command("cut-sets")(cut_sets)
app.command()(draw)


@app.command()
def compare(
    model_name: ModelName,
    values: ValuesFile = None,
    settings: Settings = None,
    variant: Variant = None,
    mission_time: MissionTime = None,
    option: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this option.")] = None,
    limit: Limit = None,
    uncertainty: Annotated[
        Method | None,
        typer.Option(help="Also give intervals, from the draws that simulate makes by this method."),
    ] = None,
    trials: Trials = 5_000,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Weigh the model's risk control options: risk reduction, NPV, GCAF and NCAF."""
    from elicit import risk
    from elicit.report.tables.options import option_finding, option_tables

    model = open_model(model_name, variant, mission_time, settings)
    rows, chosen = rows_of(model, values, settings), settings_of(model, settings)
    result = risk.compare(model, risk.values_of(model, rows) | chosen, options=option or None, limit=limit)
    drawn = []
    if uncertainty:
        with progress("Simulating"):
            drawn.append(
                risk.simulate_options(
                    model,
                    rows,
                    options=option or None,
                    limit=limit,
                    method=uncertainty.value,
                    trials=trials,
                    seed=seed,
                    settings=chosen,
                )
            )
    elif (trials, seed) != (5_000, 0):
        warn("Without --uncertainty nothing is drawn, so --trials and --seed change nothing.")
    if as_json:
        print_json(asdict(result) | {"uncertainty": list(map(asdict, drawn)), "notes": model.notes})
        return
    say(model.title)
    print_tables(
        tables.option_table(result, result.metric, DIGITS, ids=True), tables.cost_table(result, ids=True)
    )
    if drawn:
        print_tables(*option_tables(result, drawn, ids=True))
        say(f"\n{trials:,} trials, seed {seed}. {option_finding(result, drawn)}")


@app.command()
def cases(
    model_name: ModelName,
    table: Annotated[
        Path, typer.Argument(metavar="TABLE", help='A column "case", and one for each input to set.')
    ],
    values: ValuesFile = None,
    settings: Settings = None,
    variant: Variant = None,
    mission_time: MissionTime = None,
    as_json: AsJson = False,
) -> None:
    """Evaluate the model for each row of a table, such as the ships of a fleet."""
    from elicit import risk

    model, given = load(model_name, variant, mission_time, values, settings)
    result = risk.evaluate_cases(model, risk.read_cases(model, table), given)
    if as_json:
        print_json(asdict(result) | {"notes": model.notes})
    else:
        print_table(tables.case_table(model, result, DIGITS))


@app.command()
def nodes(
    model_name: ModelName,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .csv, .xlsx or .json file.")],
    variant: Variant = None,
    mission_time: MissionTime = None,
    as_json: AsJson = False,
) -> None:
    """Write the model's nodes as a table, which --values reads back."""
    from elicit import risk

    model = open_model(model_name, variant, mission_time)
    risk.write_node_table(rows := risk.node_table(model), out)
    if model.unset:
        warn(f"These have no value yet. Add a row for each to the table: {', '.join(model.unset)}.")
    if as_json:
        print_json({"file": out, "nodes": len(rows), "unset": model.unset, "notes": model.notes})
    else:
        say(f"Wrote {counted(len(rows), 'node')} to {out}.")


@app.command()
def convert(
    model_name: ModelName,
    out: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help="A .xlsx, .xml or .yaml file. For an Open-PSA model, also a folder or a .zip.",
        ),
    ],
    values: ValuesFile = None,
    settings: Settings = None,
    variant: Variant = None,
    mission_time: MissionTime = None,
    method: MethodOption = Method.confidence,
    rewrite: Annotated[
        bool,
        typer.Option("--rewrite", help="Write an Open-PSA model anew, and not as a copy of its own files."),
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Write the model as a workbook, in Open-PSA or in YAML, or copy its own Open-PSA files with new values."""
    from elicit import risk
    from elicit.outputs import write_file
    from elicit.risk.model import is_open_psa, model_path
    from elicit.risk.open_psa.own_files import open_psa_files

    model = open_model(model_name, variant, mission_time, settings)
    source, given, notes = model_path(model_name), settings_of(model, settings), []
    is_xml, has_own_files = out.suffix.lower() in (".xml", ".opsa"), is_open_psa(source) and not rewrite
    if has_own_files and (
        len(open_psa_files(source)) == 1 if is_xml else out.suffix.lower() in ("", ".zip", ".gz")
    ):
        rows = rows_of(model, values, settings)
        notes = risk.update_open_psa(source, out, rows, method=method.value, settings=given)
        if mission_time is not None:
            notes.append(
                "Open-PSA has no place for the mission time. Give it again when you use the new files."
            )
    elif is_xml:
        notes = risk.write_open_psa(
            model, out, rows_of(model, values, settings), method=method.value, settings=given
        )
        if has_own_files:
            notes.append(
                "The model's files were written anew as one. To get copies of them, name a folder or a .zip."
            )
    elif out.suffix.lower() not in (".xlsx", ".yaml", ".yml"):
        raise InputError(
            Fault(
                str(out), "The format is told by the name. End it in .xlsx, .xml or .yaml.", Code.UNSUPPORTED
            )
        )
    elif out.resolve() == source.resolve():
        raise InputError(
            Fault(
                str(out),
                "This is the model itself, whose comments and layout would be lost. Choose another name.",
                Code.CONFLICT,
            )
        )
    elif values or settings:
        raise typer.BadParameter(
            "--values and --set go only into Open-PSA. End the name in .xml.", param_hint="--out"
        )
    elif out.suffix.lower() == ".xlsx":
        risk.write_workbook(model, out)
    else:
        write_file(out, model.text().encode())
    if as_json:
        print_json({"file": out, "notes": [*model.notes, *notes]})
    else:
        say("\n".join([f"Wrote {out}.", *notes]))
