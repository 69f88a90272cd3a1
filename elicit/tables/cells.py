"""What a cell can hold, whatever the file's format, and the limits on a file."""

import math
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from elicit.errors import Code, Fault, InputError, quote
from elicit.inputs import MEGABYTE
from elicit.tables.powers import RAISED_DIGIT, doubt_about_power

MAX_FILE_BYTES = 25 * MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE
MAX_ROWS = 500_000
MAX_CELLS = 5_000_000
MAX_VALUES_IN_A_SMALL_FILE = 500_000  # of xlsx; a larger file may hold one value for each of its bytes
MAX_COLUMNS = 16_384
MAX_SHEETS = 1000
MAX_MERGED = 100_000  # ranges of a sheet that are kept; the cells of any further ones count as empty
MAX_STYLES = 100_000
MAX_CELL_TEXT = 1_000_000
MAX_CHARACTERS = 100_000_000  # in all cells together, since millions of cells can share one text
MAX_ELEMENTS = 2_000_000  # what a file holds apart from its cells
MAX_MEMORY = 250 * MEGABYTE

FORMULA_STARTS = ("=", "+", "-", "@")
NUMBER = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,3})?"
TYPED_NUMBER = re.compile(rf"[-+\u2212]?{NUMBER} ?%?")
THOUSANDS_OR_DECIMAL = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
# Two marks leave no doubt: 1,000,000 and 1,234.5 both have the comma between thousands.
GROUPED = re.compile(
    r"[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+(?:,[0-9]{3}|\.[0-9]+)|(?:\.[0-9]{3})+(?:\.[0-9]{3}|,[0-9]+))"
)

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


@dataclass(frozen=True, slots=True)
class Percent:
    """A number in a percent format: 0.12 is shown as 12%."""

    fraction: float


@dataclass(frozen=True, slots=True)
class Unusable:
    """A date, a time, a truth value or an error, from which no number may be guessed."""

    what: str
    shown: str


Plain = str | float | Percent | Unusable | None


@dataclass(frozen=True, slots=True)
class Formula:
    """A formula. Its result is the one that was stored with it, or None if it was never calculated."""

    result: Callable[[], Plain]


Value = Plain | Formula


@dataclass(frozen=True, slots=True)
class _Stored:
    value: Plain

    def __call__(self) -> Plain:
        return self.value


def formula_showing(result: Plain) -> Formula:
    return Formula(_Stored(result))


def clean(text: str) -> str:
    """Text that every file format can hold: control characters become spaces and line ends become \\n."""
    # Excel stores a carriage return as _x000D_, which openpyxl passes on.
    return _CONTROL.sub(" ", text.replace("_x000D_", "").replace("\r\n", "\n").replace("\r", "\n"))


def thousands_mark(grouped: str) -> str:
    return grouped.lstrip("0123456789")[0]


def fold(text: str) -> str:
    """Text as it is compared: without letter case, odd spaces and invisible characters."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
        text = "".join(letter for letter in text if unicodedata.category(letter) != "Cf")
    return " ".join(text.casefold().split())


def as_text(value: Value) -> str:
    if isinstance(value, str):
        return clean(value).strip()
    if isinstance(value, Formula):
        return as_text(value.result())
    if isinstance(value, Percent):
        return f"{value.fraction * 100:.12g}%"
    if isinstance(value, Unusable):
        return value.shown
    return "" if value is None else repr(value).removesuffix(".0")


def formatted(number: float, number_format: str) -> float | Percent:
    """In a number format, a quoted or escaped % is only a sign. Any other multiplies by 100."""
    return Percent(number) if "%" in number_format and "%" in _LITERAL.sub("", number_format) else number


def column_letters(column: int) -> str:
    """A, B ... AA, for the columns 0, 1 ... 26."""
    before, letter = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + letter)


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything, by their number from 1. A text file is one sheet with no name."""

    file: str
    name: str
    rows: dict[int, list[Value]] = field(default_factory=dict)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left, bottom and right

    def cell(self, row: int, column: int) -> "Cell":
        values = self.rows.get(row, [])
        return Cell(values[column] if column < len(values) else None, self, row, column)

    def address(self, row: int, column: int) -> str:
        return f"{column_letters(column)}{row}"

    def place(self, row: int, column: int) -> str:
        return f"{self.file}, {self.name}!{self.address(row, column)}" if self.name else f"{self.file}:{row}"

    def row_numbers(self, rows: Iterable[int]) -> dict[str, list[int]]:
        """The rows as the file numbers them. Those that come from another sheet stand under its name."""
        return {"": list(rows)}

    @cached_property
    def decimal_commas(self) -> bool:
        """Whether any number in the sheet is typed with a decimal comma. If so, 1.200 may well mean twelve hundred."""
        texts = (value for row in self.rows.values() for value in row if isinstance(value, str))
        return any("," in text and re.fullmatch(rf"[-+]?{NUMBER} ?%?", text.strip()) for text in texts)


