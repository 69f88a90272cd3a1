import pickle
import random
import re
from pathlib import Path

import pytest

from elicit import risk
from elicit.bundled import bundled_files
from elicit.errors import ElicitError, InputError
from elicit.risk.model import limits
from tests.risk.models import PLANT, from_data, one_tree, plant
from tests.suite import scaled

MOTOR = "motor: {probability: 0.2, source: expert}"
PUMP = "top: {or: [motor, supply.power]}"


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        (PUMP, "top: {or: [motor, pump]}", 20, "pump depends on itself: pump > pump. Remove"),
        ("rate: 0.02", "rate: rate / 2", 7, "rate depends on itself"),
        (PUMP, "top: {or: [moter, supply.power]}", 20, '"moter" is not defined. Did you mean "motor"?'),
        (PUMP, "top: {or: [motor, rate]}", 20, "is a parameter, not an event"),
        (PUMP, "top: {or: [motor, motor]}", 20, "lists an input twice"),
        (PUMP, "top: {or: [motor], and: [motor]}", 20, "Use just one of"),
        (
            PUMP,
            "top: {at_least: 3, of: [motor, supply.power]}",
            20,
            "needs 3 of its inputs to occur, but it has only 2",
        ),
        (PUMP, "top: {xor: [motor]}", 20, '"xor" takes'),
        (PUMP, "top: {or: [supply.power]}", 22, "Nothing uses pump.motor"),
        (PUMP, "top: {or: [motor, alarm]}", 20, "differs by shift"),
        (PUMP, "top: {or: [motor, supply.power@day]}", 20, 'does not depend on "day"'),
        ("probability: 0.2,", "probability: 20,", 22, "is 20. Give a number from 0 to 1"),
        ("probability: 0.2,", "probability: -0.2,", 22, "from 0 to 1"),
        ("probability: 0.2,", "probability: rate * 100,", 22, "comes to 2. Keep it from 0 to 1"),
        ("probability: 0.2,", 'probability: "0,2",', 22, "Use a decimal point"),
        ("probability: 0.2,", "probability: 20 %,", 22, "not a number or a formula"),
        ("probability: 0.2,", "probability: true,", 22, "A number or a formula is needed"),
        ("probability: 0.2,", 'probability: "normal(mu=0.2, sigma=0.2)",', 22, "minimum=0 and maximum=1"),
        ("probability: 0.2,", 'probability: "betta(alpha=1, beta=2)",', 22, 'Did you mean "beta"'),
        ("probability: 0.2,", "probabilty: 0.2,", 22, '"probability" is missing'),
        ("0.2, source: expert", "0.2, source: exprt", 22, 'Did you mean "expert"'),
        ("0.2, source: expert", "0.2, confidence: hihg", 22, 'Did you mean "high"'),
        ("day: absent, ", "", 18, 'no value for "day"'),
        ("day: absent, ", "dya: absent, ", 18, 'Did you mean "day"'),
        ("rate: 0.02", "rate: 1 / 0", 7, "division by 0"),
        ("rate: 0.02", "rate: __import__('os')", 7, "not a number or a formula"),
        ("rate: 0.02", "rate: eval(1)", 7, "is not a known function"),
        ("rate: 0.02", "rate: 9 ^ 9 ^ 9 ^ 9", 7, "comes to inf"),
        ("rate: 0.02", "rate: " + "abs(" * 150 + "1" + ")" * 150, 7, "nested over"),
        ("rate / 2", "rate * pump", 28, "an event is used twice"),
        ("rate / 2", "rate-2", 26, "put spaces around the minus"),
        ("probability: remainder", "probability: 0.2", 36, "leak.missed.flooded sum to 1.1, not 1. Correct"),
        ("probability: remainder", "probability: 0.05", 36, "sum to 0.95, not 1"),
        ("probability: 0.3,", "probability: 0.5,", 36, "sum to 1.1"),
        ("probability: 0.3,", "probability: remainder,", 35, "Two branches take the remainder"),
        ("probability: 0.3,", "probability: pump.motor,", 36, "an event is used twice"),
        ("unless: pump,", "unless: pump.motor,", 32, "can be taken at once"),
        ("when: pump\n", "when: pump.motor\n", 32, "do not sum to 1. Add one"),
        ("unless: pump,", "probability: 0.5,", 31, "mixes events and probabilities"),
        ("unless: pump,", "", 32, "not clear when"),
        ("scenario: worst", "scenario: wurst", 38, 'Did you mean "worst"'),
        (", scenario: worst", "", 38, 'needs a "scenario"'),
        ("scenario: worst", "then: more", 38, 'not under "forks"'),
        ("deaths: 0, ", "", 40, 'gives no "deaths"'),
        ("cost: 5000", "cost: 5,000", 41, "no comma"),
        ("sum: deaths", "sum: death", 44, 'Did you mean "deaths"'),
        ("{sum: cost}", "{formula: loss}", 45, "depends on itself"),
        ("format: 1", "format: 2", 1, "Upgrade elicit"),
    ],
)
def test_a_fault_is_given_with_its_line_and_remedy(old, new, line, message):
    with pytest.raises(InputError) as refusal:
        plant(old, new)
    assert refusal.value.faults[0].place == f"plant.yaml:{line}"
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("gates", "message"),
    [
        ({"s": {"sum": ["a", "b", "c"]}}, "add up to 1.2"),
        ({"s": {"sum": ["a", "b", "c"]}, "t": {"or": ["a", "s"]}}, "add up to 1.2"),
        ({"s": {"sum": ["a", "b"]}, "t": {"sum": ["a", "c"]}}, "is in two sums"),
        ({"s": {"sum": ["a", "b"]}, "t": {"sum": ["s", "a"]}}, "adds a twice"),
        (
            {"g": {"and": ["a", "b"]}, "s": {"sum": ["g", "c"]}, "t": {"and": ["s", "a"]}},
            "would not be exact",
        ),
    ],
)
def test_a_sum_that_cannot_be_exact_is_refused(gates, message):
    with pytest.raises(InputError, match=message):
        one_tree(gates, {"a": 0.3, "b": 0.4, "c": 0.5})


