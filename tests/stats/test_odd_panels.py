"""Weights, camps and lean."""

import numpy as np
import pytest
from scipy import stats

from elicit.stats import Camp, fit_answers, summarise
from elicit.stats.camps import find_camps, rating_camps
from elicit.stats.intervals import jackknife_quantiles
from elicit.stats.lean import lean_correlation
from elicit.stats.simulated import simulate_panel


@pytest.mark.parametrize(
    ("weights", "grade"),
    [
        ([1] * 9, "sound"),
        ([0.1] * 9, "sound"),
        ([2] + [1] * 8, "caution"),
        ([20] + [1] * 8, "insufficient"),
        ([0] * 9, "insufficient"),
    ],
)
def test_evidence_is_graded_by_the_effective_number_of_experts(weights, grade):
    summary = summarise(np.linspace(0.1, 0.5, 9), weights)
    assert (summary.n, summary.grade, summary.mean) == (9, grade, pytest.approx(0.3))


def test_a_weighted_fit_is_scipy_s_fit_to_answers_repeated_by_their_weights():
    answers, weights = np.array([0.021, 0.047, 0.083, 0.126, 0.21, 0.9]), [4, 3, 3, 2, 1, 0]
    repeated = answers.repeat(weights)
    fits = {each.distribution.family: each for each in fit_answers(answers, weights=weights).ranked}
    beta = fits["beta"].distribution
    assert (beta.alpha, beta.beta) == pytest.approx(stats.beta.fit(repeated, floc=0, fscale=1)[:2], rel=1e-4)
    # Anderson-Darling is the number of answers times a distance, and the effective number takes its place.
    levels, size = beta.cdf(repeated), len(repeated)
    plain = -size - np.arange(1, 2 * size, 2) @ (np.log(levels) + np.log1p(-levels[::-1])) / size
    assert fits["beta"].anderson_darling == pytest.approx(plain / size * 13**2 / 39)
    assert fit_answers(answers, weights=[2] * 6) == fit_answers(answers)


def test_two_camps_are_named_and_one_spread_out_group_is_not():
    fits = fit_answers(np.array([2, 3, 4, 5, 30, 35, 40, 45]) / 100)
    assert fits.camps == (Camp(4, 0.035), Camp(4, 0.375))
    assert "two camps, of 4 and 4 experts" in fits.explanation
    assert "fits best" not in fits.explanation
    assert find_camps(np.array([1, 2, 3, 1000, 2000, 1500.0]))
    for counts in ([5, 5, 5, 10, 10, 10], [2, 3, 4, 5, 6, 7, 8, 90], [1, 2, 5, 10, 20, 40, 60, 80]):
        assert not find_camps(np.array(counts) / 100, 100)


@pytest.mark.parametrize("out_of", [100, 1000])
@pytest.mark.parametrize(
    ("low", "high", "split"), [(0, 5, False), (0, 1, False), (0, 20, True), (0.02, 0.5, True), (1, 2, False)]
)
def test_camps_are_the_same_out_of_any_number_and_at_both_ends(out_of, low, high, split):
    answers = np.repeat([low, high], [5, 4]) / 100
    assert [bool(fit_answers(each, out_of).camps) for each in (answers, 1 - answers)] == [split, split]


@pytest.mark.parametrize("direction", [1, -1])
def test_ratings_are_two_camps_only_with_a_point_between_them(direction):
    for low in range(6):
        for high in range(low + 1, 7):
            points = np.repeat([low, high], [5, 4]).astype(float)
            assert bool(rating_camps(points, 10 ** (direction * points))) == (high - low > 1)


@pytest.mark.parametrize("experts", [6, 8, 12, 18])
def test_few_simulated_panels_of_one_mind_are_called_split(experts):
    panel = simulate_panel(np.resize([0.02, 0.05, 0.1, 0.3, 0.6], 500), experts, 1)
    assert np.mean([bool(find_camps(answers, 100)) for answers in panel.T]) < 0.05


@pytest.mark.parametrize("lean", [0, 0.3, 0.7])
def test_the_lean_of_a_simulated_panel_is_found(lean):
    panel = simulate_panel([0.05, 0.1, 0.2, 0.3, 0.4] * 4, 400, 2, lean=lean)
    assert lean_correlation(panel, np.ones_like(panel)) == pytest.approx(lean, abs=0.05)
    panel[np.random.default_rng(0).random(panel.shape) < 0.3] = np.nan
    assert lean_correlation(panel, np.ones_like(panel)) == pytest.approx(lean, abs=0.05)


def test_experts_who_all_agree_have_no_lean():
    assert lean_correlation(np.full((6, 4), 0.2), np.ones((6, 4))) == 0
    assert lean_correlation(np.array([[0.1], [0.2], [0.5]]), np.ones((3, 1))) == 0


def test_the_jackknife_of_a_geometric_mean_is_student_s_interval_of_the_logarithms():
    logs = -3 + np.array([-1.5, -0.8, -0.4, -0.1, 0.1, 0.4, 0.8, 1.5])  # with no skew to correct for
    left_out = np.exp((logs.sum() - logs) / 7)
    found = jackknife_quantiles(np.exp(logs.mean()), left_out, 8, np.array([0.05, 0.95]))
    assert np.log(found) == pytest.approx(stats.t.interval(0.9, 7, logs.mean(), stats.sem(logs)))
