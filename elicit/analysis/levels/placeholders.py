"""Placeholders: a model's own values for inputs that experts should have set, and have not."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from elicit.analysis.inputs.formulas import following_from
from elicit.analysis.round_data import RoundData
from elicit.risk import Model, NodeValue
from elicit.risk.analyses.node_tables import UNLIMITED
from elicit.risk.analyses.node_values import has_value

SET_BY_THE_STUDY = PANEL, ADJUSTED, OVERRIDE = "panel", "adjusted", "override"
EARLIER = "earlier"
# A model may use this word for a source of its own. Only a study's rows have a value in the column `agreed`.
CONSENSUS = "consensus"


def find_placeholders(
    model: Model, not_asked: Collection[str], meant: Collection[str], taken: Collection[str]
) -> list[str]:
    """List the placeholders.

    `meant` holds the inputs that the study should set, whatever their source, and `taken` those that it set.
    """
    # What follows from an asked parameter is a placeholder only through that parameter.
    following = following_from(model, model.parameters.keys() & {*meant, *taken})
    return [
        name
        for name, part in {**model.nodes, **model.parameters}.items()
        if ((part.source == "expert" and name not in following) or name in meant)
        and has_value(model, name)
        and name not in taken
        and not {name, part.kind} & {*not_asked}
    ]


def placeholders_of(data: RoundData) -> list[str]:
    mapping = data.mapping
    taken = {
        *mapping.from_panel,
        *mapping.overrides,
        *(node for each in mapping.adjustments for node in each.sources),
    }
    return find_placeholders(
        mapping.model, data.questionnaire.file.not_asked, mapping.fallback_reasons, taken
    )


def parameter_row(model: Model, name: str) -> NodeValue:
    """A parameter with the model's own value. If it has none yet, the caller must replace the row's 0."""
    parameter = model.parameters[name]
    value = parameter.value if has_value(model, name) else None
    facts: dict[str, str | float | int | None] = {
        "label": parameter.label,
        "model_probability": value,
        "unit": parameter.unit or None,
    }
    return NodeValue(name, "", value or 0.0, parameter.source, provenance=facts, parameter_limits=UNLIMITED)


def marked(rows: Iterable[NodeValue], placeholders: Collection[str]) -> list[NodeValue]:
    return [
        replace(
            row, provenance={**row.provenance, "placeholder": "yes" if row.node in placeholders else "no"}
        )
        for row in rows
    ]
