"""Draws that must not mislead: rare events, an expert's lean, shares of a whole, parameters and edited tables."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from elicit import InputError, risk
from elicit.distributions import Beta, Constant, Gamma, Lognormal, Uniform
from elicit.risk import NodeValue
from elicit.risk.analyses.draws import Draws
from elicit.risk.analyses.placeholders import describe, resting_on
from elicit.risk.analyses.sampling import Uncertain, by_name

MODEL = """
format: 1
parameters:
  leaks: {value: 2, source: expert}
  unused: {value: 5}
fault_trees:
  t:
    top: {and: [a, b]}
    nodes: {a: {probability: 0.1, confidence: medium}, b: {probability: 0.2}}
event_trees:
  e:
    frequency: leaks
    branches:
      x: {probability: 0.5, scenario: none}
      y: {probability: 0.3, scenario: none}
      z: {probability: 0.2, scenario: some}
scenarios: {none: {cost: 0}, some: {cost: 10}}
metrics:
  loss: {sum: cost}
  a: {formula: t.a}
  b: {formula: t.b}
  count: {formula: leaks}
"""
model = risk.parse_model(MODEL)


def drawn(rows, method="spread", trials=40_000, **more):
    return risk.simulate(model, rows, method=method, trials=trials, **more)


@pytest.mark.parametrize("value", [1.6e-5, 1e-4, 1e-12, 0.009])
@pytest.mark.parametrize("mirrored", [False, True])
def test_a_rare_event_s_interval_is_that_of_a_beta_with_the_shape_one_half(value, mirrored):
    found = drawn({"t.a": 1 - value if mirrored else value}, "confidence", 400_000)
    ends = found.metrics["a"].p05, found.metrics["a"].p95
    low, high = (1 - ends[1], 1 - ends[0]) if mirrored else ends
    expected = stats.beta(0.5, 0.5 / value - 0.5).ppf([0.05, 0.95])
    assert (low, high) == pytest.approx(expected, rel=0.06)
    assert 0.003 < low / value < 0.005 < 3.7 < high / value < 4
    assert found.outside == {}


def test_an_interval_that_misses_its_own_value_says_so(run, tmp_path):
    names = [f"n{number}" for number in range(14)]
    nodes = ", ".join(f"{name}: {{probability: 1e-3, confidence: low}}" for name in names)
    text = f"format: 1\nfault_trees: {{t: {{top: {{and: [{', '.join(names)}]}}, nodes: {{{nodes}}}}}}}"
    (tmp_path / "m.yaml").write_text(text)
    assert run("risk", "simulate", "m.yaml", "--json").json["outside"] == {
        "t": pytest.approx(1e-42, rel=1e-9, abs=0)
    }
    assert "Its own value, 1.000e-42, lies outside" in run("risk", "simulate", "m.yaml").out
    assert "outside" not in run("risk", "simulate", "starter").out


@pytest.mark.parametrize(("first", "second"), [(0.4, 0.4), (0.4, -0.4), (0, 0.4), (1, 1)])
def test_lean_correlates_the_draws_and_keeps_each_distribution(first, second):
    rows = [
        NodeValue("t.a", "t", 0.2, "panel", Beta(2, 8), lean_correlation=first),
        NodeValue("t.b", "t", 0.3, "panel", Uniform(0.1, 0.5), lean_correlation=second),
    ]
    samples = drawn(rows).samples
    levels = stats.beta(2, 8).cdf(samples["a"]), stats.uniform(0.1, 0.4).cdf(samples["b"])
    assert all(stats.kstest(each, "uniform").pvalue > 0.001 for each in levels)
    expected = np.sign(second) * np.sqrt(abs(first * second))
    assert np.corrcoef(stats.norm.ppf(levels))[0, 1] == pytest.approx(expected, abs=0.015)
    assert drawn(rows, threads=1).metrics == drawn(rows, threads=3).metrics
    assert (
        drawn(rows, "confidence").metrics
        == drawn([replace(each, lean_correlation=0) for each in rows], "confidence").metrics
    )


def test_shares_of_a_whole_are_scaled_in_every_draw():
    shapes = {"e.x": (5, 5), "e.y": (3, 7), "e.z": (2, 8)}
    rows = [
        NodeValue(name, "e", a / 10, "panel", Beta(a, b), share_of="e") for name, (a, b) in shapes.items()
    ]
    raw = np.random.default_rng(1).beta(*np.array(list(shapes.values())).T, (200_000, 3))
    found = drawn(rows).metrics["loss"]
    assert (found.p05, found.p95) == pytest.approx(
        np.quantile(20 * raw[:, 2] / raw.sum(axis=1), [0.05, 0.95]), rel=0.03
    )

    fixed = [replace(rows[0], distribution=None), *rows[1:]]
    assert drawn(fixed).sequences[model.sequences[0]].sd == 0
    with pytest.raises(InputError, match="sum to"):
        drawn(rows, settings={"e.x": 0.9})


def test_a_parameter_is_a_row_like_any_other(run, tmp_path):
    row = NodeValue("leaks", "", 6.0, "panel", Gamma(3, 2), confidence="medium", parameter_limits=(0, np.inf))
    (tmp_path / "m.yaml").write_text(MODEL)
    for name in ("t.csv", "t.xlsx", "t.json"):
        risk.write_node_table([row], name)
        assert risk.read_node_table(name) == [row]
    assert risk.evaluate(model, risk.values_of(model, [row])).metrics["loss"] == pytest.approx(12)
    assert drawn([row]).metrics["count"].p95 == pytest.approx(stats.gamma(3, scale=2).ppf(0.95), rel=0.02)
    assert drawn([row], "confidence").metrics["count"].p95 == pytest.approx(
        stats.gamma(5.1, scale=6 / 5.1).ppf(0.95), rel=0.02
    )

    (tmp_path / "short.csv").write_text("node,probability\nleaks,6\n")
    assert run("risk", "evaluate", "m.yaml", "--values", "short.csv", "--json").json["metrics"]["count"] == 6
    (tmp_path / "short.csv").write_text("node,probability\nt.a,6\n")
    assert "from 0 to 1" in run("risk", "evaluate", "m.yaml", "--values", "short.csv", code=1).err
    with pytest.raises(InputError, match="from 0 to 1"):
        risk.values_of(model, [replace(row, node="t.a")])


ASKED = NodeValue("t.a", "t", 0.02, "panel", Beta(4, 196), "q", provenance={"question": "q", "pooled": 0.02})


@pytest.mark.parametrize("edited", [0.002, 0.06, 0.9])
def test_an_edited_value_takes_its_distribution_with_it(edited):
    found = drawn([replace(ASKED, probability=edited)])
    assert found.metrics["a"].mean == pytest.approx(edited, rel=0.01)
    assert found.metrics["a"].sd > 0
    assert found.notes[0].startswith(f"t.a was edited from 0.02 to {edited}.")
    assert (found.capped, found.outside) == ({}, {})


def test_what_was_not_edited_stays_as_it_is():
    scaled = replace(ASKED, probability=0.06, factor=3)
    # A derived node carries the figures of its ratio's question.
    derived = replace(
        ASKED, node="t.b", probability=0.04, factor=2, provenance={"question": "ratio", "pooled": 0.5}
    )
    rounded = replace(ASKED, probability=0.02000001)
    by_hand = replace(ASKED, probability=0.3, provenance={})
    both = replace(ASKED, probability=0.3, distribution=Beta(3, 7))
    for rows, name, mean in (
        [[scaled], "a", 0.06],
        [[ASKED, derived], "b", 0.04],
        [[rounded], "a", 0.02],
        [[by_hand], "a", 0.02],
        [[both], "a", 0.3],
    ):
        found = drawn(rows)
        assert (found.metrics[name].mean, found.notes) == (pytest.approx(mean, rel=0.01), [])
    assert drawn([ASKED, replace(derived, probability=0.08)]).metrics["b"].mean == pytest.approx(
        0.08, rel=0.01
    )


@pytest.mark.parametrize(
    "row",
    [
        replace(ASKED, probability=0.0),
        replace(ASKED, probability=0.1, distribution=Constant(0), provenance={"question": "q", "pooled": 0}),
    ],
)
def test_a_distribution_that_cannot_be_moved_gives_way_to_the_edit(row):
    found = drawn([row], trials=10)
    assert (found.metrics["a"].p05, found.metrics["a"].p95) == (row.probability, row.probability)
    assert "the value is held fixed" in found.notes[0]


def test_the_command_says_that_it_followed_an_edit(run, tmp_path):
    (tmp_path / "m.yaml").write_text(MODEL)
    row = NodeValue(
        "leaks",
        "",
        2.0,
        "panel",
        Lognormal(0.5, 0.6215),
        "q",
        provenance={"question": "q", "pooled": 2.0},
        parameter_limits=(0, np.inf),
    )
    risk.write_node_table([row], "t.csv")
    (line,) = csv.DictReader((tmp_path / "t.csv").read_text(encoding="utf-8-sig").splitlines())
    with (tmp_path / "t.csv").open("w", newline="") as stream:
        csv.writer(stream).writerows([line, (line | {"probability": "20"}).values()])
    found = run("risk", "simulate", "m.yaml", "--values", "t.csv", "--method", "spread", "--json")
    assert found.json["metrics"]["count"]["mean"] == pytest.approx(20, rel=0.03)
    assert "leaks was edited from 2 to 20" in found.err


def test_a_result_rests_on_the_placeholders_that_it_uses_even_where_a_zero_hides_them():
    names = ["unused", "t.b", "leaks", "t.a"]
    assert resting_on(model, {}, names, ["loss", "a"]) == {"loss": ["leaks"], "a": ["t.a"]}
    assert resting_on(model, {"t.a": 0.0}, names, ["t"]) == {"t": ["t.a", "t.b"]}
    assert describe(names[:2]) == "2 placeholders: unused and t.b"
    assert describe(names) == "4 placeholders, above all unused, t.b and leaks"


def test_thrifty_draws_keep_each_distribution_and_move_together_only_in_a_group():
    one, other = Beta(2, 8), Gamma(3, 0.01)
    groups = [[Uncertain(f"n{number}", one)] for number in range(10)] + [
        [Uncertain("a", one), Uncertain("b", other)]
    ]
    names = by_name(groups)
    draws = Draws(names, 0, 0, 10_000, thrifty=True)
    samples = np.array([draws.take(name) for name in names])
    for sample, peer in zip(samples, [stats.beta(2, 8)] * 11 + [stats.gamma(3, scale=0.01)], strict=True):
        assert stats.kstest(sample, peer.cdf).pvalue > 0.001
    expected = np.eye(12)
    expected[10:, 10:] = 1
    assert stats.spearmanr(samples, axis=1).statistic == pytest.approx(expected, abs=0.04)
