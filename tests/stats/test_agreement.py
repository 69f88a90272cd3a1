import itertools
import subprocess
import sys

import krippendorff
import numpy as np
import pytest
from scipy import stats

from elicit import ElicitError
from elicit.stats import agreement, kendall_w, krippendorff_alpha
from elicit.stats.agreement import METRICS
from elicit.stats.simulated import simulate_panel
from tests.stats.peers import agreement_errors

NAN = np.nan


def gappy_panel(seed, questions=12):
    random = np.random.default_rng(seed)
    matrix = np.clip(random.integers(0, 9, questions) + random.integers(-2, 3, (6, questions)), 0, 10) / 10
    matrix[2:][random.random((4, questions)) < 0.3] = NAN
    return matrix


def alpha_pair_by_pair(matrix, drawn, metric):
    rows, questions = np.nonzero(~np.isnan(matrix[drawn]))
    values = matrix[drawn][rows, questions]
    values = stats.rankdata(values) if metric == "ordinal" else values
    first, second = np.meshgrid(values, values)
    distances = first != second if metric == "nominal" else (first - second) ** 2
    if metric == "ratio":
        distances /= np.maximum(first + second, 1e-9) ** 2
    together = questions[:, None] == questions
    copies = together & (drawn[rows][:, None] == drawn[rows])
    partners = [together & ~copies & (questions == question) for question in questions]
    return (
        1
        - np.mean([distances[pairs].mean() for pairs in partners if pairs.any()]) / distances[~copies].mean()
    )


def test_the_interval_holds_the_true_alpha_about_as_often_as_it_says():
    crowd = simulate_panel(np.linspace(0.03, 0.6, 12), 16 * 300, seed=0, lean=0.3)
    truth = 1 - crowd.var(axis=0).mean() / crowd.var()
    results = [krippendorff_alpha(panel, resamples=400) for panel in crowd.reshape(300, 16, 12)]
    assert 0.9 <= np.mean([result.low <= truth <= result.high for result in results]) <= 0.99


def test_alpha_and_w_equal_the_reference_panels(reference):
    errors = list(agreement_errors(reference))
    assert len(errors) == 18
    assert max(errors) < 1e-6


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("seed", range(4))
def test_our_own_arithmetic_equals_the_package(metric, seed, monkeypatch):
    monkeypatch.setattr(agreement, "_PACKAGE_BYTES", 0)
    monkeypatch.setattr(agreement, "_BLOCK_CELLS", 30)
    matrix = gappy_panel(seed)
    matrix[1:, 0] = NAN
    expected = krippendorff.alpha(matrix, level_of_measurement=metric)
    assert krippendorff_alpha(matrix, metric).alpha == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("metric", METRICS)
def test_interval_equals_a_brute_force_bootstrap(metric):
    matrix = np.array(
        sorted(gappy_panel(1, questions=5), key=lambda row: list(np.nan_to_num(row, nan=9e9)[::-1]))
    )
    draws = np.random.default_rng(5).multinomial(6, np.full(6, 1 / 6), 100)
    alphas = [alpha_pair_by_pair(matrix, np.arange(6).repeat(times), metric) for times in draws]
    tail = stats.norm.cdf(stats.t.ppf(0.025, 5) * np.sqrt(6 / 5))
    result = krippendorff_alpha(matrix, metric, resamples=100, seed=5)
    assert result.alpha == pytest.approx(alpha_pair_by_pair(matrix, np.arange(6), metric))
    assert [result.low, result.high] == pytest.approx(np.quantile(alphas, [tail, 1 - tail]))
    assert result.low != krippendorff_alpha(matrix, metric, resamples=100, seed=6).low
    assert result.low == krippendorff_alpha(matrix[::-1], metric, resamples=100, seed=5).low


@pytest.mark.parametrize("metric", METRICS)
def test_many_distinct_values_never_reach_the_package(metric, monkeypatch):
    monkeypatch.setattr(krippendorff, "alpha", lambda **_: pytest.fail("It would ask for gigabytes"))
    matrix = np.random.default_rng(0).integers(0, 2001, (25, 225)) / 2000
    assert abs(krippendorff_alpha(matrix, metric).alpha) < 0.02


