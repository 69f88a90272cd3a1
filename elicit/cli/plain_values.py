"""Reading the plain values of a command line without pydantic.

Typer converts every value with pydantic, even one that was not given. Loading that takes as long as importing
NumPy, and scripts run `elicit risk evaluate` over many files. So a value that is plainly right is converted here.
Any other goes to Typer, which also words every refusal.
"""

import os
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import typer

_NOT_PLAIN = object()
_NUMBERS = {int: r"[0-9]{1,15}", float: r"[0-9]{1,15}(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?"}


def read_plain_values_directly(command: Any) -> None:
    for parameter in command.get_params(typer.Context(command)):  # these include --help
        parameter.get_runtime_param = partial(_Converter, parameter)


@dataclass(frozen=True)
class _Converter:
    parameter: Any

    def coerce(self, value: Any, **context: Any) -> Any:
        if (plain := _plain(self.parameter, value)) is not _NOT_PLAIN:
            return plain
        return type(self.parameter).get_runtime_param(self.parameter).coerce(value, **context)


def _plain(parameter: Any, value: Any) -> Any:
    kind, rules = parameter.type_descriptor.annotation, parameter.type_descriptor.parameter_info
    if value is None:
        return () if parameter.type_descriptor.is_list else None
    if kind == list[str] and isinstance(value, list | tuple):
        return list(value)
    if not isinstance(value, str):
        return _NOT_PLAIN
    if kind is str:
        return value
    if kind is Path and os.access(value, os.R_OK):
        return Path(value)
    if kind in _NUMBERS and re.fullmatch(_NUMBERS[kind], value):
        number = kind(value)
        if (rules.min is None or number >= rules.min) and (rules.max is None or number <= rules.max):
            return number
    return _NOT_PLAIN
