"""Charts for a workshop's screen. They are read from across a room, and their data holds only numbers."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from elicit.analysis.answers.results import QuestionResult
from elicit.distributions import Constant, Distribution
from elicit.languages import authored, for_later, phrase, spoken, tell
from elicit.report.charts.parts import BLUE, GREY, ORANGE, Chart, Rows, layered, number_field, only
from elicit.study.question import Question
from elicit.study.spread import SHARE_OF_CHIPS
from elicit.workflow.workshops.screen import ShownConsensus

ANSWER, POOL, AGREED = for_later("An answer"), for_later("The pool"), for_later("The group's consensus")
FIT = for_later("The fit to the answers")
MIXTURE = for_later("The mixture of the answers")
EXPERTS = for_later("Experts who chose it")
LIKELIHOOD = for_later("Higher is more likely")
POINT_VALUE = for_later("The value that a point stands for")

_COLOURS = {ANSWER: GREY, POOL: BLUE, FIT: BLUE, MIXTURE: BLUE, AGREED: ORANGE}
_OF_OPTIONS = ["#2b8a6e", "#8a5fb0", "#b08900", "#4aa3df", "#c2407a", "#000"]
_HEIGHT, _FONT, _BINS = 410, 24, 120
_TAILS = np.array([0.02, 0.98])


def screen_charts(result: QuestionResult, consensus: ShownConsensus | None = None) -> list[Chart]:
    """The answers with their pool, and then the distribution that an input would be drawn from."""
    question = result.question
    if question.is_rating:
        return [
            _counts(result, consensus),
            *_curves(question, {FIT: result.main.spread}, phrase(POINT_VALUE)),
        ]
    if question.has_options:
        return [
            _options(result, consensus),
            *_curves(question, {part.label: part.spread for part in result.parts}),
        ]
    name = MIXTURE if result.pool and result.drawn is result.pool else FIT
    fits = {name: result.drawn, AGREED: consensus.distribution if consensus else None}
    given = [value for _, values in result.answers for value in values] + list(
        consensus.centre if consensus else ()
    )
    scale = _scale(question, given, list(filter(None, fits.values())))
    pool = [_bins(result)] if result.bins and name == MIXTURE else _curves(question, fits, scale=scale)
    return [_ladder(result, consensus, scale), *pool]


def _large(rows: Rows, *layers: Chart, **shared: Chart) -> Chart:
    rows = [row | {"name": _name(row["name"])} for row in rows]
    chart = layered(rows, _HEIGHT, *layers, **shared)
    sizes = {"labelFontSize": _FONT, "titleFontSize": _FONT, "labelLimit": 420}
    texts = {"labelColor": "#1b2530", "titleColor": "#1b2530"}
    config = chart["config"]
    axis = config["axis"] | sizes | texts | {"titlePadding": 12, "labelOverlap": True, "labelSeparation": 16}
    legend = (
        config["legend"]
        | sizes
        | {"symbolSize": 320, "symbolStrokeWidth": 5, "columnPadding": 24, "columns": 3}
    )
    config = {**config, "axis": axis, "legend": legend}
    if (language := spoken()).locale:
        marks = {"decimal": language.decimal_mark, "thousands": language.whole(1000)[1:-3]}
        config["locale"] = {"number": {**marks, "grouping": [3], "currency": ["", ""]}}
    return {**chart, "config": config}


def _name(name: str) -> str:
    return phrase(name) if name in _COLOURS else tell(authored(name))


def _colour(rows: Rows) -> Chart:
    names = list(dict.fromkeys(row["name"] for row in rows))
    colours = [_COLOURS[name] for name in names] if {*names} <= _COLOURS.keys() else _OF_OPTIONS
    return {
        "field": "name",
        "type": "nominal",
        "scale": {"domain": list(map(_name, names)), "range": colours},
    }


def _dots_and_lines(rows: Rows) -> Chart:
    """The answers come first, and the legend shows all the rest as upright lines."""
    shape = {"expr": "datum.index ? 'M-.25,-1.2H.25V1.2H-.25Z' : 'circle'"}
    return _colour(rows) | {"legend": {"symbolType": shape, "symbolStrokeWidth": 0}}


def _axis(question: Question, scale: Chart, title: str = "") -> Chart:
    unit = tell(authored(question.unit_label))
    title = title or unit[:1].upper() + unit[1:]
    return number_field("value", title, scale=scale, stack=None, axis={"tickCount": 6, "format": ",.12~g"})


def _scale(question: Question, given: Sequence[float], fits: Sequence[Distribution]) -> Chart:
    """One scale for the answers and the fits, so that the two charts can be compared."""
    ends = [question.shown(each) for each in (*given, *(end for fit in fits for end in fit.quantile(_TAILS)))]
    low, high = min(ends), max(ends)
    least = question.shown(min(given, default=low))
    if low > 0 and (question.logarithmic or (not question.is_probability and high > 100 * least)):
        return {"type": "log", "domain": [max(low, least / 100) / 1.2, high * 1.2], "nice": False}
    margin = (high - low) / 20 or abs(high) / 10 or 1
    low = 0 if 0 <= low < high / 2 else low - margin
    if question.is_probability:
        return {"domain": [max(low, 0), min(high + margin, question.out_of or 1)], "nice": False}
    return {"domain": [low, high + margin], "nice": False}


def _ladder(result: QuestionResult, consensus: ShownConsensus | None, scale: Chart) -> Chart:
    """A line for each answer, from the lowest up, so that equal ones do not hide each other."""
    question, centre = result.question, result.question.central[0]
    rows: Rows = [
        {
            "kind": "answer",
            "name": ANSWER,
            "place": place,
            "value": question.shown(values[centre]),
            "low": question.shown(min(values)),
            "high": question.shown(max(values)),
        }
        for place, (_, values) in enumerate(result.answers)
    ]
    # With no median, there is no middle to mark. The pool's own percentiles are marked instead.
    pooled = [(POOL, part.pooled) for part in (result.parts if question.lacks_median else [result.main])]
    for name, value in (*pooled, (AGREED, consensus.centre[0] if consensus else None)):
        if value is not None:
            rows.append({"kind": "line", "name": name, "value": question.shown(value)})
    y = number_field("place", axis=None, scale={"domain": [-0.7, result.n - 0.3], "nice": False})
    size = min(_HEIGHT / result.n * 0.8, 22)
    whiskers = {"y": y, "x": _axis(question, scale) | {"field": "low"}, "x2": {"field": "high"}}
    return _large(
        rows,
        {"transform": only("line"), "mark": {"type": "rule", "size": 5}},
        {
            "transform": only("answer"),
            "mark": {"type": "rule", "size": max(size / 5, 1)},
            "encoding": whiskers,
        },
        {
            "transform": only("answer"),
            "mark": {"type": "circle", "size": max(size, 7) ** 2, "opacity": int(not question.lacks_median)},
            "encoding": {"y": y},
        },
        x=_axis(question, scale),
        color=_dots_and_lines(rows),
    )


def _options(result: QuestionResult, consensus: ShownConsensus | None) -> Chart:
    """Each option's numbers are sorted by themselves, so that no expert can be followed from one to the next."""
    question, rows = result.question, Rows()
    band = min(_HEIGHT / len(result.parts) * 0.7, 22 * result.n)
    for index, part in enumerate(result.parts):
        numbers = sorted(values[index] for _, values in result.answers)
        marks = [
            (ANSWER, value, band * (0.5 - place / (result.n - 1))) for place, value in enumerate(numbers)
        ]
        lines = ((POOL, part.pooled), (AGREED, consensus.centre[index] if consensus else None))
        marks += [(name, value, 0) for name, value in lines if value is not None]
        rows += [
            {
                "kind": "answer" if name == ANSWER else "line",
                "name": name,
                "option": tell(authored(part.label)),
                "value": question.shown(value),
                "offset": offset,
            }
            for name, value, offset in marks
        ]
    dots = {"type": "circle", "size": max(min(band / result.n, 18), 9) ** 2, "opacity": 1}
    lanes = {"labelOverlap": False, "grid": True, "tickBand": "extent", "gridColor": GREY}
    ranks = [1 - 0.3, len(result.parts) + 0.3]
    x = _axis(question, {"zero": True} if question.is_shares else {"domain": ranks, "nice": False})
    x["axis"] |= {} if question.is_shares else {"tickMinStep": 1}
    return _large(
        rows,
        {
            "transform": only("line"),
            "mark": {"type": "tick", "thickness": 6, "size": band + 12, "opacity": 1},
        },
        {"transform": only("answer"), "mark": {**dots, "yOffset": {"expr": "datum.offset"}}},
        x=x,
        y={
            "field": "option",
            "type": "nominal",
            "title": None,
            "sort": None,
            "scale": {"type": "band", "padding": 0},
            "axis": lanes,
        },
        color=_dots_and_lines(rows),
    )


