"""What each construct means, where SCRAM cannot tell: against brute force and closed forms."""

import copy
import itertools
import math
import random
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.linalg import expm

from elicit import risk
from elicit.errors import Code, ElicitError, InputError
from elicit.risk.engine.compiled import unit_conflicts
from tests.conformance.generated_models import TIME, GeneratedModel, constant, xml
from tests.risk.open_psa.parts import (
    CASES,
    CD,
    OK,
    collect,
    defined,
    event,
    event_tree,
    fork,
    parameter,
    tree,
)
from tests.suite import scaled


@pytest.mark.parametrize(
    ("case", "values", "expected"),
    [
        ("ie_parameter", {}, 1e-4),
        ("ie_parameter", {"f": 2.0}, 0.2),
        ("ie_gate", {}, 0.02),
        ("deviate_parameter", {"q": 0.1}, 0.1),
        ("param_clash", {}, 0.02),
        ("house_true", {}, 0.1),
        ("house_true", {"h": 0}, 0),
        ("split_fraction", {"IE.fail": 0.2}, 0.2),
        ("split_fraction", {"IE.ok": 0.7}, 0.3),
        ("init_expr", {}, 1e-4),
        ("only_fail_path", {}, 0.1),
        ("mission", {}, 1 - math.exp(-0.876)),
        ("xor3", {}, 0.404),
        ("xfta", {}, 0.28),
    ],
)
def test_the_small_cases(case, values, expected):
    model = risk.load_model(CASES / f"{case}.xml")
    for each in (model, risk.parse_model(model.text())):
        if each.sequences:
            assert risk.risk_profile(each, values).by_sequence["CD"].frequency == pytest.approx(expected)
        else:
            assert risk.evaluate(each, values).top_events["top"] == pytest.approx(expected)


def test_a_house_event_is_true_or_false_and_no_input():
    with pytest.raises(InputError, match=r"house_half\.xml:6: .*true or false"):
        risk.load_model(CASES / "house_half.xml")
    model = risk.load_model(CASES / "house_true.xml")
    assert model.house_events == {"h": True}
    assert [each.kind for each in risk.sensitivity(model).nodes] == ["a"]
    assert [each.node for each in (*risk.importance(model), *risk.node_table(model))] == ["a", "a"]
    assert [each.events for each in risk.cut_sets(model).top_events["top"].cut_sets] == [("a",)]
    with pytest.raises(ElicitError, match="true or false"):
        risk.evaluate(model, {"h": 0.5})
    with pytest.raises(ElicitError, match="house event"):
        risk.values_of(model, [risk.NodeValue("h", "", 0.0, "")])


def test_a_node_table_of_the_last_release_still_fits():
    rows = [risk.NodeValue("IE.ok", "IE", 0.8, ""), risk.NodeValue("IE.fail", "IE", 0.2, "")]
    assert risk.values_of(risk.load_model(CASES / "split_fraction.xml"), rows) == {"IE.fail": 0.2}
    assert risk.values_of(risk.load_model(CASES / "house_true.xml"), [risk.NodeValue("h", "", 1.0, "")]) == {}


def test_a_deviate_follows_its_parameter():
    model = risk.load_model(CASES / "deviate_parameter.xml")
    assert risk.sensitivity(model).parameters[0].change == pytest.approx(-0.1)
    found = risk.simulate(model, {"q": 0.01}, trials=50_000).top_events["top"]
    assert (found.mean, found.p95 / found.p50) == pytest.approx((0.01, 3), rel=0.03)


@pytest.mark.parametrize(
    ("deviate", "mean", "square"),
    [
        (xml("uniform-deviate", 0, parameter("q")), 1 / 2, 1 / 3),
        (xml("gamma-deviate", 4, xml("div", parameter("q"), 4)), 1, 5 / 4),
        (
            xml("histogram", 0, xml("bin", parameter("q"), 3), xml("bin", xml("mul", 2, parameter("q")), 1)),
            3 / 4,
            5 / 6,
        ),
    ],
    ids=["uniform", "gamma", "histogram"],
)
def test_a_deviate_of_a_deviate_has_both_spreads(read, deviate, mean, square):
    """`mean` and `square` are the first two moments where q is 1."""
    model = read(tree(event("a"), defined("parameter", q=xml("uniform-deviate", 0, 0.1)), a=deviate))
    found = risk.simulate(model, trials=50_000).top_events["top"]
    assert found.mean == pytest.approx(mean * 0.05, rel=0.02)
    assert found.sd**2 + found.mean**2 == pytest.approx(square * 0.01 / 3, rel=0.04)
    fixed = risk.simulate(model, {"q": 0.1}, trials=50_000).top_events["top"]
    assert (fixed.mean, fixed.sd**2 + fixed.mean**2) == pytest.approx((mean * 0.1, square * 0.01), rel=0.03)


