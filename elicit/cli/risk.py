"""`elicit risk`: the evaluator, with no study and no database."""

import typer

app = typer.Typer(help="Evaluate a risk model.", no_args_is_help=True)
