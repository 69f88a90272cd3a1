"""Lean: how much an expert who answers high on one question tends to answer high on the others too."""

import numpy as np

from elicit.stats.arrays import Floats


def lean_correlation(matrix: Floats, weights: Floats) -> float:
    """The mean correlation between the questions of experts x questions, on normal scores. 0 if it is negative.

    `weights` has the matrix's shape. A question on which the experts do not differ says nothing about lean.
    Chance alone gives a few experts on a few questions some correlation, and only a positive one would count.
    So the estimate is shrunk by its own sampling variance, as James and Stein do. A large study is not affected.
    """
    from scipy.special import ndtri

    scores, sizes = np.zeros(matrix.shape), []
    for column, (answers, shares) in enumerate(zip(matrix.T, weights.T, strict=True)):
        kept = ~np.isnan(answers) & (shares > 0)
        given, shares = answers[kept], shares[kept] / shares[kept].sum()
        if given.size >= 3 and given.min() < given.max():
            middle_ranks = ((given[:, None] > given) + (given[:, None] == given) / 2) @ shares
            normal = ndtri(np.clip(middle_ranks, 1e-9, 1 - 1e-9))
            scores[kept, column] = (normal - normal @ shares) * np.sqrt(shares)
            sizes.append(1 / (shares @ shares))
    # Each pair of questions counts by the experts who answered both.
    scores /= np.maximum(np.linalg.norm(scores, axis=0), 1e-300)
    present = (scores != 0) / np.sqrt(np.maximum((scores != 0).sum(axis=0), 1))
    products, pairs = (float((each.sum(axis=1) ** 2).sum() - (each**2).sum()) for each in (scores, present))
    if pairs <= 1e-9 or products <= 0:
        return 0.0
    mean, experts = min(products / pairs, 1.0), float(np.median(sizes))
    variance = 2 * (1 - mean**2) ** 2 / (pairs * max(experts - 1, 1))
    return max(mean - variance / mean, 0.0)
