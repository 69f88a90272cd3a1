"""From the `common_causes` of a fault tree to parameters, an event for each way to fail together, and gates.

The four models are those of the Open-PSA Model Exchange Format.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from elicit.errors import Code, quote
from elicit.risk.model.expressions import Call, Expression
from elicit.risk.model.fault_trees import kind_in, origin
from elicit.risk.model.schema import CommonCauseEntry, FaultTreeEntry, ModelFile
from elicit.risk.model.scope import TO_BE_SET, Context, Scope
from elicit.risk.model.structure import CommonCause, Gate, Node, Parameter, full_name
from elicit.yamlfile import KeyPath


def factor_names(model: str, count: int) -> list[str]:
    if model == "beta-factor":
        return ["beta"]
    letter, first = ("rho", 2) if model == "MGL" else (model.removesuffix("-factor"), 1)
    return [f"{letter}{level}" for level in range(first, first + count)]


def _groups(file: ModelFile) -> Iterator[tuple[str, FaultTreeEntry, str, CommonCauseEntry, KeyPath]]:
    for tier, tree in file.fault_trees.items():
        for word, entry in tree.common_causes.items():
            yield tier, tree, word, entry, ("fault_trees", tier, "common_causes", word)


def _numbers(entry: CommonCauseEntry, path: KeyPath) -> Iterator[tuple[str, Any, KeyPath]]:
    yield "probability", entry.probability, (*path, "probability")
    for index, word in enumerate(factor_names(entry.model, len(entry.factors))):
        yield word, entry.factors[index], (*path, "factors", index)


def _sizes(entry: CommonCauseEntry) -> Sequence[int]:
    """How many members can fail together."""
    if entry.model == "beta-factor":
        return 1, len(entry.members)
    return range(1, len(entry.factors) + 1 + (entry.model == "MGL"))


def declare(file: ModelFile, scope: Scope) -> None:
    for tier, tree, word, entry, path in _groups(file):
        scope.check_word(word, path, dotted=tree.plain_names)
        size = len(entry.members)
        if size < 2:
            raise scope.error(path, f"The group {quote(word)} needs two or more members.", Code.TOO_FEW)
        most = {"beta-factor": 1, "MGL": size - 1}.get(entry.model, size)
        if not 1 <= len(entry.factors) <= most:
            wanted = "one factor" if most == 1 else f"from 1 to {most} factors"
            message = f"The {entry.model} group {quote(word)} takes {wanted}, not {len(entry.factors)}."
            raise scope.error(path, f"{message} Correct them.", Code.OUT_OF_RANGE)
        for _ in scope.each(tree.per):
            scope.count(path, entries=sum(math.comb(size, failing) for failing in _sizes(entry)))
        for member in entry.members:
            scope.check_word(member, (*path, "members"), dotted=tree.plain_names)
            scope.declare(kind_in(tier, tree, member), "member of a common-cause group", tree.per, path)
        for number, _, place in _numbers(entry, path):
            scope.declare(f"{kind_in(tier, tree, word)}.{number}", "parameter", tree.per, place)


def _share(model: str, size: int, failing: int, factors: Sequence[str]) -> Expression:
    """The part of a member's probability that goes to one event in which `failing` members fail."""
    if model == "beta-factor":
        return Call("-", (1.0, factors[0])) if failing == 1 else factors[0]
    if model == "phi-factor":
        return factors[failing - 1]
    each = 1 / math.comb(size - 1, failing - 1)
    if model == "MGL":
        no_more = [Call("-", (1.0, factor)) for factor in factors[failing - 1 : failing]]
        return Call("*", (each, *factors[: failing - 1], *no_more))
    total = Call("+", tuple(Call("*", (float(level), factor)) for level, factor in enumerate(factors, 1)))
    return Call("/", (Call("*", (failing * each, factors[failing - 1])), total))


def _meaning(word: str) -> str:
    if word == "probability":
        return "probability that one member fails, from any cause"
    return "share of failures in which all members fail" if word == "beta" else f"factor {word}"


def read_common_causes(file: ModelFile, scope: Scope) -> Iterator[CommonCause | Parameter | Node | Gate]:
    for tier, tree, word, entry, path in _groups(file):
        for context in scope.each(tree.per):
            yield from _group(tier, tree, word, entry, path, context, scope)


def _group(
    tier: str,
    tree: FaultTreeEntry,
    word: str,
    entry: CommonCauseEntry,
    path: KeyPath,
    context: Context,
    scope: Scope,
) -> Iterator[CommonCause | Parameter | Node | Gate]:
    kind, label, values = kind_in(tier, tree, word), entry.label or word, tuple(context.values())
    name, place = full_name(kind, values), scope.document.place(path)
    source, status, note = origin(entry, context, path, scope)
    numbers = []
    for number, table, table_path in _numbers(entry, path):
        given, value_path = scope.pick(table, context, table_path)
        value, formula, distribution = scope.quantity(given, context, value_path, tier)
        numbers.append(full_name(f"{kind}.{number}", values))
        yield Parameter(
            kind=f"{kind}.{number}",
            context=values,
            label=f"{label}: {_meaning(number)}",
            place=scope.document.place(value_path),
            value=value,
            formula=formula,
            distribution=distribution,
            source=source,
            status=status,
            note=note,
            unset=given == TO_BE_SET,
            is_probability=True,
        )
    total, *factors = numbers
    events: dict[str, list[str]] = {member: [] for member in entry.members}
    for failing in _sizes(entry):
        formula = Call("*", (_share(entry.model, len(events), failing, factors), total))
        for members in combinations(events, failing):
            how = "alone" if failing == 1 else "by a common cause"
            yield (
                node := Node(
                    kind=kind_in(tier, tree, f"[{' '.join(members)}]"),
                    context=values,
                    tier=tier,
                    label=f"Failure of {', '.join(members)} {how}",
                    place=place,
                    probability=math.nan,
                    formula=formula,
                    common_cause=name,
                )
            )
            for member in members:
                events[member].append(node.name)
    for member, inputs in events.items():
        yield Gate(
            kind=kind_in(tier, tree, member),
            context=values,
            tier=tier,
            label=(entry.members[member] if isinstance(entry.members, dict) else "") or member,
            place=place,
            operator="or",
            inputs=tuple(inputs),
            common_cause=name,
        )
    yield CommonCause(
        kind=kind,
        context=values,
        label=label,
        place=place,
        model=entry.model,
        members=tuple(full_name(kind_in(tier, tree, member), values) for member in events),
        probability=total,
        factors=tuple(factors),
    )
