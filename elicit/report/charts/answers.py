"""Charts of the answers to questions, and of the distributions that are fitted to them."""

import textwrap
from collections.abc import Collection, Sequence

import numpy as np

from elicit.analysis.answers.results import QuestionResult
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
    wrapped_labels,
)
from elicit.study.question import Question


def _scale_title(question: Question) -> str:
    return question.unit_label[:1].upper() + question.unit_label[1:]


def _on_a_log_scale(question: Question, rows: Rows) -> bool:
    """On a linear scale, answers that span several powers of ten would nearly all lie at one end."""
    values = [row["value"] for row in rows]
    if min(values, default=0) <= 0:
        return False
    return question.logarithmic or (not question.is_probability and max(values) > 100 * min(values))


def answer_charts(
    results: Sequence[QuestionResult], flagged: Collection[tuple[str, str]] = (), width: int = 40
) -> list[Chart]:
    """Counts for ratings, and strips for the rest. Questions on the same scale of probabilities or points share one.

    Each histogram also gets a chart of its pooled bins.
    """
    groups: dict[object, list[QuestionResult]] = {}
    for result in results:
        if result.counts if result.question.is_rating else result.main.summary.median is not None:
            question = result.question
            scale = question.points or (question.out_of if question.is_probability else question.id)
            groups.setdefault(scale, []).append(result)
    return [
        (counts_chart if group[0].question.is_rating else answers_chart)(group, flagged, width)
        for group in groups.values()
    ] + [bins_chart(each, width) for each in results if each.bins]


def bins_chart(result: QuestionResult, width: int = 40) -> Chart:
    """The pool's probability of each bin of a histogram."""
    labels, y, height = wrapped_labels(result.question.bin_labels, width)
    rows: Rows = [
        {"label": label, "share": share} for label, share in zip(labels, result.bins or (), strict=True)
    ]
    title = textwrap.shorten(f"Pooled probability: {result.question.label}", 2 * width, placeholder="...")
    room = 1.15 * max(row["share"] for row in rows)  # for the number beside the longest bar
    return layered(
        rows,
        height,
        {"mark": {"type": "bar", "color": BLUE}},
        {
            "mark": {"type": "text", "align": "left", "dx": 4},
            "encoding": {"text": {"field": "share", "format": ".1~%"}},
        },
        x=number_field("share", title, axis={"format": "%", "tickCount": 5}, scale={"domainMax": room}),
        y=y,
    )


def answers_chart(
    results: Sequence[QuestionResult], flagged: Collection[tuple[str, str]] = (), width: int = 40
) -> Chart:
    """A strip for each question of one scale: the middle half, the median, and a dot for any answer given."""
    strips = [
        (result, part)
        for result in results
        for part in (range(len(result.parts)) if result.question.lacks_median else result.question.central)
    ]
    names = [each.question.label_of(part) for each, part in strips]
    labels, y, height = wrapped_labels(names, width)
    rows: Rows = []
    for label, (result, part) in zip(labels, strips, strict=True):
        question, summary = result.question, result.parts[part].summary
        if summary.q1 is not None and summary.q3 is not None:
            rows.append(
                {
                    "kind": "half",
                    "label": label,
                    "value": question.shown(summary.q1),
                    "high": question.shown(summary.q3),
                }
            )
        stands_for_all = question.states_distribution and not question.lacks_median
        pooled = result.value if stands_for_all else result.parts[part].pooled
        for kind, value in (("Median", summary.median), ("Pooled value", pooled)):
            if value is not None:
                rows.append({"kind": kind, "label": label, "value": question.shown(value)})
        seen: dict[float, int] = {}
        for expert, values in result.answers:
            # Equal answers are fanned out, so that each can be seen.
            tie = seen[values[part]] = seen.get(values[part], -1) + 1
            kind = "Flagged answer" if (expert, question.id) in flagged else "Answer"
            offset = (tie + 1) // 2 % 5 * (-3.5 if tie % 2 else 3.5)
            rows.append(
                {
                    "kind": kind,
                    "label": label,
                    "value": question.shown(values[part]),
                    "expert": expert,
                    "offset": offset,
                }
            )
    rows.sort(key=lambda row: (row["kind"] == "Flagged answer", "expert" not in row))  # which lie on top
    first = results[0].question
    scale = {"type": "log"} if _on_a_log_scale(first, rows) else {"zero": first.is_probability}
    looks = {
        "Answer": (GREY, "circle"),
        "Flagged answer": (ORANGE, "circle"),
        "Median": (BLUE, "M-.3,-3.2H.3V3.2H-.3Z"),
        "Pooled value": ("#000", "diamond"),
    }
    shown = [kind for kind in looks if any(row["kind"] == kind for row in rows)]
    marks = {
        "transform": [{"filter": {"field": "kind", "oneOf": shown}}],
        "mark": {
            "type": "point",
            "filled": True,
            "opacity": 0.85,
            "size": 48,
            "yOffset": {"expr": "datum.offset || 0"},
        },
        "encoding": {
            "color": {
                "field": "kind",
                "scale": {"domain": shown, "range": [looks[kind][0] for kind in shown]},
                "legend": {"columns": 2 if width < 30 else 4, "clipHeight": 14},
            },
            "shape": {
                "field": "kind",
                "scale": {"domain": shown, "range": [looks[kind][1] for kind in shown]},
            },
            "tooltip": [{"field": "expert", "title": "Expert"}] * any(each.answers for each in results)
            + [number_field("value", "Value", format=".3~r")],
        },
    }
    half = {
        "transform": only("half"),
        "mark": {"type": "bar", "color": LIGHT, "size": 14},
        "encoding": {"x2": {"field": "high"}},
    }
    return layered(
        rows,
        max(height, 34 * len(labels)),
        half,
        marks,
        y=y,
        x=number_field("value", _scale_title(first), scale=scale, stack=None),
    )


