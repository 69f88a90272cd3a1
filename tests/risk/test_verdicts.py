"""Options behind a given value, the branches of a fork in the sensitivity, and the F-N verdict."""

import math

import numpy as np
import pytest
from scipy import stats

from elicit import risk
from elicit.report.societal_risk import societal_verdict
from tests.cases import CASES

approx = pytest.approx
VALVE = (CASES / "results/option-on-formula/model.yaml").read_text()


def test_an_option_moves_a_given_value_as_it_would_move_the_formula():
    model = risk.parse_model(VALVE)
    found = risk.compare(model, {"f.valve": 0.2}).options["quarterly"].results["PLL"]
    assert found == approx(0.2 * (1 - (1 - 0.2 / 4) * 0.999))
    rows = [risk.NodeValue("f.valve", "f", 0.2, "panel", confidence="low")]
    drawn = risk.simulate_options(model, rows, method="overall")
    assert drawn.options["quarterly"].reduction.p50 == approx(0.75 * drawn.base.p50, rel=0.01)


@pytest.mark.parametrize(
    ("change", "valve"),
    [("set: {T: 0.25, f.valve: 0.1}", 0.1), ("scale: {T: 0.25, f.valve: 0.5}", 0.025), ("set: {T: 10}", 1)],
)
def test_a_change_of_the_value_itself_comes_on_top(change, valve):
    model = risk.parse_model(VALVE.replace("set: {T: 0.25}", change))
    found = risk.compare(model, {"f.valve": 0.2}).options["quarterly"].results["PLL"]
    assert found == approx(0.2 * (1 - (1 - valve) * 0.999))


def test_the_effect_passes_through_two_given_values_once():
    model = risk.parse_model(VALVE.replace("lam: {value: 0.1,", "lam: {value: 0.1 * T,"))
    found = risk.compare(model, {"lam": 0.3, "f.valve": 0.2}).options["quarterly"].results["PLL"]
    assert found == approx(0.2 * (1 - (1 - 0.2 / 16) * 0.999))


def test_the_branches_of_a_complete_fork_are_ranked():
    model = risk.load_model(CASES / "results/median-of-zero/model.yaml")
    effects = {each.kind: each.value for each in risk.sensitivity(model).nodes}
    assert effects["e.small"] == approx(0.1 * (0.19 * 0.01 + 0.01 * 20) / 0.92)
    assert effects["e.large"] == approx(0.1 * (0.19 * 0.01 + 0.009 * 20) / 0.999)
    assert not any(math.isnan(each.change) for each in risk.sensitivity(risk.load_model("cold-store")).nodes)


def profile_of(frequency, deaths, lines="intolerable: 0.01, negligible: 0.0001"):
    model = risk.parse_model(f"""
format: 1
parameters: {{f: "{frequency}", n: "{deaths}"}}
event_trees: {{e: {{frequency: f, branches: {{all: {{probability: 1, scenario: fatal}}}}}}}}
scenarios: {{fatal: {{deaths: n}}}}
metrics: {{PLL: {{sum: deaths}}}}
societal_risk: {{fatalities: deaths, {lines}}}
""")
    return risk.risk_profile(model, trials=20_000)


def test_the_band_is_the_interval_of_the_frequency():
    (point,) = profile_of("lognormal(mu=-7, sigma=0.5)", 10).fn_band
    assert [point.low, point.high] == approx(stats.lognorm(0.5, scale=np.exp(-7)).ppf([0.05, 0.95]), rel=0.03)


@pytest.mark.parametrize(
    ("frequency", "deaths", "words", "region"),
    [
        ("uniform(minimum=0.0005, maximum=0.0013)", 10, "verdict is open", "open"),
        ("uniform(minimum=0.0005, maximum=0.0009)", 10, "nowhere exceeds", "alarp"),
        ("uniform(minimum=0.0011, maximum=0.0013)", 10, "lies above", "intolerable"),
        ("uniform(minimum=0.000005, maximum=0.000013)", 10, "negligible is open", "open"),
        ("0.0008", "uniform(minimum=2, maximum=18)", "verdict is open", "open"),
        ("0.03", 0.5, "F(1) is 0.0118, which is above", None),
        ("0.0001", 20.5, "nowhere exceeds", "alarp"),
    ],
)
def test_the_verdict(frequency, deaths, words, region):
    profile = profile_of(frequency, deaths)
    assert words in societal_verdict(profile)
    assert [each.region for each in profile.fn_curve] == [region]
