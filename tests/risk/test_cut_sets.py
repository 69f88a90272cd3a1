import itertools
import math
import subprocess
from xml.etree import ElementTree

import pytest

from elicit import risk
from elicit.errors import ElicitError, InputError
from elicit.risk.engine import plans
from elicit.risk.model import limits
from tests.risk.models import RandomModel, from_data, one_tree, plant
from tests.risk.plants import Plant
from tests.suite import scaled


def states_of(case):
    """Each possible set of events that occur, with what is then true."""
    for size, cause in itertools.product(range(len(case.free) + 1), [None, *case.causes]):
        for events in itertools.combinations(case.free, size):
            occurring = frozenset([*events, cause]) - {None}
            state = {name: name in occurring for name in [*case.free, *case.causes]}
            for name, gate in case.gates.items():
                operator, inputs = next(iter(gate.items()))
                count = sum(state[other] for other in inputs)
                rules = {"and": count == len(inputs), "nand": count < len(inputs), "xor": count == 1}
                rules |= {"not": not count, "nor": not count, "of": count >= gate.get("at_least", 0)}
                state[name] = rules.get(operator, count > 0)
            weights = {}
            case.follow(case.branches, "start", 1, state, weights)
            yield occurring, state | weights


@pytest.mark.parametrize("seed", range(scaled(150)))
def test_random_models_equal_brute_force(seed):
    case = RandomModel(seed)
    states, chances = dict(states_of(case)), case.free | case.causes
    names = [*case.gates, *case.model.sequences]
    order, top = [None, 1, 2, 3][seed % 4], [1000, 2, 1000][seed % 3]
    result = risk.cut_sets(case.model, outputs=names, order=order, top=top)
    for name in names:
        solutions = [events for events, state in states.items() if state[name]]
        expected = {
            events: states[events][name] * math.prod(chances[event] for event in events)
            for events in solutions
            if len(events) <= (order or math.inf) and not any(other < events for other in solutions)
        }
        found = (result.top_events | result.sequences)[name]
        listed = {frozenset(each.events): each.probability for each in found.cut_sets}
        assert found.count == len(expected)
        assert listed == pytest.approx({events: expected[events] for events in listed})
        assert list(listed.values()) == pytest.approx(sorted(expected.values(), reverse=True)[:top])


@pytest.mark.parametrize("seed", range(scaled(40)))
def test_batches_and_other_orders_change_no_result(seed, monkeypatch):
    def results():
        case = RandomModel(seed)
        names = [*case.gates, *case.model.sequences]
        values = risk.evaluate_arrays(case.model, {}, names)
        found = risk.cut_sets(case.model, outputs=names, top=1000)
        listed = {name: {each.events for each in sets.cut_sets} for name, sets in found.sequences.items()}
        return [values[name][0] for name in names], listed

    values, listed = results()
    monkeypatch.setattr(plans, "SMALL", 1)
    assert results() == (pytest.approx(values), listed)


def scram_cut_sets(program, path, order):
    """By top event or sequence, each cut set with its probability."""
    arguments = [program("scram"), "--bdd", "--probability", "true", "--limit-order", str(order), path]
    report = ElementTree.fromstring(subprocess.run(arguments, capture_output=True, check=True).stdout)
    return {
        each.get("name"): {
            tuple(sorted(event.get("name") for event in product)): float(product.get("probability"))
            for product in each.findall("product")
        }
        for each in report.iter("sum-of-products")
    }


@pytest.mark.slow
def test_a_plant_equals_scram(program, scram, tmp_path, monkeypatch):
    path = Plant(3, common=4, failures=2, unused=2).write(tmp_path / "plant.xml")
    # Such small limits bring in the batches, the search for an order, and a second diagram for the sequences.
    monkeypatch.setattr(plans, "SMALL", 2_000)
    monkeypatch.setattr(limits, "MAX_DIAGRAM_NODES", 60_000)
    model, peer = risk.load_model(path), scram(path)
    assert risk.evaluate(model).sequences == pytest.approx(peer.sequences, rel=1e-5)
    together = risk.evaluate_arrays(model, {}, [*peer.gates, *peer.sequences])
    assert {name: each[0] for name, each in together.items()} == pytest.approx(
        peer.gates | peer.sequences, rel=1e-5
    )
    expected = scram_cut_sets(program, path, 3)
    result = risk.cut_sets(model, outputs=expected, order=3, top=100_000)
    assert sum(map(len, expected.values())) > 1000
    for name, found in (result.top_events | result.sequences).items():
        assert {each.events: each.probability for each in found.cut_sets} == pytest.approx(
            expected.pop(name), rel=1e-5
        )
        assert found.count == len(found.cut_sets)
    assert not expected


