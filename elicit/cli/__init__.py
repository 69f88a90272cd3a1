"""The `elicit` command. `table.py` lists the commands, and `loading.py` imports each one on demand."""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from elicit import __version__
from elicit.cli.arguments import Db, before_command
from elicit.cli.loading import group_app
from elicit.cli.output import print_json, say, warn
from elicit.cli.wildcards import expanded
from elicit.errors import Channel, ElicitError, InputError, describe_bug

__all__ = ["main"]


def build_app() -> typer.Typer:
    return group_app(before=_before)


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
        app = build_app()
        arguments = list(expanded(arguments, app))
        app(arguments, prog_name="elicit")
    except ElicitError as error:
        warn(message := error.on(Channel.TERMINAL))
        if "--json" in arguments:
            faults = error.faults if isinstance(error, InputError) else ()
            listed = [
                {"place": each.place, "message": each.on(Channel.TERMINAL).message, "code": each.code}
                for each in faults
            ]
            print_json({"error": message, "code": error.code, "faults": listed})
        sys.exit(1)
    except Exception as error:
        if os.environ.get("ELICIT_DEBUG"):
            raise
        warn(describe_bug(error))
        sys.exit(70)
