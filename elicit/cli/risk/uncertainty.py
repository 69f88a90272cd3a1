"""`elicit risk simulate`, `sensitivity` and `compare`: how the results change with the inputs."""

from dataclasses import asdict
from typing import Annotated, Any

import typer

from elicit import risk
from elicit.cli.arguments import Limit
from elicit.cli.output import AsJson, print_json, print_tables, progress, say, warn
from elicit.cli.risk.arguments import (
    DIGITS,
    Method,
    MethodOption,
    MissionTime,
    ModelName,
    Seed,
    Settings,
    Trials,
    ValuesFile,
    Variant,
    open_model,
    rows_of,
    settings_of,
)
from elicit.report.formatting import figure
from elicit.report.tables import evaluator as tables
from elicit.report.tables.options import option_finding, option_tables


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
        int | None,
        typer.Option(
            min=1, max=256, metavar="N", help="How many threads to use. By default all cores are used."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Carry the inputs' uncertainty through to every result, by Monte Carlo."""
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


def sensitivity(
    model_name: ModelName,
    values: ValuesFile = None,
    settings: Settings = None,
    variant: Variant = None,
    mission_time: MissionTime = None,
    output: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The metric, gate or sequence to analyse. By default it is the first metric."
        ),
    ] = None,
    factor: Annotated[float, typer.Option(min=0, help="What each kind of input is multiplied by.")] = 0.9,
    method: MethodOption = Method.confidence,
    trials: Trials = 5_000,
    seed: Seed = 0,
    top: Annotated[
        int, typer.Option(min=1, metavar="N", help="How many rows each table shows. The JSON has all rows.")
    ] = 20,
    as_json: AsJson = False,
) -> None:
    """Show which inputs matter: the effect of lowering each by 10 %, importance measures and rank correlations."""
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


def compare(
    model_name: ModelName,
    values: ValuesFile = None,
    settings: Settings = None,
    variant: Variant = None,
    mission_time: MissionTime = None,
    option: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Compare only this option. Repeat it for more.")
    ] = None,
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
