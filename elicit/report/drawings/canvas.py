"""The few SVG elements that the drawings are made of. All text passes through `Canvas.text`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape

from elicit.report.drawings.text import LINE, SIZE, cleaned, is_common

INK, QUIET, RULE, TINT, WHITE = "#1b2733", "#4a5866", "#b8c3cc", "#e8eff4", "#ffffff"
ALARM = "#fbd9c5"
DASHED = ' stroke-dasharray="3 2"'


@dataclass
class Canvas:
    """A part of a sheet, with its own origin."""

    height: float = 0
    elements: list[str] = field(default_factory=list)

    def text(
        self,
        x: float,
        top: float,
        lines: Sequence[str],
        anchor: str = "start",
        *,
        size: float = SIZE,
        colour: str = INK,
        bold: bool = False,
    ) -> None:
        step = size * LINE / SIZE
        style = f'font-size="{size:g}" text-anchor="{anchor}" fill="{colour}"' + ' font-weight="bold"' * bold
        for index, line in enumerate(lines):
            y = top + index * step + 0.95 * size
            font = "" if is_common(line) else ' font-family="DejaVu Sans, Arial, sans-serif"'
            self.elements.append(
                f'<text x="{x:.1f}" y="{y:.1f}" {style}{font}>{escape(cleaned(line))}</text>'
            )

    def path(self, steps: str, fill: str = "none", colour: str = INK, *, dashed: bool = False) -> None:
        self.elements.append(f'<path d="{steps}" fill="{fill}" stroke="{colour}"{DASHED * dashed}/>')

    def line(
        self, x: float, y: float, to_x: float, to_y: float, colour: str = INK, *, dashed: bool = False
    ) -> None:
        self.path(f"M{x:.1f} {y:.1f}L{to_x:.1f} {to_y:.1f}", colour=colour, dashed=dashed)

    def box(
        self, x: float, y: float, width: float, height: float, fill: str, *, dashed: bool = False
    ) -> None:
        self.path(f"M{x:.1f} {y:.1f}h{width:.1f}v{height:.1f}h{-width:.1f}z", fill, dashed=dashed)

    def circle(
        self, x: float, y: float, radius: float, fill: str, colour: str = INK, *, dashed: bool = False
    ) -> None:
        place = f'cx="{x:.1f}" cy="{y:.1f}" r="{radius:g}"'
        self.elements.append(f'<circle {place} fill="{fill}" stroke="{colour}"{DASHED * dashed}/>')

    def append(self, other: "Canvas", gap: float = 0) -> None:
        """Put another part below what is there."""
        self.elements += [f'<g transform="translate(0 {self.height + gap:.1f})">', *other.elements, "</g>"]
        self.height += gap + other.height
