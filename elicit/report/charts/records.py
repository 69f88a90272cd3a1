"""Each record's own interval against what the model expects."""

from collections.abc import Iterator, Sequence

from elicit.analysis.levels.records import subject_words
from elicit.report.charts.parts import BLUE, GREY, LIGHT, ORANGE, Chart
from elicit.report.charts.ranges import Range, RangeRow, range_chart
from elicit.report.formatting import figure, span
from elicit.report.record_words import finding, observed
from elicit.risk import ComparedRecord, Estimate, Model, Updated

KEY = (
    "Each bar is a 90 % interval, and its stroke is the observed figure or the mean. A record that conflicts is "
    "orange. Each row has its own scale, and a dotted line is 0."
)


def record_chart(model: Model, records: Sequence[ComparedRecord], updated: Updated | None = None) -> Chart:
    return range_chart(
        [
            RangeRow(
                subject_words(model, each.of),
                f"{each.name}{f' ({each.status})' * bool(each.status)}: {observed(each)}. {finding(each)}",
                None,
                list(_ranges(each, updated)),
                always_linear=True,
            )
            for each in records
        ]
    )


def _ranges(record: ComparedRecord, updated: Updated | None) -> Iterator[Range]:
    own = Estimate(record.observed, record.observed_p05, record.observed_p95)
    expected = Estimate(record.expected, record.expected_p05, record.expected_p95)
    for name, each, shade in (
        ("Other study" if record.events is None else "Record", own, ORANGE if record.conflict else GREY),
        ("Expected", expected, BLUE),
        ("Updated", updated.subjects.get(record.name) if updated and record.weight else None, LIGHT),
    ):
        if each is None or each.mean is None:
            continue
        text = f"{name}: {figure(each.mean, 2)}"
        if each.p05 is None or each.p95 is None or each.p05 == each.p95:
            yield Range(text, each.mean, each.mean, each.mean, shade)
        else:
            ends = span(*(float(f"{end:.2g}") for end in (each.p05, each.p95)))
            yield Range(f"{text} ({ends})", each.p05, each.p95, each.mean, shade)