def test_a_wide_lognormal_keeps_its_mean_and_its_draws_are_capped(read):
    model = read(tree(event("a"), a=xml("lognormal-deviate", 0.1, 10, 0.95)))
    assert risk.evaluate(model).top_events["top"] == 0.1
    assert "outside 0 to 1" in model.notes[0]
    assert risk.simulate(model).capped["a"] > 0


def random_formula(chance, names, depth=0):
    """A formula, and a function that tells whether it holds when some events occur."""
    if depth == 2 or (depth and chance.random() < 0.5):
        if chance.random() < 0.15:
            state = chance.random() < 0.5
            return constant(state), lambda _: state
        name = names.pop()
        return event(name), lambda occurred: name in occurred
    kind = chance.choice(["iff", "imply", "cardinality", "xor", "atleast", "nand", "or"])
    size, own = 2 if kind == "imply" else chance.randint(1, 4), chance.sample("abcdeh", 6)
    texts, tests = zip(*(random_formula(chance, own, depth + 1) for _ in range(size)), strict=True)
    least = chance.randint(kind == "atleast", size)
    most = chance.randint(least, size)
    meaning = {
        "iff": lambda states: states.count(False) % 2 == 0,
        "imply": lambda states: states[1] or not states[0],
        "cardinality": lambda states: least <= sum(states) <= most,
        "xor": lambda states: sum(states) % 2 == 1,
        "atleast": lambda states: sum(states) >= least,
        "nand": lambda states: not all(states),
        "or": any,
    }[kind]
    bounds = {"cardinality": {"min": least, "max": most}, "atleast": {"min": least}}.get(kind, {})
    return xml(kind, *texts, **bounds), lambda occurred: meaning([test(occurred) for test in tests])


def test_gates_and_initiating_events_that_scram_refuses_agree_with_brute_force(read):
    for seed in range(scaled(80)):
        chance = random.Random(seed)
        chances = {name: round(chance.uniform(0.05, 0.9), 2) for name in "abcde"}
        (top, occurs), (start, starts), (other, also) = (random_formula(chance, []) for _ in range(3))
        house, changed = chance.random() < 0.5, chance.random() < 0.5
        setting = xml("set-house-event", constant(changed), name="h")
        # The two paths to CD can overlap.
        paths = fork("F", one=[collect("top"), CD], two=[setting, collect("other"), CD])
        model = read(
            tree(
                top,
                defined("gate", start=start, other=other),
                defined("house-event", h=constant(house)),
                **chances,
            ),
            event_tree(paths, value=xml("gate", name="start")),
        )
        expected = {"top": 0, "CD": 0}
        for states in itertools.product([False, True], repeat=5):
            weight = math.prod(
                p if state else 1 - p for p, state in zip(chances.values(), states, strict=True)
            )
            basic = list(itertools.compress(chances, states))
            before, after = ([*basic, *"h" * state] for state in (house, changed))
            expected["top"] += weight * occurs(before)
            expected["CD"] += weight * (starts(before) and (occurs(before) or also(after)))
        result = risk.evaluate(model)
        assert {"top": result.top_events["top"], **result.sequences} == pytest.approx(expected), seed


@pytest.mark.parametrize("repair", [0.05, 0.002])
def test_a_periodic_test_with_repair_is_its_markov_chain(read, repair):
    rate, state = 0.002, np.array([1.0, 0, 0])
    moves = np.array([[-rate, rate, 0], [0, 0, 0], [repair, 0, -repair]])
    for span in (50, 200, 200):
        working, failed, in_repair = state @ expm(moves * span)
        state = np.array([working, 0, failed + in_repair])
    model = read(tree(event("a"), a=xml("periodic-test", rate, repair, 200, 50, TIME)), mission_time=480)
    assert risk.evaluate(model).top_events["top"] == pytest.approx(1 - (state @ expm(moves * 30))[0])


def test_a_split_fraction_is_one_input_wherever_it_is_reached(read):
    later = xml("define-branch", fork("G", ok=[collect(0.7), OK], fail=[collect(0.3), CD]), name="later")
    asked = xml("define-functional-event", "<label>Spray</label>", name="G")
    onward = xml("branch", name="later")
    model = read(
        event_tree(fork("F", fail=[collect(0.6), onward], ok=[collect(0.4), onward]), others=asked + later)
    )
    assert {name: node.label for name, node in model.nodes.items()} == {
        "IE.fail": "F: fail",
        "IE.fail.fail": "Spray (G): fail",
    }
    assert risk.evaluate(model, {"IE.fail.fail": 0.2}).sequences == pytest.approx({"OK": 0.8, "CD": 0.2})
    with pytest.raises(ElicitError, match="do not sum to 1"):
        risk.evaluate(model, {"IE.fail": 0.2, "IE.ok": 0.4})


