"""Asking before a step that cannot be taken back."""

import sys

import typer

from elicit.cli.output import warn


def confirm(question: str, yes: bool) -> None:
    if not yes and not typer.confirm(f"{question} This cannot be undone.", err=True):
        warn("Nothing was erased.")
        raise typer.Exit(1)


def go_on(warning: str, yes: bool) -> None:
    """Show the warning, and ask whether to go on. A script is not asked, and goes on."""
    if warning:
        warn(f"Warning: {warning}")
        if not yes and sys.stdin.isatty() and not typer.confirm("Go on?", err=True):
            warn("Nothing was changed.")
            raise typer.Exit(1)
