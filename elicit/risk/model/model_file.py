"""From a model file to its structure, with the checks that need the whole of it."""

from collections.abc import Iterator
from dataclasses import replace

from elicit.errors import Code, Fault, InputError, quote, suggest
from elicit.risk.model import common_causes, event_trees, fault_trees
from elicit.risk.model.expressions import names_in
from elicit.risk.model.fault_trees import in_order, uses, without_absent
from elicit.risk.model.schema import ModelFile
from elicit.risk.model.scope import Scope
from elicit.risk.model.structure import CommonCause, EventTree, Gate, Node, Parameter, Structure
from elicit.risk.model.wording import Wording
from elicit.yamlfile import Document, KeyPath


def read_structure(document: Document, file: ModelFile, wording: Wording) -> Structure:
    """Read and check a model's parts. A node or parameter that has a formula has NaN as its value for now."""
    scope = Scope(document, file.contexts, wording)
    scope.plain_tiers = {
        *file.event_trees,
        *(tier for tier, tree in file.fault_trees.items() if tree.plain_names),
    }
    fault_trees.declare(file, scope)
    common_causes.declare(file, scope)
    event_trees.declare(file, scope)
    parameters = {part.name: part for part in fault_trees.read_parameters(file, scope)}
    nodes, gates = fault_trees.read_fault_trees(file, scope)
    made = list(common_causes.read_common_causes(file, scope))
    parameters |= {part.name: part for part in made if isinstance(part, Parameter)}
    nodes |= {part.name: part for part in made if isinstance(part, Node)}
    gates |= {part.name: part for part in made if isinstance(part, Gate)}
    reader = event_trees.EventTreeReader(file, scope)
    trees = {tree.name: tree for tree in reader.trees()}
    metrics = {metric.name: metric for metric in event_trees.read_metrics(file, scope)}
    nodes |= reader.nodes
    parts: dict[str, Parameter | Node | Gate] = {**parameters, **nodes, **gates}
    order = in_order(
        {name: uses(part) for name, part in parts.items()}, {name: part.place for name, part in parts.items()}
    )
    in_order(
        {name: tuple(names_in(metric.formula)) for name, metric in metrics.items()},
        {name: metric.place for name, metric in metrics.items()},
    )
    gates = without_absent(gates, nodes, order)
    parts = {**parameters, **nodes, **gates}
    if not (
        trees or metrics or any(not (gate.is_house_event or gate.common_cause) for gate in gates.values())
    ):
        raise scope.error((), wording.nothing_to_compute, Code.MISSING)

    used = [(name, part.place) for part in parts.values() for name in uses(part)]
    used += [(name, metric.place) for metric in metrics.values() for name in names_in(metric.formula)]
    used += [use for tree in trees.values() for use in _tree_uses(tree, parts)]
    for name, place in used:
        if name not in parts and name not in metrics:
            raise InputError(
                Fault(place, f"{name} is absent, but it is needed here. Give it a probability.", Code.MISSING)
            )
    gates = _with_top_events(file, nodes, gates, {name.partition("@")[0] for name, _ in used})
    _check_sections(file, scope)
    _check_sequence_names(trees, {*gates, *metrics})
    _check_alignments(file, scope, {gate.kind for gate in gates.values() if gate.is_house_event})
    return Structure(
        parameters,
        nodes,
        gates,
        trees,
        metrics,
        tuple(name for name in order if name in parts),
        {part.name: part for part in made if isinstance(part, CommonCause)},
        scope.uses_mission_time,
    )


def _check_alignments(file: ModelFile, scope: Scope, house_events: set[str]) -> None:
    for word, alignment in file.alignments.items():
        path = ("alignments", word)
        if abs((total := sum(phase.time_fraction for phase in alignment.phases.values())) - 1) > 1e-4:
            message = (
                f"The phases of {quote(word)} take {total:g} of the time. Make their fractions sum to 1."
            )
            raise scope.error(path, message, Code.OUT_OF_RANGE)
        for name, phase in alignment.phases.items():
            for house in sorted(phase.house_events.keys() - house_events):
                message = f"{quote(house)} is not a house event. {suggest(house, sorted(house_events))}"
                raise scope.error((*path, "phases", name, "house_events", house), message, Code.UNKNOWN_NAME)


