"""The report's charts of values with their ranges, and of plain counts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from elicit.distributions import Floats
from elicit.report.charts.parts import (
    BLUE,
    GREY,
    LIGHT,
    Chart,
    Rows,
    layered,
    number_field,
    only,
    wrapped_labels,
)
from elicit.report.drawings.text import width_of, wrapped
from elicit.stats import Agreement

WIDTH = 660
LABEL_LETTERS = 56
_PADDING, _SIZE, _LINE, _GAP = 5, 11, 13, 9
_LABEL_WIDTH, _LONGEST_NOTE = 235, 200
_WIDE = 30  # from this ratio of highest to lowest, a scale is logarithmic
_SHADES = (BLUE, "#5b8bab", "#8b98a5", "#b4bcc4")


@dataclass(frozen=True)
class Range:
    """`text` stands beside it, and gives its name and its ends. `point` gets a stroke of its own."""

    text: str
    low: float
    high: float
    point: float | None = None
    shade: str = ""


@dataclass(frozen=True)
class RangeRow:
    """A value and its ranges, on a scale of their own. The density that goes with `cdf` is drawn below them."""

    label: str
    detail: str
    value: float | None
    ranges: Sequence[Range]
    cdf: Callable[[Floats], Floats] | None = None
    always_linear: bool = False


def _scale(row: RangeRow) -> tuple[Floats, bool]:
    """The values at even steps across the row, and whether those are steps of the logarithm."""
    drawn = [*(end for each in row.ranges for end in (each.low, each.high, each.point)), row.value]
    ends = [each for each in drawn if each is not None and math.isfinite(each)] or [0.0]
    low, high = min(ends), max(ends)
    if low > 0 and high > _WIDE * low and not row.always_linear:
        margin = (high / low) ** 0.1
        return np.geomspace(low / margin, high * margin, 61), True
    low, high = min(low, 0), max(high, 0)
    margin = (high - low) / 10 or 1
    return np.linspace(low - margin * (low < 0), high + margin, 61), False


def _lines(text: str, room: float, x: float, top: float, kind: str) -> Rows:
    lines = wrapped(text, room, _SIZE) if text else []
    return [
        {"kind": kind, "text": each, "x": x, "y": top + (at + 0.5) * _LINE} for at, each in enumerate(lines)
    ]


def _marks(row: RangeRow, top: float, left: float, right: float) -> tuple[Rows, float]:
    """What one row draws, in pixels, and where it ends."""
    steps, logarithmic = _scale(row)
    pixels = np.linspace(left, right, steps.size)

    def at(value: float) -> float:
        return float(np.interp(value, steps, pixels))

    marks = _lines(row.label, _LABEL_WIDTH / 1.1, 0, top, "label")  # bold letters are wider
    detail = f"{row.detail} {'Logarithmic scale.' * logarithmic}".strip()
    marks += _lines(detail, _LABEL_WIDTH, 0, top + len(marks) * _LINE, "text")
    below_label, y = top + len(marks) * _LINE, top
    for index, each in enumerate(row.ranges):
        bar = {"kind": "range", "x": at(each.low), "x2": at(each.high), "y": y + _LINE / 2}
        lines = _lines(each.text, _LONGEST_NOTE, right + 8, y, "text")
        marks += [{**bar, "shade": each.shade or _SHADES[index % len(_SHADES)]}, *lines]
        if each.point is not None:
            marks.append({"kind": "value", "x": at(each.point), "y": y + 1, "y2": y + _LINE - 1})
        y += len(lines) * _LINE
    if row.cdf and (mass := np.nan_to_num(np.diff(row.cdf(steps)))).max() > 0:
        y += 2 * _LINE
        middles, heights = (pixels[1:] + pixels[:-1]) / 2, mass / mass.max() * (2 * _LINE - 3)
        marks += [
            {"kind": "density", "row": top, "x": x, "y": y, "y2": y - height}
            for x, height in zip(middles.tolist(), heights.tolist(), strict=True)
        ]
    bottom = max(y, below_label)
    if not logarithmic:
        marks.append({"kind": "zero", "x": at(0), "y": top, "y2": bottom})
    if row.value is not None:
        marks.append({"kind": "value", "x": at(row.value), "y": top - 1, "y2": max(y, top + _LINE) + 1})
    return marks, bottom


def range_chart(rows: Sequence[RangeRow]) -> Chart:
    """For things in different units. It is laid out for `WIDTH`, and names every bar, so it needs no colour."""
    inner = WIDTH - 2 * _PADDING
    notes = [width_of(each.text, _SIZE) for row in rows for each in row.ranges]
    left, right = _LABEL_WIDTH + 10, inner - min(max(notes, default=0), _LONGEST_NOTE) - 10
    marks: Rows = []
    top = 2.0
    for row in rows:
        drawn, bottom = _marks(row, top, left, right)
        marks += [*drawn, {"kind": "divider", "x": 0, "x2": inner, "y": bottom + _GAP / 2}]
        top = bottom + _GAP

    def layer(kind: str, mark: Chart, *channels: str, **more: Chart) -> Chart:
        placed = {name: {"field": name} for name in channels}
        return {"transform": only(kind), "mark": mark, "encoding": {**placed, **more}}

    text: Chart = {"type": "text", "align": "left", "baseline": "middle", "fontSize": _SIZE}
    height = math.ceil(top)
    return layered(
        marks,
        height,
        layer(
            "density", {"type": "area", "color": LIGHT, "orient": "vertical"}, "y2", detail={"field": "row"}
        ),
        layer("divider", {"type": "rule", "color": "#dde4ea"}, "x2"),
        layer("zero", {"type": "rule", "color": GREY, "strokeDash": [2, 2]}, "y2"),
        layer("range", {"type": "rule", "size": 7}, "x2", color={"field": "shade", "scale": None}),
        layer("value", {"type": "rule", "color": "#fff", "size": 4}, "y2"),
        layer("value", {"type": "rule", "color": "#000", "size": 2}, "y2"),
        layer("label", {**text, "fontWeight": "bold"}, "text"),
        layer("text", text, "text"),
        x=number_field("x", axis=None, scale={"domain": [0, inner], "nice": False}),
        y=number_field(
            "y", axis=None, stack=None, scale={"domain": [height, 0], "nice": False, "zero": False}
        ),
    )


def bar_chart(bars: Sequence[tuple[str, float, str]], title: str) -> Chart:
    """A bar for each label and amount, with its text at the end."""
    labels, y, height = wrapped_labels([label for label, _, _ in bars], LABEL_LETTERS)
    rows = [
        {"label": label, "amount": each[1], "text": each[2]} for label, each in zip(labels, bars, strict=True)
    ]
    scale = {"domain": [0, 1.2 * max(amount for _, amount, _ in bars) or 1], "nice": False}
    return layered(
        rows,
        height,
        {"mark": {"type": "bar", "color": BLUE, "size": 14}},
        {"mark": {"type": "text", "align": "left", "dx": 5}, "encoding": {"text": {"field": "text"}}},
        y=y,
        x=number_field("amount", title, scale=scale, axis={"labels": False, "ticks": False, "grid": False}),
    )


def alpha_chart(alphas: Sequence[tuple[str, Agreement]], marks: Sequence[float]) -> Chart:
    """Each alpha with its label and its interval, and a dashed line at each mark."""
    labels, y, height = wrapped_labels([label for label, _ in alphas], LABEL_LETTERS)
    rows: Rows = [
        {"kind": "tier", "label": label, "alpha": each.alpha, "low": each.low, "high": each.high}
        for label, (_, each) in zip(labels, alphas, strict=True)
    ]
    rows += [{"kind": "mark", "alpha": each} for each in marks]

    def x(field: str) -> Chart:
        title = "Krippendorff's alpha: 0 is chance, and 1 is full agreement"
        return number_field(field, title, scale={"domainMax": 1}, axis={"tickCount": 6})

    return layered(
        rows,
        height,
        {
            "transform": only("mark"),
            "mark": {"type": "rule", "strokeDash": [4, 3]},
            "encoding": {"x": x("alpha")},
        },
        {
            "transform": only("tier"),
            "mark": {"type": "rule", "color": LIGHT, "size": 7},
            "encoding": {"x": x("low"), "x2": {"field": "high"}, "y": y},
        },
        {
            "transform": only("tier"),
            "mark": {"type": "circle", "color": BLUE, "size": 90, "opacity": 1},
            "encoding": {"x": x("alpha"), "y": y},
        },
    )
