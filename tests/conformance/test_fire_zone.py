"""The formulas of Guarin et al., Design for Fire Safety, written out directly for the model's invented inputs."""

from statistics import NormalDist

import numpy as np
import pytest
from scipy.stats import poisson

from elicit import risk

FIRES = np.array([2e-5 * 17, 4e-4 * 120, 5e-5 * 40])
AUTOMATIC = 1 - np.array([0.95 * 0.9, 0.9 * 0.85, 0])
OCCUPANT = 1 - np.array([0.5 * 0.6, 0.99 * 0.7, 0])
STAFF = 1 - np.array([0.9 * 0.8, 0.95 * 0.8, 0.8 * 0.5])
SPREADS = [
    1 - (NormalDist(*wall) - NormalDist(ignition, 40)).cdf(0)
    for *wall, ignition in [(160, 30, 200), (160, 30, 250), (220, 50, 200)]
]
ESCALATES = AUTOMATIC * (OCCUPANT + STAFF - OCCUPANT * STAFF) * [0.2, 0.05, 0.3] * SPREADS
DEATHS = np.array([0.5, 1, 3])


@pytest.fixture(scope="module")
def model():
    return risk.load_model("fire-zone")


def test_escalation_and_risk(model):
    result = risk.evaluate(model)
    found = [result.top_events[f"escalation@{space}"] for space in ("cabin", "galley", "store")]
    assert found == pytest.approx(ESCALATES)
    assert result.metrics["PLL"] == pytest.approx(FIRES @ (ESCALATES * DEATHS))


def test_power_means(model):
    expected = {power: (FIRES @ ESCALATES**power / FIRES.sum()) ** (1 / power) for power in (1, 5, 10, 20)}
    assert risk.risk_profile(model).power_means == pytest.approx(expected)


def test_fn_curve_with_poisson_deaths(model):
    curve = {point.fatalities: point.frequency for point in risk.risk_profile(model).fn_curve}
    for count in (1, 2, 5, 10):
        assert curve[count] == pytest.approx(FIRES * ESCALATES @ poisson.sf(count - 1, DEATHS))


def test_every_input_says_that_it_is_invented(model):
    inputs = [*model.nodes.values(), *model.parameters.values()]
    assert {part.status for part in inputs if part.formula is None} == {"invented"}
