"""From the `parameters` and `fault_trees` of a file to parameters, nodes and gates in every context."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from elicit.distributions import Distribution
from elicit.errors import Code, ElicitError, Fault, InputError, quote, suggest
from elicit.risk.model.expressions import names_in
from elicit.risk.model.limits import MAX_NESTING
from elicit.risk.model.schema import FaultTreeEntry, GateEntry, ModelFile, NodeEntry, Sourced
from elicit.risk.model.scope import ABSENT, TO_BE_SET, Context, Scope
from elicit.risk.model.structure import CONFIDENCE, Gate, Node, Parameter, full_name
from elicit.risk.model.wording import Wording
from elicit.yamlfile import KeyPath

CLASSES = (*CONFIDENCE, "none")


def check_support(distribution: Distribution, wording: Wording) -> None:
    """Refuse a distribution for a probability, unless all but a far tail lies from 0 to 1."""
    low, high = distribution.support()
    inside = 0 <= distribution.mean() <= 1
    if inside and (low < 0 or high > 1):
        below, above = distribution.cdf([0, 1])
        inside = above - below >= 0.999
    if not inside:
        raise ElicitError(wording.not_a_probability.format(distribution=distribution), code=Code.OUT_OF_RANGE)


def kind_in(tier: str, tree: FaultTreeEntry, word: str) -> str:
    return word if tree.plain_names else f"{tier}.{word}"


def _gate_entries(tier: str, tree: FaultTreeEntry) -> Iterator[tuple[str, GateEntry, KeyPath]]:
    if tree.top:
        top = tree.top.changed(top_event=True, label=tree.top.label or tree.label)
        yield tier, top, ("fault_trees", tier, "top")
    for word, gate in tree.gates.items():
        yield kind_in(tier, tree, word), gate, ("fault_trees", tier, "gates", word)


def declare(file: ModelFile, scope: Scope) -> None:
    path: KeyPath
    for word, parameter in file.parameters.items():
        scope.check_word(word, path := ("parameters", word), dotted=True)
        scope.check_dimensions(parameter.per, path)
        scope.declare(word, "parameter", parameter.per, path)
    for tier, tree in file.fault_trees.items():
        scope.check_word(tier, path := ("fault_trees", tier))
        scope.check_dimensions(tree.per, path)
        for word in tree.gates:
            scope.check_word(word, (*path, "gates", word), dotted=tree.plain_names)
        for kind, _, gate_path in _gate_entries(tier, tree):
            scope.declare(kind, "gate", tree.per, gate_path)
        for word in tree.nodes:
            scope.check_word(word, (*path, "nodes", word), dotted=tree.plain_names)
            scope.declare(kind_in(tier, tree, word), "node", tree.per, (*path, "nodes", word))
        for word in tree.house_events:
            scope.check_word(word, house_path := (*path, "house_events", word), dotted=tree.plain_names)
            scope.declare(kind_in(tier, tree, word), "house event", tree.per, house_path)


def origin(entry: Sourced, context: Context, path: KeyPath, scope: Scope) -> list[str]:
    return [scope.text(getattr(entry, key), context, (*path, key)) for key in ("source", "status", "note")]


def read_parameters(file: ModelFile, scope: Scope) -> Iterator[Parameter]:
    for word, entry in file.parameters.items():
        path = ("parameters", word)
        for context in scope.each(entry.per):
            given, value_path = scope.pick(entry.value, context, (*path, "value"))
            value, formula, distribution = scope.quantity(given, context, value_path)
            source, status, note = origin(entry, context, path, scope)
            yield Parameter(
                kind=word,
                context=tuple(context.values()),
                label=entry.label or word,
                place=scope.document.place(value_path),
                value=value,
                formula=formula,
                distribution=distribution,
                unit=entry.unit,
                source=source,
                status=status,
                note=note,
                unset=given == TO_BE_SET,
            )


def read_node(
    kind: str, tier: str, entry: NodeEntry, context: Context, path: KeyPath, file: ModelFile, scope: Scope
) -> Node | None:
    """The node in one context, or None if it is absent there."""
    given, value_path = scope.pick(entry.probability, context, (*path, "probability"))
    if given == ABSENT:
        return None
    probability, formula, distribution = scope.quantity(given, context, value_path, tier)
    if formula is None and given != TO_BE_SET and not 0 <= probability <= 1:
        message = f"The probability of {kind} is {probability:g}. Give a number from 0 to 1, as 0.05 for 5 %."
        raise scope.error(value_path, message, Code.OUT_OF_RANGE)
    if spread := scope.text(entry.distribution, context, (*path, "distribution")):
        if distribution or formula is not None or given == TO_BE_SET:
            raise scope.error(
                value_path, 'With a "distribution", the probability must be a plain number.', Code.CONFLICT
            )
        distribution = scope.distribution(spread, (*path, "distribution"))
    try:
        if distribution:
            check_support(distribution, scope.wording)
    except ElicitError as error:
        raise scope.located((*path, "distribution") if spread else value_path, error) from None
    source, status, note = origin(entry, context, path, scope)
    usual = "none" if distribution or formula is not None else file.confidence.get(source, "none")
    confidence = scope.text(entry.confidence, context, (*path, "confidence")) or usual
    if confidence not in CLASSES:
        message = f"{quote(confidence)} is not a confidence class. {suggest(confidence, CLASSES)}"
        raise scope.error((*path, "confidence"), message, Code.UNKNOWN_NAME)
    if file.confidence and source and source not in file.confidence:
        raise scope.unknown((*path, "source"), scope.wording.unknown_source, source, file.confidence)
    return Node(
        kind=kind,
        context=tuple(context.values()),
        tier=tier,
        label=entry.label or str(path[-1]),
        place=scope.document.place(value_path),
        probability=probability,
        formula=formula,
        distribution=distribution,
        confidence=confidence,
        draw=scope.text(entry.draw, context, (*path, "draw")),
        source=source,
        status=status,
        note=note,
        unset=given == TO_BE_SET,
    )


def _operator(entry: GateEntry, path: KeyPath, scope: Scope) -> tuple[str, list[str]]:
    lists = {"and": entry.and_, "or": entry.or_, "not": entry.not_, "xor": entry.xor}
    lists |= {"nand": entry.nand, "nor": entry.nor, "sum": entry.sum, "at_least": entry.of}
    given = [(operator, inputs) for operator, inputs in lists.items() if inputs]
    if len(given) != 1 or (entry.at_least is None) != (entry.of is None):
        choices = 'and, or, not, xor, nand, nor, sum, or "at_least" with "of"'
        code = Code.CONFLICT if len(given) > 1 else Code.MISSING
        raise scope.error(path, f"A gate needs one list of inputs. Use just one of: {choices}.", code)
    operator, inputs = given[0]
    needed = {"not": "one input", "xor": "two inputs"}.get(operator)
    if needed and len(inputs) != (1 if operator == "not" else 2):
        raise scope.error(
            path,
            f'"{operator}" takes {needed}. List exactly that many, and join any others in a gate of their own.',
            Code.SYNTAX,
        )
    return operator, inputs


def read_fault_trees(file: ModelFile, scope: Scope) -> tuple[dict[str, Node], dict[str, Gate]]:
    """The nodes that are present, and all gates, still with their absent inputs."""
    nodes, gates = {}, {}
    for tier, tree in file.fault_trees.items():
        for context in scope.each(tree.per):
            for word, node_entry in tree.nodes.items():
                path: KeyPath = ("fault_trees", tier, "nodes", word)
                if node := read_node(kind_in(tier, tree, word), tier, node_entry, context, path, file, scope):
                    nodes[node.name] = replace(node, share=True) if tree.shares else node
            for word, house in tree.house_events.items():
                gate = Gate(
                    kind=kind_in(tier, tree, word),
                    context=tuple(context.values()),
                    tier=tier,
                    label=house.label or word,
                    place=scope.document.place(("fault_trees", tier, "house_events", word)),
                    operator="true" if house.state else "false",
                    inputs=(),
                )
                gates[gate.name] = gate
            for kind, entry, path in _gate_entries(tier, tree):
                operator, references = _operator(entry, path, scope)
                scope.count(path, terms=(entry.at_least or 0) * len(references))
                inputs = tuple(
                    scope.event(name, context, (*path, operator, index), tier)
                    for index, name in enumerate(references)
                )
                if len(set(inputs)) < len(inputs):
                    raise scope.error(
                        path, f"{quote(kind)} lists an input twice. Remove one.", Code.DUPLICATE
                    )
                if tree.shares and operator != "sum":
                    raise scope.error(path, 'Shares can only be added up. Use "sum".', Code.UNSUPPORTED)
                gates[full_name(kind, tuple(context.values()))] = Gate(
                    kind=kind,
                    context=tuple(context.values()),
                    tier=tier,
                    label=entry.label or kind,
                    place=scope.document.place(path),
                    operator=operator,
                    inputs=inputs,
                    minimum=entry.at_least or 0,
                    top_event=entry.top_event,
                    share=tree.shares,
                )
    return nodes, gates


def uses(part: Parameter | Node | Gate) -> tuple[str, ...]:
    return part.inputs if isinstance(part, Gate) else tuple(names_in(part.formula))


def in_order(needs: Mapping[str, tuple[str, ...]], places: Mapping[str, str]) -> list[str]:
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


def without_absent(gates: Mapping[str, Gate], nodes: Mapping[str, Node], order: list[str]) -> dict[str, Gate]:
    """Leave absent inputs out, and drop each gate that has none left.

    If an absent input counted as 0, its AND gate would be 0 too.
    """
    present: dict[str, Node | Gate] = dict(nodes)
    for gate in (gates[name] for name in order if name in gates):
        inputs = tuple(name for name in gate.inputs if name in present)
        if 0 < len(inputs) < gate.minimum:
            message = (
                f"{gate.name} needs {gate.minimum} of its inputs to occur, but it has only {len(inputs)}. "
                "Lower that number."
            )
            raise InputError(Fault(gate.place, message, Code.TOO_FEW))
        for name in inputs:
            if present[name].share != gate.share:
                message = f"{gate.name} mixes shares and events, through {name}. Use shares only in formulas."
                raise InputError(Fault(gate.place, message, Code.CONFLICT))
        if inputs or gate.is_house_event:
            present[gate.name] = gate if inputs == gate.inputs else replace(gate, inputs=inputs)
    return {name: kept for name in gates if isinstance(kept := present.get(name), Gate)}
