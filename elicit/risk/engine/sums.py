"""SUM gates, whose inputs exclude each other.

A sum that stands apart from the rest of the model is plain addition. Nodes of a sum that are also used
elsewhere become a chain of independent events (the first; else the second; ...), which keeps them
exclusive wherever they meet.
"""

from collections import Counter

from elicit.errors import Code, Fault, InputError
from elicit.risk.model.structure import Gate, Structure


def summed_nodes(structure: Structure, gate: Gate) -> tuple[str, ...] | None:
    """The nodes that a sum adds up, directly or through further sums. None if it has other gates below."""
    found, waiting, seen = [], list(gate.inputs[::-1]), set()
    while waiting:
        name = waiting.pop()
        if name in seen:
            raise InputError(
                Fault(gate.place, f"{gate.name} adds {name} twice. Remove one of them.", Code.DUPLICATE)
            )
        seen.add(name)
        if name in structure.nodes:
            found.append(name)
        elif structure.gates[name].operator == "sum":
            waiting += structure.gates[name].inputs[::-1]
        else:
            return None
    return tuple(found)


def exclusive_groups(structure: Structure, *, only_shared: bool) -> list[tuple[Gate, tuple[str, ...]]]:
    """Each outermost sum of nodes, with those nodes."""
    uses = Counter(name for gate in structure.gates.values() for name in gate.inputs)
    for tree in structure.event_trees.values():
        uses.update(tree.events())
    groups, owners = [], dict[str, str]()
    inner: set[str] = set()
    for name in reversed(structure.order):
        gate = structure.gates.get(name)
        if gate is None or gate.operator != "sum" or name in inner:
            continue
        nodes = summed_nodes(structure, gate)
        if nodes is None or gate.share:
            continue
        below = list(gate.inputs)
        for other in below:
            below += structure.gates[other].inputs if other in structure.gates else ()
        inner.update(below)
        if len(nodes) < 2 or (only_shared and all(uses[other] == 1 for other in below)):
            continue
        for node in nodes:
            if owners.setdefault(node, name) != name:
                message = f"{node} is in two sums, {owners[node]} and {name}."
                remedy = 'List all the exclusive causes in one "sum", and join some of them with "or".'
                raise InputError(Fault(gate.place, f"{message} {remedy}", Code.CONFLICT))
        groups.append((gate, nodes))
    return groups


def entangled(gate: Gate) -> InputError:
    message = (
        f"The gates that {gate.name} adds up share events with other gates, so its result would not be exact."
    )
    remedy = 'Put the exclusive causes, as nodes, in a "sum" of their own, and use "or" here.'
    return InputError(Fault(gate.place, f"{message} {remedy}", Code.UNSUPPORTED))
