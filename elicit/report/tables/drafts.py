"""What the editor shows of a model before any expert has answered."""

import math
from collections.abc import Mapping, Sequence

from elicit.report import formatting
from elicit.report.table import Table, build_table, numbers, words
from elicit.risk import Model
from elicit.workflow.drafts.asking import Candidate


def _figure(value: float, digits: int) -> str:
    return "not known yet" if math.isnan(value) else formatting.figure(value, digits)


def levels_table(model: Model, levels: Mapping[str, float]) -> Table:
    parts = [model.metrics.get(name) or model.gates.get(name) for name in levels]
    return build_table(
        "Safety levels so far",
        words(
            "Level",
            (
                formatting.level_name(name, part.label if part else "")
                for name, part in zip(levels, parts, strict=True)
            ),
        ),
        numbers("Value", (_figure(value, 4) for value in levels.values())),
        words("Unit", (getattr(part, "unit", "") for part in parts), drop_when_empty=True),
        note="These follow from the model's own values, placeholders included. They hold no expert's answer.",
    )


def parameters_table(model: Model) -> Table:
    parameters = model.parameters.values()
    return build_table(
        "Parameters",
        words("Parameter", (formatting.node_name(each.name, each.label) for each in parameters)),
        numbers("Value", (_figure(each.value, 6) for each in parameters)),
        words("Unit", (each.unit for each in parameters), drop_when_empty=True),
    )


def span(values: Sequence[float]) -> str:
    """An input's values in all its contexts."""
    known = [value for value in values if not math.isnan(value)]
    return (
        " to ".join(dict.fromkeys(map(formatting.figure, (min(known), max(known))))) if known else "to be set"
    )


def asked_table(candidates: Sequence[Candidate]) -> Table:
    return build_table(
        "Asked already",
        words("Input", (each.label for each in candidates)),
        numbers("Effect", (formatting.percent(abs(each.change)) for each in candidates)),
    )
