"""A call that worked with a release must still work."""

import json
from dataclasses import fields
from functools import cached_property
from pathlib import Path

import pytest

from elicit import risk
from tests.release.signatures import arguments_of, breaks, file_of, members_of, signatures

VERSIONS = sorted(file.parent.name for file in Path(__file__).parent.glob("*/facts.json"))


def recorded(version):
    return json.loads(file_of(version).read_text(encoding="utf-8"))


@pytest.mark.parametrize("version", VERSIONS)
def test_every_released_signature_still_holds(version):
    assert list(breaks(recorded(version), signatures())) == []


def test_the_check_finds_the_promise_that_the_second_release_broke():
    added = ["mission_time", "house_events", "common_causes", "alignments", "unset", "_phases", "_wording"]
    assert list(breaks(recorded("0.1.0"), recorded("0.2.0"))) == [
        f"elicit.risk.Model: {name} is now required" for name in added
    ]


@pytest.mark.parametrize(
    ("later", "expected"),
    [
        (lambda a, b=1, *, c=2: 0, []),
        (lambda a=0, b=1, c=2, d=3, *, e=4: 0, []),
        (lambda a, *, c=2: 0, ["b is gone"]),
        (lambda x, b=1, *, c=2: 0, ["a is gone", "x is now required"]),
        (lambda a, d=3, b=1, *, c=2: 0, ["b has moved"]),
        (lambda a, *, b=1, c=2: 0, ["b is now keyword only"]),
        (lambda a, /, b=1, *, c=2: 0, ["a is now positional only"]),
        (lambda a, b, *, c=2: 0, ["b is now required"]),
        (lambda a, b=1, *, c=2, d: 0, ["d is now required"]),
    ],
)
def test_each_kind_of_break_is_found(later, expected):
    released = {"f": arguments_of(lambda a, b=1, *, c=2: 0)}
    assert list(breaks(released, {"f": arguments_of(later)})) == [f"f: {each}" for each in expected]


def test_a_class_is_checked_with_its_constructor_methods_and_properties():
    def members(**body):
        return members_of("C", type("C", (list,), {"__module__": "elicit.made_up", **body}))

    released = members(run=lambda self: 0, size=property(len), rows=cached_property(len), _own=lambda self: 0)
    assert list(breaks(released, members(__init__=lambda self, *rows, name: None, run=property(len)))) == [
        "C: name is now required",
        "C.rows is gone",
        "C.run cannot be called",
        "C.size is gone",
    ]


TIMED = """format: 1
mission_time: 100
parameters: {later: to be set}
fault_trees:
  pump:
    top: {and: [motor, seal, running]}
    nodes: {motor: 0.2, seal: later}
    house_events: {running: {state: true}}
alignments:
  year:
    phases: {work: {time_fraction: 0.75}, rest: {time_fraction: 0.25, house_events: {pump.running: false}}}
"""


def test_a_model_that_is_made_as_in_the_first_release_works():
    model = risk.parse_model(TIMED)
    names = [each.partition(":")[0] for each in recorded("0.1.0")["elicit.risk.Model"]]
    made = risk.Model(
        *(getattr(model, name) for name in names if not name.startswith("_")),
        **{name: getattr(model, name) for name in names if name.startswith("_")},
    )
    assert (made.mission_time, made.house_events, made.unset) == (100, {"pump.running": True}, ("later",))
    public = [each.name for each in fields(model) if not each.name.startswith("_")]
    assert [getattr(made, name) for name in public] == [getattr(model, name) for name in public]
    found = risk.evaluate(made, {"later": 0.5})
    assert found.top_events == {"pump": pytest.approx(0.75 * 0.2 * 0.5)}
    assert found.phases["year"]["work"].top_events == {"pump": pytest.approx(0.2 * 0.5)}
