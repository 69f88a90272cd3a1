import pytest

from elicit import risk
from tests.conformance.published.safedor import GCAF, GROUPS, NPV, OPTIONS, OUTCOMES, TREES


def printed(value):
    return float(f"{value:.3g}")


@pytest.fixture(scope="module")
def model():
    return risk.load_model("safedor-ropax")


@pytest.fixture(scope="module")
def reconciled():
    return risk.compare(risk.load_model("safedor-ropax", variant="reconciled"))


def test_totals_and_each_trees_share(model):
    totals = risk.evaluate(model).metrics
    assert totals == pytest.approx({"PLL": 0.2216, "IR": 2.607e-4}, rel=2e-4)
    parts = {name: part.metrics for name, part in risk.risk_profile(model).by_event_tree.items()}
    found = {
        name: (printed(part["PLL"]), printed(part["IR"]))
        for name, part in (parts | {"total": totals}).items()
    }
    assert found == TREES


def test_each_fatal_outcome(model):
    sequences = risk.risk_profile(model).by_sequence
    for path, published in OUTCOMES.items():
        found = [sequences[f"{path}@{occupancy}"].metrics["PLL"] for occupancy in ("full", "usual", "light")]
        assert found == pytest.approx(published, rel=0.005), path
    assert sum(part.metrics["PLL"] > 0 for part in sequences.values()) == 3 * len(OUTCOMES)


def test_individual_risk(model):
    groups = risk.risk_profile(model).individual_risk
    assert {name: group.risk for name, group in groups.items()} == pytest.approx(GROUPS, rel=0.002)
    assert {group.region for group in groups.values()} == {"alarp"}


def test_the_area_under_the_fn_curve_is_the_pll(model):
    curve = risk.risk_profile(model).fn_curve
    starts = [0, *(point.fatalities for point in curve)]
    area = sum(
        point.frequency * (point.fatalities - start) for point, start in zip(curve, starts, strict=False)
    )
    assert area == pytest.approx(risk.evaluate(model).metrics["PLL"])
    assert [point.fatalities for point in curve if point.region == "intolerable"] == [396, 450, 561]


def test_options_of_the_reconciled_variant(reconciled):
    assert reconciled.base["PLL"] == pytest.approx(0.2205, abs=5e-5)
    assert {name: printed(option.results["PLL"]) for name, option in reconciled.options.items()} == OPTIONS


def test_present_values(reconciled):
    found = {cost.cost: cost.npv for option in reconciled.options.values() for cost in option.appraisals}
    assert {name: found[name] for name in NPV} == pytest.approx(NPV, rel=1e-5)


@pytest.mark.parametrize("name", GCAF)
def test_gcaf(reconciled, name):
    option = reconciled.options[name]
    if name.startswith("RCO1"):  # the study rounds these risk reductions before it divides
        found = [cost.gcaf * option.averted / round(option.averted, 1) for cost in option.appraisals]
    else:
        found = [cost.gcaf for cost in option.appraisals if cost.cost.startswith("usd_")]
    assert found == pytest.approx(GCAF[name], abs=1.5)


def test_options_as_the_study_describes_them(model):
    """No figures are published for these. They come from a separate calculation on the study's tables."""
    expected = {"RCO1_75": 0.1177854, "RCO2a_0.90": 0.1231399, "RCO2b_0.95": 0.07647122, "RCO4_75": 0.1484701}
    options = risk.compare(model, options=expected).options
    assert {name: option.results["PLL"] for name, option in options.items()} == pytest.approx(
        expected, rel=1e-6
    )
