"""Which differences keep a frozen quantification from being confirmed."""

import pytest

from elicit.analysis.levels.comparison import differences


@pytest.mark.parametrize(("shift", "confirmed"), [(1.2e-8, True), (1e-6, False)])
def test_a_fitted_mu_near_zero_is_judged_against_its_sigma(shift, confirmed):
    """Two versions of SciPy end the same fit as far apart as the first shift."""
    frozen = {"mu": -0.0055, "sigma": 0.1}
    assert (not list(differences("", frozen, frozen | {"mu": -0.0055 + shift}))) == confirmed


def test_a_small_probability_is_judged_against_its_own_size():
    frozen = {"probability": 1e-9, "sigma": 0.1}
    assert len(list(differences("", frozen, frozen | {"probability": 1.1e-9}))) == 1
