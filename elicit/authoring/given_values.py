"""What a user should know about the values that a node table gives a model."""

from collections.abc import Iterator, Mapping, Sequence

from elicit.errors import some
from elicit.risk import Model, NodeValue, values_of
from elicit.risk.analyses.placeholders import describe, placeholders_in, resting_on


def table_warnings(model: Model, rows: Sequence[NodeValue], settings: Mapping[str, float]) -> Iterator[str]:
    """Which values no longer follow the mission time, and which results rest on placeholders.

    `settings` are values that replace the table's own.
    """
    given = {**values_of(model, rows), **settings}
    if fixed := sorted(model.timed_inputs() & given.keys() - settings.keys()):
        yield f"The table gives fixed values for {some(fixed)}, so the mission time does not affect them."
    if standing := [name for name in placeholders_in(model, rows) if name not in settings]:
        results = list(model.metrics or model.top_events or model.sequences)
        for level, names in resting_on(model, given, standing, results).items():
            if names:
                yield f"{level} rests on {describe(names)}. No expert has set these values."
