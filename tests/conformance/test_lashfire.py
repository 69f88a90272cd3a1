import csv
from collections import Counter

import pytest

from elicit import risk
from tests.conformance.published.lashfire import GATES, INTERVAL, KEY_NODES, LEVELS, TOP_EVENTS

# The report's two late-decision results for this ship do not follow from its own node values.
UNEXPLAINED = {
    ("lashfire-vehicle-carrier", f"decision@closed/{when}_detection") for when in ("early", "late")
}


@pytest.fixture(scope="module")
def ships():
    return {name: risk.load_model(name) for name in LEVELS}


@pytest.mark.parametrize("ship", LEVELS)
def test_safety_levels(ships, ship):
    assert risk.evaluate(ships[ship]).metrics == pytest.approx(LEVELS[ship], rel=0.01)
    assert {name: metric.reference for name, metric in ships[ship].metrics.items()} == LEVELS[ship]


def test_top_events(ships):
    gaps = {
        (ship, name): abs(risk.evaluate(ships[ship]).top_events[name] - published)
        for ship, events in TOP_EVENTS.items()
        for name, published in events.items()
    }
    assert len(gaps) == 70
    assert {key for key, gap in gaps.items() if gap > 0.0015} == UNEXPLAINED
    assert max(gaps.values()) < 0.007


@pytest.mark.parametrize("ship", GATES)
def test_inner_gates(ships, ship):
    gates = risk.evaluate(ships[ship]).gates
    assert {name: gates[name] for name in GATES[ship]} == pytest.approx(GATES[ship], abs=0.0006)


def test_key_nodes(ships):
    published = {(ship, kind) for ship, kinds in KEY_NODES.items() for kind in kinds}
    results = {ship: risk.sensitivity(model) for ship, model in ships.items()}
    found = {(ship, effect.kind) for ship, result in results.items() for effect in result.nodes if effect.key}
    assert len(published) == 38
    assert len(found & published) >= 36
    assert len(found - published) <= 2
    for result in results.values():
        assert {effect.kind for effect in result.fitted} == {"evacuation.needed", "evacuation.at_sea"}


def test_interval_of_the_ropax_pll(ships):
    pll = risk.simulate(ships["lashfire-ropax"], trials=5_000, seed=1).metrics["PLL"]
    assert (pll.p05, pll.p95) == pytest.approx(INTERVAL, rel=0.1)


def test_each_published_node_is_in_its_model(ships, reference):
    def described(row):
        condition = [] if row["tier"] in ("ignition", "detection", "first_response") else [row["condition"]]
        ship = "lashfire-" + row["ship"].replace("_", "-")
        return ship, row["tier"], (row["space"], *condition), float(row["probability"]), row["source"]

    with (reference / "lashfire" / "bottom_nodes.csv").open(encoding="utf-8") as stream:
        published = Counter((*described(row), row["status"] == "inferred") for row in csv.DictReader(stream))
    ours = Counter(
        (ship, node.tier, node.context, node.probability, node.source, node.status == "inferred")
        for ship, model in ships.items()
        for node in model.nodes.values()
        if node.status != "fitted"
    )
    assert ours == published
