"""Records and updating in words, alike in every channel."""

from elicit.errors import counted, some
from elicit.report.formatting import figure, signed_percent, span
from elicit.report.tables.model_records import verdict
from elicit.risk import ComparedRecord, RecordCheck


def observed(record: ComparedRecord) -> str:
    """Such as "27 of 29 cases"."""
    if record.events is None:
        return f"{figure(record.observed)} {record.unit}".strip()
    if record.cases:
        return f"{record.events:,} of {counted(record.cases, 'case')}"
    return f"{counted(record.events, 'event')} in an exposure of {figure(record.exposure)}"


def finding(record: ComparedRecord) -> str:
    """The verdict as a sentence, with a word on a small count."""
    few = {"disregard": " Too few cases to rely on.", "caution": " Few cases."}.get(record.grade or "", "")
    return f"{verdict(record).capitalize()}.{few}"


def comparison_finding(check: RecordCheck) -> str:
    counts = [each for each in check.records if each.p_low is not None]
    figures = [each for each in check.records if each.events is None and each.expected is not None]
    conflicts = [each for each in counts if each.conflict]
    more = [each.name for each in conflicts if (each.p_high or 0) < (each.p_low or 0)]
    fewer = [each.name for each in conflicts if each.name not in more]
    found = []
    if counts:
        found.append(
            f"The result was checked against {counted(len(counts), 'count')} on record, and conflicts with "
            f"{len(conflicts) or 'none. That does not prove it right'}."
        )
    for names, way in ((more, "More"), (fewer, "Fewer")):
        found += [f"{way} events happened than expected in {some(names)}."] if names else []
    if figures:
        outside = sum(each.outside for each in figures)
        found.append(
            f"Of {counted(len(figures), 'figure')} from other studies, {outside or 'none'} "
            f"{'lie' if outside > 1 else 'lies'} outside the expected interval."
        )
    if invented := sum(each.status == "invented" for each in check.records):
        which = "The records are" if invented == len(check.records) else "Some of the records are"
        found.append(f"{which} invented, and so are no evidence.")
    return " ".join(found)


def updating_finding(check: RecordCheck | None, name: str | None) -> str:
    """What the weighted records do to one level. It is empty if there are none, or if they were only compared."""
    if check is None or not (updated := check.updated):
        return check.not_updated if check else ""
    if name is None or name not in updated.metrics:
        return ""
    after, before = updated.metrics[name], updated.before[name]
    used = [each for each in check.records if each.weight]
    invented = sum(each.status == "invented" for each in used)
    weighted = counted(len(used), "record") + f" ({invented} invented)" * bool(invented)
    change = "" if (share := updated.change(name)) is None else f" ({signed_percent(share, 0)})"
    return (
        f"Updating with {weighted} takes the mean of {name} in the trials from {figure(before.mean)} to "
        f"{figure(after.mean)}{change}, with a 90 % interval of {span(after.p05, after.p95)}. "
        "This does not replace the panel's level."
    )
