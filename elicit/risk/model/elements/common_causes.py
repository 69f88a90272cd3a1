"""Groups of events that can fail from one cause. Each gives parameters, an event for each way to fail, and gates.

The four models are those of the Open-PSA Model Exchange Format.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Annotated, Any, Literal, Protocol

from elicit.errors import Code, quote
from elicit.risk.model.element import TREE, Element, ElementSheet, name_column
from elicit.risk.model.entries import Sourced, Tree, about, about_value, kind_in, origin
from elicit.risk.model.expressions import Call, Expression
from elicit.risk.model.scope import TO_BE_SET, Context, Scope
from elicit.risk.model.structure import CommonCause, Gate, Node, Parameter, full_name
from elicit.shapes import Before
from elicit.tables.sheets.columns import Column, Form, InSheet, Layout, column_of, columns_of
from elicit.yamlfile import KeyPath

if TYPE_CHECKING:
    from elicit.tables.sheets.book import Book
    from elicit.tables.sheets.drafts import Draft
    from elicit.tables.sheets.grid import Grid


class CommonCauseEntry(Sourced):
    model: Annotated[
        Literal["beta-factor", "MGL", "alpha-factor", "phi-factor"],
        about("Model", "How failures are shared."),
    ]
    members: Annotated[
        dict[str, str] | list[str],
        about("Members", "The names of the events that can fail together."),
        InSheet(form=Form.NAMES, advice="Their names. In the fault tree, each is a transfer."),
    ]
    probability: Annotated[
        Any,
        about_value("Probability", "The probability that one member fails, from any cause."),
        InSheet(also=("value",)),
    ]
    factors: Annotated[
        list[Any],
        Before(lambda given: given if isinstance(given, list) else [given]),
        about_value("Factors", "The model's factors, in their order."),
        InSheet(heading="Factor", key="", form=Form.VALUE, numbered=True),
    ]


class _Tree(Tree, Protocol):
    common_causes: dict[str, CommonCauseEntry]


def factor_names(model: str, count: int) -> list[str]:
    if model == "beta-factor":
        return ["beta"]
    letter, first = ("rho", 2) if model == "MGL" else (model.removesuffix("-factor"), 1)
    return [f"{letter}{level}" for level in range(first, first + count)]


def _groups(trees: Mapping[str, _Tree]) -> Iterator[tuple[str, _Tree, str, CommonCauseEntry, KeyPath]]:
    for tier, tree in trees.items():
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


def _declare(trees: Mapping[str, _Tree], scope: Scope) -> None:
    for tier, tree, word, entry, path in _groups(trees):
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


def _expand(trees: Mapping[str, _Tree], scope: Scope) -> Iterator[CommonCause | Parameter | Node | Gate]:
    for tier, tree, word, entry, path in _groups(trees):
        for context in scope.each(tree.per):
            yield from _group(tier, tree, word, entry, path, context, scope)


def _group(
    tier: str,
    tree: _Tree,
    word: str,
    entry: CommonCauseEntry,
    path: KeyPath,
    context: Context,
    scope: Scope,
) -> Iterator[CommonCause | Parameter | Node | Gate]:
    kind, label, values = kind_in(tier, tree, word), entry.label or word, tuple(context.values())
    name, place = full_name(kind, values), scope.document.place(path)
    told = origin(entry, context, path, scope)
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
            unset=given == TO_BE_SET,
            is_probability=True,
            **told,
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


_GROUP = name_column("Group", "The name of the common-cause group.")
_MEMBERS, _FACTOR = column_of(CommonCauseEntry, "members"), column_of(CommonCauseEntry, "factors")
_MEMBER_LABEL = Column(
    "Description of member", "", Form.PROSE, "In the order of the members.", rare=True, numbered=True
)
SHEET = Layout(
    "Common causes",
    "One row for each group of events that can fail from one cause.",
    (
        TREE,
        _GROUP,
        *columns_of(CommonCauseEntry, "label", "model", "members", "probability", "factors", ..., "note"),
        _MEMBER_LABEL,
    ),
    (TREE, _GROUP),
    rare=True,
    frozen=2,
)


def _read_sheet(book: "Book", section: KeyPath, grids: Sequence["Grid"]) -> None:
    for row in (row for grid in grids for row in grid.rows):
        tree, name = book.name(row, TREE), book.name(row, _GROUP)
        if tree is None or name is None:
            continue
        if not book.is_new(path := (*section, tree, "common_causes", name), row.cell(_GROUP)):
            continue
        book.entry(path[:2], row.cell(TREE))
        entry = book.entry(path, row.cell(_GROUP))
        book.take(path, row, SHEET.keyed)
        book.take_list((*path, "factors"), row, _FACTOR)
        members = entry.get("members", [])
        labels = {each: book.value(row, _MEMBER_LABEL, step) or "" for step, each in enumerate(members, 1)}
        if any(labels.values()) and len(labels) == len(members):
            entry["members"] = labels


def _write_sheet(draft: "Draft", trees: Mapping[str, _Tree]) -> None:
    for tier, _, name, group, _ in _groups(trees):
        line = draft.add().set(TREE, tier).set(_GROUP, name).take(group, SHEET.keyed)
        line.set(_MEMBERS, list(group.members))
        for step, factor in enumerate(group.factors, 1):
            line.set(_FACTOR, factor, step)
        for step, label in enumerate(group.members.values() if isinstance(group.members, dict) else (), 1):
            line.set(_MEMBER_LABEL, label or None, step)


COMMON_CAUSES = Element(_declare, _expand, sheet=ElementSheet(SHEET, _read_sheet, _write_sheet))
