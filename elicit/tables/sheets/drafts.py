"""A sheet while it is being written. Its columns are settled last, as they depend on what the rows hold."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from elicit.shapes import Shape
from elicit.tables.pages import Heading, Page
from elicit.tables.sheets.columns import Column, Form, Layout
from elicit.tables.sheets.grid import ELSE, Contexts
from elicit.tables.sheets.values import write_value
from elicit.tables.writing import Scalar

Slot = tuple[Column, int, Contexts]
Writer = Callable[[Column, Any], Scalar]


@dataclass
class Line:
    cells: dict[Slot, Scalar] = field(default_factory=dict)
    looks: dict[Slot, str] = field(default_factory=dict)
    is_band: bool = False
    writer: Writer = write_value

    def write(self, column: Column, entry: Scalar, step: int = 0, *, look: str = "") -> Self:
        """Fill a cell with what is to stand in it."""
        if entry is not None:
            self.cells[column, step, ()], self.looks[column, step, ()] = entry, look
        return self

    def set(self, column: Column, value: Any, step: int = 0, *, look: str = "") -> Self:
        """Fill a cell with a value, or several cells with a table by context."""
        if not (column.by_context and isinstance(value, dict)):
            return self.write(column, None if value is None else self.writer(column, value), step, look=look)
        for contexts, each in _leaves(value, column.form is not Form.VALUE):
            if each is not None or column.form is not Form.VALUE:
                self.cells[column, step, contexts] = self.writer(column, each)
        return self

    def take(self, entry: Shape, columns: Sequence[Column], step: int = 0) -> Self:
        """Write those of the entry's values that are not the default."""
        for column in columns:
            value, default = getattr(entry, column.key), getattr(type(entry), column.key, None)
            if value != default and not (column.form is Form.PROSE and not str(value).strip()):
                self.set(column, value, step)
        return self


def _leaves(
    table: dict[str, Any], is_text: bool, has_fallback: bool = False
) -> Iterator[tuple[Contexts, Any]]:
    if (
        is_text and has_fallback
    ):  # a context that a table of texts leaves out has no text, and must not get that of the plain column
        table = table | {ELSE: table.get(ELSE, "")}
    for key, value in table.items():
        if isinstance(value, dict):
            below = _leaves(value, is_text, has_fallback or (ELSE in table and key != ELSE))
            yield from (((key, *contexts), each) for contexts, each in below)
        else:
            yield () if key == ELSE else (key,), value


class Draft:
    def __init__(self, of: Layout, title: str = "", writer: Writer = write_value) -> None:
        self.layout, self.title, self.writer = of, title or of.title, writer
        self.columns = list(of.columns)
        self.lines: list[Line] = []

    def add(self) -> Line:
        self.lines.append(Line(writer=self.writer))
        return self.lines[-1]

    def slots(self, order: Sequence[str]) -> list[Slot]:
        used = {slot for line in self.lines for slot in line.cells}
        beside = self.layout.beside
        last = max([self.layout.least_steps, *(step for column, step, _ in used if column in beside[:1])])
        for column in self.columns:
            steps = range(1, last + 1) if column.numbered else [0]
            used |= {(column, step, ()) for step in steps if not column.rare}
        columns = {column: index for index, column in enumerate(self.columns)}
        values = {value: index for index, value in enumerate(order)}

        def position(slot: Slot) -> tuple[Any, ...]:
            column, step, contexts = slot
            group = columns[beside[0] if column in beside else column]
            return group, step, columns[column], [(values.get(each, len(values)), each) for each in contexts]

        return sorted(used, key=position)

    def page(self, order: Sequence[str]) -> Page:
        slots = self.slots(order)
        looks = {
            (row, column): "band" if line.is_band else line.looks.get(slot, "")
            for row, line in enumerate(self.lines)
            for column, slot in enumerate(slots)
        }
        outline = [slots.index((column, 0, ())) for column in self.layout.outline or ()]
        return Page(
            self.title,
            list(map(_heading, slots)),
            [[line.cells.get(slot) for slot in slots] for line in self.lines],
            frozen=self.layout.frozen,
            looks=looks,
            outline=(outline[0], outline[1]) if outline else None,
        )


def _heading(slot: Slot) -> Heading:
    column, step, contexts = slot
    text = f"{column.heading} {step}" if step else column.heading
    return Heading(
        f"{text} @ {' / '.join(contexts)}" if contexts else text,
        column.advice,
        ("yes", "no") if column.form is Form.FLAG else (*column.choices, *column.offers),
        column.offers_from,
        is_text=column.form in (Form.NAME, Form.NAMES, Form.NUMBERS),
        is_centred=column.centred,
        width=column.width,
        widest=column.widest,
    )
