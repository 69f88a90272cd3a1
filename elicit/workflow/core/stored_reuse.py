"""How a decision keeps its own copy of an earlier study's rows."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from elicit.analysis.levels.quantification import NodeRow
from elicit.analysis.settings import Reuse
from elicit.errors import Code, ElicitError
from elicit.store.tables import Decision

FORMAT = 1


@cache
def _rows() -> TypeAdapter[list[NodeRow]]:
    return TypeAdapter(list[NodeRow])


def stored(reuse: Reuse) -> dict[str, Any]:
    rows = _rows().dump_python(list(map(NodeRow.of, reuse.rows)), mode="json")
    choice = {"rows": rows, "named": sorted(reuse.named), "cautions": dict(reuse.cautions)}
    return {"format": FORMAT, "choice": choice}


def reuse_in(decision: Decision) -> Reuse:
    if decision.value["format"] > FORMAT:
        raise ElicitError(
            "An earlier study's values were recorded by a newer release. Upgrade elicit.",
            code=Code.NEWER_RELEASE,
        )
    choice = decision.value["choice"]
    rows = tuple(each.value() for each in _rows().validate_python(choice["rows"]))
    return Reuse(decision.subject, rows, frozenset(choice["named"]), choice["cautions"], decision.reason)


def with_names(decision: Decision, name_now: Callable[[str], str]) -> Mapping[str, Any] | None:
    """The decision's value once the model's inputs are renamed, or None if it has none of those."""
    reuse = reuse_in(decision)
    if all(name_now(row.node) == row.node for row in reuse.rows):
        return None
    # A row whose input was removed must not pass to another input that now takes its name.
    taken = {name_now(row.node) for row in reuse.rows if name_now(row.node) != row.node}
    kept = {row.node: row for row in reuse.rows if name_now(row.node) != row.node or row.node not in taken}
    return stored(
        replace(
            reuse,
            rows=tuple(replace(row, node=name_now(name)) for name, row in kept.items()),
            named=frozenset(name_now(name) for name in reuse.named if name in kept),
            cautions={name_now(name): each for name, each in reuse.cautions.items() if name in kept},
        )
    )
