"""The `elicit` command. Each command imports what it needs when it runs, so that `--help` stays quick."""

import io
import sys

import typer

from elicit.cli import risk
from elicit.cli.output import print_json, warn
from elicit.errors import ElicitError

app = typer.Typer(
    help="Expert elicitation for risk assessment: from questionnaire to safety levels.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.add_typer(risk.app, name="risk")


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit: 0 for success, 1 for input refused, 2 for wrong usage."""
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="elicit")
    except ElicitError as error:
        warn(str(error))
        if "--json" in arguments:
            print_json({"error": str(error)})
        sys.exit(1)
