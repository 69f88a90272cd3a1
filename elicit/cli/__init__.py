"""The `elicit` command. Each command imports what it needs when it runs, so that `--help` stays quick."""

import atexit
import gc
import io
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from elicit import __version__
from elicit.cli.options import Db, before_command
from elicit.cli.output import print_json, say, warn
from elicit.errors import ElicitError, InputError, describe_bug

__all__ = ["main"]

# The module that holds each group of commands, and its name there.
_GROUPS = {
    "study": ("studies", "study_commands"),
    "expert": ("panel", "expert_commands"),
    "round": ("rounds", "round_commands"),
    "paper": ("briefing", "paper_commands"),
    "practice": ("briefing", "practice_commands"),
    "letter": ("briefing", "letter_commands"),
    "language": ("briefing", "language_commands"),
    "problems": ("problems", "problem_commands"),
    "follow-up": ("follow_ups", "follow_up_commands"),
    "exclusion": ("follow_ups", "exclusion_commands"),
    "comments": ("follow_ups", "comment_commands"),
    "decide": ("decide", "decide_commands"),
    "quantification": ("quantifications", "frozen_commands"),
    "user": ("hosting", "user_commands"),
    "risk": ("risk", "app"),
}
_SINGLE = (
    "studies",
    "panel",
    "rounds",
    "ingest",
    "analyse",
    "analysis",
    "results",
    "draw",
    "control_options",
    "workshop",
    "hosting",
)


def build_app(first_word: str = "") -> typer.Typer:
    """All commands or, if the first word names a group, only that: building them all takes a tenth of a second."""
    app = typer.Typer(
        help='Expert elicitation for risk assessment, from questionnaire to safety levels. Start with "elicit demo".',
        callback=_before,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for module in () if first_word in _GROUPS else _SINGLE:
        app.add_typer(import_module(f"elicit.cli.{module}").commands)
    for name in [first_word] if first_word in _GROUPS else _GROUPS:
        module, group = _GROUPS[name]
        app.add_typer(getattr(import_module(f"elicit.cli.{module}"), group), name=name)
    return app


def _version(wanted: bool) -> None:
    if wanted:
        say(f"elicit {__version__}")
        raise typer.Exit


def _before(
    db: Db = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    before_command["db"] = db


def _with_wildcards_expanded(arguments: list[str]) -> list[str]:
    if not any("*" in each or "?" in each for each in arguments):
        return arguments
    from elicit.cli.wildcards import expanded

    return list(expanded(arguments, build_app(arguments[0])))


def _evaluate_directly(arguments: list[str]) -> None:
    """Scripts run `risk evaluate MODEL [--json]` over many files, and Typer's parser would add half to its time."""
    match [each for each in arguments if each != "--json"]:
        case ["risk", "evaluate", model] if arguments[:2] == ["risk", "evaluate"] and model[:1] not in (
            "-",
            "",
        ):
            from elicit.cli.risk import evaluate

            try:
                evaluate(model, as_json="--json" in arguments)
                sys.stdout.flush()
            except KeyboardInterrupt:
                sys.exit(130)
            except BrokenPipeError:  # as for any other command, when a reader such as `head` has seen enough
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
                sys.exit(1)
            sys.exit(0)


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit: 0 for success, 1 for input refused, 2 for wrong usage, 70 for a bug."""
    if arguments is None:
        arguments = sys.argv[1:]
        # Imports make many objects and no garbage. Searching them for it took a sixth of a short command's time.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
        # No matrix here is large enough to gain from these threads, and starting them costs time.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        arguments = _with_wildcards_expanded(arguments)
        _evaluate_directly(arguments)
        build_app(*arguments[:1])(arguments, prog_name="elicit")
    except ElicitError as error:
        warn(str(error))
        if "--json" in arguments:
            faults = error.faults if isinstance(error, InputError) else ()
            listed = [{"place": each.place, "message": each.message, "code": each.code} for each in faults]
            print_json({"error": str(error), "code": error.code, "faults": listed})
        sys.exit(1)
    except Exception as error:
        if os.environ.get("ELICIT_DEBUG"):
            raise
        warn(describe_bug(error))
        sys.exit(70)
