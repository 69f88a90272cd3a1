import pytest

from elicit import risk
from tests.conformance.published.machinery_space import CORRELATIONS, RESULTS


@pytest.fixture(scope="module")
def model():
    return risk.load_model("machinery-space")


def test_means_and_percentiles(model):
    simulated = risk.simulate(model, trials=100_000, seed=1).metrics
    assert simulated.keys() == RESULTS.keys()
    for name, (mean, low, high) in RESULTS.items():
        assert simulated[name].mean == pytest.approx(mean, rel=0.04), name
        assert (simulated[name].p05, simulated[name].p95) == pytest.approx((low, high), rel=0.08), name
        assert model.metrics[name].reference == mean


@pytest.mark.parametrize("output", CORRELATIONS)
def test_rank_correlations(model, output):
    found = risk.rank_correlations(model, output=output, trials=20_000, seed=1)
    # Most are printed to one decimal.
    assert {name: found[name] for name in CORRELATIONS[output]} == pytest.approx(
        CORRELATIONS[output], abs=0.07
    )


def test_values_at_the_inputs_means(model):
    """These come from a separate calculation on the study's tables."""
    metrics = risk.evaluate(model).metrics
    assert (metrics["PLL"], metrics["loss_usd"]) == pytest.approx((2.987595e-4, 11575.05), rel=1e-6)
    appendix = risk.load_model("machinery-space", variant="appendix_frequency_inputs")
    assert risk.evaluate(appendix).metrics["incidents"] == pytest.approx(4.25e-3, rel=0.005)


def test_a_quarter_fewer_incidents_takes_off_a_quarter(model):
    options = risk.compare(model).options
    assert options["safety_policy"].relative_reductions["PLL"] == pytest.approx(0.25)
    assert options["full_sprinkler"].results == pytest.approx(risk.evaluate(model, {"C1": 0.405}).metrics)
