"""How far each kind of input moves a safety level."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from elicit.risk import Model, sensitivity
from elicit.risk.analyses.importances import Sensitivity, largest_first
from elicit.study.questionnaire import Questionnaire


@dataclass(frozen=True)
class NodeSensitivity:
    """A kind of node, and how far -10 % in it moves the safety level."""

    kind: str
    label: str
    source: str
    change: float
    key: bool
    asked: bool


def tornado(model: Model, values: dict[str, float], level: str | None) -> tuple[Sensitivity, Sensitivity]:
    """The effect of each kind of input that a study could set, at 10 % less and at 10 % more."""
    lower, higher = (sensitivity(model, values, output=level, factor=factor) for factor in (0.9, 1.1))
    return _with_parameters(model, lower, values), _with_parameters(model, higher, values)


def _with_parameters(model: Model, found: Sensitivity, set_by_the_study: Collection[str]) -> Sensitivity:
    """Rank the parameters that experts should give among the nodes.

    In a model with no node, all parameters are ranked.
    """
    kinds = {
        each.kind
        for name, each in model.parameters.items()
        if name in set_by_the_study or each.source == "expert" or not model.nodes
    }
    effects = [*found.nodes, *(each for each in found.parameters if each.kind in kinds)]
    ranked = sorted(effects, key=lambda each: largest_first(each.change))
    return replace(found, nodes=tuple(ranked)) if len(effects) > len(found.nodes) else found


def node_sensitivities(
    questionnaire: Questionnaire, model: Model, level: str | None = None
) -> tuple[str, list[NodeSensitivity]]:
    """The safety level, and each kind of node's effect on it, at the model's own values."""
    level = (
        level or questionnaire.file.analysis.level or [*model.metrics, *model.top_events, *model.sequences][0]
    )
    fed = {feed.node for question in questionnaire.questions.values() for feed in question.feeds}
    asked = {name.partition("@")[0] for name in fed}
    sources: dict[str, dict[str, None]] = {}
    for node in [*model.nodes.values(), *model.parameters.values()]:
        sources.setdefault(node.kind, {})[node.source.replace("_", " ")] = None
    return level, [
        NodeSensitivity(
            each.kind,
            ": ".join(filter(None, (model.tiers.get(each.kind.partition(".")[0]), each.label or each.kind))),
            ", ".join(sources[each.kind]),
            each.change,
            each.key,
            each.kind in asked,
        )
        for each in _with_parameters(model, sensitivity(model, output=level), fed).nodes
    ]
