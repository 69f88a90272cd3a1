"""How commands print. Users' text is never read as markup or as a terminal's control codes."""

import json
import math
import shutil
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Annotated, Any

import typer

from elicit.report.formatting import printable
from elicit.report.printouts import Printout, with_rows
from elicit.report.table import Table
from elicit.report.terminal_table import terminal_table

_WIDTH_IN_A_FILE = 200
LOG_SECONDS = 5.0

AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON.")]


def say(text: str = "") -> None:
    print(printable(text))


def warn(text: str) -> None:
    print(printable(text), file=sys.stderr)


def print_json(result: Any) -> None:
    """Print as JSON, with `null` for a number that is undefined or infinite."""

    def defined(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: defined(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [defined(item) for item in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    print(json.dumps(defined(result), indent=2, default=str))


def done(as_json: bool, text: str, **facts: Any) -> None:
    """Report a step: in words, or as JSON."""
    if as_json:
        print_json(facts)
    else:
        say(text)


def plain(result: Any) -> dict[str, Any]:
    """A result for JSON, with its question as that question's id."""
    facts = asdict(result)
    if isinstance(facts.get("question"), dict):
        facts["question"] = facts["question"]["id"]
    return facts


def print_table(table: Table) -> None:
    """Print a table under its title. On a terminal it is fitted to the window."""
    on_a_terminal = sys.stdout.isatty()
    width = shutil.get_terminal_size().columns if on_a_terminal else _WIDTH_IN_A_FILE
    for number, lines in enumerate(terminal_table(table, width)):
        typer.secho(f"\n{printable(table.title)}{', continued' if number else ''}", bold=True)
        text, encoding = "\n".join(lines), getattr(sys.stdout, "encoding", None) or "utf-8"
        print(text if encoding.lower().startswith("utf") else text.replace("─", "-"))
    if table.note:
        say(table.note)


def print_out(printout: Printout) -> None:
    for part in printout:
        if isinstance(part, str):
            say(part)
        else:
            print_table(part)


def print_tables(*tables: Table) -> None:
    """Print the tables that have rows."""
    print_out(with_rows(*tables))


@contextmanager
def progress(label: str, *, logged: bool = False) -> Iterator[Callable[[int, int | None], None]]:
    """Show a bar on a terminal's standard error. The block calls what it gets with (done, total).

    With `logged`, a line is written every few seconds if standard error is not a terminal.
    """
    if not (logged or sys.stderr.isatty()):  # nothing would be shown, and Rich is slow to load
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    console, ended = Console(stderr=True), threading.Event()
    columns = "{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    # What is printed meanwhile goes above the bar, unless it is meant for a file.
    bar = Progress(
        *columns,
        console=console,
        transient=True,
        disable=not console.is_terminal,
        redirect_stdout=sys.stdout.isatty(),
    )
    task = bar.add_task(label, total=None)

    def log() -> None:
        while not ended.wait(LOG_SECONDS):
            state = bar.tasks[0]
            warn(f"{label}: {state.completed:,.0f} of {state.total or 1:,.0f} done.")

    if logged and not console.is_terminal:
        threading.Thread(target=log, daemon=True).start()
    try:
        with bar:
            yield lambda done, total: bar.update(task, completed=done, total=total)
    finally:
        ended.set()
