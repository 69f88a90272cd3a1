"""What a user should know about the values that a node table gives a model."""

from collections.abc import Iterator, Mapping, Sequence

from elicit.doubts import Doubt
from elicit.errors import some
from elicit.risk import Model, NodeValue, values_of
from elicit.risk.analyses.placeholders import describe, placeholders_in, resting_on
from elicit.risk.analyses.table_doubts import EDITED, doubts_in


def table_doubts(rows: Sequence[NodeValue], settings: Mapping[str, float]) -> list[Doubt]:
    """Those that the table carries. A setting changes its values as an edit does."""
    doubts = doubts_in(rows)
    return [EDITED, *doubts] if settings and doubts and EDITED not in doubts else doubts


def table_warnings(model: Model, rows: Sequence[NodeValue], settings: Mapping[str, float]) -> Iterator[str]:
    """Which values no longer follow the mission time, and which results rest on placeholders.

    `settings` are values that replace the table's own.
    """
    given = {**values_of(model, rows), **settings}
    if fixed := sorted(model.timed_inputs() & given.keys() - settings.keys()):
        yield f"The table gives fixed values for {some(fixed)}, so the mission time does not affect them."
    if standing := [name for name in placeholders_in(model, rows) if name not in settings]:
        doubted = [each.about for each in doubts_in(rows) if each.code == "placeholders"]
        results = list(model.metrics or model.top_events or model.sequences)
        for level, names in resting_on(model, given, standing, results).items():
            if names and list(names) not in doubted:
                yield f"{level} rests on {describe(names)}. No expert has set these values."
