"""Charts of the panel from round to round."""

from collections.abc import Sequence

from elicit.analysis.answers.trends import Move, RoundLevel, RoundTrend
from elicit.report.charts.parts import BLUE, LIGHT, Chart, Rows, layered, number_field, only, wrapped_labels


def agreement_chart(rounds: Sequence[RoundTrend], target: float) -> Chart:
    rows: Rows = [
        {"kind": "alpha", "round": each.number, "tier": tier, "alpha": alpha}
        for each in rounds
        for tier, alpha in each.alphas.items()
        if alpha is not None
    ]
    rows.append({"kind": "rule", "alpha": target})
    x = {"field": "round", "type": "ordinal", "title": "Round", "axis": {"labelAngle": 0}}
    colour = {"field": "tier", "sort": None, "legend": {"columns": 3}}
    lines = {
        "transform": only("alpha"),
        "mark": {"type": "line", "point": True},
        "encoding": {"x": x, "color": colour},
    }
    rule = {"transform": only("rule"), "mark": {"type": "rule", "strokeDash": [4, 3]}}
    return layered(rows, 240, lines, rule, y=number_field("alpha", "Alpha (dashed: the stopping rule)"))


def movement_chart(moves: Sequence[Move], number: int, width: int = 44) -> Chart:
    labels, y, height = wrapped_labels([each.label for each in moves], width)
    rows = [
        {"label": label, "value": value * 100, "round": f"Round {when}"}
        for label, each in zip(labels, moves, strict=True)
        for when, value in ((number - 1, each.before), (number, each.after))
    ]
    line = {
        "mark": {"type": "line", "color": LIGHT, "strokeWidth": 3},
        "encoding": {"detail": {"field": "label"}},
    }
    dots = {"mark": {"type": "circle", "size": 70, "opacity": 0.9}, "encoding": {"color": {"field": "round"}}}
    return layered(
        rows,
        height,
        line,
        dots,
        y=y,
        x=number_field("value", "Mean of those who answered both times, out of 100"),
    )


def round_level_chart(levels: Sequence[RoundLevel], span: tuple[float, float] | None) -> Chart:
    """One safety level in each round, with its overall interval.

    Where there is none, it has its `panel` interval, over the one that spans the first and the last round.
    """
    has_overall = any(each.overall for each in levels)
    rows: Rows = [
        {"kind": "level", "round": f"Round {each.round}", "value": each.value, "low": low, "high": high}
        for each in levels
        for low, high in [(each.overall or (None, None)) if has_overall else (each.low, each.high)]
    ]
    title: str | list[str] = f"{levels[0].name} with its 90 % interval"
    if not has_overall:
        title = [f"{levels[0].name}, and how much it depends on who was asked"]
        if span:
            rows.append({"kind": "span", "low": span[0], "high": span[1]})
            title.append("Shaded: spanning the first and last round")
    y = {
        "field": "round",
        "type": "nominal",
        "title": None,
        "sort": None,
        "axis": {"ticks": False, "domain": False},
    }
    drawn = [row[key] for row in rows for key in ("value", "low", "high") if row.get(key) is not None]
    wide = min(drawn) > 0 and max(drawn) > 30 * min(drawn)
    axis: Chart = {
        "scale": {"type": "log" if wide else "linear", "zero": False, "padding": 20},
        "axis": {"tickCount": 6, "format": "~g"},
    }
    ends = {"x": number_field("low", **axis) | {"title": title}, "x2": {"field": "high"}}
    return layered(
        rows,
        36 * len(levels),
        {
            "transform": only("span"),
            "mark": {"type": "rect", "color": LIGHT, "opacity": 0.35},
            "encoding": ends,
        },
        {
            "transform": only("level"),
            "mark": {"type": "rule", "color": BLUE, "size": 3},
            "encoding": {**ends, "y": y},
        },
        {
            "transform": only("level"),
            "mark": {"type": "circle", "color": BLUE, "size": 110, "opacity": 1},
            "encoding": {"x": number_field("value", **axis) | {"title": title}, "y": y},
        },
    )
