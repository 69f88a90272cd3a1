from xml.etree import ElementTree

import pytest

from elicit import risk
from elicit.bundled import bundled_files
from elicit.distributions import Beta, Lognormal, Pert, Triangular
from elicit.errors import InputError
from elicit.risk.formats.open_psa.writing import identifier
from tests.risk.models import RandomModel, one_tree, plant
from tests.suite import scaled


def renamed(results):
    return pytest.approx({identifier(name): value for name, value in results.items()}, rel=1e-5, abs=1e-14)


@pytest.mark.slow
@pytest.mark.parametrize("name", bundled_files("model.yaml"))
def test_scram_gives_our_results_for_a_bundled_model(name, scram, tmp_path):
    model = risk.load_model(name)
    risk.write_open_psa(model, path := tmp_path / "model.xml")
    ours, theirs = risk.evaluate(model), scram(path)
    assert theirs.sequences == renamed(ours.sequences)
    assert theirs.gates == renamed(
        {name: value for name, value in ours.top_events.items() if not model.gates[name].share}
    )
    again = risk.evaluate(risk.load_model(path)).metrics
    assert again == pytest.approx(
        {name: ours.metrics[name] for name, metric in model.metrics.items() if metric.formula is None}
    )


def test_scram_and_our_reader_agree_with_random_models(scram, tmp_path):
    for seed in range(scaled(40)):
        model = RandomModel(seed).model
        risk.write_open_psa(model, path := tmp_path / "model.xml")
        ours, theirs = risk.evaluate(model), scram(path)
        assert theirs.sequences == renamed(ours.sequences), seed
        assert {name: theirs.gates[name] for name in ours.top_events} == renamed(ours.top_events), seed
        assert risk.evaluate(risk.load_model(path)).sequences == renamed(ours.sequences), seed


def test_node_values_and_their_spread_go_along(scram, tmp_path):
    model = one_tree({"top": {"and": ["a", "b", "c", "d"]}}, dict.fromkeys("abcd", 0.5))
    rows = [
        risk.NodeValue("a", "", 0.2, "panel", Beta(2, 8), "q"),
        risk.NodeValue("b", "", 0.1, "panel", Beta(2, 8), "q", factor=0.5),
        risk.NodeValue("c", "", 0.5, "panel", Pert(0.2, 0.5, 0.8)),
        risk.NodeValue("d", "", Lognormal(-2, 0.2).mean(), "panel", Lognormal(-2, 0.2)),
    ]
    path = tmp_path / "model.xml"
    assert risk.write_open_psa(model, path, rows, method="spread") == []
    theirs, ours = scram(path, trials=100_000), risk.simulate(model, rows, trials=100_000).top_events["top"]
    assert theirs.gates == renamed(risk.evaluate(model, risk.values_of(model, rows)).top_events)
    assert theirs.moments["top"] == pytest.approx((ours.mean, ours.sd), rel=0.03)
    assert risk.load_model(path).nodes["a"].source == "panel"


def test_a_lognormal_is_written_with_its_error_factor(scram, tmp_path):
    spread, path = Lognormal(-5, 0.5), tmp_path / "model.xml"
    rows = [risk.NodeValue("a", "", spread.mean(), "panel", spread)]
    risk.write_open_psa(
        one_tree({"top": {"or": ["a", "b"]}}, {"a": 0.5, "b": 0}), path, rows, method="spread"
    )
    assert [float(each.get("value")) for each in ElementTree.parse(path).find(".//lognormal-deviate")] == (
        pytest.approx([0.007635, 2.276, 0.95], rel=1e-3)
    )
    assert scram(path, trials=100_000).moments["top"] == pytest.approx((0.007635, 0.004069), rel=0.03)


def test_what_cannot_be_carried_is_named_and_the_probability_stays(scram, tmp_path):
    rows = [
        risk.NodeValue("pump.motor", "", 0.4, "", Triangular(0, 0.2, 1)),
        risk.NodeValue("supply.power", "", 0.5, "", Beta(1, 9)),
    ]
    notes = risk.write_open_psa(plant(), path := tmp_path / "model.xml", rows, method="spread")
    assert "supply.power, pump.motor" in notes[0]
    assert scram(path).gates["pump"] == pytest.approx(0.7)


def test_odd_names_and_labels(scram, tmp_path):
    nodes = {"a-b": {"probability": 0.1, "label": "<&>\x01\n x"}, "дверь": 0.2, "окно": 0.3, "a_b": 0.4}
    model = one_tree({"top": {"or": list(nodes)}}, nodes)
    risk.write_open_psa(model, path := tmp_path / "model.xml")
    assert scram(path).gates == renamed(risk.evaluate(model).top_events)


@pytest.mark.parametrize(
    ("gates", "node", "message"),
    [
        ({"g": {"and": ["a", "b"]}, "s": {"sum": ["g", "c"]}}, 0.1, "no way to add up gates"),
        ({"g": {"and": ["a", "b"]}, "s": {"or": "c"}}, "g / 2", "the gate g as a number"),
    ],
)
def test_what_would_change_a_probability_is_refused(tmp_path, gates, node, message):
    with pytest.raises(InputError, match=message):
        risk.write_open_psa(one_tree(gates, {"a": 0.1, "b": 0.1, "c": node}), tmp_path / "model.xml")
    assert not list(tmp_path.iterdir())
