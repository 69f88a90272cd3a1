"""Sheets: a title, as many parts of a tree as fit a page, and a legend of what they hold."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from html import escape

from elicit.report.drawings import symbols
from elicit.report.drawings.canvas import QUIET, RULE, WHITE, Canvas
from elicit.report.drawings.symbols import Symbol
from elicit.report.drawings.text import LINE, cleaned, width_of, wrapped
from elicit.report.drawings.values import MARK_MEANINGS, Mark

# At a width of 17 cm, a sheet is at most 22.8 cm high and its letters have about 7 points.
WIDTH, HEIGHT, MARGIN = 700, 940, 6
INNER = WIDTH - 2 * MARGIN
_GAP, _TITLE = 16, 13
_SAMPLES = {"at_least": "k/n", symbols.HOUSE: "T", symbols.TRANSFER: "1"}

Entry = str | Mark  # of a legend: a kind of symbol, or a mark


@dataclass(frozen=True)
class Figure:
    """One sheet of a drawing. `name` suits a file, and `trees` holds the full names of what it shows.

    `title` and `caption` are plain text. `width` and `height` are in pixels.
    """

    name: str
    kind: str
    trees: tuple[str, ...]
    sheet: int
    sheets: int
    title: str
    caption: str
    width: int
    height: int
    svg: str = field(repr=False)

    def png(self, scale: float = 2.5) -> bytes:
        import vl_convert

        return vl_convert.svg_to_png(self.svg, scale=scale)


@dataclass(frozen=True)
class Part:
    """A piece of a tree that stays on one sheet, with the entries that it needs in the legend."""

    canvas: Canvas
    entries: Collection[Entry]


@dataclass(frozen=True)
class Frame:
    """What all sheets of one drawing share. `key` stands below the title, and `notes` below the legend."""

    kind: str
    trees: tuple[str, ...]
    title: str
    explanation: str
    key: str
    notes: Sequence[str]
    width: int = WIDTH

    @property
    def inner(self) -> int:
        return self.width - 2 * MARGIN

    def room(self, entries: Collection[Entry]) -> float:
        """The height that is left for a part, on a sheet with these entries in its legend."""
        taken = self._head(f"{self.title}, sheet 999 of 999").height + self._foot(entries).height
        return max(HEIGHT - taken - 1.5 * _GAP - MARGIN, HEIGHT / 3)

    def figures(self, parts: Sequence[Part]) -> list[Figure]:
        sheets: list[list[Part]] = []
        for part in parts:
            together = [*sheets[-1], part] if sheets else []
            height = sum(each.canvas.height + _GAP for each in together) - _GAP
            if together and height <= self.room(_entries(together)):
                sheets[-1] = together
            else:
                sheets.append([part])
        return [self._figure(each, number, len(sheets)) for number, each in enumerate(sheets, 1)]

    def _figure(self, parts: Sequence[Part], number: int, count: int) -> Figure:
        title = cleaned(self.title) + f", sheet {number} of {count}" * (count > 1)
        canvas = self._head(title)
        for part in parts:
            if part is not parts[0]:
                canvas.line(
                    MARGIN, canvas.height + _GAP / 2, self.width - MARGIN, canvas.height + _GAP / 2, RULE
                )
            canvas.append(part.canvas, _GAP)
        canvas.append(self._foot(_entries(parts)), _GAP / 2)
        height = math.ceil(canvas.height + MARGIN)
        svg = "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" width="{self.width}" height="{height}" '
                f'viewBox="0 0 {self.width} {height}" role="img" text-rendering="geometricPrecision" '
                'font-family="Liberation Sans, Arial, Helvetica, sans-serif">',
                f"<title>{escape(title)}</title>",
                f'<rect width="{self.width}" height="{height}" fill="{WHITE}"/>',
                *canvas.elements,
                "</svg>",
            ]
        )
        stem = re.sub(r"[\W_]+", "-", f"{self.kind} {self.trees[0]}".lower())[:60].strip("-")
        name = stem + f"-sheet-{number:0{len(str(count))}}" * (count > 1)
        caption = f"{title}. {cleaned(self.explanation)}" if number == 1 else f"{title}."
        return Figure(name, self.kind, self.trees, number, count, title, caption, self.width, height, svg)

    def _head(self, title: str) -> Canvas:
        canvas = Canvas(MARGIN)
        lines = wrapped(title, self.inner / 1.2, _TITLE)  # bold letters are wider
        canvas.text(MARGIN, canvas.height, lines, size=_TITLE, bold=True)
        canvas.height += len(lines) * _TITLE * 1.2 + 2
        _paragraph(canvas, self.key, self.inner)
        return canvas

    def _foot(self, entries: Collection[Entry]) -> Canvas:
        canvas = Canvas(5)
        canvas.line(MARGIN, 0, self.width - MARGIN, 0, RULE)
        meanings: list[tuple[Entry, str]] = [*symbols.MEANINGS.items(), *MARK_MEANINGS.items()]
        step = symbols.HEIGHT + 8 if any(isinstance(each, str) for each in entries) else 18
        x, middle = float(self.width), 0.0
        for entry, meaning in meanings:
            if entry not in entries:
                continue
            sign = 2 * symbols.BADGE if isinstance(entry, Mark) else symbols.WIDTH
            width = sign + 5 + width_of(meaning)
            if x + width > self.width - MARGIN:
                x, middle = MARGIN, canvas.height + step / 2
                canvas.height += step
            if isinstance(entry, Mark):
                symbols.draw_mark(canvas, x + sign / 2, middle, entry)
            else:
                sample = Symbol(entry, _SAMPLES.get(entry, ""))
                symbols.draw_symbol(canvas, x + sign / 2, middle - symbols.HEIGHT / 2, sample)
            canvas.text(x + sign + 5, middle - LINE / 2, [meaning], colour=QUIET)
            x += width + 16
        for note in self.notes:
            _paragraph(canvas, note, self.inner)
        return canvas


def _entries(parts: Sequence[Part]) -> set[Entry]:
    return {entry for part in parts for entry in part.entries}


def _paragraph(canvas: Canvas, text: str, width: float) -> None:
    lines = wrapped(text, width)
    canvas.text(MARGIN, canvas.height + 2, lines, colour=QUIET)
    canvas.height += len(lines) * LINE + 2 * bool(lines)
