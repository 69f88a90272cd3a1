"""Comparing and updating, against formulas, quadrature and plain reweighting."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

from elicit import risk
from tests.cases import CASES
from tests.risk.records import calibration
from tests.suite import ROOT, scaled

PUMP_ROOM = CASES / "records" / "model.yaml"


def model_of(records, top="or", parameters=None, **nodes):
    full = {name: {"weight": 1, "reason": "To test"} | record for name, record in records.items()}
    tree = {"top": {top: list(nodes)}, "nodes": {name: {"probability": each} for name, each in nodes.items()}}
    content = {"format": 1, "parameters": parameters or {}, "fault_trees": {"t": tree}, "records": full}
    return risk.parse_model(json.dumps(content))


def assert_like(estimate, exact):
    found, wanted = [estimate.mean, estimate.p05, estimate.p95], [exact.mean(), *exact.ppf([0.05, 0.95])]
    assert found == pytest.approx(wanted, abs=0.15 * exact.std())


@pytest.mark.parametrize(
    ("weight", "means"),
    [(1, [0.1534, 0.2188, 0.125, 0.2167, 0.00931]), (0.5, [0.1403, 0.1795, 0.125, 0.2167, 0.00807])],
)
def test_the_pump_room_gives_the_figures_of_exact_integration(weight, means):
    text = PUMP_ROOM.read_text().replace("Drill log, weight: 1", f"Drill log, weight: {weight}")
    steps = []
    check = risk.check_records(risk.parse_model(text), progress=lambda *step: steps.append(step))
    found = [(each.expected, each.p_low, each.p_high) for each in check.records[:3]]
    exact = [(0.19, 0.968, 0.057), (0.3, 0.07, 0.968), (0.1, 0.961, 0.054)]
    assert np.array(found) == pytest.approx(np.array(exact), abs=0.005)
    handbook = check.records[3]
    assert (handbook.p_low, handbook.conflict, handbook.outside) == (None, False, True)
    updated = check.updated
    inputs = [updated.inputs[name].mean for name in ("flood.sensor", "flood.unheard", "flood.pump", "leaks")]
    assert [*inputs, updated.metrics["floods"].mean] == pytest.approx(means, rel=0.02)
    assert updated.before["floods"].mean == pytest.approx(0.0057, rel=0.02)
    assert updated.change("floods") == pytest.approx(means[-1] / 0.0057 - 1, abs=0.05)
    assert steps == sorted(steps)
    assert steps[0][0] < steps[-1][0] == steps[-1][1]


@pytest.mark.parametrize("seed", range(scaled(20)))
def test_conjugate_formulas_hold_whatever_the_record_says(seed):
    generator = np.random.default_rng(seed)
    alpha, beta, shape, scale, cases, years = 10 ** generator.uniform(
        [-0.3, 0, -0.3, -2, 0, 0], [1, 2, 1, 0, 3, 3]
    )
    cases, weight = int(cases), generator.choice([1, 0.3])
    events, leaks = int(generator.integers(cases + 1)), int(generator.integers(100))
    model = model_of(
        {
            "tests": {"of": "t.a", "events": events, "cases": cases, "weight": weight},
            "log": {"of": "rate", "events": leaks, "exposure": years, "weight": weight},
        },
        parameters={"rate": f"gamma(shape={shape}, scale={scale})"},
        a=f"beta(alpha={alpha}, beta={beta})",
        b=0.1,
    )
    check = risk.check_records(model, trials=20_000, seed=seed)
    counts = stats.betabinom(cases, alpha, beta), stats.nbinom(shape, 1 / (1 + scale * years))
    for record, exact in zip(check.records, counts, strict=True):
        tails = exact.cdf(record.events), exact.sf(record.events - 1)
        assert (record.p_low, record.p_high) == pytest.approx(tails, abs=0.015)
    updated = check.updated.inputs
    assert_like(updated["t.a"], stats.beta(alpha + weight * events, beta + weight * (cases - events)))
    assert_like(updated["rate"], stats.gamma(shape + weight * leaks, scale=1 / (1 / scale + weight * years)))


def lognormal(mu, sigma):
    return f"lognormal(mu={mu}, sigma={sigma}, maximum=1)", stats.lognorm(sigma, scale=np.exp(mu))


def beta(alpha, other):
    return f"beta(alpha={alpha}, beta={other})", stats.beta(alpha, other)


@pytest.mark.parametrize(
    ("top", "a", "b", "events", "cases"),
    [
        ("or", beta(2, 48), beta(5, 45), 90, 100),
        ("and", beta(2, 98), beta(3, 27), 40, 60),
        ("or", beta(20, 30), beta(10, 10), 0, 500),
        ("or", beta(1, 20), beta(2, 10), 4000, 10_000),
        # Either input could explain the record, but hardly both together.
        ("or", lognormal(-7, 1), lognormal(-6, 0.85), 30, 100),
    ],
)
def test_a_gate_in_strong_conflict_agrees_with_quadrature(top, a, b, events, cases):
    model = model_of({"log": {"of": "t", "events": events, "cases": cases}}, top, a=a[0], b=b[0])
    grid = 1 / (1 + np.exp(-np.linspace(-20, 8, 1500)))
    first, second = grid[:, None], grid[None, :]
    gate = first * second if top == "and" else first + second - first * second
    logs = (
        a[1].logpdf(first) + b[1].logpdf(second) + events * np.log(gate) + (cases - events) * np.log1p(-gate)
    )
    weights = np.exp(logs - logs.max()) * first * (1 - first) * second * (1 - second)
    updated = risk.check_records(model).updated
    for estimate, values in (
        (updated.inputs["t.a"], first),
        (updated.inputs["t.b"], second),
        (updated.metrics["t"], gate),
    ):
        mean = (weights * values).sum() / weights.sum()
        deviation = np.sqrt((weights * (values - mean) ** 2).sum() / weights.sum())
        assert estimate.mean == pytest.approx(
            mean, abs=4 * deviation / updated.effective_draws**0.5 + 1e-3 * mean
        )


def test_the_lean_shared_draws_widened_fits_and_forks_are_those_of_a_simulation():
    rows = calibration.panel_table(np.random.default_rng(1))
    model = calibration.with_counts((14, 30), 3, 100, (9, 20))
    draws = calibration.simulated_inputs(model, rows, 300_000, 1)
    results = calibration.by_hand(draws)
    weights = stats.binom.pmf(14, 30, results["alarm"]) * stats.binom.pmf(9, 20, draws["leak.spreads.yard"])
    weights *= stats.poisson.pmf(3, 100 * results["river"])
    updated = risk.check_records(model, rows).updated
    assert set(updated.inputs) == set(draws) - {"damage"}
    assert updated.inputs["stop.first"] == updated.inputs["stop.second"]
    before, after = updated.before | updated.inputs_before, updated.metrics | updated.inputs
    for name, estimate in after.items():
        values = (draws | results)[name]
        assert before[name].mean == pytest.approx(values.mean(), rel=0.03), name
        assert estimate.mean == pytest.approx(np.average(values, weights=weights), rel=0.02), name

    table = risk.updated_node_table(model, updated, rows)
    again = calibration.simulated_inputs(model, table, 20_000, 1)
    for name, estimate in updated.inputs.items():
        assert np.quantile(again[name], [0.05, 0.95]) == pytest.approx(
            [estimate.p05, estimate.p95], rel=0.15
        ), name


def test_the_lean_carries_a_record_to_inputs_that_are_not_below_it():
    model = model_of(
        {"log": {"of": "x", "events": 30, "exposure": 10}}, parameters={"x": 1, "y": 1}, a=0.1, b=0.1
    )
    fit = calibration.Lognormal(0, 0.5)
    rows = [
        risk.NodeValue(
            name, "", fit.mean(), "expert", fit, lean_correlation=lean, parameter_limits=(0, np.inf)
        )
        for name, lean in (("x", 0.6), ("y", -0.6))
    ]
    scores = np.linspace(-8, 8, 2000)
    weights = stats.norm.pdf(scores) * stats.poisson.pmf(30, 10 * np.exp(scores / 2))
    exact = np.average(np.exp(-0.6 * scores / 2 + (1 - 0.6**2) / 8), weights=weights)
    assert risk.check_records(model, rows, trials=20_000).updated.inputs["y"].mean == pytest.approx(
        exact, rel=0.02
    )


@pytest.mark.parametrize(
    ("node", "events", "cases"),
    [(0, 1, 10), ("beta(alpha=2, beta=5000)", 90_000, 100_000)],
    ids=["impossible", "beyond what a float can hold"],
)
def test_what_cannot_be_trusted_gives_no_figure(node, events, cases):
    check = risk.check_records(
        model_of({"log": {"of": "t.a", "events": events, "cases": cases}}, a=node, b=0.1), trials=2000
    )
    assert check.updated is None
    assert check.not_updated
    assert check.records[0].conflict


def test_an_explanation_that_the_draws_have_missed_gives_no_figure():
    """Small moves raise the first input. By quadrature, the second is far more likely to be the cause."""
    a, b = beta(25, 225)[0], lognormal(-11.5, 1.5)[0]
    check = risk.check_records(model_of({"log": {"of": "t", "events": 600, "cases": 1000}}, a=a, b=b))
    assert check.updated is None
    assert check.not_updated


def test_a_record_on_a_fixed_input_moves_nothing_and_says_so():
    model = model_of({"log": {"of": "t.a", "events": 5, "cases": 10}}, a=0.4, b="beta(alpha=2, beta=8)")
    check = risk.check_records(model, trials=2000)
    assert (check.updated.inputs, check.updated.change("t"), len(check.notes)) == ({}, 0, 1)
    assert check.records[0].p_low == pytest.approx(stats.binom.cdf(5, 10, 0.4))


@pytest.mark.slow
def test_the_result_is_the_same_on_any_number_of_threads(tmp_path):
    nodes = {f"n{index}": f"beta(alpha=1, beta={200 + index})" for index in range(70)}
    (path := tmp_path / "model.yaml").write_text(
        model_of({"log": {"of": "t", "events": 30, "cases": 60}}, **nodes).text()
    )
    program = "import sys, elicit.risk as risk; print(risk.check_records(risk.load_model(sys.argv[1]), trials=4000))"
    one, several = (
        subprocess.check_output(
            [sys.executable, "-c", program, path],
            cwd=ROOT,
            env=os.environ | {"OPENBLAS_NUM_THREADS": threads},
        )
        for threads in ("1", "4")
    )
    assert one == several
    assert b"effective_draws" in one


@pytest.mark.slow
def test_a_short_calibration():
    """The limits allow for the few studies. The module's own run has those for the full size."""
    shares = calibration.calibrate(30)
    assert shares["conflicts"] <= 0.1
    assert 0.83 <= shares["inputs"] <= 0.97
    assert shares["levels"] >= 0.75
    assert shares["refused"] == 0