@pytest.mark.slow
def test_limits_of_size_and_nesting():
    contexts = {f"d{index}": [f"v{index}_{value}" for value in range(10)] for index in range(12)}
    with pytest.raises(InputError, match="over 50,000"):
        from_data(contexts=contexts, parameters={"p": {"per": list(contexts), "value": 1}})
    chain = {f"g{index}": {"not": f"g{index + 1}"} for index in range(1001)}
    with pytest.raises(InputError, match="nested more than 1,000"):
        one_tree(chain, {"g1001": 0.5})

    def fork(onward):
        return {"a": {"probability": 0.5, "then": onward}, "b": {"probability": "remainder", "then": onward}}

    with pytest.raises(InputError, match="in a circle"):
        from_data(event_trees={"t": {"frequency": 1, "branches": fork("f"), "forks": {"f": fork("f")}}})
    forks = {f"f{index}": fork(f"f{index + 1}" if index < 40 else None) for index in range(41)}
    with pytest.raises(InputError, match="over 50,000"):
        from_data(event_trees={"t": {"frequency": 1, "branches": fork("f0"), "forks": forks}})


def test_the_limit_of_a_decision_diagram(monkeypatch):
    chance = random.Random(1)
    nodes = {f"e{index}": 0.1 for index in range(60)}
    gates = {f"g{index}": {"and": chance.sample(list(nodes), 3)} for index in range(120)}
    monkeypatch.setattr(limits, "MAX_DIAGRAM_NODES", 100_000)
    with pytest.raises(
        InputError, match=r"model\.yaml:1: An exact result for the gate top needs over 100,000"
    ):
        risk.evaluate(one_tree(gates | {"top": {"or": list(gates)}}, nodes))


