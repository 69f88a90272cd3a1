"""What a person says about how to read a table."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from elicit.errors import Code, Fault, InputError, Message, option, quote, sentences, suggest

SKIP = "skip"
COLUMNS = (
    *("expert", "question", "value", "tier", "round", "comment", "consent"),
    *("low", "best", "high", "confidence", "part", "out_of"),
)
QUANTILE = re.compile(r"q(\d\d(?:\.\d+)?)")
CONSENT_CODE = re.compile(r"[A-Za-z]{0,2}\d{1,4}")  # such as 2, A1 or AO01
SCREEN = 'under "The columns of a table"'


@dataclass(frozen=True)
class TableOptions:
    columns: Mapping[str, str] = field(default_factory=dict)  # our name for a column, and the table's
    round: int | None = None
    out_of: int | None = None
    sheet: str | None = None
    encoding: str | None = None
    # By heading or letter: a question, one of `COLUMNS`, or `SKIP`.
    mapped: Mapping[str, str] = field(default_factory=dict)
    mapped_by_file: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def for_file(self, name: str) -> "TableOptions":
        for ours in self.columns:
            if not is_ours(ours):
                message = f"{quote(ours)} is not a column that elicit knows. {suggest(ours, COLUMNS)}"
                raise InputError(Fault("", message, Code.UNKNOWN_NAME))
        return replace(self, mapped={**self.mapped, **self.mapped_by_file.get(name, {})}, mapped_by_file={})

    def for_receipt(self) -> str:
        """Receipts in existing databases hash exactly this text, so it must never change."""
        return (
            f"TableOptions(columns={dict(self.columns)!r}, round=None, out_of={self.out_of!r}, "
            f"sheet={self.sheet!r}, encoding={self.encoding!r})"
        )


@dataclass(frozen=True)
class Remembered:
    meaning: str
    round: int


Memory = Callable[[str], Remembered | None]  # what a heading was said to mean before


def no_memory(heading: str) -> None:
    return None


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


def map_or_skip(column: str, typed: str) -> Message:
    return Message(
        "Say what it holds with {mapped}, or leave it out with {skipped}.",
        app="Upload the table again, and say what this holds {screen}.",
        mapped=mapping(column, "QUESTION", typed),
        skipped=skipping(column, typed=typed),
        screen=SCREEN,
    )
