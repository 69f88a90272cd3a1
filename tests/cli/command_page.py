"""Writes the table in docs/commands.md from the commands themselves: `python -m tests.cli.command_page`."""

from pathlib import Path

import typer.main

from elicit.cli import build_app

PAGE = Path(__file__).resolve().parents[2] / "docs" / "commands.md"
HEADING = "| Command | Options | Does |\n| --- | --- | --- |\n"


def commands(group=None, path=()):
    """Every command, by the words that name it."""
    group = group or typer.main.get_command(build_app())
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, (*path, name))
        else:
            yield " ".join((*path, name)), command


def options(command):
    return [name for each in command.params if each.param_type_name == "option" for name in each.opts]


def page():
    rows = []
    for name, command in commands():
        arguments = [
            each.metavar or each.name.upper() for each in command.params if each.param_type_name == "argument"
        ]
        usage = " ".join(["elicit", name, *arguments]).replace("|", "\\|")
        own = " ".join(f"`{option}`" for option in options(command) if option not in ("--db", "--json"))
        rows.append(f"| `{usage}` | {own} | {' '.join(command.help.split(chr(10) * 2)[0].split())} |\n")
    return PAGE.read_text(encoding="utf-8").partition(HEADING)[0] + HEADING + "".join(rows)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
