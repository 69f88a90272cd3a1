"""Fault trees: their gates, basic events and house events, in every context.

A workbook shows a tree as an indented list, which `formats.workbook` reads and writes.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Annotated

from elicit.errors import Code, Fault, InputError, Message, quote
from elicit.fields import Target
from elicit.risk.model.element import Element
from elicit.risk.model.elements.common_causes import CommonCauseEntry
from elicit.risk.model.elements.nodes import NodeEntry, read_node
from elicit.risk.model.entries import RARE, Entry, Names, Per, PlainNames, about, kind_in, short_for
from elicit.risk.model.scope import Scope
from elicit.risk.model.structure import Gate, Node
from elicit.shapes import Limits
from elicit.yamlfile import KeyPath

_about_inputs = partial(about, refers_to=Target.EVENT)


class GateEntry(Entry):
    and_: Annotated[Names | None, _about_inputs("AND", "All of these inputs occur.")] = None
    or_: Annotated[Names | None, _about_inputs("OR", "At least one of these inputs occurs.")] = None
    not_: Annotated[Names | None, _about_inputs("NOT", "This input does not occur.")] = None
    xor: Annotated[Names | None, _about_inputs("XOR", "Just one of these two inputs occurs.")] = None
    nand: Annotated[Names | None, _about_inputs("NAND", "Not all of these inputs occur.")] = None
    nor: Annotated[Names | None, _about_inputs("NOR", "None of these inputs occurs.")] = None
    sum: Annotated[Names | None, _about_inputs("SUM", "These inputs are added up.")] = None
    at_least: Annotated[
        Annotated[int, Limits(strict=True, ge=1)] | None, about("At least", "How many inputs must occur.")
    ] = None
    of: Annotated[Names | None, _about_inputs("Of", "The inputs that are counted.")] = None
    top_event: Annotated[
        bool, about("Also a top event", "Write yes to list this gate among the results."), RARE
    ] = False


class HouseEventEntry(Entry):
    state: Annotated[bool, Limits(strict=True), about("State", "Whether it is true or false.")]


class FaultTreeEntry(Entry):
    per: Per = []
    shares: Annotated[
        bool, about("Shares", "Write yes if the tree holds parts of a frequency, not events."), RARE
    ] = False
    plain_names: PlainNames = False
    top: Annotated[GateEntry | None, about("Top event", "The gate that has the name of the tree.")] = None
    gates: Annotated[dict[str, GateEntry], about("Gates", entry="gate")] = {}
    nodes: Annotated[
        dict[str, Annotated[NodeEntry, short_for("probability")]], about("Basic events", entry="basic event")
    ] = {}
    house_events: Annotated[
        dict[str, Annotated[HouseEventEntry, short_for("state")]], about("House events", entry="house event")
    ] = {}
    common_causes: Annotated[
        dict[str, CommonCauseEntry], about("Common causes", entry="common-cause group")
    ] = {}


def _gate_entries(tier: str, tree: FaultTreeEntry) -> Iterator[tuple[str, GateEntry, KeyPath]]:
    if tree.top:
        top = tree.top.changed(top_event=True, label=tree.top.label or tree.label)
        yield tier, top, ("fault_trees", tier, "top")
    for word, gate in tree.gates.items():
        yield kind_in(tier, tree, word), gate, ("fault_trees", tier, "gates", word)


def _declare(trees: Mapping[str, FaultTreeEntry], scope: Scope) -> None:
    path: KeyPath
    for tier, tree in trees.items():
        scope.check_word(tier, path := ("fault_trees", tier))
        scope.check_dimensions(tree.per, path)
        if tree.plain_names:
            scope.plain_tiers.add(tier)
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


def _operator(entry: GateEntry, path: KeyPath, scope: Scope) -> tuple[str, list[str]]:
    lists = {"and": entry.and_, "or": entry.or_, "not": entry.not_, "xor": entry.xor}
    lists |= {"nand": entry.nand, "nor": entry.nor, "sum": entry.sum, "at_least": entry.of}
    given = [(operator, inputs) for operator, inputs in lists.items() if inputs]
    if len(given) != 1 or (entry.at_least is None) != (entry.of is None):
        message = Message(
            "A gate needs one list of inputs. "
            'Use just one of: and, or, not, xor, nand, nor, sum, or "at_least" with "of".',
            editor="The gate has no causes yet. Add one below it.",
        )
        code = Code.CONFLICT if len(given) > 1 else Code.MISSING
        raise scope.error(path, message, code)
    operator, inputs = given[0]
    needed = {"not": "one input", "xor": "two inputs"}.get(operator)
    if needed and len(inputs) != (1 if operator == "not" else 2):
        raise scope.error(
            path,
            Message(
                '"{operator}" takes {needed}. List exactly that many, and join any others in a gate of their own.',
                editor="This gate takes {needed}. Join any others in a gate below it.",
                operator=operator,
                needed=needed,
            ),
            Code.SYNTAX,
        )
    return operator, inputs


def _expand(trees: Mapping[str, FaultTreeEntry], scope: Scope) -> Iterator[Node | Gate]:
    """The nodes that are present, and all gates, still with their absent inputs."""
    for tier, tree in trees.items():
        for context in scope.each(tree.per):
            for word, node_entry in tree.nodes.items():
                path: KeyPath = ("fault_trees", tier, "nodes", word)
                if node := read_node(kind_in(tier, tree, word), tier, node_entry, context, path, scope):
                    yield replace(node, share=True) if tree.shares else node
            for word, house in tree.house_events.items():
                yield Gate(
                    kind=kind_in(tier, tree, word),
                    context=tuple(context.values()),
                    tier=tier,
                    label=house.label or word,
                    place=scope.document.place(("fault_trees", tier, "house_events", word)),
                    operator="true" if house.state else "false",
                    inputs=(),
                )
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
                    message = Message(
                        'Shares can only be added up. Use "sum".',
                        editor="Shares can only be added up. Make this gate a SUM.",
                    )
                    raise scope.error(path, message, Code.UNSUPPORTED)
                yield Gate(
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


def with_top_events(
    trees: Mapping[str, FaultTreeEntry], nodes: dict[str, Node], gates: dict[str, Gate], used: set[str]
) -> dict[str, Gate]:
    """Make each gate that nothing uses a top event.

    If its tree has a top event already, the gate is refused as forgotten.
    """
    parts: list[Node | Gate] = [*nodes.values(), *gates.values()]
    faults = []
    for part in parts:
        if part.kind in used or (isinstance(part, Gate) and part.top_event):
            continue
        tree = trees[part.tier]
        if isinstance(part, Gate) and tree.top is None and not (part.is_house_event or part.common_cause):
            gates[part.name] = replace(part, top_event=True)
        elif not tree.plain_names:
            faults.append(
                Fault(part.place, f"Nothing uses {part.kind}. Add it to a gate, or remove it.", Code.MISSING)
            )
    if faults:
        raise InputError(*faults[:20])
    return gates


FAULT_TREES = Element(_declare, _expand)
