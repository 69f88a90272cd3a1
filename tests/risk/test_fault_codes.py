"""A fault keeps its code, and the words for each channel, when it is given a place."""

import json

import pytest

from elicit import risk
from elicit.errors import Channel, Code, ElicitError, InputError, Remedy, placed


def test_a_placed_error_keeps_both_remedies():
    error = ElicitError("No value.", code=Code.MISSING, remedy=Remedy("Pass --set.", "Fill in the box."))
    fault = placed(error, "ships.csv:2", before="Case A:")
    assert (str(fault), fault.code) == ("ships.csv:2: Case A: No value. Pass --set.", Code.MISSING)
    assert fault.on(Channel.APP).message == "Case A: No value. Fill in the box."


@pytest.mark.parametrize(
    ("row", "code", "in_app"),
    [
        ({"probability": 2}, Code.OUT_OF_RANGE, "from 0 to 1"),
        ({"distribution": "bta(alpha=1, beta=2)"}, Code.UNKNOWN_NAME, 'Did you mean "beta"'),
        ({"format": 2}, Code.NEWER_RELEASE, "Ask the person who runs this app"),
    ],
)
def test_a_fault_in_a_node_table(tmp_path, row, code, in_app):
    (path := tmp_path / "nodes.json").write_text(json.dumps([{"node": "a", "probability": 0.1, **row}]))
    with pytest.raises(InputError, match="node 1: ") as caught:
        risk.read_node_table(path)
    assert caught.value.code is code
    assert in_app in caught.value.on(Channel.APP)


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("titel: x", Code.UNKNOWN_NAME, 'Did you mean "title"'),
        ("title: [x]", Code.WRONG_TYPE, "but should be text"),
        ("confidence: {expert: huge}", Code.UNKNOWN_NAME, "but should be 'low', 'medium', 'high' or 'none'"),
        ("appraisal: {metric: loss, years: 0, discount_rate: 0}", Code.OUT_OF_RANGE, "or equal to 1\\."),
        ("appraisal: {metric: loss, years: 9, discount_rate: 1}", Code.OUT_OF_RANGE, "less than 1\\."),
        ("parameters: {a: b, b: a}", Code.CYCLE, "depends on itself"),
        ("parameters: {a: 'sine(1)'}", Code.UNKNOWN_NAME, "not a known function"),
        ("title: [x", Code.SYNTAX, "not valid YAML"),
    ],
)
def test_a_fault_in_a_yaml_model(line, code, words):
    with pytest.raises(InputError, match=words) as caught:
        risk.parse_model(f"extends: starter\n{line}")
    assert caught.value.code is code
