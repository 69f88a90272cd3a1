"""The statistics of expert elicitation, as pure functions on arrays.

Answers are probabilities from 0 to 1 unless a function says otherwise, NaN is a missing answer, and a
matrix has one row per expert and one column per question. Frames and Series are accepted wherever arrays are.
"""

from elicit.distributions import Distribution
from elicit.stats.agreement import Agreement, krippendorff_alpha
from elicit.stats.brier import brier_score
from elicit.stats.camps import Camp
from elicit.stats.classical import Assessments, Performance, Score, ScoredPool, classical_model
from elicit.stats.concordance import Concordance, kendall_w
from elicit.stats.fitting import Fit, Fits, fit_answers
from elicit.stats.flags import Flag, FlagRules, Flags, find_flags
from elicit.stats.linear_pool import Mixture, linear_pool, pool_quantiles
from elicit.stats.pooling import pool
from elicit.stats.pooling_methods import POOLS
from elicit.stats.pooling_parts import Estimates, Shares, normalise_shares, pool_estimates, pool_shares
from elicit.stats.quantile_fitting import Misfit, QuantileFit, QuantileFits, fit_quantiles
from elicit.stats.quantity_fitting import fit_quantity
from elicit.stats.summary import Summary, summarise

__all__ = [
    "POOLS",
    "Agreement",
    "Assessments",
    "Camp",
    "Concordance",
    "Distribution",
    "Estimates",
    "Fit",
    "Fits",
    "Flag",
    "FlagRules",
    "Flags",
    "Misfit",
    "Mixture",
    "Performance",
    "QuantileFit",
    "QuantileFits",
    "Score",
    "ScoredPool",
    "Shares",
    "Summary",
    "brier_score",
    "classical_model",
    "find_flags",
    "fit_answers",
    "fit_quantiles",
    "fit_quantity",
    "kendall_w",
    "krippendorff_alpha",
    "linear_pool",
    "normalise_shares",
    "pool",
    "pool_estimates",
    "pool_quantiles",
    "pool_shares",
    "summarise",
]
