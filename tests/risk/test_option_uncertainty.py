"""Control options under uncertainty, against brute force."""

import math
from dataclasses import astuple

import numpy as np
import pytest
from scipy import stats

from elicit import risk
from elicit.errors import ElicitError
from elicit.risk.analyses.inputs import inputs_of
from elicit.risk.analyses.sampling import uncertain_inputs
from elicit.risk.analyses.simulation import trial_inputs

ENDS = [0.05, 0.5, 0.95]
TANK = """
format: 1
parameters:
  leaks: "lognormal(mu=-3, sigma=0.4)"
  interval: 1
fault_trees:
  valve:
    top: {and: [sticks, unseen]}
    nodes:
      sticks: {probability: 0.2 * interval, confidence: medium}
      unseen: {probability: 0.5, confidence: low}
event_trees:
  leak:
    frequency: leaks
    branches:
      stopped: {unless: valve, scenario: safe}
      goes_on: {when: valve, scenario: fatal}
scenarios: {safe: {deaths: 0}, fatal: {deaths: 2}}
metrics:
  PLL: {sum: deaths, unit: per year}
appraisal: {metric: PLL, years: 10, discount_rate: 0, currency: EUR, limit: 1e6}
costs: {camera: 15000, tests: 5000}
options:
  camera: {set: {valve.unseen: 0.4}, costs: [camera]}
  tests: {set: {interval: 0.25}, costs: [tests]}
  both: {set: {interval: 0.25}, scale: {valve.sticks: 0.5}}
  doubtful: {frequency: {leak: "uniform(minimum=0.2, maximum=0.8)"}}
  worse: {scale: {valve.unseen: 1.8}, costs: [tests]}
"""


def test_the_intervals_agree_with_draws_and_formulas_of_our_own():
    size, rng = 400_000, np.random.default_rng(7)
    leaks = stats.lognorm(0.4, scale=math.exp(-3)).rvs(size, rng)
    sticks, unseen = stats.beta(10.2, 40.8).rvs(size, rng), stats.beta(5.5, 5.5).rvs(size, rng)
    base = 2 * leaks * sticks * unseen
    expected = {
        "camera": 2 * leaks * sticks * (unseen - 0.4),
        "tests": 0.75 * base,  # the drawn node must follow the parameter in its formula
        "both": 0.875 * base,
        "doubtful": base * (1 - rng.uniform(0.2, 0.8, size)),
        "worse": 2 * leaks * sticks * (unseen - np.minimum(1.8 * unseen, 1)),
    }
    found = risk.simulate_options(risk.parse_model(TANK), trials=60_000)
    for name, reduction in expected.items():
        option = found.options[name]
        assert astuple(option.reduction) == pytest.approx(np.quantile(reduction, ENDS), rel=0.03)
        assert option.share_without_reduction == pytest.approx((reduction <= 0).mean(), abs=0.006)

    [camera], [tests], [worse] = (found.options[name].appraisals for name in ("camera", "tests", "worse"))
    # A quarter of the draws add risk. Their negative quotient must not count as cheap.
    assert camera.share_effective == pytest.approx((10 * expected["camera"] > 15000 / 1e6).mean(), abs=0.006)
    assert camera.gcaf.p05 == pytest.approx(1500 / np.quantile(expected["camera"], 0.95), rel=0.03)
    assert (camera.gcaf.p95, camera.open, tests.open) == (math.inf, True, False)
    assert astuple(tests.gcaf) == pytest.approx(np.quantile(500 / expected["tests"], ENDS), rel=0.02)
    assert (worse.share_effective, worse.gcaf.p05, worse.open) == (0, math.inf, False)
    assert [note for note in found.notes if "worse took a value beyond its limit" in note]


@pytest.mark.parametrize(("name", "trials"), [("tank", 13_000), ("machinery-space", 500)])
def test_the_draws_are_those_of_the_simulation(name, trials):
    model = risk.parse_model(TANK) if name == "tank" else risk.load_model(name)
    found = risk.simulate_options(model, trials=trials, seed=3)
    plain = risk.simulate(model, trials=trials, seed=3).metrics["PLL"]
    assert astuple(found.base) == pytest.approx((plain.p05, plain.p50, plain.p95), rel=1e-12)
    last = model.options[-1]
    assert risk.simulate_options(model, trials=trials, seed=3, options=[last]).options == {
        last: found.options[last]
    }


