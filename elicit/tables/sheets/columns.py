"""How a sheet and its columns are described. The workbooks of a model and of a questionnaire both use this.

Every `elicit risk` command loads this module with the model's schema, so it loads no reader of spreadsheets.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from types import EllipsisType
from typing import Any, Literal, get_args, get_origin

from elicit.fields import About, Target, alternatives, fields_of, hints_of, item_of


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
    centred: bool = False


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
    beside: tuple[
        Column, ...
    ] = ()  # numbered columns that stand together, such as a branch and its probability
    least_steps: int = 1  # how often the numbered columns are written, even if they are empty
    outline: tuple[Column, Column] | None = (
        None  # the column of levels, and the column that is indented by them
    )

    @property
    def keyed(self) -> list[Column]:
        """The columns whose cells go straight into an entry."""
        return [column for column in self.columns if column.key]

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


def column_of(schema: type, key: str) -> Column:
    """The column of a key whose value fits in a cell."""
    column = _column(key, hints_of(schema)[key], fields_of(schema)[key])
    assert column is not None, f"No cell can hold {key}."
    return column


def columns_of(
    schema: type, *order: str | Column | EllipsisType, without: Collection[str] = ()
) -> tuple[Column, ...]:
    """A column for each key of a schema's class whose value fits in a cell.

    `order` lists keys and other columns. The keys that it does not list stand at its `...`, or else at the end.
    """
    listed = {each.key if isinstance(each, Column) else each for each in (*order, *without)}
    others = [
        column
        for key, about in fields_of(schema).items()
        if key not in listed and (column := _column(key, hints_of(schema)[key], about))
    ]
    columns: list[Column] = []
    for each in order if ... in order else (*order, ...):
        if isinstance(each, EllipsisType):
            columns += others
        else:
            columns.append(column_of(schema, each) if isinstance(each, str) else each)
    return tuple(columns)


@cache  # a key that several classes share is then one column
def _column(key: str, hint: Any, about: About) -> Column | None:
    kind = alternatives(hint)[0]
    details = {
        "heading": about.label,
        "key": key,
        "form": _form(hint, about),
        "advice": about.in_sheet or about.help,
        "choices": {word: word for word in get_args(kind)} if get_origin(kind) is Literal else {},
        "by_context": about.by_context,
        "rare": about.rare,
    }
    for mark in getattr(hint, "__metadata__", ()):
        if isinstance(mark, InSheet):
            details |= mark.details
    return Column(**details) if details["form"] else None  # type: ignore[arg-type]


def _form(hint: Any, about: About) -> Form | None:
    kind = alternatives(hint)[0]
    if get_origin(kind) is list:
        item = alternatives(item_of(hint))[0]
        return {str: Form.NAMES, int: Form.NUMBERS, float: Form.NUMBERS}.get(item)
    if get_origin(kind) is Literal:
        return Form.NAME
    if kind in (str, Any) and about.refers_to:
        return Form.VALUE if about.refers_to is Target.FORMULA else Form.NAME
    return {bool: Form.FLAG, int: Form.NUMBER, float: Form.NUMBER, str: Form.PROSE, Any: Form.PROSE}.get(kind)


def plain_words(text: str) -> str:
    from elicit.tables.cells import fold

    return " ".join(re.sub(r"[_\-.:*]", " ", fold(text)).split())
