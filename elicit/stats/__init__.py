"""The statistics of expert elicitation, as pure functions on arrays.

Answers are probabilities from 0 to 1 unless a function says otherwise, NaN is a missing answer, and a
matrix has one row per expert and one column per question.
"""

from elicit.stats.agreement import Agreement, krippendorff_alpha
from elicit.stats.concordance import Concordance, kendall_w
from elicit.stats.fitting import Fit, Fits, fit_answers
from elicit.stats.flags import Flag, FlagRules, find_flags
from elicit.stats.pooling import POOLS, Estimates, Shares, normalise_shares, pool, pool_estimates, pool_shares
from elicit.stats.summary import Summary, summarise

__all__ = [
    "POOLS",
    "Agreement",
    "Concordance",
    "Estimates",
    "Fit",
    "Fits",
    "Flag",
    "FlagRules",
    "Shares",
    "Summary",
    "find_flags",
    "fit_answers",
    "kendall_w",
    "krippendorff_alpha",
    "normalise_shares",
    "pool",
    "pool_estimates",
    "pool_shares",
    "summarise",
]
