"""The errors that a person can put right. Anything else that is raised is a bug."""

import traceback
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


class ElicitError(Exception):
    """A refusal, in words that give the cause and the remedy."""


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an input: where it is, and what to do about it."""

    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(ElicitError):
    """An input refused for one fault or several, printed one to a line."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = tuple(dict.fromkeys(faults))

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def quote(text: object, limit: int = 60) -> str:
    """Show a user's text inside a message: quoted, on one line, printable and short."""
    shown = "".join(letter if letter.isprintable() else " " for letter in str(text)[: limit + 1])
    return f'"{shown[:limit]}..."' if len(shown) > limit else f'"{shown}"'


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def suggest(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name, as a sentence: the nearest match, or else the choices."""
    choices = list(known)
    if nearest := get_close_matches(name[:200], choices, n=1):
        return f"Did you mean {quote(nearest[0], 200)}?"
    if not choices:
        return "None is defined."
    more = f" and {len(choices) - 8} more" if len(choices) > 8 else ""
    return f"Use one of: {', '.join(choices[:8])}{more}."


def describe_bug(error: BaseException) -> str:
    """Where a bug struck, without its message, which could hold a name, a link or an answer."""
    frames = "".join(traceback.format_tb(error.__traceback__))
    return f"{frames}{type(error).__name__}: a bug in elicit. Please report it with these lines."
