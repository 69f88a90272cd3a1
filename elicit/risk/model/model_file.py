"""From a model file to its structure, with the checks that need the whole of it."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

from elicit.errors import Code, Fault, InputError
from elicit.risk.model.elements.event_trees import tree_uses
from elicit.risk.model.elements.fault_trees import with_top_events, without_absent
from elicit.risk.model.expressions import names_in
from elicit.risk.model.limits import MAX_NESTING
from elicit.risk.model.schema import ModelFile, elements
from elicit.risk.model.scope import Scope
from elicit.risk.model.structure import CommonCause, EventTree, Gate, Metric, Node, Parameter, Part, Structure
from elicit.risk.model.wording import Wording
from elicit.yamlfile import Document

_Part = TypeVar("_Part", bound=Part)


def read_structure(document: Document, file: ModelFile, wording: Wording) -> Structure:
    """Read and check a model's parts. A node or parameter that has a formula has NaN as its value for now."""
    scope = Scope(document, file.contexts, wording)
    scope.sections = vars(file)
    sections = [(element, scope.sections[key]) for key, element in elements()]
    for element, entries in sections:
        element.declare(entries, scope)
    made = [part for element, entries in sections for part in element.expand(entries, scope)]
    parameters, nodes, gates = _named(made, Parameter), _named(made, Node), _named(made, Gate)
    trees, metrics = _named(made, EventTree), _named(made, Metric)
    parts: dict[str, Parameter | Node | Gate] = {**parameters, **nodes, **gates}
    order = _in_order(
        {name: _uses(part) for name, part in parts.items()},
        {name: part.place for name, part in parts.items()},
    )
    _in_order(
        {name: tuple(names_in(metric.formula)) for name, metric in metrics.items()},
        {name: metric.place for name, metric in metrics.items()},
    )
    gates = without_absent(gates, nodes, order)
    parts = {**parameters, **nodes, **gates}
    if not (
        trees or metrics or any(not (gate.is_house_event or gate.common_cause) for gate in gates.values())
    ):
        raise scope.error((), wording.nothing_to_compute, Code.MISSING)

    used = [(name, part.place) for part in parts.values() for name in _uses(part)]
    used += [(name, metric.place) for metric in metrics.values() for name in names_in(metric.formula)]
    used += [use for tree in trees.values() for use in tree_uses(tree, parts)]
    for name, place in used:
        if name not in parts and name not in metrics:
            raise InputError(
                Fault(place, f"{name} is absent, but it is needed here. Give it a probability.", Code.MISSING)
            )
    gates = with_top_events(file.fault_trees, nodes, gates, {name.partition("@")[0] for name, _ in used})
    structure = Structure(
        parameters,
        nodes,
        gates,
        trees,
        metrics,
        tuple(name for name in order if name in parts),
        _named(made, CommonCause),
        scope.uses_mission_time,
    )
    for element, entries in sections:
        element.check(entries, scope, structure)
    return structure


def _named(parts: Iterable[Part], kind: type[_Part]) -> dict[str, _Part]:
    return {part.name: part for part in parts if isinstance(part, kind)}


def _uses(part: Parameter | Node | Gate) -> tuple[str, ...]:
    return part.inputs if isinstance(part, Gate) else tuple(names_in(part.formula))


def _in_order(needs: Mapping[str, tuple[str, ...]], places: Mapping[str, str]) -> list[str]:
    """The names, each after those that it needs. Circles and very deep nesting are refused."""
    try:
        order = [name for name in TopologicalSorter(needs).static_order() if name in needs]
    except CycleError as error:
        circle = error.args[1][::-1]
        shown = " > ".join(circle if len(circle) < 12 else [*circle[:6], "...", *circle[-4:]])
        message = f"{circle[0]} depends on itself: {shown}. Remove one of these links."
        raise InputError(Fault(places[circle[0]], message, Code.CYCLE)) from None
    depth: dict[str, int] = {}
    for name in order:
        depth[name] = 1 + max((depth.get(other, 0) for other in needs[name]), default=0)
        if depth[name] > MAX_NESTING:
            message = f"{name} is nested more than {MAX_NESTING:,} deep. Merge some of the levels."
            raise InputError(Fault(places[name], message, Code.TOO_LARGE))
    return order