@dataclass(frozen=True, slots=True)
class Cell:
    value: Value
    sheet: Sheet = field(repr=False)
    row: int
    column: int

    @property
    def text(self) -> str:
        return as_text(self.value)

    @property
    def address(self) -> str:
        return self.sheet.address(self.row, self.column)

    @property
    def place(self) -> str:
        return self.sheet.place(self.row, self.column)

    def number(self) -> float:
        """The cell as a finite number. A decimal comma is read, and 12% is 0.12."""
        value = self.value.result() if isinstance(self.value, Formula) else self.value
        text = fold(self.text).replace("\u2212", "-")
        number = math.nan
        if isinstance(value, Percent | float):
            number = value.fraction if isinstance(value, Percent) else value
        elif isinstance(value, str) and (match := re.fullmatch(rf"([-+]?)({NUMBER}) ?(%?)", text)):
            if RAISED_DIGIT.search(self.text):  # folding has made it one more digit of the number
                message = f"{quote(self.text)} {doubt_about_power(self.text)}"
                raise InputError(Fault(self.place, message, Code.AMBIGUOUS))
            if THOUSANDS_OR_DECIMAL.fullmatch(match[2]) and ("," in match[2] or self.sheet.decimal_commas):
                message = (
                    "can be read as thousands or as a decimal. For thousands, leave out the separator. "
                    "For a decimal, add a 0 at the end."
                )
                raise InputError(Fault(self.place, f"{quote(self.text)} {message}", Code.AMBIGUOUS))
            number = float(match[1] + match[2].replace(",", ".")) / (100 if match[3] else 1)
        if not math.isfinite(number):
            found = f"{quote(self.text)} is not a number" if text else "The cell is empty"
            raise InputError(Fault(self.place, f"{found}. Enter a number such as 0.25.", Code.WRONG_TYPE))
        return number


class Budget:
    """Counts what a file holds while it is read, and refuses it at a limit."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.rows = self.cells = self.sheets = self.elements = self.characters = self.unpacked = (
            self.memory
        ) = 0

    def refusal(self, limit: str) -> InputError:
        remedy = "Remove what is not needed, or split it."
        return InputError(
            Fault(self.file, f"The file holds more than the limit of {limit}. {remedy}", Code.TOO_LARGE)
        )

    def spend(
        self,
        *,
        rows: int = 0,
        cells: int = 0,
        sheets: int = 0,
        elements: int = 0,
        characters: int = 0,
        unpacked: int = 0,
    ) -> None:
        self.rows += rows
        self.cells += cells
        self.sheets += sheets
        self.elements += elements
        self.characters += characters
        self.unpacked += unpacked
        if self.rows > MAX_ROWS:
            raise self.refusal(f"{MAX_ROWS:,} rows")
        if self.cells > MAX_CELLS:
            raise self.refusal(f"{MAX_CELLS:,} cells")
        if self.sheets > MAX_SHEETS:
            raise self.refusal(f"{MAX_SHEETS:,} sheets")
        if self.elements > MAX_ELEMENTS:
            raise self.refusal(f"{MAX_ELEMENTS:,} formats, empty rows and pieces of text")
        if self.characters > MAX_CHARACTERS:
            raise self.refusal(f"{MAX_CHARACTERS:,} characters")
        if self.unpacked > MAX_UNPACKED_BYTES:
            raise self.refusal(f"{MAX_UNPACKED_BYTES // MEGABYTE} MB when it is unpacked")

    def hold(self, size: int) -> None:
        """Count bytes that stay in memory."""
        self.memory += size
        if self.memory > MAX_MEMORY:
            raise self.refusal(f"{MAX_MEMORY // MEGABYTE} MB of values, text and formulas")

    def keep(self, value: Value, *, shared: bool = False) -> None:
        """Count the memory that a value takes.

        A `shared` text is in memory already, so only its characters are counted.
        """
        size = 32
        if isinstance(value, Formula):
            size, value = size + 96, value.result()
        if isinstance(value, Unusable):
            size, value = size + 48, value.shown
        if isinstance(value, str):
            self.characters += len(value)
            size += -32 if shared else sys.getsizeof(value)
        self.hold(size + 48 if isinstance(value, Percent) else size)

    def add(self, sheet: Sheet, number: int, values: list[Value]) -> None:
        filled = values.count(None) < len(values)
        self.spend(rows=int(filled), cells=len(values))
        if filled:
            sheet.rows[number] = values