def _counts(result: QuestionResult, consensus: ShownConsensus | None) -> Chart:
    rows: Rows = [
        {
            "point": f"{point} {authored(label)}".strip(),
            "experts": (result.counts or {}).get(point, 0),
            "name": AGREED if consensus and consensus.centre[0] == point else ANSWER,
        }
        for point, label in result.question.points
    ]
    return _large(
        rows,
        {"mark": "bar", "encoding": {"color": _colour(rows) | ({} if consensus else {"legend": None})}},
        x=number_field("experts", phrase(EXPERTS), axis={"tickMinStep": 1, "format": "d", "tickCount": 5}),
        y={"field": "point", "type": "nominal", "title": None, "sort": None},
    )


def _bins(result: QuestionResult) -> Chart:
    rows: Rows = [
        {"bin": tell(label), "share": share, "name": POOL}
        for label, share in zip(result.question.bin_labels, result.bins or (), strict=True)
    ]
    return _large(
        rows,
        {"mark": "bar", "encoding": {"color": _colour(rows)}},
        x=number_field("share", phrase(SHARE_OF_CHIPS), axis={"format": "%", "tickCount": 5}),
        y={"field": "bin", "type": "nominal", "title": None, "sort": None},
    )


def _curves(
    question: Question, fits: Mapping[str, Distribution | None], title: str = "", scale: Chart | None = None
) -> list[Chart]:
    """The probability in each of equal steps along the axis, which suits a logarithmic axis too."""
    drawn = {name: each for name, each in fits.items() if each and not isinstance(each, Constant)}
    if not drawn:
        return []
    middles = [float(each.quantile(0.5)) for each in drawn.values()]
    scale = scale or _scale(question, question.point_values or middles, list(drawn.values()))
    space = np.geomspace if scale.get("type") == "log" else np.linspace
    edges = space(scale["domain"][0], scale["domain"][1], _BINS + 1)
    rows: Rows = [
        {"name": name, "value": float(low + high) / 2, "chance": float(chance)}
        for name, each in drawn.items()
        for low, high, chance in zip(
            edges, edges[1:], np.diff(each.cdf(edges / (question.out_of or 1))), strict=False
        )
        if math.isfinite(chance)
    ]
    return [
        _large(
            rows,
            {"mark": {"type": "line", "size": 5}},
            x=_axis(question, scale, title),
            y=number_field(
                "chance", phrase(LIKELIHOOD), axis={"labels": False, "ticks": False, "grid": False}
            ),
            color=_colour(rows),
        )
    ]
