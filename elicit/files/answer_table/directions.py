"""The description of a table's layout, in the terms that a person uses in the terminal, the app and Python."""

import json
import re
import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from elicit.errors import Code, Fault, InputError, Message, option, quote, sentences, suggest

SKIP = "skip"
ANSWERS = "answers"  # to the question that the heading names
EVERY_VALUE = "*"
EVERYONE = "all"  # of whom there is a doubt
COLUMNS = (
    *("expert", "question", "value", "tier", "round", "comment", "consent"),
    *("low", "best", "high", "confidence", "part", "out_of"),
)
QUANTILE = re.compile(r"q(\d\d(?:\.\d+)?)")
CONSENT_CODE = re.compile(r"[A-Za-z]{0,2}\d{1,4}")  # such as 2, A1 or AO01
SCREEN = 'under "The columns of a table"'


class More(StrEnum):
    """What further sheets, or repeated blocks of columns, hold."""

    QUESTIONS = "questions"
    EXPERTS = "experts"
    ROUNDS = "rounds"


class Decision(StrEnum):
    """Who someone in a table is, where that is in doubt."""

    SAME = "same"  # the expert whom the study knows by that name or number
    NEW = "new"  # a person of their own
    SKIP = SKIP


@dataclass(frozen=True)
class TableOptions:
    """A layout, as far as it is stated. The guesses fill in the rest, and `Plan.stated` gives the whole.

    A column is named by its heading or its letter, and several by a range such as "D:K".
    """

    columns: Mapping[str, str] = field(default_factory=dict)  # our name for a column, and the table's
    round: int | None = None
    out_of: int | None = None
    sheet: str | None = None
    encoding: str | None = None
    mapped: Mapping[str, str] = field(
        default_factory=dict
    )  # a question, one of `COLUMNS`, `ANSWERS` or `SKIP`
    answers: Sequence[str] = ()  # if there are any, no other column holds answers
    kinds: Mapping[str, str] = field(default_factory=dict)  # as `answer_kinds.read_kind` takes them
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)  # a row needs one value of each column
    anonymous: bool | None = None  # whether each row is another expert. None leaves it to the study's memory
    sheets: More | None = None
    blocks: More | None = None
    people: Mapping[str, Decision] = field(default_factory=dict)  # by name, or for `EVERYONE`
    by_file: Mapping[str, "TableOptions"] = field(
        default_factory=dict
    )  # for files with a layout of their own

    def __post_init__(self) -> None:
        for ours in self.columns:
            if not is_ours(ours):
                message = f"{quote(ours)} is not a column that elicit knows. {suggest(ours, COLUMNS)}"
                raise InputError(Fault("", message, Code.UNKNOWN_NAME))

    def for_file(self, name: str) -> "TableOptions":
        return self.by_file.get(name, self)

    @property
    def named(self) -> list[str]:
        """Every column that is named."""
        return [*self.columns.values(), *self.mapped, *self.answers, *self.kinds, *self.where]

    def for_receipt(self) -> str:
        """Receipts in existing databases hash exactly this text, so it must never change without `where`."""
        return (
            f"TableOptions(columns={dict(self.columns)!r}, round=None, out_of={self.out_of!r}, "
            f"sheet={self.sheet!r}, encoding={self.encoding!r})"
        ) + "".join(f" {column}={sorted(values)}" for column, values in sorted(self.where.items()))


@dataclass(frozen=True)
class Remembered:
    meaning: str
    round: int


@dataclass(frozen=True)
class Memory:
    """What a study remembers of earlier tables. With no study, that is nothing."""

    recall: Callable[[str], Remembered | None] = lambda key: None  # what was said about a heading
    hide: Callable[[str], str] = lambda text: text  # the form in which a cell's text may be kept
    read_in: Callable[[str], int | None] = lambda response: None  # the first round that has read it


NO_MEMORY = Memory()


def is_ours(meaning: str) -> bool:
    return meaning in COLUMNS or bool(QUANTILE.fullmatch(meaning))


def code_for_yes(meaning: str) -> str:
    """The 1 of "consent:1"."""
    ours, _, code = meaning.lower().partition(":")
    return code if ours == "consent" and CONSENT_CODE.fullmatch(code) else ""


def mapping(column: str, meaning: str, typed: str = "") -> Message:
    """A field for the option that says what a column holds. `typed` is the column as a shell needs it."""
    return Message(
        "--map {typed}={meaning}",
        python="columns={argument}",
        typed=typed or column,
        meaning=meaning,
        argument=_in_python({column: meaning}),
    )


def skipping(*columns: str, typed: str = "") -> Message:
    """A field for the option that leaves columns out."""
    flags = sentences(*(option(SKIP, each) for each in ([typed] if typed else columns)))
    return Message("{flags}", python="skip={argument}", flags=flags, argument=_in_python(columns))


def deciding(name: str, decision: Decision) -> Message:
    """A field for the option that says who someone is."""
    return Message(
        "--person {typed}",
        python="people={argument}",
        typed=shlex.quote(f"{name}={decision}"),
        argument=_in_python({name: decision}),
    )


def _in_python(texts: object) -> str:
    return json.dumps(texts, ensure_ascii=False)


def name_column(ours: str) -> Message:
    return Message(
        "If the column {name} has another heading, name it with {named}.",
        app="If the column {name} has another heading, choose it {screen}.",
        name=quote(ours),
        named=Message("--column {ours}=NAME", python="{mapped}", ours=ours, mapped=mapping("NAME", ours)),
        screen=SCREEN,
    )


ANONYMOUS = Message("--anonymous", python="anonymous=True")


def map_or_skip(column: str, typed: str) -> Message:
    return Message(
        "Say what it holds with {mapped}, or leave it out with {skipped}.",
        app="Upload the table again, and say what this holds {screen}.",
        mapped=mapping(column, "QUESTION", typed),
        skipped=skipping(column, typed=typed),
        screen=SCREEN,
    )
