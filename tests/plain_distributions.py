"""The mean of an expert's distribution, by SciPy's quadrature. It shares no code with the product."""

import numpy as np
from scipy import integrate, optimize, special, stats


def mean_of_probability(values, levels=(0.05, 0.5, 0.95)):
    """Three quantiles of a probability: its log-odds are straight against normal scores, on each side."""
    scores, odds = stats.norm.ppf(levels), special.logit(values)

    def weighted(score):
        side = int(score > scores[1])
        slope = np.diff(odds)[side] / np.diff(scores)[side]
        return special.expit(odds[1] + slope * (score - scores[1])) * np.exp(-(score**2) / 2)

    return integrate.quad(weighted, -9, 9, points=[scores[1]])[0] / np.sqrt(2 * np.pi)


def quantile_of_probabilities(answers, level):
    """A quantile of the equal mixture of such distributions."""
    reach = stats.norm.ppf(0.95)

    def share_below(odds):
        low, middle, high = special.logit(answers).T
        return stats.norm.cdf(
            reach * (odds - middle) / np.where(odds < middle, middle - low, high - middle)
        ).mean()

    return special.expit(optimize.brentq(lambda odds: share_below(odds) - level, -30, 30))


def valve_mean(experts):
    """The pool's mean for the question t.fails of the study with every kind."""
    return np.mean([mean_of_probability(np.array([1 + n, 10 + 3 * n, 40 + n]) / 100) for n in range(experts)])
