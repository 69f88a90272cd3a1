"""What a person says about how to read a table."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from elicit.errors import Code, Fault, InputError, Remedy, quote, suggest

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


def name_column(ours: str) -> Remedy:
    lead = f"If the column {quote(ours)} has another heading,"
    return Remedy(f"{lead} name it with --column {ours}=NAME.", f"{lead} choose it {SCREEN}.")


def map_or_skip(column: str) -> Remedy:
    return Remedy(
        f"Say what it holds with --map {column}=QUESTION, or leave it out with --skip {column}.",
        f"Upload the table again, and say what this holds {SCREEN}.",
    )
