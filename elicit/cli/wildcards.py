"""Wildcards in the names of files. The shells of Windows leave `*` and `?` for the program to expand.

Typer can do this, but it also expands the values of options, so that `--value ?` or `--reason *` would turn
into names of files. Here only a command's own arguments are expanded, and alike on every system.
"""

import glob
import os
from collections.abc import Iterator, Sequence
from typing import Any

import typer

from elicit.inputs import is_pattern


def expanded(arguments: Sequence[str], app: Any) -> Iterator[str]:
    """`app` holds the commands, and knows which of their options take a value."""
    command: Any = typer.main.get_command(app) if isinstance(app, typer.Typer) else app
    values_to_come, only_arguments = 0, False
    for word in arguments:
        if values_to_come:
            values_to_come -= 1
        elif word.startswith("-") and not only_arguments:
            values_to_come, only_arguments = _values_of(word, command), word == "--"
        elif word in getattr(command, "commands", ()):
            command = command.commands[word]
        elif files := _files_matching(word):
            yield from files
            continue
        yield word


def _values_of(option: str, command: Any) -> int:
    return next((each.nargs for each in command.params if option in each.opts and not each.is_flag), 0)


def _files_matching(word: str) -> list[str]:
    """In the order of their names, as a shell gives them. Square brackets are common in names, and stay text."""
    if not is_pattern(word):
        return []
    found = glob.glob(word.replace("[", "[[]"), recursive=True)  # noqa: PTH207 (Path.glob takes no absolute pattern)
    return [
        f"{os.curdir}{os.sep}{name}" if name.startswith("-") else name
        for name in sorted(found)
        if not os.path.split(name)[1].startswith("~$")  # Excel keeps such a file beside each open workbook
    ]