def test_safedor_s_options_agree_with_comparing_each_trial_by_itself():
    model = risk.load_model("safedor-ropax")
    chosen = ["RCO1_50", "RCO2a_0.95", "RCO2b_0.90", "RCO3.2_0.10", "RCO4_50"]
    rows = [
        risk.NodeValue(name, node.tier, node.probability, "", confidence="high")
        for name, node in model.nodes.items()
        if node.source == "statistics" and node.formula is None and node.probability < 0.3
    ]
    inputs = inputs_of(model, rows)
    [(size, drawn)] = trial_inputs(model, inputs, uncertain_inputs(model, inputs, "confidence"), 40, 0)
    one_by_one = [
        risk.compare(model, {name: float(each[trial]) for name, each in drawn.items()}, options=chosen)
        for trial in range(size)
    ]
    found = risk.simulate_options(model, rows, options=chosen, trials=40)
    for name in chosen:
        results, option = [each.options[name] for each in one_by_one], found.options[name]
        assert option.varies
        assert astuple(option.reduction) == pytest.approx(
            np.quantile([each.reductions["PLL"] for each in results], ENDS)
        )
        for index, cost in enumerate(option.appraisals):
            costs = [each.appraisals[index] for each in results]
            assert astuple(cost.gcaf) == pytest.approx(np.quantile([each.gcaf for each in costs], ENDS))
            assert cost.share_effective == np.mean([each.effective for each in costs])


def test_a_reduction_that_does_not_vary_gets_no_share():
    fixed = TANK.replace(", confidence: medium", "").replace(", confidence: low", "")
    found = risk.simulate_options(risk.parse_model(fixed), {"leaks": 0.05}, options=["tests"], trials=10)
    [cost] = found.options["tests"].appraisals
    assert (found.options["tests"].varies, cost.share_effective, cost.open) == (False, None, False)
    assert found.notes == ["Nothing varies in the reduction of tests. That does not make it certain."]


def test_an_option_that_breaks_a_fork_in_some_draws_gets_no_interval():
    model = risk.parse_model("""
format: 1
event_trees:
  leak:
    frequency: 1
    branches:
      small: {probability: remainder, scenario: safe}
      medium: {probability: 0.1, scenario: fatal}
      large: {probability: 0.1, confidence: low, scenario: fatal}
scenarios: {safe: {deaths: 0}, fatal: {deaths: 1}}
metrics: {PLL: {sum: deaths}}
options:
  odd: {set: {leak.medium: 0.8}}
  sound: {branches: {leak.small: 0.9}}
""")
    found = risk.simulate_options(model, trials=50, seed=1)
    assert (list(found.options), "odd has no interval" in found.notes[0]) == (["sound"], True)


def test_a_limit_is_checked_and_replaces_the_model_s():
    model = risk.parse_model(TANK)
    verdicts = [
        risk.compare(model, limit=limit).options["tests"].appraisals[0].effective for limit in (None, 1e4)
    ]
    assert verdicts == [True, False]
    for limit in (0, -1, math.nan, math.inf):
        with pytest.raises(ElicitError, match="above 0"):
            risk.compare(model, limit=limit)
    with pytest.raises(ElicitError, match="no appraisal, so a limit"):
        risk.compare(risk.load_model("machinery-space"), limit=1e6)


def test_the_terminal_shows_the_intervals(run, tmp_path):
    (tmp_path / "tank.yaml").write_text(TANK, encoding="utf-8")
    command = ("risk", "compare", "tank.yaml", "--uncertainty", "confidence")
    shown = " ".join(run(*command).out.split())
    for words in (
        "Below the limit, but open",
        "or more",
        "Averts none, firmly",
        "% by confidence",
    ):
        assert words in shown
    [drawn] = run(*command, "--json").json["uncertainty"]
    assert (drawn["trials"], drawn["options"]["camera"]["appraisals"][0]["gcaf"]["p95"]) == (5000, None)
