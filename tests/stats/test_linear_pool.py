import numpy as np
import pytest
from scipy import stats

from elicit import ElicitError
from elicit.distributions import Beta, Constant, Lognormal, Normal, Uniform
from elicit.stats import linear_pool, pool_quantiles
from tests.stats.panels import replicats, rows
from tests.stats.peers import distribution_pool_errors, shelf_fit

LEVELS = [0.05, 0.5, 0.95]


@pytest.mark.parametrize("case", ["manual-two", "replicats-100", "cotopaxi-T01", "atcep-missed-rate"])
def test_the_pool_of_beta_fits_equals_shelf(reference, case):
    folder = reference / "panels/shelf-fits"
    experts = dict.fromkeys(row["expert"] for row in rows(folder / "judgements.csv", case=case))
    pooled = linear_pool([shelf_fit(reference, case, expert, "beta").distribution for expert in experts])
    expected = rows(folder / "expected_pool.csv", case=case)
    ours = pooled.quantile([float(row["probability"]) for row in expected])
    # SHELF reads its quantiles off a grid, and stops its search earlier.
    assert ours == pytest.approx([float(row["value"]) for row in expected], rel=0.005)


def test_a_mixture_equals_scipys():
    pooled = linear_pool([Normal(-5, 1), Normal(3, 2), Normal(99, 1)], [1, 3, 0])
    peer = stats.Mixture([stats.Normal(mu=-5, sigma=1), stats.Normal(mu=3, sigma=2)], weights=[0.25, 0.75])
    levels = np.array([1e-6, 0.1, 0.3, 0.9])
    assert pooled.quantile(levels) == pytest.approx(peer.icdf(levels))
    assert pooled.quantile([0, 1]).tolist() == [-np.inf, np.inf]
    assert pooled.mean() == pytest.approx(peer.mean())
    assert stats.kstest(pooled.draw(np.random.default_rng(0), 4000)[:2000], peer.cdf).pvalue > 0.01


def test_a_mixture_keeps_tiny_tails_and_point_masses():
    rare = Lognormal(-60, 1)
    assert linear_pool([rare, Beta(5, 5)]).quantile(0.25) == pytest.approx(np.exp(-60), rel=1e-9, abs=0)
    pooled = linear_pool([Constant(0.2), Uniform(0, 1)])
    assert pooled.quantile([0.05, 0.3, 0.8]) == pytest.approx([0.1, 0.2, 0.6])
    assert str(pooled).startswith("0.5 x constant(value=0.2) + 0.5 x uniform")


def test_pooled_quantiles_are_near_aggrecats(reference):
    errors = list(distribution_pool_errors(reference))
    assert len(errors) == 25
    assert max(errors) < 1e-4  # It finds the median by a numerical search. The next test shows ours exact.


def test_pooled_quantiles_are_exact(reference):
    answers = np.stack([replicats(reference, 1, f"{name}_pct")[0] for name in ("lower", "best", "upper")], 2)
    for question in answers.transpose(1, 0, 2):
        pooled = pool_quantiles(LEVELS, question, lower=0, upper=1)
        before, after = (
            np.mean([np.interp(pooled + step, [0, *row, 1], [0, *LEVELS, 1]) for row in question], axis=0)
            for step in (-1e-10, 1e-10)
        )
        assert (before < LEVELS).all()
        assert (after > LEVELS).all()


def test_weights_scales_and_ties():
    answers = np.array([[1, 10, 100], [100, 1000, 10_000], [np.nan] * 3])
    assert pool_quantiles(LEVELS, answers, logarithmic=True)[1] == pytest.approx(100)
    assert pool_quantiles(LEVELS, answers, weights=[0, 2, 1]).tolist() == [100, 1000, 10_000]
    assert np.isnan(pool_quantiles(LEVELS, answers, weights=[0, 0, 1])).all()
    assert np.isnan(pool_quantiles(LEVELS, answers[2:])).all()
    assert pool_quantiles(LEVELS, [[5, 5, 5], [5, 5, 5]]).tolist() == [5, 5, 5]
    assert pool_quantiles(LEVELS, [[5, 5, 5], [0, 20, 30]])[1] == 5


def test_a_tiny_quantile_is_not_lost_beside_a_wide_range():
    answers = [[1e-12, 5e-12, 1e-11], [0, 50, 90]]
    assert pool_quantiles(LEVELS, answers, weights=[1, 0]).tolist() == answers[0]


@pytest.mark.parametrize(
    ("answers", "options", "cause"),
    [
        ([[1, 2, 3], [3, 2, 1]], {}, "of expert 2 are out of order"),
        ([[1, np.nan, 3]], {}, "incomplete"),
        ([[1, 2]], {}, "one per level"),
        ([[0, 2, 3]], {"logarithmic": True}, "cannot take the value 0"),
        ([[1, 2, 3]], {"upper": 2}, "within the limits"),
        ([[1, 2, 3]], {"weights": [1, 1]}, "one per expert"),
    ],
)
def test_refusals(answers, options, cause):
    with pytest.raises(ElicitError, match=cause):
        pool_quantiles(LEVELS, answers, **options)


def test_an_empty_pool_is_refused():
    with pytest.raises(ElicitError, match="nothing to pool"):
        linear_pool([])


def test_a_mixture_reaches_as_far_as_its_components():
    assert linear_pool([Uniform(5, 10), Constant(40), Uniform(-9, 99)], [1, 1, 0]).support() == (5, 40)
