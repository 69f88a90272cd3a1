"""Families of sets of events in one table, which counts them and finds the most probable without a list."""

import heapq
import math
from collections.abc import Callable, Iterator, Mapping
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

NO_SET, EMPTY_SET = 0, 1
_NEVER = -1e6  # the logarithm that stands for a probability of 0, since minus infinity means "no such set"
Rows = NDArray[np.int32]


class Families:
    """Each row is a family. Row 0 has no set, row 1 has the empty set, and an event's row has that event alone.

    Any other row has three earlier ones: it holds each set of `factor` joined with each of `high`, and also
    the sets of `low`. No set arises twice. This is a zero-suppressed diagram whose variables are families.
    """

    def __init__(self) -> None:
        self.size = 2
        self.events: dict[int, str] = {}
        self.blocks: list[tuple[int, int, Rows, Rows]] = []  # first row, factor, high, low

    def event(self, name: str) -> int:
        self.events[self.size] = name
        self.size += 1
        return self.size - 1

    def add(self, factor: int, high: Rows, low: Rows) -> int:
        """Add rows that have one factor, and give the first of them."""
        self.blocks.append((self.size, factor, high, low))
        self.size += len(high)
        return self.size - len(high)

    def row(self, factor: int, high: int, low: int) -> int:
        return self.add(factor, np.array([high], np.int32), np.array([low], np.int32))

    def product(self, *rows: int) -> int:
        """For families that have no event in common."""
        found = EMPTY_SET
        for row in rows:
            found = row if found == EMPTY_SET else self.row(row, found, NO_SET)
        return found

    def union(self, *rows: int) -> int:
        """For families that have no set in common."""
        found = NO_SET
        for row in rows:
            found = row if found == NO_SET else self.row(row, EMPTY_SET, found)
        return found

    def fold(
        self, order: int | None, events: Any, zero: Any, one: Any, plus: np.ufunc, times: np.ufunc, kind: type
    ) -> NDArray[Any]:
        """For each row, the sum over its sets of the product of their events' values.

        With an order, there is a column for each size of set up to that. With none, one column has all sets.
        """
        width = 1 if order is None else order + 1
        table: NDArray[Any] = np.full((self.size, width), zero, dtype=kind)
        table[EMPTY_SET, 0] = one
        table[list(self.events), 0 if order is None else 1] = events
        for start, factor, high, low in self.blocks:
            found, joined = table[low], table[high]
            for size, value in enumerate(table[factor].tolist()):
                if value != zero:
                    part = found[:, size:]
                    plus(part, times(joined[:, : width - size], value), out=part)
            table[start : start + len(high)] = found
        return table

    def largest_order(self) -> int:
        return int(self.fold(None, 1, -math.inf, 0, np.maximum, np.add, float).max())

    def counts(self, rows: list[int], order: int | None) -> list[int]:
        """How many sets of at most `order` events each row has.

        Python's integers are used, since a count can be very large.
        """
        return [sum(sizes) for sizes in self.fold(order, 1, 0, 1, np.add, np.multiply, object)[rows].tolist()]

    def ranking(
        self, chances: Mapping[str, float], order: int | None
    ) -> Callable[[int], Iterator[list[str]]]:
        """A function that gives a row's sets of at most `order` events, the most probable first."""
        logarithms = [math.log(chances[name]) if chances[name] else _NEVER for name in self.events.values()]
        return _Ranking(self, self.fold(order, logarithms, -math.inf, 0, np.maximum, np.add, float)).sets


class _Ranking:
    """A best-first search. `best` has the logarithm of the most probable set, by row and size.

    A state is the events chosen so far and the rows still to choose from, each as a linked list. Since `best`
    is exact, each state that is taken from the heap leads straight to the next set.
    """

    def __init__(self, families: Families, best: NDArray[np.float64]) -> None:
        self.events, self.best = families.events, best
        self.parts = np.zeros((families.size, 3), np.int32)
        for start, factor, high, low in families.blocks:
            block = self.parts[start : start + len(high)]
            block[:, 0], block[:, 1], block[:, 2] = factor, high, low

    def sets(self, root: int) -> Iterator[list[str]]:
        best, turn = self.best.item, count()
        heap: list[tuple[float, int, Any, Any]] = [
            (-value, next(turn), None, (root, size, None))
            for size, value in enumerate(self.best[root].tolist())
            if value > -math.inf
        ]
        heapq.heapify(heap)
        while heap:
            cost, _, chosen, waiting = heapq.heappop(heap)
            while waiting:
                row, size, waiting = waiting
                if row in self.events:
                    chosen = (self.events[row], chosen)
                elif row != EMPTY_SET:
                    factor, high, low = self.parts[row].tolist()
                    ways = [(best(low, size), (low, size, waiting))]
                    for part in range(size + 1):
                        rest = (high, size - part, waiting)
                        ways.append((best(factor, part) + best(high, size - part), (factor, part, rest)))
                    ways.sort(key=lambda way: way[0])
                    most, waiting = ways.pop()
                    for value, other in ways:
                        if value > -math.inf:
                            heapq.heappush(heap, (cost + (most - value), next(turn), chosen, other))
            names = []
            while chosen:
                name, chosen = chosen
                names.append(name)
            yield names