def test_importing_the_statistics_loads_no_heavy_or_gpl_package():
    code = "import sys, elicit.stats; print(*{'krippendorff', 'scipy', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (np.empty((0, 0)), "no question"),
        ([[NAN, NAN], [NAN, NAN]], "no question"),
        ([[0.1, 0.2]], "no question"),
        ([[0.1, NAN], [NAN, 0.2]], "no question"),
        ([[0, 0], [0, 0]], "are the same"),
        ([[0.1, 0.1, 0.9], [0.1, 0.1, NAN]], "are the same"),
        ([[0.1], [0.2]], "only one"),
    ],
)
def test_undefined_alpha_is_explained(matrix, cause, metric):
    result = krippendorff_alpha(matrix, metric, resamples=100)
    assert (result.alpha, result.low, result.high) == (None, None, None)
    assert cause in result.explanation


def test_explanations():
    perfect = krippendorff_alpha([[0.1, 0.1, 0.9]] * 5 + [[NAN] * 3], resamples=200)
    assert (perfect.alpha, perfect.experts, perfect.questions) == (pytest.approx(1), 5, 3)
    assert perfect.low == pytest.approx(1)
    assert "agree well" in perfect.explanation
    opposed = krippendorff_alpha([[0.1, 0.9], [0.9, 0.1]], resamples=200)
    assert "differ more" in opposed.explanation
    assert "needs 5 experts" in opposed.explanation


@pytest.mark.parametrize(
    ("matrix", "options", "cause"),
    [
        ([[1, 2]], {"metric": "intervall"}, 'Did you mean "interval"'),
        ([[-1, 2]], {"metric": "ratio"}, "negative"),
        ([[1, 2]], {"resamples": 5}, "100 resamples"),
        ([1, 2], {}, "one row per expert"),
        (np.arange(40_000).reshape(2, -1), {"metric": "ratio"}, "Round the answers"),
    ],
)
def test_refusals(matrix, options, cause):
    with pytest.raises(ElicitError, match=cause):
        krippendorff_alpha(matrix, **options)


def test_w_with_ties_equals_friedmans_test():
    scores = np.random.default_rng(2).integers(0, 4, (7, 9)) + np.arange(9) // 3
    result, expected = kendall_w(scores), stats.friedmanchisquare(*scores.T)
    assert (result.chi_squared, result.p_value) == pytest.approx((expected.statistic, expected.pvalue))


@pytest.mark.parametrize("others", [[[1, 2, 3, 4], [1, 2, 3, 4]], [[2, 1, 3, 4], [1, 3, 2, 4]]])
def test_significance_with_few_items_is_exact(others):
    result = kendall_w([[1, 2, 3, 4], *others])
    orders = np.array(list(itertools.permutations([1, 2, 3, 4])))
    totals = orders[0] + orders[:, None] + orders
    exact = np.mean(12 * ((totals - 7.5) ** 2).sum(axis=2) / (9 * 60) >= result.w - 1e-12)
    assert result.p_value == pytest.approx(exact)


def test_significance_by_f_is_near_a_permutation_test():
    random = np.random.default_rng(3)
    ranks = stats.rankdata(random.normal(np.arange(6) * 0.2, 1, (12, 6)), axis=1)
    shuffled = random.permuted(np.tile(ranks, (40_000, 1, 1)), axis=2)
    chance = np.mean((shuffled.sum(axis=1) ** 2).sum(axis=1) >= (ranks.sum(axis=0) ** 2).sum())
    assert 0.005 < chance < 0.5
    assert kendall_w(ranks).p_value == pytest.approx(chance, rel=0.1)


def test_an_incomplete_ranking_is_left_out_and_reported():
    result = kendall_w([[1, 2, 3], [1, 3, 2], [1, NAN, 2], [NAN] * 3])
    assert (result.w, result.experts, result.mean_ranks) == (0.75, 2, (1, 2.5, 2.5))
    assert "leaves out 1 incomplete ranking" in result.explanation


@pytest.mark.parametrize("ranks", [[[1, 2, 3]], [[1, 1], [2, 2]], [[1], [1]], [[NAN, NAN]], np.empty((3, 0))])
def test_undefined_w_is_explained(ranks):
    result = kendall_w(ranks)
    assert result.w is None
    assert result.explanation.startswith("W is undefined: ")
