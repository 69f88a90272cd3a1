import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from elicit import ElicitError
from elicit.distributions import Constant
from elicit.stats import fit_quantiles
from elicit.stats.quantile_fitting import fit_quantiles_quickly
from tests.stats.peers import shelf_squared_errors
from tests.suite import scaled

LEVELS = [0.05, 0.5, 0.95]
FIVE = [0.05, 0.25, 0.5, 0.75, 0.95]


@pytest.mark.slow
def test_fits_are_at_least_as_close_as_shelfs(reference):
    ours, theirs = np.array(list(shelf_squared_errors(reference))).T
    assert ours.size == 92
    # SHELF's figures are given to eight digits.
    assert (ours <= theirs * (1 + 1e-7) + 1e-20).all()


@pytest.mark.parametrize(
    ("values", "limits", "family", "parameters"),
    [
        (stats.norm(-3e6, 2e5).ppf(FIVE), (), "normal", [-3e6, 2e5]),
        (stats.truncnorm(-0.5, np.inf, 5, 10).ppf(FIVE), (0,), "normal", [5, 10, 0]),
        (stats.lognorm(2, scale=np.exp(20)).ppf(FIVE), (0,), "lognormal", [20, 2]),
        (stats.beta(2, 5, -10, 50).ppf(FIVE), (-10, 40), "beta", [2, 5, -10, 40]),
        (special.expit(stats.norm(1, 2).ppf(FIVE)), (0, 1), "logit_normal", [1, 2]),
    ],
)
def test_known_parameters_are_recovered(values, limits, family, parameters):
    best = fit_quantiles(FIVE, values, *limits).best.distribution
    assert best.family == family
    assert list(best.parameters().values()) == pytest.approx(parameters, rel=1e-5)


def test_a_lost_tail_is_reported():
    fits = fit_quantiles(LEVELS, [1e-6, 1e-5, 1e-4], 0, 1)
    assert fits.best.distribution.quantile(0.95) == pytest.approx(1e-4, rel=1e-3)
    beta = next(fit for fit in fits.ranked if fit.distribution.family == "beta")
    assert beta.squared_error < 0.0025
    assert not beta.acceptable
    assert [misfit.missed for misfit in beta.misfits] == [False, False, True]
    assert 1 / beta.misfits[2].factor == pytest.approx(2.6, abs=0.05)


def test_a_lost_lower_tail_is_named_though_it_is_tiny_beside_the_range():
    fits = fit_quantiles(LEVELS, [1e-9, 1e-4, 2e-3], 0, 1)
    assert fits.best is None
    assert abs(fits.ranked[0].misfits[0].shift) < 1e-4
    assert "the 5 % quantile" in fits.explanation


def test_no_spread():
    assert fit_quantiles(LEVELS, [3, 3, 3]).best.distribution == Constant(3)
    assert "no answer" in fit_quantiles(LEVELS, [np.nan] * 3).explanation
    assert fit_quantiles([0.5], [3]).best is None


@given(
    st.lists(st.sampled_from([0, 1e-9, 0.1, 0.5, 1]) | st.floats(0, 1), min_size=3, max_size=3),
    st.sampled_from([(0, 1), (0, None), (None, None), (None, 1), (-5, 1e9)]),
)
@settings(max_examples=scaled(50), derandomize=True, deadline=None, database=None)
def test_any_quantiles_give_finite_fits_within_the_limits(values, limits):
    fits = fit_quantiles(LEVELS, sorted(values), *limits)
    assert fits.ranked
    low, high = -math.inf if limits[0] is None else limits[0], limits[1] or math.inf
    for fit in fits.ranked:
        assert math.isfinite(fit.distribution.mean())
        assert all(low <= misfit.fitted <= high for misfit in fit.misfits)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([5, 50, 95], [1, 2, 3]), "between 0 and 1"),
        ((LEVELS, [3, 2, 1]), "The quantiles are out of order"),
        ((LEVELS, [1, 2, 3], 0, 1), "within the limits"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(ElicitError, match=cause):
        fit_quantiles(*arguments)


def test_the_quick_search_finds_the_same_best_fit():
    random = np.random.default_rng(0)
    for _ in range(scaled(30)):
        levels, upper = [LEVELS, FIVE][random.integers(2)], random.choice([1, math.inf])
        scores = special.ndtri(levels)
        values = random.normal(-2) + scores * np.where(scores < 0, *random.uniform(0.3, 1.2, 2))
        values = special.expit(values) if upper == 1 else np.exp(values)
        quick, thorough = (
            fit(levels, values, 0, upper).ranked[0] for fit in (fit_quantiles_quickly, fit_quantiles)
        )
        assert quick.squared_error == pytest.approx(thorough.squared_error, rel=1e-3, abs=1e-12)
        assert quick.distribution.quantile(levels) == pytest.approx(
            thorough.distribution.quantile(levels), rel=5e-3
        )
