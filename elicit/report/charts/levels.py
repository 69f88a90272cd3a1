"""Charts of the safety levels: how sure they are, and what moves them."""

import math
from collections.abc import Mapping, Sequence

from elicit.analysis.levels.quantification import Quantification
from elicit.report import formatting
from elicit.report.charts.parts import (
    BLUE,
    Chart,
    Rows,
    layered,
    number_field,
    only,
    wrapped_labels,
)
from elicit.report.tables.intervals import leading
from elicit.risk.analyses.fn_curves import BandPoint, CurvePoint
from elicit.risk.analyses.importances import Sensitivity

_FEWEST_BINS = 4  # within an interval. With fewer, a histogram shows nothing of its shape


def histogram(quantification: Quantification, level: str) -> Chart | None:
    """The overall trials, or else those of each method, as densities. None if they show no shape."""
    found = next(each for each in quantification.levels if each.name == level)
    methods = {
        each.method: drawn
        for each in leading(quantification)
        if (drawn := each.levels.get(level))
        and drawn.has_width
        and drawn.p95 - drawn.p05 >= _FEWEST_BINS * (drawn.edges[1] - drawn.edges[0])
    }
    if found.value is None or not methods:
        return None
    # A few extreme trials would else squeeze all the others into a corner.
    ends = [found.value, *(end for each in methods.values() for end in (each.p05, each.p95))]
    highest = 2 * max(ends) - min(ends)
    rows: Rows = []
    for method, drawn in methods.items():
        step = drawn.edges[1] - drawn.edges[0]
        heights = [0, *(count / sum(drawn.counts) / step for count in drawn.counts), 0]
        rows += [
            {"kind": "bin", "method": formatting.method(method), "value": min(x, highest), "density": y}
            for x, y in zip([drawn.edges[0], *drawn.edges], heights, strict=True)
            if x < highest + step
        ]
    rows.append({"kind": "point", "value": found.value})
    area = {
        "transform": only("bin"),
        "mark": {"type": "area", "interpolate": "step-after", "fillOpacity": 0.18, "line": True},
        "encoding": {
            "y": number_field("density", axis=None, stack=None),
            "color": {"field": "method", "sort": None},
        },
    }
    rule = {"transform": only("point"), "mark": {"type": "rule", "strokeDash": [4, 3]}}
    title = [f"{', '.join(filter(None, [found.name, found.unit]))} (dashed: the study's value)"]
    if any(each.edges[-1] > highest for each in methods.values()):
        title.append(f"Trials above {formatting.figure(highest)} are not drawn")
    return layered(
        rows,
        190,
        area,
        rule,
        x=number_field("value", scale={"zero": False}, axis={"tickCount": 6, "format": "~g"})
        | {"title": title},
    )


def share_chart(shares: Sequence[tuple[str, float]], title: str, width: int = 44) -> Chart:
    labels, y, height = wrapped_labels([label for label, _ in shares], width)
    rows = [{"label": label, "share": share} for label, (_, share) in zip(labels, shares, strict=True)]
    bars = {
        "mark": {"type": "bar", "color": BLUE, "size": 14},
        "encoding": {"tooltip": number_field("share", format=".1%")},
    }
    return layered(
        rows, height, bars, y=y, x=number_field("share", title, axis={"format": "%", "tickCount": 5})
    )


def tornado(
    lower: Sensitivity, higher: Sensitivity, tiers: Mapping[str, str], most: int = 15, width: int = 44
) -> Chart:
    effects, raised = lower.nodes[:most], {each.kind: each.change for each in higher.nodes}
    names = [
        ": ".join(filter(None, (tiers.get(each.kind.partition(".")[0]), each.label or each.kind)))
        for each in effects
    ]
    labels, y, height = wrapped_labels(names, width)
    rows = [
        {"label": label, "change": change, "way": way}
        for label, each in zip(labels, effects, strict=True)
        for way, change in (
            ("10 % lower", each.change),
            ("10 % higher", raised.get(each.kind, math.nan)),
        )
        if math.isfinite(change)
    ]
    bars = {
        "mark": {"type": "bar", "size": 14},
        "encoding": {
            "color": {"field": "way", "sort": "descending"},
            "tooltip": number_field("change", format="+.2%"),
        },
    }
    return layered(
        rows,
        height,
        bars,
        y=y,
        x=number_field(
            "change", f"Change in {lower.output}", stack=None, axis={"format": "+.1~%", "tickCount": 5}
        ),
    )


def _log_field(field: str, title: str, rows: Rows, form: str) -> Chart:
    """An axis of whole powers of ten, with few enough ticks that their labels stay apart."""
    powers = [math.log10(row[field]) for row in rows] or [0]
    low, high = math.floor(min(powers) - 0.01), math.ceil(max(powers) + 0.01)
    steps = (1, 2, 5) if high - low <= 3 else (1,)
    ticks = [step * 10.0**power for power in range(low, high + 1, 1 + (high - low) // 12) for step in steps]
    scale = {"type": "log", "domain": [10.0**low, 10.0**high]}
    axis = {"format": form, "values": ticks, "tickCount": 1000}  # a low count would hide all but the powers
    return number_field(field, title, scale=scale, axis=axis)


def fn_chart(curve: Sequence[CurvePoint], unit: str = "", band: Sequence[BandPoint] = ()) -> Chart:
    points = [each for each in curve if each.fatalities > 0 and each.frequency > 0]
    # The frequency of N or more holds up to N, and drops just after it.
    rows: Rows = (
        [{"kind": "F-N curve", "n": points[0].fatalities / 2, "f": points[0].frequency}] if points else []
    )
    rows += [{"kind": "F-N curve", "n": each.fatalities, "f": each.frequency} for each in points]
    reached = [each for each in band if each.high > 0]
    # A logarithmic axis has no 0, so a band that reaches it ends well below the lowest point of the curve.
    floor = min((each.frequency for each in points), default=0) / 100
    shaded: Rows = [
        {"kind": "band", "n": count, "f": each.high, "low": max(each.low, min(floor, each.high))}
        for each in reached
        for count in ([each.fatalities / 2] if each is reached[0] else []) + [each.fatalities]
    ]
    lined: list[CurvePoint | BandPoint] = [*points, *reached]
    limits = [
        {"kind": kind, "n": each.fatalities, "f": limit}
        for each in lined
        for kind, limit in (("Intolerable above", each.intolerable), ("Negligible below", each.negligible))
        if limit
    ]
    lines = {
        "transform": [{"filter": {"not": {"field": "kind", "oneOf": ["F-N curve", "band"]}}}],
        "mark": {"type": "line", "point": len(points) == 1},
    }
    shade = {
        "transform": only("band"),
        "mark": {"type": "area", "interpolate": "step-before", "opacity": 0.25},
        "encoding": {"y2": {"field": "low"}, "color": {"value": BLUE}, "strokeDash": {"value": []}},
    }
    shown = rows + limits + shaded
    return layered(
        shown,
        260,
        *([shade] if shaded else []),
        {"transform": only("F-N curve"), "mark": {"type": "line", "interpolate": "step-before"}},
        *([lines] if limits else []),
        x=_log_field("n", "Fatalities, N", shown, ",~g"),
        y=_log_field(
            "f",
            f"Frequency of N or more {unit}".strip(),
            shown + [{"f": each["low"]} for each in shaded],
            ".0e",
        )
        | {"stack": None},
        color={"field": "kind", "sort": None},
        strokeDash={"field": "kind", "sort": None},
    )