def test_an_alias_bomb_is_refused():
    lines = [f"a{level + 1}: &a{level + 1} [{', '.join([f'*a{level}'] * 9)}]" for level in range(12)]
    with pytest.raises(InputError, match="aliases written out"):
        risk.parse_model("\n".join(["format: 1", "a0: &a0 [x]", *lines]))


def test_a_damaged_file_is_read_or_refused_but_never_crashes():
    pieces = re.findall(r"[\w.]+|\W", PLANT)
    words = [index for index, piece in enumerate(pieces) if piece[0].isalnum()]
    junk = [
        "[]",
        "{}",
        "null",
        "true",
        "-1",
        "1e999",
        "absent",
        "remainder",
        "[a, [b]]",
        "{else: 1}",
        "''",
        "a@b",
    ]
    chance, refused = random.Random(0), 0
    for _ in range(tries := scaled(600)):
        damaged = list(pieces)
        damaged[chance.choice(words)] = chance.choice([chance.choice(junk), pieces[chance.choice(words)]])
        try:
            risk.risk_profile(risk.parse_model("".join(damaged)))
        except ElicitError:
            refused += 1
    assert tries * 2 / 3 < refused < tries


@pytest.mark.slow
@pytest.mark.parametrize("name", bundled_files("model.yaml"))
def test_a_bundled_model_survives_as_one_text(name):
    model = risk.load_model(name)
    again = risk.parse_model(model.text(), name)
    assert "extends" not in model.text()
    assert (risk.evaluate(again), again.nodes, again.text()) == (
        risk.evaluate(model),
        model.nodes,
        model.text(),
    )


def test_a_model_can_be_pickled():
    assert risk.evaluate(pickle.loads(pickle.dumps(plant()))) == risk.evaluate(plant())


def test_names_and_descriptions_of_nodes():
    node = risk.load_model("lashfire-ropax").nodes["decision.lack_of_information@closed/early_detection"]
    assert (node.kind, node.tier, node.context) == (
        "decision.lack_of_information",
        "decision",
        ("closed", "early_detection"),
    )
    assert (node.label, node.probability, node.source, node.confidence) == (
        "Lack of relevant information",
        0.177,
        "expert",
        "medium",
    )


def test_a_file_extends_a_bundled_model(tmp_path):
    path = tmp_path / "model.yaml"
    path.write_text("format: 1\nextends: lashfire-ropax\nparameters:\n  fire_frequency: {value: {open: 0}}\n")
    expected = risk.evaluate(risk.load_model("lashfire-ropax"), {"fire_frequency@open": 0})
    assert risk.evaluate(risk.load_model(tmp_path)) == expected


def test_variants_and_else():
    extra = "variants:\n  quiet: {parameters: {staff: {value: {day: null, else: 0}}}}\n  bad: {parameters: {rate: x}}\n"
    assert risk.parse_model(PLANT + extra, variant="quiet").parameters["staff@day"].value == 0
    with pytest.raises(InputError, match=r"model\.yaml:48"):
        risk.parse_model(PLANT + extra, variant="bad")
    with pytest.raises(InputError, match='Did you mean "quiet"'):
        risk.parse_model(PLANT + extra, variant="quite")


def test_the_example_in_the_docs():
    page = (Path(__file__).parents[3] / "docs" / "model-format.md").read_text(encoding="utf-8")
    example, *additions = re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)
    [whole] = [text for text in additions if text.startswith("format:")]
    assert "cooling.[first second]" in risk.parse_model(whole).nodes
    model = risk.parse_model("".join([example, *(text for text in additions if text != whole)]))
    assert f"PLL is {risk.evaluate(model).metrics['PLL']:.4g}" in page
    assert all(option.averted > 0 for option in risk.compare(model).options.values())


def test_the_python_in_the_docs():
    page = (Path(__file__).parents[3] / "docs" / "risk.md").read_text(encoding="utf-8")
    exec(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0], names := {})
    assert names["sweep"][1] == pytest.approx(names["level"])
    assert [name for name in risk.__all__ if name[0].islower() and f"`{name}`" not in page] == []
