"""Building the commands of the table. A command's module is imported only when that command is asked for."""

import ast
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup
from typer.main import get_command, get_group

from elicit.cli.plain_values import read_plain_values_directly
from elicit.cli.table import ELICIT, Group


def group_app(name: str = "", before: Callable[..., None] | None = None) -> typer.Typer:
    """A group of the table or, with no name, the whole program. `before` takes the group's own options."""
    return typer.Typer(
        name=name,
        cls=_TableGroup,
        help=_group_named(name).help,
        callback=before,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )


def _group_named(name: str | None) -> Group:
    group = ELICIT.commands[name] if name else ELICIT
    assert isinstance(group, Group)
    return group


class _TableGroup(TyperGroup):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.entries = _group_named(self.name).commands
        self.commands = _OnDemand(self.entries)  # type: ignore[assignment]  # nothing adds a command later
        read_plain_values_directly(self)

    def list_commands(self, ctx: Any) -> list[str]:
        return list(self.entries)

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """List stand-ins that have only the help, since loading every command would take seconds."""
        listed = [TyperCommand(name, help=_help_of(entry)) for name, entry in self.entries.items()]
        TyperGroup(commands=listed).format_commands(ctx, formatter)


class _OnDemand(Mapping[str, Any]):
    def __init__(self, entries: Mapping[str, str | Group]) -> None:
        self._entries = entries

    def __getitem__(self, name: str) -> Any:
        entry = self._entries[name]
        return get_group(group_app(name)) if isinstance(entry, Group) else _command(name, entry)

    def get(self, name: str, default: Any = None) -> Any:
        """Unlike Mapping's own, this does not take a bug's KeyError for a command that does not exist."""
        return self[name] if name in self else default  # noqa: SIM401

    def __contains__(self, name: object) -> bool:
        return name in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)


def _place_of(entry: str) -> tuple[str, str]:
    module, _, function = entry.partition(":")
    return f"elicit.cli.{module}", function


@cache
def _command(name: str, entry: str) -> Any:
    module, function = _place_of(entry)
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    app.command(name)(getattr(import_module(module), function))
    command = get_command(app)
    read_plain_values_directly(command)
    return command


def _help_of(entry: str | Group) -> str | None:
    if isinstance(entry, Group):
        return entry.help
    module, function = _place_of(entry)
    return _docstrings(module)[function]


@cache
def _docstrings(module: str) -> dict[str, str | None]:
    """Those of a module's functions, read from its source without running it."""
    spec: Any = find_spec(module)
    statements = ast.parse(spec.loader.get_source(module)).body
    return {each.name: ast.get_docstring(each) for each in statements if isinstance(each, ast.FunctionDef)}
