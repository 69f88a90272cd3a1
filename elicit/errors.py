"""The errors that a person can put right, and their messages. Anything else that is raised is a bug."""

import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from enum import StrEnum
from typing import Self, TypeVar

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
    EDITOR = "editor"  # the part of the app in which a study is written
    PYTHON = "python"


class Message(str):
    """A template with its fields. As a text it is in Python's words, and `on` gives those of any channel.

    The template is a literal for `str.format`, and whatever varies is a field. A field is shown letter for letter,
    unless it is a `Message`, an `Entry` or a `Location`. A channel with no template of its own takes the first, and
    the editor takes the app's. `workbook` is for a fault in a workbook, in any channel.

    Adding a text to a message, or putting it in an f-string, gives a plain text. Use it as a field, or use `joined`.
    """

    templates: Mapping[str, str]
    fields: Mapping[str, object]

    def __new__(
        cls,
        template: str,
        /,
        *,
        app: str | None = None,
        editor: str | None = None,
        python: str | None = None,
        workbook: str | None = None,
        **fields: object,
    ) -> Self:
        given = {"terminal": template, "app": app, "editor": editor, "python": python, "workbook": workbook}
        return cls._of({name: each for name, each in given.items() if each is not None}, fields)

    @classmethod
    def _of(cls, templates: Mapping[str, str], fields: Mapping[str, object]) -> Self:
        message = str.__new__(cls, templates.get("python", templates["terminal"]).format_map(fields))
        message.templates, message.fields = templates, fields
        return message

    def __reduce__(self) -> tuple[object, ...]:
        return self._of, (self.templates, self.fields)

    def on(self, channel: Channel) -> str:
        choices = (channel, Channel.APP if channel is Channel.EDITOR else channel, Channel.TERMINAL)
        template = next(self.templates[each] for each in choices if each in self.templates)
        return template.format_map(
            {
                name: each.on(channel) if isinstance(each, Message) else each
                for name, each in self.fields.items()
            }
        )


class Entry(str):
    """A field that names an entry of a user's file, in quotes. A workbook calls it by its column's heading."""

    name: str

    def __new__(cls, name: str) -> Self:
        entry = super().__new__(cls, quote(name))
        entry.name = name
        return entry

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.name,)


class Key(Entry):
    """An entry whose name is ours, and not one that the user chose. The editor calls it by its label."""


class Location(str):
    """A field that holds a file's path, or a place in a file. An upload's file is called as it was uploaded."""


Field = TypeVar("Field", Entry, Key, Location)


def worded(message: str, channel: Channel) -> str:
    """The words for one channel. A plain text has the same in all."""
    return message.on(channel) if isinstance(message, Message) else message


def joined(between: str, pieces: Iterable[str]) -> str:
    """The pieces that are not empty. Each keeps its words for every channel."""
    fields = {f"piece{number}": each for number, each in enumerate(filter(None, pieces))}
    template = "{between}".join(f"{{{name}}}" for name in fields)
    return Message._of({"terminal": template}, {"between": between, **fields})


def sentences(*pieces: str) -> str:
    return joined(" ", pieces)


def with_fields(message: str, kind: type[Field], change: Callable[[Field], str]) -> str:
    """The message with other words for each field of one kind. Nothing else in it is touched."""
    if isinstance(message, kind):
        return change(message)
    if not isinstance(message, Message):
        return message
    return message._of(message.templates, _each_text(message, lambda each: with_fields(each, kind, change)))


def for_a_workbook(message: str) -> str:
    """The message about a file, where that file is a workbook."""
    if not isinstance(message, Message):
        return message
    own = message.templates.get("workbook")
    return message._of({"terminal": own} if own else message.templates, _each_text(message, for_a_workbook))


def _each_text(message: Message, change: Callable[[str], str]) -> dict[str, object]:
    return {name: change(each) if isinstance(each, str) else each for name, each in message.fields.items()}


