"""Charts of the risk control options under uncertainty."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from elicit.report import formatting
from elicit.report.charts.parts import GREY, Chart, Rows, layered, number_field, only, wrapped_labels
from elicit.report.tables.options import deciding, measure_name
from elicit.risk import Bounds, Comparison, OptionSimulation

MOST_ROWS = 15
_DASHES = [[1, 0], [7, 2], [2, 2]]


@dataclass(frozen=True)
class _Row:
    label: str
    value: float
    intervals: dict[str, Bounds]

    @property
    def place(self) -> float:
        """The value or, for an option that averts something only in some draws, its lowest end."""
        lowest = min((each.p05 for each in self.intervals.values()), default=math.nan)
        return lowest if math.isnan(self.value) else self.value


def option_chart(comparison: Comparison, methods: Sequence[OptionSimulation], width: int = 44) -> Chart:
    """Each measure's GCAF beside the limit or, if no GCAF can be shown, each option's reduction."""
    methods = deciding(methods)
    rows = [
        _Row(
            option.label + f": {measure_name(cost)}" * (len(option.appraisals) > 1),
            cost.gcaf,
            {
                each.method: found.appraisals[index].gcaf
                for each in methods
                if (found := each.options.get(name))
                and found.varies
                and 0 < found.appraisals[index].gcaf.p05 < math.inf
            },
        )
        for name, option in comparison.options.items()
        for index, cost in enumerate(option.appraisals)
    ]
    limit = comparison.limit
    shown = sorted(
        (row for row in rows if row.place > 0),
        key=lambda row: abs(math.log(row.place / limit)) if limit else row.place,
    )[:MOST_ROWS]
    if not shown:
        return reduction_chart(comparison, methods, width)
    ends = [end for row in shown for each in row.intervals.values() for end in (each.p05, each.p95)]
    finite = [each for each in [*ends, *(row.value for row in shown), limit] if each and each < math.inf]
    domain = [min(finite) / 1.5, max(finite) * (4 if math.inf in ends else 1.5)]
    title = [f"GCAF{comparison.currency and f' in {comparison.currency}'}, with 90 % intervals"]
    title += ["The long upright line is the limit"] * bool(limit) + [
        "An arrow means that the interval has no upper end"
    ] * (math.inf in ends)
    title += [f"{len(shown)} of {len(rows)} measures are shown"] * (len(shown) < len(rows))
    axis = {"format": "~s", "tickCount": 6, "labelExpr": "replace(datum.label, 'G', 'bn')"}
    x = number_field("low", scale={"type": "log", "domain": domain, "nice": False}, axis=axis) | {
        "title": title
    }
    return _intervals(
        sorted(shown, key=lambda row: (math.isnan(row.value), row.place)), methods, x, limit, domain[1], width
    )


def reduction_chart(comparison: Comparison, methods: Sequence[OptionSimulation], width: int = 44) -> Chart:
    rows = [
        _Row(
            option.label,
            option.reductions[comparison.metric],
            {
                each.method: found.reduction
                for each in methods
                if (found := each.options.get(name)) and found.varies
            },
        )
        for name, option in comparison.options.items()
    ]
    chosen = sorted((row for row in rows if math.isfinite(row.value)), key=lambda row: -row.value)[:MOST_ROWS]
    title = [f"Reduction of {comparison.metric}, with 90 % intervals", *filter(None, [comparison.unit])]
    title += [f"{len(chosen)} of {len(rows)} options are shown"] * (len(chosen) < len(rows))
    x = number_field("low", axis={"format": "~g", "tickCount": 6}) | {"title": title}
    return _intervals(chosen, methods, x, 0, math.inf, width)


def _intervals(
    found: Sequence[_Row],
    methods: Sequence[OptionSimulation],
    x: Chart,
    line: float | None,
    edge: float,
    width: int,
) -> Chart:
    """A bar for each method, and an upright stroke through them at the value itself."""
    labels, y, height = wrapped_labels([row.label for row in found], width)
    names = [
        formatting.method(each.method)
        for each in methods
        if any(each.method in row.intervals for row in found)
    ]
    rows: Rows = [{"kind": "line", "low": line}] if line is not None else []
    for label, row in zip(labels, found, strict=True):
        rows += [{"kind": "value", "label": label, "low": row.value}] * math.isfinite(row.value)
        for method, each in row.intervals.items():
            bar = {"label": label, "method": formatting.method(method)}
            rows.append({**bar, "kind": "bar", "low": each.p05, "high": min(each.p95, edge)})
            rows += [{**bar, "kind": "arrow", "low": edge}] * math.isinf(each.p95)
    by_method = {"field": "method", "type": "nominal", "scale": {"domain": names}}
    placed = {"y": y | {"scale": y["scale"] | {"paddingInner": 0.35, "paddingOuter": 0.2}}}
    coloured = {**placed, "yOffset": by_method, "color": by_method | {"legend": {"symbolType": "stroke"}}}
    dashes = by_method | {"scale": {"domain": names, "range": _DASHES}}
    layers = [
        ("line", {"type": "rule", "color": GREY, "strokeWidth": 1.5}, {}),
        (
            "bar",
            {"type": "rule", "strokeWidth": 4},
            {**coloured, "x2": {"field": "high"}, "strokeDash": dashes},
        ),
        (
            "arrow",
            {"type": "point", "shape": "triangle-right", "filled": True, "size": 90, "opacity": 1},
            coloured,
        ),
        ("value", {"type": "tick", "color": "black", "thickness": 2, "opacity": 1}, placed),
    ]
    return layered(
        rows,
        max(height, len(found) * (10 * len(names) + 16)),
        *({"transform": only(kind), "mark": mark, "encoding": encoding} for kind, mark, encoding in layers),
        x=x,
    )
