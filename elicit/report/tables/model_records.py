"""A model against its records: the comparison, and the levels and inputs after updating."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from elicit.report.formatting import DIGITS, NONE, figure, in_full, signed_percent, span
from elicit.report.table import FilledColumn, Table, build_table, numbers, words

if TYPE_CHECKING:
    from elicit.risk import ComparedRecord, Estimate, RecordCheck, Updated

_GRADES = {"usable": "usable", "caution": "few cases", "disregard": "too few cases", None: ""}


def counted_in(record: "ComparedRecord") -> str:
    """Such as "9 of 28"."""
    if record.events is None:
        return "a figure"
    if record.cases:
        return f"{record.events:,} of {record.cases:,}"
    return f"{record.events:,} in {in_full(record.exposure or 0)}"


def chance(tail: float | None) -> str:
    """A very small tail rests on a few draws, so its digits are not shown."""
    if tail is not None and not 0.0001 <= tail <= 0.99:
        return "over 0.99" if tail > 0.99 else "under 0.0001"
    return figure(tail, 2)


def verdict(record: "ComparedRecord") -> str:
    if record.events is None:
        return "outside the interval" if record.outside else "inside the interval"
    if record.p_low is None or record.p_high is None:
        return "cannot be compared"
    if not record.conflict:
        return "no conflict"
    return "conflict: too many" if record.p_high < record.p_low else "conflict: too few"


def comparison_table(check: "RecordCheck", digits: int = DIGITS) -> Table:
    records = check.records
    return build_table(
        "The model against its records",
        words("Record", (each.name for each in records)),
        words("Count", map(counted_in, records)),
        numbers("Observed", (figure(each.observed, digits) for each in records)),
        numbers("Expected", (figure(each.expected, digits) for each in records)),
        numbers("Model's 90 % interval", (span(each.expected_p05, each.expected_p95) for each in records)),
        numbers("So few", (chance(each.p_low) for each in records), drop_when_empty=True),
        numbers("So many", (chance(each.p_high) for each in records), drop_when_empty=True),
        words("Grade", (_GRADES[each.grade] for each in records), drop_when_empty=True),
        words("Verdict", map(verdict, records)),
        note='"So few" is the chance that the model gives to so few events or fewer, and "So many" to so many or more. '
        "A chance below 0.025 is a conflict. No conflict does not prove the model right, least of all with few cases.",
    )


def sources_table(check: "RecordCheck") -> Table:
    records = check.records
    return build_table(
        "Where the records are from",
        words("Record", (each.name for each in records)),
        words("Subject", (each.of for each in records)),
        words("Source", (each.source for each in records), drop_when_empty=True),
        words("Status", (each.status for each in records), drop_when_empty=True),
        numbers(
            "Weight", (f"{each.weight:g}" if each.weight else NONE for each in records), drop_when_empty=True
        ),
        words("Reason", (each.reason for each in records), drop_when_empty=True),
        words("Note", (each.note for each in records), drop_when_empty=True),
    )


def _before_and_after(
    before: Mapping[str, "Estimate"], after: Mapping[str, "Estimate"], digits: int
) -> list[FilledColumn]:
    return [
        numbers("Mean before", (figure(before[name].mean, digits) for name in after)),
        numbers("90 % before", (span(before[name].p05, before[name].p95) for name in after)),
        numbers("Updated mean", (figure(each.mean, digits) for each in after.values())),
        numbers("90 % updated", (span(each.p05, each.p95) for each in after.values())),
    ]


def updated_table(updated: "Updated", digits: int = DIGITS) -> Table:
    return build_table(
        "Updated by the records that have a weight",
        words("Result", updated.metrics),
        *_before_and_after(updated.before, updated.metrics, digits),
        numbers("Change", (signed_percent(updated.change(name)) for name in updated.metrics)),
        note="The change is against the mean of the same draws before updating, which can differ from the level "
        f"itself. The {updated.draws:,} draws are worth {updated.effective_draws:,} independent ones.",
    )


def moved_inputs_table(updated: "Updated", digits: int = DIGITS, most: int = 15) -> Table:
    """The inputs that move most, in widths of their interval before updating."""

    def shift(name: str) -> float:
        before, after = updated.inputs_before[name], updated.inputs[name]
        width = (before.p95 or 0) - (before.p05 or 0)
        return abs((after.mean or 0) - (before.mean or 0)) / width if width > 0 else 0

    shown = {name: updated.inputs[name] for name in sorted(updated.inputs, key=shift, reverse=True)[:most]}
    return build_table(
        "Inputs that the records move",
        words("Input", shown),
        *_before_and_after(updated.inputs_before, shown, digits),
        note=f"These are the {most} that move most, of {len(updated.inputs)}." * (len(updated.inputs) > most),
    )
