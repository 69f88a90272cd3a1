"""An order of variables for formulas whose depth-first order gives a large decision diagram.

At each level a diagram must remember something of the variables above it. The `width` of a level estimates
that in bits, so the level has about 2 ** width nodes. One bit goes to each known value that several unfinished
gates wait for, and one to each unfinished gate that alone holds a known value.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from elicit.risk.engine.bdd import SMALL
from elicit.risk.engine.formulas import Formula
from elicit.risk.engine.logic import TRUE
from elicit.risk.model import limits

_MOST_VERTICES = 1_200  # a search takes time with about the third power of this
_MOST_VERTICES_FOR_A_LAST_TRY = 600  # so that a refusal stays quick
_MOST_SEARCHES = 6
_MOST_CHOICES = 48  # gates that are weighed at each step
_NOISE = 0.3  # bits


def choose_order(formula: Formula, first_branch: int) -> None:
    """Give a formula of sequences the order that needs the fewest nodes for a sample of them."""
    candidates = _candidates(formula, first_branch)
    if len(candidates) < 2:
        return
    sequences = [root for root in formula.roots if abs(root) >= first_branch]
    sample = list(dict.fromkeys(sequences[len(sequences) * part // 7] for part in (1, 3, 5)))
    for capacity in (SMALL, 8 * SMALL):
        sizes = []
        for order in candidates:
            formula.reorder(order)
            functions = formula.build(sample, capacity)
            sizes.append((len(sample) - len(functions), sum(each.node_count() for each in functions)))
        if min(sizes)[0] == 0:
            break
    formula.reorder(candidates[sizes.index(min(sizes))])


def try_other_order(formula: Formula) -> list[Any]:
    """A last, shorter try for a gate whose diagram is too large in the depth-first order."""
    own = list(formula.variables)
    if len(own) + len(formula.gates) > _MOST_VERTICES_FOR_A_LAST_TRY:
        return []
    order = _candidates(formula, max(formula.gates) + 1)[0]
    formula.reorder(order)
    return [] if order == own else formula.build(formula.roots, limits.MAX_DIAGRAM_NODES // 4)


def _candidates(formula: Formula, first_branch: int) -> list[list[int]]:
    """The formula's own order and up to two others, with the least estimated size first."""
    own = list(formula.variables)
    gates = {
        number: [abs(item) for item in vertex.inputs if abs(item) != TRUE]
        for number, vertex in sorted(formula.gates.items())
        if number < first_branch
    }
    vertices = len(own) + len(gates)
    if not gates or vertices > _MOST_VERTICES:
        return [own]
    widths = Widths(own, gates)
    searches = int(np.clip(2e8 / vertices**3, 1, _MOST_SEARCHES))
    found = sorted((widths.greedy(seed, pull=(seed + 1) % 3) for seed in range(searches)), key=widths.size)
    return sorted([own, *found[:2]], key=widths.size)


class Widths:
    """`gates` gives the inputs of each gate, without signs, and has each gate after those below it."""

    def __init__(self, variables: Sequence[int], gates: Mapping[int, Sequence[int]]) -> None:
        self.variables = list(variables)
        index = {number: place for place, number in enumerate([*variables, *gates])}
        self.support = np.eye(len(index), len(variables), dtype=np.float32)
        self.feeds = np.zeros((len(index), len(gates)), dtype=np.float32)
        for column, (number, inputs) in enumerate(gates.items()):
            below = [index[other] for other in inputs]
            self.support[index[number]] = self.support[below].max(axis=0, initial=0)
            self.feeds[below, column] = 1

    def _widths(self, unfinished: NDArray[np.bool_], feeds: NDArray[np.float32]) -> NDArray[np.int_]:
        """Each column of `unfinished` is a level, and its last rows are the gates of `feeds`."""
        gates = unfinished[len(unfinished) - feeds.shape[1] :]
        waiting = (feeds @ gates.astype(np.float32)) * ~unfinished
        holding = (feeds.T @ (waiting == 1).astype(np.float32) > 0) & gates
        return np.asarray((waiting > 1).sum(axis=0) + holding.sum(axis=0))

    def size(self, order: Sequence[int]) -> float:
        """The base-2 logarithm of the estimated number of nodes."""
        levels = {number: level for level, number in enumerate(order)}
        last = (self.support * np.array([levels[number] for number in self.variables])).max(axis=1)
        return float(np.logaddexp2.reduce(self._widths(last[:, None] > np.arange(len(order)), self.feeds)))

    def greedy(self, seed: int, pull: float) -> list[int]:
        """Build an order by always finishing the gate that leaves the least width. Near ties are settled at random.

        `pull` is the number of bits by which a gate that is begun, or is below such a gate, is preferred.
        """
        chance = np.random.default_rng(seed)
        count = len(self.variables)
        left = np.ones(count, dtype=np.bool_)
        order: list[int] = []
        touched = np.zeros(len(self.support) - count)
        while left.any():
            support = self.support[:, left]
            sizes = support.sum(axis=1)
            gates = np.flatnonzero(sizes[count:])
            if not len(gates):
                order += np.flatnonzero(left).tolist()
                break
            rows = np.concatenate(
                [
                    np.flatnonzero((sizes == 0) & self.feeds[:, gates].any(axis=1)),
                    np.flatnonzero(left),
                    count + gates,
                ]
            )
            feeds = self.feeds[rows][:, gates]
            ready = gates[~feeds[len(rows) - len(gates) :].any(axis=0)]
            ready = ready[np.argsort(-touched[ready], kind="stable")[:_MOST_CHOICES]]
            unfinished = support[rows] @ (1 - support[count + ready].T) > 0
            score = (
                self._widths(unfinished, feeds) + chance.random(len(ready)) * _NOISE - pull * touched[ready]
            )
            chosen = count + ready[score.argmin()]
            placed = np.flatnonzero(left & (self.support[chosen] > 0))
            order += placed[np.argsort(-self.feeds[placed].sum(axis=1), kind="stable")].tolist()
            left[placed] = False
            near = self.support[count:, ~left].sum(axis=1) / np.maximum(self.support[count:].sum(axis=1), 1)
            touched = near + (self.feeds[count:] * (near * (near < 1))).max(axis=1)
        return [self.variables[place] for place in order]
