"""What the editor shows of a model before any expert has answered."""

import math
from collections.abc import Mapping, Sequence

from elicit.authoring.editing.asking import Candidate
from elicit.report import formatting
from elicit.report.table import Table, build_table, numbers, words
from elicit.risk import Model


def _figure(value: float, digits: int) -> str:
    return "not known" if math.isnan(value) else formatting.figure(value, digits)


def _with_unit(name: str, unit: str) -> str:
    return f"{name}, {unit}" if unit else name


def levels_table(model: Model, levels: Mapping[str, float]) -> Table:
    def title(name: str) -> str:
        part = model.metrics.get(name) or model.gates.get(name)
        return _with_unit(formatting.level_name(name, getattr(part, "label", "")), getattr(part, "unit", ""))

    return build_table(
        "Safety levels so far",
        words("Level", map(title, levels)),
        numbers("Value", (_figure(value, 4) for value in levels.values())),
        note="These follow from the model's own values, placeholders included. They hold no expert's answer.",
    )


def parameters_table(model: Model) -> Table:
    parameters = model.parameters.values()
    return build_table(
        "Parameters",
        words(
            "Parameter",
            (_with_unit(formatting.node_name(each.name, each.label), each.unit) for each in parameters),
        ),
        numbers("Value", (_figure(each.value, 6) for each in parameters)),
    )


def subject_table(model: Model) -> Table:
    """What a record can be about."""
    gates = {name: gate for name, gate in model.gates.items() if not gate.is_house_event}
    labels = {name: part.label for name, part in {**model.parameters, **gates, **model.nodes}.items()}
    labels |= dict.fromkeys(model.sequences, "A sequence")
    return build_table("Subjects", words("Name", labels), words("What it is", labels.values()))


def span(values: Sequence[float]) -> str:
    """An input's values in all its contexts."""
    known = [value for value in values if not math.isnan(value)]
    return (
        " to ".join(dict.fromkeys(map(formatting.figure, (min(known), max(known))))) if known else "to be set"
    )


def asked_table(candidates: Sequence[Candidate]) -> Table:
    return build_table(
        "Asked already",
        words("Input", (f"{each.label} ({each.tree})" if each.tree else each.label for each in candidates)),
        numbers("Effect", (formatting.percent(abs(each.change)) for each in candidates)),
    )
