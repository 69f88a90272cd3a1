import math

import numpy as np
import pytest
from scipy import special, stats

from elicit.distributions import FAMILIES, Constant, parse_distribution
from elicit.errors import ElicitError

LEVELS = np.array([1e-6, 0.01, 0.05, 0.3, 0.5, 0.8, 0.95, 0.999])


class Transformed:
    """A rising function of one of scipy's distributions."""

    def __init__(self, base, function):
        self.ppf = lambda levels: function(base.ppf(levels))
        self.mean = lambda: base.expect(function)


PEERS = {
    "uniform(minimum=2, maximum=5)": stats.uniform(2, 3),
    "beta(alpha=2, beta=8)": stats.beta(2, 8),
    "beta(alpha=0.5, beta=25, minimum=1, maximum=25)": stats.beta(0.5, 25, 1, 24),
    "triangular(minimum=1, mode=2, maximum=5)": stats.triang(0.25, 1, 4),
    "triangular(minimum=2, mode=2, maximum=4)": stats.triang(0, 2, 2),
    "triangular(minimum=2, mode=4, maximum=4)": stats.triang(1, 2, 2),
    "pert(minimum=0, mode=2, maximum=8)": stats.beta(2, 4, 0, 8),
    "pert(minimum=0.75, mode=1, maximum=1)": stats.beta(5, 1, 0.75, 0.25),
    "normal(mu=3, sigma=2)": stats.norm(3, 2),
    "normal(mu=0.1, sigma=0.2, minimum=0, maximum=1)": stats.truncnorm(-0.5, 4.5, 0.1, 0.2),
    "normal(mu=0, sigma=1, minimum=10)": stats.truncnorm(10, np.inf),
    "normal(mu=0, sigma=1, maximum=-10)": stats.truncnorm(-np.inf, -10),
    "lognormal(mu=-1, sigma=0.7)": stats.lognorm(0.7, scale=math.exp(-1)),
    "lognormal(mu=-1, sigma=2, maximum=1)": Transformed(stats.truncnorm(-np.inf, 0.5, -1, 2), np.exp),
    "gamma(shape=0.7, scale=3, minimum=1)": stats.gamma(0.7, 1, 3),
    "weibull(shape=1.5, scale=40, minimum=2)": stats.weibull_min(1.5, 2, 40),
    "logit_normal(mu=-2, sigma=1.5)": Transformed(stats.norm(-2, 1.5), special.expit),
}


def test_every_family_has_a_peer():
    assert {text.partition("(")[0] for text in PEERS} == FAMILIES.keys() - {"constant"}


@pytest.mark.parametrize("text", PEERS)
def test_against_scipy(text):
    ours, peer = parse_distribution(text), PEERS[text]
    assert ours.mean() == pytest.approx(peer.mean(), rel=1e-7)
    assert ours.quantile(LEVELS) == pytest.approx(peer.ppf(LEVELS), rel=1e-7)
    assert ours.cdf(peer.ppf(LEVELS)) == pytest.approx(LEVELS, abs=1e-7)
    assert list(ours.cdf([-1e9, 1e9])) == pytest.approx([0, 1])
    assert ours.quantile([0, 1]) == pytest.approx(ours.support())
    assert stats.kstest(ours.draw(np.random.default_rng(0), 5_000), ours.cdf).pvalue > 0.001
    assert parse_distribution(str(ours)) == ours


def test_a_constant():
    constant = Constant(0.3)
    assert list(constant.draw(np.random.default_rng(0), 2)) == [0.3, 0.3]
    assert (list(constant.cdf([0.2, 0.3])), constant.support()) == ([0, 1], (0.3, 0.3))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("beta(2, 8)", "Write it like"),
        ("beta(alpha=2, alpha=3, beta=1)", "Write it like"),
        ("betta(alpha=2, beta=8)", 'Did you mean "beta"'),
        ("beta(alpha=2)", "needs alpha and beta"),
        ("beta(alpha=0, beta=1)", "above 0"),
        ("beta(alpha=nan, beta=1)", "finite"),
        ("uniform(minimum=1, maximum=1)", "below the maximum"),
        ("uniform(minimum=-1e308, maximum=1e308)", "finite"),
        ("pert(minimum=0, mode=2, maximum=1)", "mode must lie"),
        ("normal(mu=0, sigma=1, minimum=50)", "Almost none of the distribution"),
        ("lognormal(mu=0, sigma=100)", "finite mean"),
    ],
)
def test_bad_parameters_are_refused(text, message):
    with pytest.raises(ElicitError, match=message):
        parse_distribution(text)