def counts_chart(
    results: Sequence[QuestionResult], flagged: Collection[tuple[str, str]] = (), width: int = 40
) -> Chart:
    """For ratings on one scale: how many experts chose each point."""
    labels, y, height = wrapped_labels([each.question.label for each in results], width)
    names = {
        point: "\n".join(
            [str(point), *textwrap.wrap(label, 12, max_lines=2, placeholder="...")][: 3 if width > 30 else 1]
        )
        for point, label in results[0].question.points
    }
    rows: Rows = [
        {
            "label": label,
            "point": names[point],
            "experts": count,
            "share": count / result.n,
            "flagged": any(
                values[0] == point and (expert, result.question.id) in flagged
                for expert, values in result.answers
            ),
        }
        for label, result in zip(labels, results, strict=True)
        for point, count in (result.counts or {}).items()
        if count
    ]
    x = {
        "field": "point",
        "type": "ordinal",
        "title": "Experts who chose each point",
        "scale": {"domain": list(names.values())},
        "axis": {"labelAngle": 0, "labelExpr": "split(datum.label, '\\n')", "ticks": False, "domain": False},
    }
    shade = number_field("share", scale={"domain": [0, 1], "range": ["#e6ebef", "#4aa3df"]}, legend=None)
    ink = {"condition": {"test": "datum.flagged", "value": ORANGE}, "value": "#000"}
    return layered(
        rows,
        max(height, 30 * len(labels)),
        {"mark": {"type": "rect", "stroke": "#fff"}, "encoding": {"fill": shade}},
        {
            "mark": {"type": "text", "fontWeight": "bold"},
            "encoding": {"text": {"field": "experts"}, "color": ink},
        },
        x=x,
        y=y,
    )


def fit_chart(result: QuestionResult) -> Chart:
    """The cumulative curves of any pool and of the best fits, over the steps of the answers or the pooled quantiles."""
    question, centre = result.question, result.question.central[0]
    candidates = [each.distribution for each in result.fits.ranked] if result.fits else []
    drawn = list(dict.fromkeys(filter(None, [result.drawn, result.pool, result.main.spread, *candidates])))[
        :3
    ]
    rows: Rows = []
    levels = np.linspace(0.005, 0.995, 100)
    for distribution in drawn:
        name = f"{formatting.family(distribution)}{' (used)' if distribution == result.drawn else ''}"
        name += " " * sum(row["name"] == name for row in rows[::100])
        rows += [
            {"kind": "fit", "name": name, "value": question.shown(value), "level": level}
            for value, level in zip(distribution.quantile(levels).tolist(), levels.tolist(), strict=True)
        ]
    if question.states_distribution:
        stated = [part.pooled if result.pool else part.linear for part in result.parts]
        points = list(zip(stated, question.levels, strict=True))
    elif result.pool:  # the best estimates are not points of its curve
        points = []
    else:
        worth = dict(zip(map(float, question.point_numbers), question.point_values, strict=False))
        answers = sorted(worth.get(values[centre], values[centre]) for _, values in result.answers)
        points = [(value, (rank + 0.5) / len(answers)) for rank, value in enumerate(answers)]
    rows += [
        {"kind": "given", "name": "", "value": question.shown(value), "level": level}
        for value, level in points
        if value is not None
    ]
    return layered(
        rows,
        240,
        {
            "transform": only("fit"),
            "mark": "line",
            "encoding": {"color": {"field": "name", "sort": None}, "order": {"field": "level"}},
        },
        {"transform": only("given"), "mark": {"type": "circle", "color": "#000", "size": 40}},
        x=number_field(
            "value",
            "The value that a point stands for" if question.is_rating else _scale_title(question),
            scale={"type": "log"} if _on_a_log_scale(question, rows) else {},
        ),
        y=number_field("level", "Share at or below", axis={"format": "%"}),
    )
