"""Simulated studies whose records come from the model itself: `python -m tests.risk.records.calibration [STUDIES]`."""

import sys
from collections import Counter

import numpy as np

from elicit import risk
from elicit.distributions import Beta, Lognormal
from elicit.risk.analyses.inputs import inputs_of
from elicit.risk.analyses.sampling import uncertain_inputs
from elicit.risk.analyses.simulation import trial_inputs

SITE = """
format: 1
parameters:
  leaks: {value: 0.3, unit: per year}
  damage: {value: 10, confidence: low}
fault_trees:
  stop:
    top: {and: [alarm, by_hand]}
    gates:
      alarm: {or: [first, second, wiring]}
    nodes:
      first: {probability: 0.1}
      second: {probability: 0.1}
      wiring: {probability: 0.05, confidence: low}
      by_hand: {probability: 0.4}
event_trees:
  leak:
    frequency: leaks
    branches:
      stopped: {unless: stop, scenario: none}
      spreads:
        when: stop
        branches:
          yard: {probability: 0.3, scenario: small}
          river: {probability: 0.2, scenario: large}
          drain: {probability: remainder, scenario: none}
scenarios:
  none: {cost: 0}
  small: {cost: 1}
  large: {cost: damage}
metrics:
  loss: {sum: cost}
"""


def panel_table(generator):
    """A node table as a study gives it: widened fits, a lean, a shared draw, and a fork with a remainder."""
    asked = {"lean_correlation": generator.uniform(0.1, 0.5), "fitted_to": int(generator.integers(4, 12))}

    def beta(low, high):
        mean, weight = generator.uniform(low, high), generator.uniform(8, 30)
        return Beta(mean * weight, (1 - mean) * weight)

    def row(name, fit, **more):
        return risk.NodeValue(name, "", fit.mean(), "expert", fit, **asked, **more)

    sensor, yard, river = beta(0.05, 0.3), beta(0.2, 0.4), beta(0.1, 0.3)
    return [
        row("leaks", Lognormal(-1.4, generator.uniform(0.3, 1)), parameter_limits=(0, np.inf)),
        row("stop.first", sensor, draw="sensor"),
        row("stop.second", sensor, draw="sensor"),
        row("stop.by_hand", beta(0.2, 0.6)),
        row("leak.spreads.yard", yard, remainder=beta(0.4, 0.6)),
        row("leak.spreads.river", river),
    ]


def simulated_inputs(model, rows, trials, seed):
    """The inputs of each trial of a plain simulation under "overall"."""
    inputs = inputs_of(model, rows)
    groups = uncertain_inputs(model, inputs, "overall")
    chunks = [chunk for _, chunk in trial_inputs(model, inputs, groups, trials, seed, "overall")]
    return {name: np.concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}


def by_hand(inputs):
    """The site's results, without the evaluator."""
    alarm = 1 - (1 - inputs["stop.first"]) * (1 - inputs["stop.second"]) * (1 - inputs["stop.wiring"])
    spreads = alarm * inputs["stop.by_hand"]
    yard, river = inputs["leak.spreads.yard"], inputs["leak.spreads.river"]
    loss = inputs["leaks"] * spreads * (yard + river * inputs["damage"])
    return {"alarm": alarm, "river": inputs["leaks"] * spreads * river, "loss": loss}


def with_counts(drills, spills, years, yards):
    full = "weight: 1, reason: Simulated"
    return risk.parse_model(f"""{SITE}
records:
  drills: {{of: stop.alarm, events: {drills[0]}, cases: {drills[1]}, {full}}}
  spills: {{of: leak.spreads.river, events: {spills}, exposure: {years}, {full}}}
  yards: {{of: leak.spreads.yard, events: {yards[0]}, cases: {yards[1]}, {full}}}
""")


def calibrate(studies):
    """The shares of the records that conflict, of the true values inside their intervals, and of the refusals."""
    site, found = risk.parse_model(SITE), Counter()
    for seed in range(studies):
        generator = np.random.default_rng(seed)
        rows = panel_table(generator)
        truth = {name: each[0] for name, each in simulated_inputs(site, rows, 100, 10**6 + seed).items()}
        results, (drills, years, spreads) = by_hand(truth), generator.integers(10, [200, 2000, 100])
        model = with_counts(
            (generator.binomial(drills, results["alarm"]), drills),
            generator.poisson(years * results["river"]),
            years,
            (generator.binomial(spreads, truth["leak.spreads.yard"]), spreads),
        )
        check = risk.check_records(model, rows, trials=4000, seed=seed)
        found["conflicts"] += np.mean([each.conflict for each in check.records])
        if not (updated := check.updated):
            found["refused"] += 1
            continue
        found["levels"] += updated.metrics["loss"].p05 <= results["loss"] <= updated.metrics["loss"].p95
        found["inputs"] += np.mean(
            [each.p05 <= truth[name] <= each.p95 for name, each in updated.inputs.items()]
        )
    return {key: float(found[key] / studies) for key in ("conflicts", "levels", "inputs", "refused")}


if __name__ == "__main__":
    shares = calibrate(int(sys.argv[1]) if sys.argv[1:] else 400)
    print(shares)
    sys.exit(
        not (shares["conflicts"] <= 0.06 and all(0.85 <= shares[key] <= 0.95 for key in ("levels", "inputs")))
    )
