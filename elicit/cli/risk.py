"""`elicit risk`: the evaluator, with no study and no database."""

from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.output import AsJson, print_json, print_table, say
from elicit.cli.risk_inputs import ModelName, Settings, ValuesFile, Variant, load, number

app = typer.Typer(help="Evaluate a risk model.", no_args_is_help=True)


@app.command()
def evaluate(
    model_name: ModelName,
    values: ValuesFile = None,
    settings: Settings = None,
    variant: Variant = None,
    as_json: AsJson = False,
) -> None:
    """Compute the safety levels, top events and sequences exactly."""
    from elicit import risk

    model, given = load(model_name, variant, values, settings)
    result = risk.evaluate(model, given)
    if as_json:
        print_json(
            {"metrics": result.metrics, "top_events": result.top_events, "sequences": result.sequences}
        )
        return
    print_table(
        "Top events", ["Event", ">Probability"], [(k, number(v)) for k, v in result.top_events.items()]
    )
    print_table("Safety levels", ["Metric", ">Value"], [(k, number(v)) for k, v in result.metrics.items()])


@app.command()
def nodes(
    model_name: ModelName,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .csv, .xlsx or .json file.")],
    variant: Variant = None,
    as_json: AsJson = False,
) -> None:
    """Write the model's nodes as a table, which --values reads back."""
    from elicit import risk

    rows = risk.node_table(risk.load_model(model_name, variant=variant))
    risk.write_node_table(rows, out)
    if as_json:
        print_json({"file": out, "nodes": len(rows)})
    else:
        say(f"Wrote {len(rows)} nodes to {out}.")
