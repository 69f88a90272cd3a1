"""The picture of each expert's own result. It numbers the experts, and holds no pseudonym and no answer."""

import textwrap

import numpy as np

from elicit.analysis.levels.own_results import OwnResults
from elicit.analysis.privacy import FEWEST_FOR_QUARTILES
from elicit.errors import counted
from elicit.report import formatting
from elicit.report.charts.parts import (
    BLUE,
    GREY,
    LIGHT,
    ORANGE,
    Chart,
    Rows,
    layered,
    number_field,
    only,
)
from elicit.study.question import Question

_LONGEST_REASON = 50
_WIDE_RANGE = 8  # from this ratio of highest to lowest, the axis is logarithmic


def _short(question: Question) -> str:
    name = question.label if len(question.label) <= _LONGEST_REASON else question.title or question.id
    return textwrap.shorten(name, _LONGEST_REASON, placeholder="...")


def own_result_chart(found: OwnResults, *, simulated: bool = False, reasons: bool = True) -> Chart:
    """A row for each expert, from the highest result to the lowest, with the question that explains it best."""
    panel = found.panel[found.level]
    ranked = [(each, value) for each in found.ranked if (value := each.levels[found.level]) is not None]
    rows: Rows = [
        {
            "kind": "expert",
            "label": f"Expert {number}",
            "value": value,
            "panel": panel,
            "side": "Above the panel" if panel is not None and value > panel else "At or below the panel",
            "times": formatting.times(value, panel),
            "reason": _short(each.reasons[0].question) if each.reasons else "",
        }
        for number, (each, value) in enumerate(ranked, 1)
    ]
    y = {
        "field": "label",
        "type": "nominal",
        "title": None,
        "scale": {"domain": [row["label"] for row in rows]},
        "axis": {"ticks": False, "domain": False, "labelPadding": 8},
    }
    values = [value for _, value in ranked]
    drawn = values + ([] if panel is None else [panel])
    wide = min(drawn, default=0) > 0 and max(drawn) > _WIDE_RANGE * min(drawn)
    x = number_field(
        "value",
        ", ".join(filter(None, [found.level, found.unit, "on a logarithmic scale" * wide])),
        scale={"type": "log" if wide else "linear", "zero": False, "nice": False, "padding": 55},
        axis={"tickCount": 5, "format": "~g", "grid": False},
    )
    notes = [f"The dashed line is the panel's result, {formatting.figure(panel)}."]
    if len(values) >= FEWEST_FOR_QUARTILES:
        low, high = np.quantile(values, [0.25, 0.75]).tolist()
        rows.append({"kind": "half", "value": low, "high": high})
        notes[0] += " The band holds half of the experts."
    rows.append({"kind": "panel", "value": panel})
    notes += (
        ["On the right is the question that explains most of each difference from the panel."]
        if reasons
        else []
    )
    notes += (
        [f"Each result rests on {counted(len(found.placeholders), 'placeholder')}."]
        if found.placeholders
        else []
    )
    notes += ["The panel is simulated."] if simulated else []
    colour = {
        "field": "side",
        "scale": {"domain": ["Above the panel", "At or below the panel"], "range": [ORANGE, BLUE]},
        "legend": None,
    }

    def of_experts(mark: Chart, **encoding: Chart) -> Chart:
        return {
            "transform": only("expert"),
            "mark": mark,
            "encoding": {"x": x, "y": y, "color": colour, **encoding},
        }

    above = "datum.side == 'Above the panel'"
    beside = {"align": {"expr": f"{above} ? 'left' : 'right'"}, "dx": {"expr": f"{above} ? 10 : -10"}}
    layers = [
        {
            "transform": only("half"),
            "mark": {"type": "rect", "color": LIGHT, "opacity": 0.35},
            "encoding": {"x": x, "x2": {"field": "high"}},
        },
        of_experts({"type": "rule", "size": 2, "opacity": 0.5}, x2={"field": "panel"}),
        {"transform": only("panel"), "mark": {"type": "rule", "strokeDash": [4, 3]}, "encoding": {"x": x}},
        of_experts(
            {"type": "circle", "size": 110, "opacity": 1},
            tooltip=number_field("value", found.level, format=".3~g"),
        ),
        of_experts({"type": "text", "fontSize": 11, **beside}, text={"field": "times"}),
    ]
    if reasons:
        layers.append(
            of_experts(
                {"type": "text", "align": "left", "dx": 8, "fontSize": 11},
                x={"value": "width"},
                text={"field": "reason"},
                color={"value": GREY},
            )
        )
    title = {
        "text": f"{found.level} from each expert's own answers",
        "subtitle": notes if reasons else [line for note in notes for line in textwrap.wrap(note, 46)],
        "anchor": "start",
        "color": BLUE,
        "fontSize": 15,
        "subtitleColor": GREY,
        "offset": 12,
    }
    return {**layered(rows, 24 * max(len(ranked), 2), *layers), "title": title}
