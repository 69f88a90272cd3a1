"""Doubts about units: those that cannot agree, and values so far from the model's own that a unit may be wrong."""

from collections.abc import Iterator

from elicit.analysis.inputs.conversions import FAR_FROM_ITS_OWN, is_far, mismatches
from elicit.analysis.levels.doubts.result import (
    UNKNOWN,
    Ranked,
    Result,
    factor_between,
    figure,
    listed,
    ranked,
)
from elicit.risk.analyses.node_values import has_value, own_value
from elicit.risk.engine.compiled import unit_conflicts


def conflicts(result: Result) -> Iterator[Ranked]:
    """The contexts of one input share a doubt."""
    data = result.data
    if data.model is None:
        return
    about: dict[str, list[str]] = {}
    only_compared = set()
    for each in mismatches(data.matrix.questions.values(), data.model):
        source = data.mapping.from_panel.get(each.input)
        is_fed = source is not None and source.question.id == each.question.id
        if is_fed or each.input == each.question.compare_with:
            about.setdefault(each.text, []).extend([each.question.id, each.input])
            only_compared |= set() if is_fed else {each.text}
    for conflict in unit_conflicts(data.model):
        # A value from the panel or from a decision takes the place of the formula.
        if conflict.part not in data.mapping.from_panel and conflict.part not in data.mapping.overrides:
            sources = filter(None, map(data.mapping.from_panel.get, conflict.parameters))
            names = [*(each.question.id for each in sources), *conflict.parameters, conflict.part]
            about.setdefault(conflict.text, []).extend(names)
    for text, names in about.items():
        yield ranked("units", text, names, 1 if text in only_compared else UNKNOWN)


def far_from_model(result: Result) -> Iterator[Ranked]:
    """Where no unit is written, this is the only sign that the question and the model use different ones."""
    data = result.data
    if (model := data.model) is None:
        return
    far, probes = [], []
    for name, source in data.mapping.from_panel.items():
        own, value = own_value(model, name) if has_value(model, name) else 0, result.value_of(name)
        if own and value and is_far(factor_between(abs(own), abs(value))):
            far.append((name, source.question.id, own, value))
            columns = data.matrix.centre(source.question)
            instead = [
                own / source.factor if each == source.column else data.in_use[each] for each in columns
            ]
            probes.append((source.question, instead))
    if not far:
        return
    by_effect = sorted(zip(result.moved_by(probes), far, strict=True), key=lambda each: -each[0])
    (factor, (name, _, own, value)), others = by_effect[0], [each[0] for _, each in by_effect[1:]]
    text = (
        f"The panel gives {figure(value)} for {name}, and the model has {figure(own)}. They differ by a factor of "
        f"more than {FAR_FROM_ITS_OWN}."
        + (f" So do the values of {listed(others)}." if others else "")
        + " Check that the question and the model mean the same thing, in the same unit."
    )
    about = [each for _, (name, question, *_) in by_effect for each in (question, name)]
    yield ranked("far_from_model", text, about, factor)
