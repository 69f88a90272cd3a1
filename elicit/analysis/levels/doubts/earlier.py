"""Doubts about the inputs that are taken from earlier studies."""

from collections.abc import Iterator

from elicit.analysis.inputs.conversions import FAR_FROM_ITS_OWN, is_far
from elicit.analysis.inputs.reuse import in_model
from elicit.analysis.levels.doubts.result import (
    SERIOUS,
    UNKNOWN,
    Ranked,
    Result,
    factor_between,
    listed,
    ranked,
)
from elicit.risk.analyses.node_values import has_value, own_value

_CODE = "earlier_study"


def reused(result: Result) -> Iterator[Ranked]:
    data = result.data
    if (model := data.model) is None:
        return
    for decision in data.settings.reused:
        rows = {name: each.row for name, each in data.mapping.reused.items() if each.decision is decision}
        start = f"The values that are taken from {decision.source}"
        simulated = [name for name, row in rows.items() if row.provenance.get("simulated") == "yes"]
        if simulated and not data.simulated:
            text = f"{start} are SIMULATED: {listed(simulated)}. No real expert gave them."
            yield ranked(_CODE, text, simulated, UNKNOWN)
        doubted: dict[str, list[str]] = {}
        for name in rows:
            for text in decision.cautions.get(name, ()):
                doubted.setdefault(text, []).append(name)
        for text, names in doubted.items():
            factor = max(result.if_halved(names).values(), default=1)
            yield ranked(_CODE, f"{start} came with this doubt: {text}", names, factor)
        own = {name: own_value(model, name) for name in rows if has_value(model, name)}
        if far := [
            name
            for name, value in own.items()
            if value and rows[name].probability and is_far(factor_between(value, rows[name].probability))
        ]:
            text = (
                f"{start} differ from the model's own by a factor of more than {FAR_FROM_ITS_OWN}: {listed(far)}. "
                "Check that they mean the same, in the same unit."
            )
            yield ranked("far_from_model", text, far, max(result.if_halved(far).values(), default=1))
        lost = {row.node: why for row in decision.rows if isinstance(why := in_model(row, model), str)}
        if lost and rows:  # if none is left, the whole decision is reported as unused
            text = (
                f"The values from {decision.source} are no longer used for {listed(list(lost))}, because "
                f"{next(iter(lost.values()))}."
            )
            yield ranked("unused_decision", text, lost, SERIOUS)
