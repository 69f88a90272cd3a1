"""`elicit risk simulate`, `sensitivity` and `compare`: how the results change with the inputs."""

from dataclasses import asdict
from typing import Annotated

import typer

from elicit import risk
from elicit.cli.arguments import Limit
from elicit.cli.output import AsJson, print_json, print_out, progress, warn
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
    doubts_of,
    open_model,
    rows_of,
    settings_of,
)
from elicit.report.printouts.control_options import comparison_printout
from elicit.report.printouts.uncertainty import (
    sensitivity_json,
    sensitivity_printout,
    simulation_json,
    simulation_printout,
    simulation_warnings,
)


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
    for warning in simulation_warnings(model, result):
        warn(warning)
    if as_json:
        print_json(simulation_json(model, result) | doubts_of(model, rows, settings))
    else:
        print_out(simulation_printout(model, result, DIGITS))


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
        print_json(sensitivity_json(model, scaled, measures, correlations) | doubts_of(model, rows, settings))
    else:
        print_out(sensitivity_printout(scaled, measures, correlations, top, DIGITS))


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
        further = {"uncertainty": list(map(asdict, drawn)), "notes": model.notes}
        print_json(asdict(result) | further | doubts_of(model, rows, settings))
    else:
        print_out(comparison_printout(model, result, drawn, DIGITS))
