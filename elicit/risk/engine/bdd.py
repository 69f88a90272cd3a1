"""Exact probabilities of formulas that share events, through binary decision diagrams.

oxidd builds the diagram. It is then flattened to rows of (variable, high, low), which numpy evaluates
a level at a time, for many sets of probabilities at once.
"""

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from elicit.risk.model import limits

Result = TypeVar("Result")
_WORKING_VALUES = 4_000_000
SMALL = 1 << 16  # nodes. A larger manager takes long to set up, and most formulas need no more.


class TooLargeError(Exception):
    """The diagram passes a limit, which the message names."""


@dataclass(frozen=True)
class Diagram:
    """Row 0 is false and row 1 true. The rows of a level are together, after those they lead to."""

    roots: tuple[int, ...]
    high: NDArray[np.int32]
    low: NDArray[np.int32]
    levels: tuple[tuple[int, int, int], ...]  # variable, first row, end row

    def __call__(self, *chances: Any) -> list[Any]:
        """The roots' probabilities, from each variable's probability followed by that of its complement."""
        width = max(np.size(chance) for chance in chances)
        if all(np.ndim(chance) == 0 for chance in chances):
            return list(self._evaluate(chances, ()))
        result = np.empty((len(self.roots), width))
        step = max(1, _WORKING_VALUES // len(self.high))
        for start in range(0, width, step):
            part = slice(start, min(start + step, width))
            some = [chance[part] if np.ndim(chance) else chance for chance in chances]
            result[:, part] = self._evaluate(some, (part.stop - start,))
        return list(result)

    def _evaluate(self, chances: Sequence[Any], shape: tuple[int, ...]) -> NDArray[np.float64]:
        rows = np.empty((len(self.high), *shape))
        rows[0], rows[1] = 0, 1
        for variable, start, end in self.levels:
            high, low = rows.take(self.high[start:end], axis=0), rows.take(self.low[start:end], axis=0)
            high *= chances[2 * variable]
            low *= chances[2 * variable + 1]
            np.add(high, low, out=rows[start:end])
        return rows[list(self.roots)]


def with_room(kind: Callable[[int, int, int], Any], use: Callable[[Any], Result]) -> Result:
    """Call `use` with a manager of this kind, and again with a larger one if that fills up."""
    from oxidd.util import DDMemoryError

    for capacity in (SMALL, limits.MAX_DIAGRAM_NODES):
        try:
            return use(manager_of(kind, capacity))
        except DDMemoryError:
            continue
    raise too_many_nodes()


def manager_of(kind: Callable[[int, int, int], Result], capacity: int) -> Result:
    capacity = min(capacity, limits.MAX_DIAGRAM_NODES)
    return kind(capacity, min(capacity, 1 << 20), 1)


def too_many_nodes() -> TooLargeError:
    return TooLargeError(f"{limits.MAX_DIAGRAM_NODES:,} nodes in a decision diagram")


def flatten(manager: Any, functions: Sequence[Any]) -> Diagram:
    """Turn oxidd's diagram into rows. `functions` holds the two terminals, for rows 0 and 1, and then the roots."""
    # Walking millions of nodes from Python takes a minute. oxidd's text export takes a second.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "diagram.dddmp"
        manager.export_dddmp(path, functions, ascii=True)
        head, _, body = path.read_bytes().partition(b".nodes\n")
    header = {key: rest for key, *rest in map(bytes.split, head.splitlines())}
    false, true, *numbers = map(int, header[b".rootids"])
    support = [int(variable) for variable in header[b".ids"]]
    _, _, body = body.removesuffix(b".end\n").split(b"\n", 2)  # the two terminals come first
    table = np.fromstring(body, dtype=np.int32, sep=" ").reshape(-1, 4)
    order = np.argsort(-table[:, 1], kind="stable")
    table = table[order]
    row = np.zeros(len(table) + 3, dtype=np.int32)
    row[false], row[true] = 0, 1
    row[table[:, 0]] = np.arange(2, len(table) + 2)
    starts = np.flatnonzero(np.diff(table[:, 1], prepend=-1)).tolist()
    ends = [*starts[1:], len(table)]
    return Diagram(
        roots=tuple(row[numbers].tolist()),
        high=np.concatenate([row[[false, true]], row[table[:, 2]]]),
        low=np.concatenate([row[[false, true]], row[table[:, 3]]]),
        levels=tuple(
            (support[table[start, 1]], start + 2, end + 2) for start, end in zip(starts, ends, strict=False)
        ),
    )
