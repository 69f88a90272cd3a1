"""The errors that a person can put right. Anything else that is raised is a bug."""

import traceback
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from enum import StrEnum

MAX_ALIKE = 20  # more faults with one code are shown as a count, with examples


class Code(StrEnum):
    """The kind of a fault. A program should test this and not the message, whose words may change.

    Examples
    --------
    >>> from elicit import Code, ElicitError, stats
    >>> try:
    ...     stats.pool([0.1, 0.2], "average")
    ... except ElicitError as error:
    ...     error.code is Code.UNKNOWN_NAME
    True
    """

    INVALID = "invalid"  # none of the others
    SYNTAX = "syntax"
    MISSING = "missing"
    UNKNOWN_NAME = "unknown_name"
    DUPLICATE = "duplicate"
    WRONG_TYPE = "wrong_type"
    OUT_OF_RANGE = "out_of_range"
    AMBIGUOUS = "ambiguous"
    CONFLICT = "conflict"
    CYCLE = "cycle"
    TOO_LARGE = "too_large"
    TOO_FEW = "too_few"
    UNSUPPORTED = "unsupported"
    UNDEFINED = "undefined"
    NO_FILE = "no_file"
    UNREADABLE_FILE = "unreadable_file"
    CANNOT_WRITE = "cannot_write"
    NO_HEADER = "no_header"
    NO_CONSENT = "no_consent"
    WRONG_STATE = "wrong_state"
    NOT_ALLOWED = "not_allowed"
    NEWER_RELEASE = "newer_release"
    DATABASE = "database"
    MAIL = "mail"
    MISPLACED = "misplaced"  # an entry that stands in the wrong cell
    CONVERTED = "converted"  # only a note: an entry was read as something else than it shows
    UNTOUCHED = "untouched"  # this code and the next keep a workbook from being stored until a person decides
    REPLACES_MOST = "replaces_most"


class Channel(StrEnum):
    """Where a person reads a message."""

    TERMINAL = "terminal"
    APP = "app"


@dataclass(frozen=True)
class Remedy:
    """What to do about a fault, where that is done differently in the terminal and in the app."""

    terminal: str
    app: str

    def on(self, channel: Channel) -> str:
        return self.app if channel is Channel.APP else self.terminal


def for_the_operator(terminal: str, task: str) -> Remedy:
    """A remedy that needs a terminal. In the app, it says what to ask of the person who runs the app."""
    return Remedy(terminal, f"Ask the person who runs this app to {task}.")


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with an input.

    Attributes
    ----------
    place
        Where it is, such as a file and a line, or a cell. It may be empty.
    message
        The cause and the remedy.
    code
        The kind of fault.
    """

    place: str
    message: str
    code: Code = Code.INVALID
    app_message: str = field(default="", repr=False)  # only where the app needs other words

    def reworded(self, change: Callable[[str], str]) -> "Fault":
        """The same fault, with its message changed alike for each channel."""
        return replace(
            self, message=change(self.message), app_message=self.app_message and change(self.app_message)
        )

    def with_remedy(self, remedy: Remedy) -> "Fault":
        """The same fault, with the remedy for each channel added to its message."""
        return replace(
            self,
            message=f"{self.message} {remedy.terminal}",
            app_message=f"{self.on(Channel.APP).message} {remedy.app}",
        )

    def on(self, channel: Channel) -> "Fault":
        """The same fault, in the words for one channel."""
        message = self.app_message if channel is Channel.APP else ""
        return Fault(self.place, message or self.message, self.code)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class ElicitError(Exception):
    """An error that the user can put right. Its message gives the cause and the remedy.

    Attributes
    ----------
    code
        The kind of fault.
    """

    code = Code.INVALID

    def __init__(self, *cause: object, code: Code | None = None, remedy: Remedy | None = None) -> None:
        super().__init__(*cause)
        self.code, self.remedy = code or self.code, remedy

    def faults_at(self, place: str) -> tuple[Fault, ...]:
        """The refusal as faults of an input. `place` is used where it has none of its own."""
        return (Fault(place, str(self), self.code, self.on(Channel.APP)),)

    def on(self, channel: Channel) -> str:
        """The message, with the remedy that suits the channel."""
        cause = super().__str__()
        return f"{cause} {self.remedy.on(channel)}" if self.remedy else cause

    def __str__(self) -> str:
        return self.on(Channel.TERMINAL)


class InputError(ElicitError):
    """An input was refused for one fault or several. The message has a line for each.

    Attributes
    ----------
    faults
        Each `Fault`, with its place.
    code
        The code of the first fault.
    """

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults, code=faults[0].code if faults else Code.INVALID)
        self.faults = tuple(dict.fromkeys(faults))

    def faults_at(self, place: str) -> tuple[Fault, ...]:
        return self.faults

    def on(self, channel: Channel) -> str:
        return "\n".join(condensed((fault.code, str(fault.on(channel))) for fault in self.faults))


def condensed(lines: Iterable[tuple[Code | None, str]], noun: str = "fault") -> list[str]:
    """The lines in their order, but with one line in place of many that have the same code."""
    listed = list(lines)
    alike: dict[Code | None, list[str]] = {}
    for code, line in listed:
        alike.setdefault(code, []).append(line)
    shown, summed_up = [], set()
    for code, line in listed:
        group = alike[code]
        if code is None or len(group) <= MAX_ALIKE:
            shown.append(line)
        elif code not in summed_up:
            summed_up.add(code)
            examples = f"(1) {group[0]} (2) {group[len(group) // 2]} (3) {group[-1]}"
            shown.append(f"{counted(len(group), noun)} of one kind. Three examples: {examples}")
    return shown


def quote(text: object, limit: int = 60) -> str:
    """Show a user's text inside a message: quoted, on one line, printable and short."""
    shown = "".join(letter if letter.isprintable() else " " for letter in str(text)[: limit + 1])
    return f'"{shown[:limit]}..."' if len(shown) > limit else f'"{shown}"'


def in_a_sentence(items: Iterable[str]) -> str:
    """Such as "a, b and c"."""
    listed = list(items)
    return " and ".join(filter(None, [", ".join(listed[:-1]), *listed[-1:]]))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def suggest(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name, as a sentence: the nearest match, or else the choices."""
    choices = list(known)
    if nearest := get_close_matches(name[:200], choices, n=1):
        return f"Did you mean {quote(nearest[0], 200)}?"
    if not choices:
        return "None has been defined yet."
    return f"Use one of: {some(choices, 8)}."


def describe_bug(error: BaseException) -> str:
    """Where a bug occurred. The error's message is left out, as it could hold a name, a link or an answer."""
    frames = "".join(traceback.format_tb(error.__traceback__))
    return f"{frames}{type(error).__name__}: a bug in elicit. Please report it with these lines."


def placed(error: ElicitError, place: str, *, before: str = "", after: str = "") -> Fault:
    """The error as a fault at `place`, with words `before` and `after` its message.

    It keeps its code and each channel's remedy.
    """
    terminal, app = (
        " ".join(filter(None, (before, error.on(channel), after)))
        for channel in (Channel.TERMINAL, Channel.APP)
    )
    return Fault(place, terminal, error.code, "" if app == terminal else app)


def some(names: Sequence[str], most: int = 5) -> str:
    """The first names, and how many more there are: "a, b, c and 12 more"."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
