"""As much of a half-built model as can be drawn, and its results as far as its values are known."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from elicit.authoring.editing import fault_trees, model_parts
from elicit.authoring.editing.content import FAULT_TREES, MODEL, PARAMETERS, SCENARIOS, Content, Place
from elicit.errors import ElicitError
from elicit.risk import Model
from elicit.risk.analyses.evaluation import evaluate_where_defined
from elicit.risk.engine.compiled import build_model
from elicit.risk.model.scope import TO_BE_SET
from elicit.risk.model.wording import YAML
from elicit.yamlfile import Document

_UNKNOWN = "_frequency"
_FOR_TREES = ("format", "contexts", "parameters", "fault_trees", "mission_time")


def sketch(content: Content, tree: Place) -> Model | None:
    """A model for drawing one tree, without the consequences and the other parts that may have faults."""
    content = content.copy()
    for place in model_parts.events(content).values():
        gate = fault_trees.gate_at(content, place)
        if gate and not fault_trees.causes_of(content, gate):
            content.put((*gate, "at_least"), 1 if content.get((*gate, "at_least")) else None)
            fault_trees.add_event(content, gate, "(no cause yet)")
    data: dict[str, Any] = {key: value for key, value in content.entries(MODEL).items() if key in _FOR_TREES}
    attempts = [data, data | {"fault_trees": {tree[2]: content.get(tree)}}]
    if tree[:2] != FAULT_TREES:
        outcomes = {name: {"label": content.label((*SCENARIOS, name))} for name in content.entries(SCENARIOS)}
        own = content.entries(tree)
        data |= {"scenarios": outcomes, "event_trees": {tree[2]: own}}
        unknown = {"parameters": content.entries(PARAMETERS) | {_UNKNOWN: TO_BE_SET}}
        attempts = [data, data | unknown | {"event_trees": {tree[2]: own | {"frequency": _UNKNOWN}}}]
    for attempt in attempts:
        with suppress(ElicitError):
            return build_model(Document("sketch", attempt, {}), YAML)
    return None


def known_results(model: Model, outputs: Sequence[str]) -> dict[str, float]:
    """NaN for a result that needs a value that is still to be set."""
    found = evaluate_where_defined(model, dict.fromkeys(model.unset, math.nan), outputs, 1)
    return {name: float(values[0]) for name, values in found.items()}


def parameters_alone(content: Content) -> Model | None:
    data = {
        key: value
        for key, value in content.entries(MODEL).items()
        if key in _FOR_TREES and key != "fault_trees"
    }
    with suppress(ElicitError):
        return build_model(Document("sketch", data | {"metrics": {"_": {"formula": 0}}}, {}), YAML)
    return None
