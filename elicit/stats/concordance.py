"""Kendall's W: how far the experts agree on a ranking."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike

from elicit import frames
from elicit.errors import counted
from elicit.frames import DataFrame, Labelled
from elicit.stats.arrays import Floats, numbers
from elicit.stats.labels import questions_of

_FEW_ITEMS = 7
_MOST_REORDERINGS = 100_000


@dataclass(frozen=True)
class Concordance(Labelled):
    """How far the experts agree on a ranking.

    Attributes
    ----------
    w
        Kendall's W, from 0 to 1, or None where it is undefined.
    chi_squared, degrees_of_freedom, p_value
        The test against chance. The statistic and the p-value are None where W is undefined.
    experts, items
        How many complete rankings there are, and how many items.
    mean_ranks
        The pooled ranking, item by item.
    explanation
        The result in words.
    """

    w: float | None
    chi_squared: float | None
    degrees_of_freedom: int
    p_value: float | None
    experts: int
    items: int
    mean_ranks: tuple[float, ...]
    explanation: str

    def to_frame(self) -> DataFrame:
        """A row for each item, with its `mean_rank`."""
        ranks = self.mean_ranks or [np.nan] * self.items
        return frames.make_frame({"mean_rank": list(ranks)}, index=self._index("item", self.items))


def kendall_w(ranks: ArrayLike) -> Concordance:
    """Measure how far the experts agree on a ranking.

    W is corrected for ties. Its p-value comes from chi-squared with more than seven items. With fewer, it is
    exact where the reorderings can be counted, and else comes from Fisher's F.

    Parameters
    ----------
    ranks : array_like
        One row per expert and one column per item. Each row is ranked again, with mid-ranks for ties, so
        scores serve as well as ranks. A row with NaN is left out, and the explanation says so.

    Returns
    -------
    Concordance
        W, from 0 to 1, with its significance and its meaning in words.

    Raises
    ------
    ElicitError
        If the ranks are not a table of numbers.

    References
    ----------
    Kendall and Babington Smith (1939).

    The IMO's guidelines for formal safety assessment, for the choice between chi-squared and F.

    Examples
    --------
    >>> from elicit import stats
    >>> result = stats.kendall_w([[1, 2, 3, 4], [1, 3, 2, 4], [2, 1, 3, 4]])
    >>> round(result.w, 2), round(result.p_value, 3)
    (0.78, 0.054)
    """
    from scipy.stats import rankdata

    given = numbers(ranks, "ranks", 2)
    missing = np.isnan(given)
    complete = given[~missing.any(axis=1)]
    partial = int((missing.any(axis=1) & ~missing.all(axis=1)).sum())
    note = f" It leaves out {counted(partial, 'incomplete ranking')}." if partial else ""
    experts, items = complete.shape
    freedom = max(items - 1, 0)
    ranked = rankdata(complete, axis=1) if complete.size else complete
    mean_ranks = tuple(ranked.mean(axis=0).tolist()) if complete.size else ()

    centred = ranked - (items + 1) / 2
    variation = float((centred**2).sum())
    if experts < 2 or variation == 0:
        reason = (
            "it needs complete rankings from two experts"
            if experts < 2
            else "no item is ranked above another"
        )
        return Concordance(
            None, None, freedom, None, experts, items, mean_ranks, f"W is undefined: {reason}.{note}"
        )._with_labels(item=questions_of(ranks))

    w = float((centred.sum(axis=0) ** 2).sum()) / (experts * variation)
    chi_squared = experts * freedom * w
    p_value = _significance(w, ranked)
    level = "good" if w > 0.7 else "medium" if w >= 0.5 else "poor"
    chance = "more than chance would give" if p_value < 0.05 else "no more than chance could give"
    shown = "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"
    explanation = f"W is {w:.2f}: {level} agreement on the ranking, and {chance} ({shown}).{note}"
    result = Concordance(w, chi_squared, freedom, p_value, experts, items, mean_ranks, explanation)
    return result._with_labels(item=questions_of(ranks))


def _significance(w: float, ranked: Floats) -> float:
    from scipy.special import chdtrc, fdtrc

    experts, items = ranked.shape
    if items > _FEW_ITEMS:
        return float(chdtrc(items - 1, experts * (items - 1) * w))
    # On a small panel, the approximation by F can wrongly call a result significant.
    if (exact := _exact_significance(ranked)) is not None:
        return exact
    freedom = items - 1 - 2 / experts
    return float(fdtrc(freedom, (experts - 1) * freedom, (experts - 1) * w / (1 - w))) if w < 1 else 0.0


def _exact_significance(ranked: Floats) -> float | None:
    """The share of all reorderings of the experts' ranks that agree as well. None if there are too many."""
    items = ranked.shape[1]
    totals, chances, work = np.zeros((1, items)), np.ones(1), 0
    for row in ranked:
        orders = np.array(sorted(set(permutations(row.tolist()))))
        work += len(totals) * len(orders)
        if work > _MOST_REORDERINGS:
            return None
        # Which item has which total does not matter to W, so sorting merges most cases.
        sums = np.sort((totals[:, None] + orders).reshape(-1, items), axis=1)
        totals, merged = np.unique(sums, axis=0, return_inverse=True)
        chances = np.bincount(merged.ravel(), chances.repeat(len(orders))) / len(orders)
    return min(float(chances[(totals**2).sum(axis=1) >= (ranked.sum(axis=0) ** 2).sum()].sum()), 1.0)