def test_the_parameter_of_a_success_follows_that_of_the_failure(read):
    ok, fail = (xml("collect-expression", parameter(name)) for name in "sf")
    model = read(
        event_tree(fork("F", ok=[ok, OK], fail=[fail, CD])),
        xml("model-data", defined("parameter", s=0.9, f=0.1)),
    )
    assert risk.evaluate(model, {"f": 0.2}).sequences == pytest.approx({"OK": 0.8, "CD": 0.2})


@pytest.mark.parametrize(
    ("paths", "expected", "note"),
    [
        ({"fail": [collect("a"), CD]}, {"CD": 0.1}, "on F after IE is incomplete"),
        ({"x": [collect("a"), CD], "y": [collect("b"), CD]}, {"CD": 0.28}, "not exclusive"),
        ({"x": [CD], "y": [collect("b"), CD]}, {"CD": 1}, "not exclusive"),
        ({"x": [collect(0.5), OK], "y": [collect(0.3), CD]}, {"OK": 0.5, "CD": 0.3}, "(sum 0.8)"),
        ({"x": [collect(2.5), CD]}, {"CD": 2.5}, "(sum 2.5)"),
        ({"x": [collect("a"), collect(0.5), CD]}, {"CD": 0.05}, "both formulas and expressions"),
        ({"x": [collect("a")]}, {"IE.x": 0.1}, "ends in no sequence"),
    ],
)
def test_a_fork_that_does_not_sum_to_1_is_read_with_a_note(read, paths, expected, note):
    model = read(tree(event("a"), a=0.1, b=0.2), event_tree(fork("F", **paths)))
    assert risk.evaluate(model).sequences == pytest.approx(expected)
    assert note in " ".join(model.notes)


def test_a_complete_fork_of_three_is_not_doubted(read):
    a, b = event("a"), event("b")
    cases = {"x": a, "y": xml("and", xml("not", a), b), "z": xml("nor", a, b)}
    paths = {state: [xml("collect-formula", case), CD] for state, case in cases.items()}
    model = read(
        tree(a, defined("parameter", q=None), a=parameter("q"), b=0.2), event_tree(fork("F", **paths))
    )
    assert model.notes == ("No path leads to the sequence OK, so it is left out.",)
    assert risk.evaluate(model, {"q": 0.3}).sequences["CD"] == pytest.approx(1)


def test_a_test_inside_an_expression_sees_the_path_so_far(read):
    failed = xml("test-functional-event", name="F", state="fail")
    later = xml("collect-expression", parameter("q"))
    model = read(
        event_tree(fork("F", ok=[collect(0.9), later, OK], fail=[collect(0.1), later, CD])),
        xml("model-data", defined("parameter", q=xml("ite", failed, 0.5, 0.2))),
    )
    assert risk.evaluate(model).sequences == pytest.approx({"OK": 0.18, "CD": 0.05})


def test_a_value_that_would_change_an_if_is_refused_and_not_passed_over(read):
    choice = xml("if", xml("gt", parameter("q"), 0.5), collect("a"))
    model = read(tree(event("a"), defined("parameter", q=0.6), a=0.1), event_tree(choice, CD))
    assert risk.evaluate(model, {"q": 0.7}).sequences == {"CD": 0.1}
    with pytest.raises(InputError, match="it uses q"):
        risk.evaluate(model, {"q": 0.4})


def test_every_analysis_takes_the_mean_over_the_phases(read):
    phases = [
        xml("define-phase", name="run", time_fraction=0.75),
        xml(
            "define-phase", xml("set-house-event", constant(False), name="h"), name="stop", time_fraction=0.25
        ),
    ]
    parts = {"a": xml("div", TIME, 100), "b": xml("uniform-deviate", 0, 1)}
    top = xml("and", event("a"), event("b"), event("h"))
    model = read(
        tree(top, defined("house-event", h=constant(True)), **parts),
        xml("define-alignment", *phases, name="A"),
        mission_time=80,
    )
    result = risk.evaluate(model)
    assert {name: each.top_events["top"] for name, each in result.phases["A"].items()} == {
        "run": 0.3,
        "stop": 0,
    }
    assert result.top_events["top"] == pytest.approx(0.225)
    assert risk.simulate(model, trials=20_000).top_events["top"].p95 == pytest.approx(0.45 * 0.95, rel=0.01)
    assert [each.change for each in risk.sensitivity(model).nodes] == pytest.approx([-0.1, -0.1])