def _tree_uses(tree: EventTree, parts: dict[str, Parameter | Node | Gate]) -> Iterator[tuple[str, str]]:
    for formula in (tree.frequency, tree.factor, tree.assumes):
        yield from ((name, tree.place) for name in names_in(formula))
    for event, place in [(tree.event, tree.place), *((branch.event, branch.place) for branch in tree.walk())]:
        if event:
            if getattr(parts.get(event), "share", False):
                raise InputError(
                    Fault(
                        place,
                        f'{event} is a share, not an event. Use it as a "probability".',
                        Code.WRONG_TYPE,
                    )
                )
            yield event, place
    for branch in tree.walk():
        for formula in (branch.probability, branch.factor, branch.assumes):
            yield from ((name, branch.place) for name in names_in(formula))
        for consequence in (*branch.consequences.values(), branch.fatalities):
            yield from ((name, branch.scenario_place) for name in names_in(consequence))


def _with_top_events(
    file: ModelFile, nodes: dict[str, Node], gates: dict[str, Gate], used: set[str]
) -> dict[str, Gate]:
    """Make each gate that nothing uses a top event.

    If its tree has a top event already, the gate is refused as forgotten.
    """
    parts: list[Node | Gate] = [*nodes.values(), *gates.values()]
    faults = []
    for part in parts:
        if part.kind in used or (isinstance(part, Gate) and part.top_event):
            continue
        tree = file.fault_trees[part.tier]
        if isinstance(part, Gate) and tree.top is None and not (part.is_house_event or part.common_cause):
            gates[part.name] = replace(part, top_event=True)
        elif not tree.plain_names:
            faults.append(
                Fault(part.place, f"Nothing uses {part.kind}. Add it to a gate, or remove it.", Code.MISSING)
            )
    if faults:
        raise InputError(*faults[:20])
    return gates


def _check_sequence_names(trees: dict[str, EventTree], taken: set[str]) -> None:
    owners: dict[str, str] = {}
    for tree in trees.values():
        for end in tree.ends():
            if end.sequence in taken or owners.setdefault(end.sequence, tree.name) != tree.name:
                raise InputError(
                    Fault(
                        end.place, f"The name {end.sequence} is in use. Rename the sequence.", Code.DUPLICATE
                    )
                )


def _check_sections(file: ModelFile, scope: Scope) -> None:
    wanted: list[tuple[str, str, KeyPath]] = []
    if file.individual_risk:
        wanted.append((file.individual_risk.metric, "metrics", ("individual_risk", "metric")))
    if file.power_mean:
        wanted += [(name, "scenarios", ("power_mean", "scenarios")) for name in file.power_mean.scenarios]
    if file.appraisal:
        wanted.append((file.appraisal.metric, "metrics", ("appraisal", "metric")))
        wanted += [(name, "metrics", ("appraisal", "benefits")) for name in file.appraisal.benefits]
    for word, option in file.options.items():
        wanted += [(name, "costs", ("options", word, "costs")) for name in option.costs]
        if option.costs and not file.appraisal:
            remedy = scope.wording.no_appraisal
            raise scope.error(
                ("options", word, "costs"), f"Costs cannot be weighed yet. {remedy}", Code.MISSING
            )
    for name, section, path in wanted:
        if name not in (known := getattr(file, section)):
            raise scope.unknown(path, getattr(scope.wording, f"unknown_in_{section}"), name, known)
    for word, cost in file.costs.items():
        last = file.appraisal.years if file.appraisal else 1000
        if bool(cost.periodic) != bool(cost.years) or max(cost.years, default=0) > last:
            message = (
                f'A "periodic" cost and its "years" go together. Give both, with each year from 1 to {last}.'
            )
            raise scope.error(("costs", word), message, Code.CONFLICT)
