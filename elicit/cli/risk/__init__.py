"""`elicit risk`: the evaluator, with no study and no database."""

import typer

from elicit.cli.risk import cut_sets, draw, files, uncertainty
from elicit.cli.risk.evaluation import cases, evaluate

__all__ = ["app", "evaluate"]

app = typer.Typer(help="Evaluate a risk model.", no_args_is_help=True)

# In the order in which --help lists them.
for command in (
    files.models,
    files.template,
    evaluate,
    uncertainty.simulate,
    uncertainty.sensitivity,
    cut_sets.cut_sets,
    draw.draw,
    uncertainty.compare,
    cases,
    files.nodes,
    files.convert,
):
    app.command()(command)
