"""How a model's results change with its inputs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from elicit.report.formatting import figure
from elicit.report.printouts import Printout, with_rows
from elicit.report.tables import evaluator as tables
from elicit.risk import Importance, Model, Sensitivity, Simulation


def simulation_warnings(model: Model, result: Simulation) -> Iterator[str]:
    if not result.drawn:
        yield (
            f"Nothing is uncertain under the method {result.method}. "
            "Give nodes a distribution or a confidence class."
        )
    for node, count in result.capped.items():
        limits = "0 to 1" if node in model.nodes else "its limits"
        yield f"{node}: {count:,} of {result.trials:,} draws fell outside {limits} and were set to that bound."
    for rule, count in result.breaches.items():
        yield f"{rule}: {count:,} of {result.trials:,} trials broke a limit of the model, and were set to it."
    yield from result.notes


def simulation_json(model: Model, result: Simulation) -> dict[str, Any]:
    content = {key: value for key, value in asdict(result).items() if key != "samples"}
    return content | {"notes": [*model.notes, *result.notes]}


def simulation_printout(model: Model, result: Simulation, digits: int) -> Printout:
    yield f"{model.title}: {result.trials:,} trials of {result.drawn} inputs by {result.method}, seed {result.seed}"
    yield from with_rows(*tables.simulation_tables(result, digits))


def sensitivity_json(
    model: Model, scaled: Sensitivity, measures: Sequence[Importance], correlations: Mapping[str, float]
) -> dict[str, Any]:
    return {
        **asdict(scaled),
        "notes": model.notes,
        "key_nodes": [effect.kind for effect in scaled.nodes if effect.key],
        "importance": list(map(asdict, measures)),
        "correlations": correlations,
    }


def sensitivity_printout(
    scaled: Sensitivity,
    measures: Sequence[Importance],
    correlations: Mapping[str, float],
    top: int,
    digits: int,
) -> Printout:
    """Each table has at most `top` rows."""
    yield f"{scaled.output} is {figure(scaled.base, digits)}. A key input moves it by more than 1 %."
    yield from with_rows(
        *tables.sensitivity_tables(scaled, top, digits),
        tables.importance_table(measures[:top], digits),
        tables.correlation_table(correlations, scaled.output, top),
    )
