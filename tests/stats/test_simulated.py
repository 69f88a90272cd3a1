import numpy as np
import pytest
from scipy.special import logit

from elicit import ElicitError
from elicit.stats.simulated import TYPICAL_SIGMA, simulate_panel
from tests.stats.panels import published_quartiles


@pytest.mark.parametrize("lean", [0, 0.5])
def test_rounding_keeps_the_expected_value(lean):
    means = np.array([0, 0.0004, 0.002, 0.05, 0.3, 0.97, 1])
    matrix = simulate_panel(means, 100_000, 1, [100, 10_000, 100, 100, 7, 100, 100], lean=lean)
    assert (np.abs(matrix.mean(axis=0) - means) <= 4 * matrix.std(axis=0) / np.sqrt(len(matrix))).all()


def test_it_is_shaped_by_the_published_quartiles(reference):
    q1, means, q3 = np.hstack(published_quartiles(reference))
    assert np.median(logit(q3) - logit(q1)) / 1.349 == pytest.approx(TYPICAL_SIGMA, abs=0.01)
    low, high = np.quantile(simulate_panel(means, 2000, 0, q1=q1, q3=q3), [0.25, 0.75], axis=0)
    assert np.median(np.abs(low - q1)) < 0.01
    assert np.median(np.abs(high - q3)) < 0.03


def test_answers_are_round_and_seeded():
    matrix = simulate_panel([0.2] * 50, 16, 3)
    counts = np.round(matrix * 100, 9)
    assert (counts[(counts >= 10) & (counts <= 90)] % 5 == 0).all()
    assert (matrix == simulate_panel([0.2] * 50, 16, 3)).all()
    assert (matrix != simulate_panel([0.2] * 50, 16, 4)).any()


@pytest.mark.parametrize("lean", [0, 0.3])
def test_lean_is_the_correlation_of_log_odds(lean):
    log_odds = logit(np.clip(simulate_panel([0.4, 0.5], 20_000, 2, lean=lean), 0.005, 0.995))
    assert np.corrcoef(log_odds.T)[0, 1] == pytest.approx(lean, abs=0.03)


@pytest.mark.parametrize("options", [{"lean": 2}, {"q1": [0.1]}, {"q1": [0.3], "q3": [0.1]}, {"seed": -1}])
def test_refusals(options):
    with pytest.raises(ElicitError, match="Give"):
        simulate_panel([0.2], 5, **{"seed": 0, **options})
