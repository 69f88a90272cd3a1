"""Kendall's W: how far the experts agree on a ranking."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from elicit.stats.arrays import Floats, numbers

_FEW_ITEMS = 7


@dataclass(frozen=True)
class Concordance:
    """`experts` counts the complete rankings, and `mean_ranks` is their pooled ranking, item by item."""

    w: float | None
    chi_squared: float | None
    degrees_of_freedom: int
    p_value: float | None
    experts: int
    items: int
    mean_ranks: tuple[float, ...]
    explanation: str


def kendall_w(ranks: ArrayLike) -> Concordance:
    """The coefficient of concordance of experts x items (Kendall and Babington Smith 1939).

    Each row is ranked afresh, with mid-ranks for ties, so scores serve as well as ranks. W is corrected
    for ties. As the IMO's guidelines for formal safety assessment have it, `p_value` comes from chi-squared
    with more than seven items, and else from Fisher's F. An incomplete row is left out, and the explanation
    says so.
    """
    from scipy.stats import rankdata

    given = numbers(ranks, "ranks", 2)
    missing = np.isnan(given)
    complete = given[~missing.any(axis=1)]
    partial = int((missing.any(axis=1) & ~missing.all(axis=1)).sum())
    note = f" Incomplete rankings were left out: {partial}." if partial else ""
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
        )

    w = float((centred.sum(axis=0) ** 2).sum()) / (experts * variation)
    chi_squared = experts * freedom * w
    p_value = _significance(w, ranked)
    level = "good" if w > 0.7 else "medium" if w >= 0.5 else "poor"
    chance = "more than chance would give" if p_value < 0.05 else "no more than chance could give"
    shown = "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"
    explanation = f"W is {w:.2f}: {level} agreement on the ranking, and {chance} ({shown}).{note}"
    return Concordance(w, chi_squared, freedom, p_value, experts, items, mean_ranks, explanation)


def _significance(w: float, ranked: Floats) -> float:
    from scipy.special import chdtrc, fdtrc, gammaln

    experts, items = ranked.shape
    if items > _FEW_ITEMS:
        return float(chdtrc(items - 1, experts * (items - 1) * w))
    # F calls full agreement impossible by chance, though two experts who rank three items reach it one time
    # in six. No result is less likely than that every expert hits on one order.
    orders = [gammaln(items + 1) - gammaln(np.unique_counts(row).counts + 1).sum() for row in ranked]
    least = math.exp(max(orders) - sum(orders))
    freedom = items - 1 - 2 / experts
    if w >= 1:
        return least
    if freedom <= 0:
        return 1.0
    return max(float(fdtrc(freedom, (experts - 1) * freedom, (experts - 1) * w / (1 - w))), least)