def test_events_with_no_value_are_listed_and_refused_by_name_until_they_are_set(read, tmp_path):
    top = xml("and", event("a"), event("b"), xml("basic-event", name="c"))
    model = read(
        tree(top, defined("parameter", q=None), a=None, b=xml("mul", 2, parameter("q"))),
        event_tree(fork("F", ok=[collect(None), OK], fail=[collect(None), CD])),
    )
    values = {"q": 0.1, "a": 0.5, "c": 0.3, "IE.fail": 0.25}
    assert set(model.unset) == values.keys()
    assert risk.node_table(model) == []
    assert {row.node: row.probability for row in risk.node_table(model, {"q": 0.1, "a": 0.5})} == {
        "a": 0.5,
        "b": 0.2,
    }
    for use in (risk.evaluate, risk.simulate, risk.sensitivity, risk.importance, risk.cut_sets):
        with pytest.raises(InputError, match="no value yet") as caught:
            use(model, {"q": 0.1, "c": 0.3, "IE.fail": 0.25})
        assert (caught.value.code, caught.value.faults[0].message[:6]) == (Code.MISSING, "a has ")
    result = risk.evaluate(model, values)
    assert result.top_events | result.sequences == pytest.approx({"top": 0.03, "OK": 0.75, "CD": 0.25})
    assert risk.evaluate(model, {"a": 1, "b": 1, "c": 0.5, "IE.fail": 0}).top_events == {"top": 0.5}
    rows = [risk.NodeValue(name, "", value, "expert", confidence="high") for name, value in values.items()]
    assert risk.simulate(model, rows).top_events["top"].mean == pytest.approx(0.03, rel=0.03)
    risk.write_open_psa(model, tmp_path / "out.xml")
    assert len(risk.load_model(tmp_path / "out.xml").unset) == 4


def test_spaces_around_a_value_do_not_count(read):
    model = read(tree(xml("event", name=" a ", type=" basic-event "), a=xml("float", value=" 0.4 ")))
    assert risk.evaluate(model).top_events == {"top": 0.4}


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ([], 1),
        (
            [xml("block"), xml("if", xml("bool", value="false"), collect(0.2), collect(0.5)), collect(0.1)],
            0.05,
        ),
        ([collect("h")], 0),
        ([xml("set-house-event", constant(True), name="h"), collect("h")], 1),
    ],
)
def test_an_event_tree_needs_no_fork(read, start, expected):
    model = read(event_tree(*start, CD), xml("model-data", defined("house-event", h=None)))
    assert risk.evaluate(model).sequences == {"CD": pytest.approx(expected)}
    assert risk.simulate(model, trials=10).sequences["CD"].mean == pytest.approx(expected)


def test_a_rate_tells_its_period(read):
    rates = [
        xml("define-parameter", 1e-5, name=name, unit=unit)
        for name, unit in (("y", "years-1"), ("t", "hours"))
    ]
    model = read(
        tree(
            xml("or", event("a"), event("b")),
            *rates,
            defined("parameter", r=1e-5),
            a=xml("exponential", parameter("r"), TIME),
            b=xml("exponential", parameter("y"), TIME),
        )
    )
    assert {name: each.period for name, each in model.parameters.items()} == {
        "y": "year",
        "t": "",
        "r": "hour",
    }
    assert [each.parameters for each in unit_conflicts(model)] == [("y",)]


def test_a_component_does_not_see_a_private_name_before_a_public_one(read):
    inner = xml("define-component", defined("gate", g=event("a")), name="C")
    own = xml("define-basic-event", 0.2, name="a", role="private")
    model = read(tree(event("a"), own, inner), xml("model-data", defined("basic-event", a=0.1)))
    assert risk.evaluate(model).top_events == {"top": 0.2, "g": 0.1}


def test_no_element_or_attribute_is_passed_over(tmp_path):
    """Each kind of element in turn gets an unknown attribute, and an unknown child."""
    seen = set()
    for seed in range(12):
        root = ElementTree.fromstring(xml("opsa-mef", *GeneratedModel(seed).parts))
        for position, element in enumerate(root.iter()):
            for change in ("colour", "unheard-of") if element.tag not in seen else ():
                changed = copy.deepcopy(root)
                target = next(itertools.islice(changed.iter(), position, None))
                target.set(change, "red") if change == "colour" else ElementTree.SubElement(target, change)
                (path := tmp_path / "model.xml").write_bytes(ElementTree.tostring(changed))
                with pytest.raises(InputError, match=change):
                    risk.load_model(path)
            seen.add(element.tag)
    assert len(seen) > 70
