"""Forks with a remainder are pooled as wholes. Pooled one by one, the branches could leave the remainder nothing."""

from dataclasses import dataclass

import numpy as np

from elicit.distributions import Floats
from elicit.stats.arrays import divide

_NOISE = 1e-12


@dataclass(frozen=True)
class WholeFork:
    """The branches of one fork that take the panel's values, by their `columns` among the answers.

    `room` is what the fork's other branches leave for these and the remainder. `usual` holds the model's own values of
    these branches and of the remainder. `factors` turn the answers into probabilities, as 0.01 does for per cent.
    """

    id: str
    questions: tuple[str, ...]
    columns: tuple[int, ...]
    room: float
    usual: tuple[float, ...]
    factors: tuple[float, ...]

    def probabilities(self, numbers: Floats) -> Floats:
        """The branches of each row."""
        return np.asarray(numbers[..., self.columns] * np.array(self.factors))

    def left(self, numbers: Floats) -> Floats:
        """What each row leaves for the remainder."""
        left = self.room - self.probabilities(numbers).sum(axis=-1)
        return np.where(left < _NOISE, 0, left)

    def completed(self, numbers: Floats, weights: Floats) -> Floats:
        """Experts by branches, with all the branches of every expert who gave any, each in its question's unit.

        Branches that take more than the room are scaled to fit. What an expert left is shared among the branches
        that they left out and the remainder, as by the experts who gave all, or else as in the model.
        """
        given = self.probabilities(numbers)
        total = np.nansum(given, axis=1, keepdims=True)
        given = given * np.where(total > self.room + _NOISE, divide(np.full_like(total, self.room), total), 1)
        left = np.maximum(self.room - np.nansum(given, axis=1, keepdims=True), 0)
        missing = np.isnan(given)
        whole = ~missing.any(axis=1)
        typical = weights[whole] @ np.hstack([given, left])[whole]
        open_ = np.hstack([missing, np.ones_like(left)])
        shares = open_ * typical
        for fallback in (np.nan_to_num(self.usual), 1):
            shares = np.where(shares.any(axis=1, keepdims=True), shares, open_ * fallback)
        filled = (left * shares / shares.sum(axis=1, keepdims=True))[:, :-1]
        probabilities = np.where(missing & ~missing.all(axis=1, keepdims=True), filled, given)
        return np.asarray(probabilities / np.array(self.factors))

    def balanced(self, branches: Floats, remainder: Floats) -> Floats:
        """Rows of pooled probabilities in the questions' units, scaled so that they and `remainder` fill the room."""
        total = branches.sum(axis=1) + remainder
        factor = np.where(
            np.abs(total - self.room) > _NOISE, divide(np.full_like(total, self.room), total), 1
        )
        return np.asarray(branches * np.nan_to_num(factor, nan=1)[:, None] / np.array(self.factors))