@pytest.mark.slow
def test_a_tree_that_is_too_large_fails_alone_and_by_name(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DIAGRAM_NODES", 100_000)
    plain, tangled = (
        risk.load_model(Plant(1, common=0, failures=1, tangle=tangle).write(tmp_path / f"{tangle}.xml"))
        for tangle in (False, True)
    )
    expected, result = risk.evaluate(plain), risk.evaluate(tangled)
    assert result.sequences == pytest.approx(expected.sequences)
    assert result.top_events == pytest.approx(expected.top_events | {"tangle": math.nan}, nan_ok=True)
    assert "the gate tangle needs over 100,000 nodes" in result.left_out["tangle"]
    simulated = risk.simulate(tangled, trials=2)
    assert {name: each.mean for name, each in simulated.sequences.items()} == pytest.approx(result.sequences)
    assert simulated.notes[0].startswith("tangle is left out.")
    found = risk.cut_sets(tangled)
    assert list(found.left_out) == ["tangle"]
    assert found.top_events == risk.cut_sets(plain).top_events
    with pytest.raises(InputError, match="The cut sets of the gate tangle need over 100,000 nodes"):
        risk.cut_sets(tangled, outputs=["tangle"])
    monkeypatch.setattr(limits, "MAX_DIAGRAM_NODES", 700)
    with pytest.raises(InputError, match=r"An exact result for the sequence s\d+ needs over 700 nodes"):
        risk.evaluate(risk.load_model(tmp_path / "False.xml"))


def test_a_count_beyond_any_list_is_exact():
    nodes = {f"e{group}_{index}": 0.01 * (index + 1) for group in range(60) for index in range(3)}
    gates = {
        f"g{group}": {"or": [*(f"e{group}_{index}" for index in range(3)), "all"]} for group in range(60)
    }
    model = one_tree(gates | {"top": {"and": list(gates)}}, nodes | {"all": 1e-200})
    found = risk.cut_sets(model, outputs=["top"], top=2).top_events["top"]
    assert found.count == 3**60 + 1
    assert [each.probability / 0.03**59 for each in found.cut_sets] == pytest.approx([0.03, 0.02])
    short = risk.cut_sets(model, outputs=["top"], order=59).top_events["top"]
    assert short == risk.CutSetList(1, (risk.CutSet(("all",), 1e-200),))


def test_experts_and_placeholders_are_followed_through_formulas():
    nodes = {"a": {"probability": 0.1, "source": "expert"}, "b": "2 * rate", "c": 0.3}
    gates = {"both": {"and": ["a", "b"]}, "top": {"or": ["both", "c"]}}
    model = one_tree(gates, nodes, parameters={"rate": 0.01})

    def marks(*rows, **settings):
        found = risk.cut_sets(model, rows, outputs=["top"], settings=settings).top_events["top"]
        return {each.events: (each.experts, each.placeholders) for each in found.cut_sets}

    standing = risk.NodeValue("a", "tree", 0.1, "expert", provenance={"placeholder": "yes"})
    asked = [risk.NodeValue("rate", "", 0.2, "panel"), risk.NodeValue("c", "tree", 0.2, "adjusted")]
    assert marks() == {("a", "b"): (("a",), ()), ("c",): ((), ())}
    assert marks(standing, *asked) == {("a", "b"): (("rate",), ("a",)), ("c",): (("c",), ())}
    assert marks(standing, *asked, a=0.1, b=0.5)["a", "b"] == ((), ())


def test_shares_have_no_cut_sets():
    trees = {
        "ignition": {"shares": True, "top": {"sum": ["a", "b"]}, "nodes": {"a": 0.6, "b": 0.5}},
        "pump": {"top": {"sum": ["c", "d"]}, "nodes": {"c": 0.1, "d": 0.2}},
    }
    result = risk.cut_sets(from_data(fault_trees=trees))
    assert [each.events for each in result.top_events["pump"].cut_sets] == [("pump.d",), ("pump.c",)]
    assert "Shares are not events" in result.left_out["ignition"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"outputs": ["PLL"]}, "is not a gate or a sequence"),
        ({"order": 0}, "The order is"),
        ({"top": -1}, "Give a whole number from 0"),
        ({"values": {"pump.motor": 2}}, "Give a probability"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ElicitError, match=message):
        risk.cut_sets(plant(), **arguments)


def test_fussell_vesely_is_the_share_that_goes_with_the_node():
    gates = {"both": {"and": ["a", "b"]}, "top": {"or": ["both", "c"]}}
    measures = risk.importance(one_tree(gates, {"a": 0.1, "b": 0.2, "c": 0.3}), output="top")
    assert {each.node: each.fussell_vesely for each in measures} == pytest.approx(
        {"a": 0.014 / 0.314, "b": 0.014 / 0.314, "c": 0.294 / 0.314}
    )


def test_a_house_event_shapes_the_logic_and_is_in_no_cut_set(tmp_path):
    (path := tmp_path / "house.xml").write_text(
        '<opsa-mef><define-fault-tree name="t"><define-gate name="top"><and><basic-event name="a"/>'
        '<house-event name="h"/></and></define-gate><define-basic-event name="a"><float value="0.1"/>'
        '</define-basic-event><define-house-event name="h"><constant value="true"/></define-house-event>'
        "</define-fault-tree></opsa-mef>"
    )
    model = risk.load_model(path)
    assert risk.cut_sets(model).top_events["top"].cut_sets == (risk.CutSet(("a",), 0.1),)
    assert risk.cut_sets(model, {"h": 0}).top_events["top"].count == 0
