"""The symbols of gates, events and transfers, and what each means in a legend."""

from dataclasses import dataclass

from elicit.report.drawings.canvas import INK, TINT, WHITE, Canvas
from elicit.report.drawings.values import Mark

HEIGHT, WIDTH, BADGE = 28, 36, 7

EVENT, REPEATED, HOUSE, TRANSFER, OWN_TREE, PLAIN = "event", "repeated", "house", "transfer", "tree", "plain"
MEANINGS = {
    "and": "All inputs occur",
    "or": "At least one input occurs",
    "at_least": "At least k of the n inputs occur",
    "sum": "The inputs exclude each other, and are added",
    "xor": "An odd number of inputs occur",
    "not": "The input does not occur",
    "nand": "Not all inputs occur",
    "nor": "No input occurs",
    EVENT: "Basic event",
    REPEATED: "Basic event that the tree uses more than once",
    HOUSE: "House event: true (T) or false (F)",
    TRANSFER: "Transfer: continues at the same number",
    OWN_TREE: "Transfer to the fault tree of this name",
}
_MARK_COLOURS = {
    Mark.EXPERTS: ("#1f4e6b", WHITE),
    Mark.CONSENSUS: ("#a9c6d9", INK),
    Mark.PLACEHOLDER: ("#fff3d1", INK),
}
# Each outline starts at the middle of the symbol's top.
_AND = "m-17 28v-12a17 16 0 0 1 34 0v12z"
_OR = "q17 7 17 28q-17 -7 -34 0q0 -21 17 -28z"
_BUBBLE = 2.5


@dataclass(frozen=True)
class Symbol:
    """`kind` is a gate's operator or one of the kinds above, and `text` what is written in it."""

    kind: str
    text: str = ""
    mark: Mark | None = None


def draw_mark(canvas: Canvas, x: float, y: float, mark: Mark, radius: float = BADGE) -> None:
    """The letter and the outline tell the marks apart without colour."""
    fill, ink = _MARK_COLOURS.get(mark, (WHITE, INK))
    size = 8 if radius == BADGE else 11
    canvas.circle(x, y, radius, fill, dashed=mark is Mark.PLACEHOLDER)
    canvas.text(x, y - 0.6 * size, [mark.value], "middle", size=size, colour=ink, bold=True)


def draw_symbol(canvas: Canvas, x: float, top: float, symbol: Symbol) -> None:
    start, kind = f"M{x:.1f} {top:.1f}", symbol.kind
    text, text_top, size = symbol.text or kind.upper(), top + 12, 8.0
    if kind in (EVENT, REPEATED):
        if kind == REPEATED:
            canvas.circle(x, top + 14, 14, WHITE)
        radius = 11 if kind == REPEATED else 14
        if symbol.mark:
            draw_mark(canvas, x, top + 14, symbol.mark, radius)
        else:
            canvas.circle(x, top + 14, radius, WHITE)
        return
    if kind == PLAIN:
        canvas.line(x, top, x, top + HEIGHT)
        return
    if kind in (TRANSFER, OWN_TREE):
        canvas.path(f"{start}l18 28h-36z", WHITE)
        text, text_top, size = symbol.text, top + 15.5, 9 if len(symbol.text) < 4 else 7
    elif kind == HOUSE:
        canvas.path(f"{start}l14 10v18h-28v-18z", WHITE)
        size = 10
    elif kind == "not":
        canvas.path(f"{start}m-14 28v-23h28v23z", TINT)
    elif kind in ("and", "nand"):
        canvas.path(start + _AND, TINT)
        text_top += 2
    else:
        canvas.line(x, top + 24, x, top + HEIGHT)
        canvas.path(start + _OR, TINT)
        if kind == "xor":
            canvas.path(f"{start}m-17 31q17 -7 34 0")
        size = 8 if len(text) < 3 or (kind == "at_least" and len(text) < 5) else 7
        text_top += 1.5
    if kind in ("not", "nand", "nor"):
        canvas.circle(x, top + _BUBBLE * (kind == "not") - (kind != "not"), _BUBBLE, WHITE)
    canvas.text(x, text_top, [text] if text else [], "middle", size=size)
