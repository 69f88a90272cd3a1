import json
from dataclasses import replace

import pytest

from elicit import risk
from elicit.distributions import Beta, LogitNormal
from elicit.errors import InputError
from tests.risk.models import one_tree, plant

ROWS = [
    risk.NodeValue(
        "pump.motor",
        "pump",
        1 / 3,
        "panel",
        Beta(2, 4),
        "q1",
        provenance={"n": 12, "q1": 0.25, "code": "007", "why": "=1+1"},
    ),
    risk.NodeValue(
        "alarm.sensor@day",
        "alarm",
        0.15,
        "panel",
        LogitNormal(-1, 0.5),
        "q1",
        0.5,
        "high",
        {"n": 3, "q1": None, "code": None, "why": None},
    ),
]


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_a_table_gives_the_same_results_as_its_rows(tmp_path, suffix):
    risk.write_node_table(ROWS, path := tmp_path / f"nodes.{suffix}")
    rows, model = risk.read_node_table(path), plant()
    assert rows == ROWS
    for method in ("confidence", "spread"):
        assert risk.simulate(model, rows, method=method, trials=200) == risk.simulate(
            model, ROWS, method=method, trials=200
        )


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_a_models_own_table_changes_nothing(tmp_path, suffix):
    model = risk.load_model("machinery-space")
    risk.write_node_table(risk.node_table(model), path := tmp_path / f"nodes.{suffix}")
    ours, own = risk.simulate(model, risk.read_node_table(path), trials=300), risk.simulate(model, trials=300)
    assert ours.metrics["PLL"] == own.metrics["PLL"]


def test_a_node_follows_its_formula_until_its_row_is_changed():
    model = one_tree({"top": {"or": "a"}}, {"a": "q / 2"}, parameters={"q": 0.2})
    [row] = risk.node_table(model)
    assert risk.evaluate(model, risk.values_of(model, [row]) | {"q": 0.8}).top_events == {"top": 0.4}
    assert risk.values_of(model, [replace(row, probability=0.3)]) == {"a": 0.3}


def test_two_columns_are_enough_however_they_are_saved(tmp_path):
    (path := tmp_path / "values.csv").write_text("My values\n\nProbability;Node\n0,25;pump.motor\n", "utf-16")
    assert risk.values_of(plant(), risk.read_node_table(path)) == {"pump.motor": 0.25}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("pump.motor,25", r"values.csv:2: pump.motor: The probability is 25"),
        ("pump.motor,", r"values.csv:2: The cell is empty"),
        (",0.1", "names no node"),
        ("pump.moter,0.1", r'values.csv:2: .* Did you mean "pump.motor"'),
        ("pump.motor,0.1\npump.motor,0.2", r"values.csv:3: pump.motor has a row already"),
        ("pump.motor,0.1,beta(2)", "cannot be read as a distribution"),
        ('pump.motor,0.1,"uniform(minimum=0, maximum=50)"', "outside 0 to 1"),
        ("pump.motor,0.1,,-1", "factor is -1"),
        ("pump.motor,0.1,,,sure", "not a confidence class"),
        ("pump.motor,0.1,,,,2", "Upgrade elicit"),
        ("", "no rows"),
    ],
)
def test_a_bad_row_is_refused_with_its_place(tmp_path, lines, message):
    (path := tmp_path / "values.csv").write_text(
        f"node,probability,distribution,factor,confidence,format\n{lines}\n"
    )
    with pytest.raises(InputError, match=message):
        risk.values_of(plant(), risk.read_node_table(path))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{", "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ('{"nodes": 1}', "not a node table"),
        ('[{"node": "a", "probability": true}]', "node 1: .* not a number"),
        ('[{"node": "a", "probability": NaN}]', "node 1: .* not a number"),
        (json.dumps({"format": 2, "nodes": [{"node": "a", "probability": 0}]}), "Upgrade"),
    ],
    ids=range(6),
)
def test_bad_json_is_refused(tmp_path, content, message):
    (path := tmp_path / "values.json").write_text(content)
    with pytest.raises(InputError, match=message):
        risk.read_node_table(path)