class Remedy(Message):
    """What to do about a fault, where that differs by channel. Each part is a finished text or a `Message`."""

    def __new__(cls, terminal: str, app: str, python: str | None = None) -> Self:
        parts = {"terminal": terminal, "app": app, "python": terminal if python is None else python}
        return cls._of({name: f"{{{name}}}" for name in parts}, parts)

    @property
    def terminal(self) -> str:
        return self.on(Channel.TERMINAL)

    @property
    def app(self) -> str:
        return self.on(Channel.APP)


def option(name: str, value: object = None) -> Message:
    """A field for an option that is a flag in the terminal, and the argument of the same name in Python."""
    flag = name.replace("_", "-")
    if value is None:
        return Message("--{flag}", python="{name}", flag=flag, name=name)
    argument = quote(value) if isinstance(value, str) else value
    return Message(
        "--{flag} {value}", python="{name}={argument}", flag=flag, value=value, name=name, argument=argument
    )


def for_the_operator(terminal: str, task: str, python: str | None = None) -> Remedy:
    """A remedy that needs a terminal. In the app, it says what to ask of the person who runs the app."""
    return Remedy(terminal, f"Ask the person who runs this app to {task}.", python)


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

    def __post_init__(self) -> None:
        in_app = worded(self.message, Channel.APP)
        if self.app_message and self.app_message != in_app:
            object.__setattr__(self, "message", Remedy(self.message, self.app_message))
        elif in_app != self.message:
            object.__setattr__(self, "app_message", in_app)

    def reworded(self, change: Callable[[str], str]) -> "Fault":
        """The same fault, with its message changed alike for each channel."""
        terminal, app, python = (
            change(worded(self.message, each)) for each in (Channel.TERMINAL, Channel.APP, Channel.PYTHON)
        )
        return Fault(self.place, Remedy(terminal, app, python), self.code)

    def with_remedy(self, remedy: str) -> "Fault":
        """The same fault, with the remedy for each channel added to its message."""
        return Fault(self.place, sentences(self.message, remedy), self.code)

    def on(self, channel: Channel) -> "Fault":
        """The same fault, in the words for one channel."""
        return Fault(self.place, worded(self.message, channel), self.code)

    def __str__(self) -> str:
        return str(_line(self))


def _line(fault: Fault) -> str:
    return joined(": ", (Location(fault.place), fault.message))


def relocated(fault: Fault, shown: Callable[[str], str]) -> Fault:
    """The fault with other names for its files: in its place, and in each `Location` of its message."""
    return Fault(shown(fault.place), with_fields(fault.message, Location, shown), fault.code)


def message_of(error: BaseException) -> str:
    """What an error was raised with. `str` would make a plain text of a `Message`."""
    cause = error.args[0] if len(error.args) == 1 else None
    return cause if isinstance(cause, str) else BaseException.__str__(error)


class ElicitError(Exception):
    """An error that the user can put right. Its message gives the cause and the remedy.

    Attributes
    ----------
    code
        The kind of fault.
    """

    code = Code.INVALID

    def __init__(self, *cause: object, code: Code | None = None, remedy: Message | None = None) -> None:
        super().__init__(*cause)
        self.code, self.remedy = code or self.code, remedy

    def faults_at(self, place: str) -> tuple[Fault, ...]:
        """The refusal as faults of an input. `place` is used where it has none of its own."""
        return (Fault(place, self.message, self.code),)

    @property
    def message(self) -> str:
        """The cause and the remedy. It keeps its words for every channel, so it can be a field of another."""
        return sentences(message_of(self), self.remedy or "")

    def on(self, channel: Channel) -> str:
        """The message, with the remedy that suits the channel."""
        return worded(self.message, channel)

    def __str__(self) -> str:
        return self.on(Channel.PYTHON)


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

    @property
    def message(self) -> str:
        return joined("\n", condensed((fault.code, _line(fault)) for fault in self.faults))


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
            shown.append(
                Message(
                    "{many} of one kind. Three examples: (1) {first} (2) {middle} (3) {last}",
                    many=counted(len(group), noun),
                    first=group[0],
                    middle=group[len(group) // 2],
                    last=group[-1],
                )
            )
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
    return Fault(place, sentences(before, error.message, after), error.code)


def some(names: Sequence[str], most: int = 5) -> str:
    """The first names, and how many more there are: "a, b, c and 12 more"."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
