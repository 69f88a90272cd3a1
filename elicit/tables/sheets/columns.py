"""How a sheet and its columns are described. The workbooks of a model and of a questionnaire both use this.

Every `elicit risk` command loads this module with the model's schema, so it loads no reader of spreadsheets.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any


class Form(Enum):
    """What a cell holds."""

    NAME = auto()
    PROSE = auto()
    NAMES = auto()
    NUMBER = auto()
    NUMBERS = auto()
    VALUE = auto()  # a number, a formula or a distribution
    FLAG = auto()


@dataclass(frozen=True, eq=False)
class Column:
    heading: str
    key: str  # in the model's content. It is empty if the reader of the sheet decides what the cell means
    form: Form
    advice: str = ""
    choices: Mapping[str, Any] = field(default_factory=dict)  # what each one means
    offers: tuple[str, ...] = ()  # suggestions, beside which anything else may be typed
    offers_from: str = ""
    also: tuple[str, ...] = ()  # other headings that are understood
    by_context: bool = False
    rare: bool = False  # written only if the model uses it
    numbered: bool = False  # repeated as "Branch 1", "Branch 2" ...
    width: int = 11  # in characters. A column grows with its cells, up to `widest`
    widest: int = 48


class InSheet:
    """In a key's annotation, beside its `About`: the fields of its `Column` that the schema does not tell."""

    def __init__(self, **details: Any) -> None:
        self.details = details


@dataclass(frozen=True)
class Layout:
    title: str
    about: str
    columns: tuple[Column, ...]
    needed: tuple[Column, ...]  # by which the header is found
    also: str = ""  # a pattern for other titles that are understood
    rare: bool = False
    frozen: int = 1

    @property
    def introduction(self) -> str:
        """Its line on the sheet "Read me"."""
        headings = ", ".join(each.heading + " 1" * each.numbered for each in self.columns if not each.rare)
        if self.rare:
            return f"{self.about} If you need this sheet, add it with the headings {headings}."
        more = ", ".join(each.heading + " 1" * each.numbered for each in self.columns if each.rare)
        return f"{self.about} You may add these columns: {more}." if more else self.about

    def is_titled(self, title: str) -> bool:
        return bool(re.fullmatch(f"{plain_words(self.title).removesuffix('s')}s?", plain_words(title)))

    def may_be_titled(self, title: str) -> bool:
        return self.is_titled(title) or bool(self.also and re.fullmatch(self.also, plain_words(title)))


def plain_words(text: str) -> str:
    from elicit.tables.cells import fold

    return " ".join(re.sub(r"[_\-.:*]", " ", fold(text)).split())
