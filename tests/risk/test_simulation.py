import math
from dataclasses import astuple

import numpy as np
import pytest
from scipy import stats

from elicit import risk
from elicit.distributions import Beta, Constant, Uniform
from elicit.errors import ElicitError
from elicit.risk.analyses.summaries import Tally
from tests.risk.models import RandomModel, one_tree, plant
from tests.suite import scaled


def pair(**sections):
    gates = {"both": {"and": ["a", "b"]}, "first": {"or": "a"}, "second": {"or": "b"}}
    return one_tree(gates, {"a": 0.2, "b": 0.2}, **sections)


def row(node, distribution=None, **more):
    return risk.NodeValue(node, "", 0.2, "", distribution, **more)


def test_a_seed_gives_one_result_on_any_number_of_threads():
    one, three, other = (
        risk.simulate(plant(), trials=43_456, seed=seed, threads=threads)
        for seed, threads in [(7, 1), (7, 3), (8, 1)]
    )
    assert one == three
    assert one.metrics != other.metrics


@pytest.mark.parametrize(("confidence", "weight"), [("low", 11), ("medium", 51), ("high", 251)])
def test_confidence_classes(confidence, weight):
    found = risk.simulate(pair(), [row("a", Uniform(0, 1), confidence=confidence)], trials=200_000)
    beta = stats.beta(0.2 * weight, 0.8 * weight)
    assert astuple(found.top_events["first"]) == pytest.approx(
        (0.2, beta.std(), *beta.ppf([0.05, 0.5, 0.95])), rel=0.02
    )
    assert astuple(found.top_events["second"]) == (0.2, 0, 0.2, 0.2, 0.2)


def test_spread_ignores_the_confidence_class():
    rows = [row("a", Uniform(0, 1), confidence="high"), row("b", confidence="low")]
    found = risk.simulate(pair(), rows, method="spread", trials=50_000)
    assert (found.top_events["first"].p95, found.drawn) == (pytest.approx(0.95, abs=0.005), 1)


@pytest.mark.parametrize(
    ("rows", "mean"),
    [
        ([row("a", Beta(2, 8)), row("b", Beta(2, 8))], 0.04),
        ([row("a", Beta(2, 8), draw="q"), row("b", Beta(2, 8), draw="q")], 2 * 3 / (10 * 11)),
        ([row("a", Beta(2, 8), draw="q"), row("b", Beta(2, 8), draw="q", factor=0.5)], 3 / (10 * 11)),
        ([row("a", Uniform(0, 1), draw="q"), row("b", Beta(2, 1), draw="q")], 0.4),  # U times its root
    ],
)
def test_shared_draws_and_factors(rows, mean):
    found = risk.simulate(pair(), rows, method="spread", trials=200_000)
    assert found.top_events["both"].mean == pytest.approx(mean, rel=0.01)


def test_a_trial_is_an_exact_evaluation():
    for seed in range(scaled(40)):
        case = RandomModel(seed)
        values = {name: 0.3 / index for index, name in enumerate([*case.free, *case.causes][::2], 1)}
        found = risk.simulate(
            case.model, [row(name, Constant(value)) for name, value in values.items()], trials=3
        )
        expected = case.enumerated(values)
        for name, summary in (found.top_events | found.sequences).items():
            assert summary.p50 == pytest.approx(expected[name], abs=1e-12), (seed, name)


def test_draws_scaled_past_one_are_counted():
    found = risk.simulate(pair(), [row("a", Uniform(0, 1), factor=2)], trials=40_000)
    assert found.capped == {"a": pytest.approx(20_000, rel=0.02)}
    assert found.top_events["first"].mean == pytest.approx(0.75, abs=0.01)


def test_all_outputs_come_from_one_sample():
    metrics = {"x": {"formula": "a"}, "y": {"formula": "1 - first"}}
    found = risk.simulate(pair(metrics=metrics), [row("a", Beta(2, 8))], trials=60_001)
    assert found.samples["x"] + found.samples["y"] == pytest.approx(np.ones(60_001))
    assert found.metrics["x"].p95 == pytest.approx(np.quantile(found.samples["x"], 0.95))


def test_a_value_that_is_set_replaces_a_distribution():
    model = one_tree({"top": {"or": "a"}}, {"a": "q"}, parameters={"q": "uniform(minimum=0, maximum=1)"})
    assert risk.simulate(model).top_events["top"].sd > 0.2
    for values in ({"q": 0.3}, {"a": 0.3}):
        assert astuple(risk.simulate(model, values).top_events["top"]) == (0.3, 0, 0.3, 0.3, 0.3)


def test_a_trial_that_breaks_a_fork_stops_the_run():
    with pytest.raises(ElicitError, match=r"sum to 1\.\d+ in some trials"):
        risk.simulate(plant("probability: 0.6,", "probability: 0.6, confidence: low,"))


def test_an_undefined_metric_is_not_averaged_over_the_rest():
    model = pair(metrics={"root": {"formula": "sqrt(a - 0.1)"}})
    assert math.isnan(risk.simulate(model, [row("a", Beta(2, 8))]).metrics["root"].p50)


@pytest.mark.parametrize(
    "arguments", [{"trials": 1}, {"trials": 10**12}, {"seed": -1}, {"method": "panel"}, {"threads": 0}]
)
def test_bad_arguments(arguments):
    with pytest.raises(ElicitError):
        risk.simulate(pair(), **arguments)


@pytest.mark.parametrize("batch", [1, 7, 1000, 50_000])
@pytest.mark.parametrize("shape", ["skewed", "ties", "constant"])
def test_streamed_summaries_equal_numpys(batch, shape):
    generator, size = np.random.default_rng(batch), min(batch * 300, 300_001)
    trials = {
        "skewed": generator.lognormal(0, 2, size),
        "ties": generator.integers(0, 20, size) / 1,
        "constant": np.ones(size),
    }[shape]
    tally = Tally()
    for start in range(0, size, batch):
        tally.add(trials[start : start + batch].copy())
    expected = (trials.mean(), trials.std(ddof=1), *np.quantile(trials, [0.05, 0.5, 0.95]))
    assert astuple(tally.summary()) == pytest.approx(expected, rel=1e-10)
    assert sum(len(percentile.values) for percentile in tally._percentiles) < 20 * math.sqrt(size) + 100


def test_a_fork_of_classed_branches_is_scaled_in_every_draw(tmp_path):
    (file := tmp_path / "model.yaml").write_text(
        """
format: 1
title: Three ways
event_trees:
  leak:
    frequency: 1
    branches:
      small: {probability: 0.7, confidence: low, scenario: any}
      medium: {probability: 0.2, confidence: low, scenario: any}
      large: {probability: 0.1, confidence: low, scenario: any}
scenarios: {any: {one: 1}}
metrics: {total: {sum: one}}
"""
    )
    found = risk.simulate(risk.load_model(file), trials=40_000)
    generator = np.random.default_rng(1)
    draws = np.array([generator.beta(11 * p, 11 * (1 - p), 200_000) for p in (0.7, 0.2, 0.1)])
    large = np.quantile(draws[2] / draws.sum(axis=0), [0.5, 0.95])
    assert found.samples["total"] == pytest.approx(1)
    assert astuple(found.sequences["leak.large"])[-2:] == pytest.approx(large, rel=0.03)
