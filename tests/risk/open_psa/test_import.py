import random
import re

import pytest

from elicit import risk
from elicit.errors import ElicitError, InputError
from tests.suite import scaled

TREE = """<?xml version="1.0"?>
<opsa-mef>
<define-initiating-event name="leak" event-tree="Leak"/>
<define-event-tree name="Leak"><define-functional-event name="pump"/>
<define-sequence name="dry"/><define-sequence name="wet"/><initial-state><fork functional-event="pump">
<path state="works"><collect-formula><not><gate name="top"/></not></collect-formula><sequence name="dry"/></path>
<path state="fails"><collect-formula><gate name="top"/></collect-formula><sequence name="wet"/></path>
</fork></initial-state></define-event-tree>
<define-fault-tree name="Pump">
<define-gate name="top"><or><basic-event name="motor"/><event name="seal"/></or></define-gate>
<define-basic-event name="seal"><float value="0.1"/></define-basic-event>
</define-fault-tree>
<model-data><define-basic-event name="motor"><label>Motor ångrar</label>
<attributes><attribute name="source" value="expert"/></attributes>
<float value="0.2"/></define-basic-event></model-data>
</opsa-mef>
"""
MOTOR = '<float value="0.2"/>'


def floats(tag, *values):
    return (
        f"<{tag}>"
        + "".join(value if isinstance(value, str) else f'<float value="{value}"/>' for value in values)
        + f"</{tag}>"
    )


@pytest.fixture
def write(tmp_path):
    def write(old="", new="", encoding="utf-8"):
        assert old in TREE
        (path := tmp_path / "pump.xml").write_text(TREE.replace(old, new, 1), encoding)
        return path

    return write


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [("", "utf-8-sig"), (' encoding="UTF-8"', "utf-16"), (' encoding="ISO-8859-1"', "latin-1")],
)
def test_names_labels_and_sources_are_kept(write, declared, encoding):
    model = risk.load_model(write("?>", f"{declared}?>", encoding))
    motor = model.nodes["motor"]
    assert (motor.label, motor.source, motor.tier, motor.probability) == (
        "Motor ångrar",
        "expert",
        "Pump",
        0.2,
    )
    assert risk.evaluate(model).sequences == pytest.approx({"dry": 0.72, "wet": 0.28})


@pytest.mark.parametrize(
    "expression",
    [
        floats("Weibull", 1000, 1.5, 100, 700),
        floats("exponential", 1e-3, 200),
        floats("sub", 0.9, 0.1, floats("div", 0.8, 2, 4)),
        floats("mean", 0.1, 0.2, floats("pow", -0.5, 2)),
        floats("mul", floats("neg", -0.1), "<pi/>", floats("sqrt", 2), floats("log", 2)),
        floats("lognormal-deviate", 0.01, 3, 0.95),
        floats("lognormal-deviate", -3, 0.4),
        floats("normal-deviate", 0.4, 0.05),
        floats("mul", 0.5, floats("uniform-deviate", 0.1, 0.9)),
    ],
    ids=lambda text: text[1 : text.index(">")],
)
def test_an_expression_means_what_it_does_to_scram(write, scram, expression):
    path = write(MOTOR, expression)
    model, theirs = risk.load_model(path), scram(path, trials=40_000)
    assert risk.evaluate(model).top_events == pytest.approx(theirs.gates, rel=1e-5)
    ours = risk.simulate(model, trials=40_000).top_events["top"]
    assert (ours.mean, ours.sd) == pytest.approx(theirs.moments["top"], rel=0.04, abs=1e-9)


def test_what_is_collected_before_a_fork_counts(write, scram):
    path = write(
        "<initial-state>", '<initial-state><collect-formula><not><event name="seal"/></not></collect-formula>'
    )
    assert risk.evaluate(risk.load_model(path)).sequences == pytest.approx(scram(path).sequences)


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("<model-data>", '<define-CCF-group name="g"/><model-data>', 13, 'needs the attribute "model"'),
        ("<model-data>", '<define-substitution name="s"/><model-data>', 13, "needs a <hypothesis>"),
        ("<model-data>", '<include file="other.xml"/><model-data>', 13, '"other.xml" is missing'),
        ("<model-data>", '<define-extern-library name="c" path="c"/><model-data>', 13, "never runs code"),
        (MOTOR, '<extern-function name="f"/>', 15, "never runs code"),
        (MOTOR, '<system-mission-time unit="years"/>', 15, "in hours"),
        (MOTOR, '<test-initiating-event name="leak"/>', 15, "<test-initiating-event>"),
        (MOTOR, floats("periodic-test", 1, 2), 15, "needs 4 or 5 or 11 values"),
        (MOTOR, floats("GLM", 0, -1, 1, 1), 13, "motor comes to nan"),
        (MOTOR, floats("beta-deviate", -1, 2), 15, "above 0"),
        (MOTOR, '<float value="0,2"/>', 15, "not a number"),
        (MOTOR, '<int value="0.2"/>', 15, "not a whole number"),
        (MOTOR, '<float value="2"/>', 13, "from 0 to 1"),
        ('<sequence name="wet"/>', '<rule name="r"/><sequence name="wet"/>', 7, '"r" is not a known rule'),
        ('<sequence name="wet"/>', '<set-gate name="top"/><sequence name="wet"/>', 7, "<set-gate>"),
        ('<sequence name="wet"/>', '<sequence name="wet"/><sequence name="dry"/>', 7, "<sequence>"),
        (
            '<define-sequence name="wet"/>',
            '<define-sequence name="wet"><event-tree name="Leak"/></define-sequence>',
            5,
            "in a circle",
        ),
        ('name="top"><or>', 'name="top" role="private"><or>', 6, "Pump.top"),
        ('name="top"><or>', 'name="top" role="secret"><or>', 10, "is not a role"),
        ('<event name="seal"/>', '<event name="seel"/>', 10, 'Did you mean "seal"'),
        ('<event name="seal"/>', '<gate name="seal"/>', 10, "is a basic-event"),
        ('<event name="seal"/>', '<gate name="top"/>', 10, "depends on itself"),
        ('<event name="seal"/>', "<imply/>", 10, "<imply>"),
        ('<event name="seal"/>', "<not>" * 200, 10, "nested more than"),
        ('<define-basic-event name="seal">', '<define-basic-event name="motor">', 13, "already defined"),
        ("</or>", "</and>", 10, "not valid XML"),
        ("<opsa-mef>", '<!DOCTYPE x [<!ENTITY a "aaaa">]><opsa-mef>', 2, "entities"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_not_understood_is_refused_by_name(write, old, new, line, message):
    with pytest.raises(InputError, match=rf"pump.xml:{line}: .*{re.escape(message)}"):
        risk.load_model(write(old, new))


def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path):
    chance, refused = random.Random(0), 0
    for _ in range(tries := scaled(500)):
        pattern = chance.choice([r"<[\w-]+[^<>]*/>", r'"[^"]*"', r"<([\w-]+)[^<>/]*>.*?</\1>"])
        target, source = (chance.choice(list(re.finditer(pattern, TREE))) for _ in range(2))
        new = chance.choice([source[0], source[0] + target[0], '""' if pattern[0] == '"' else ""])
        (path := tmp_path / "damaged.xml").write_text(
            TREE[: target.start()] + new + TREE[target.end() :], "utf-8"
        )
        try:
            risk.evaluate(risk.load_model(path))
        except ElicitError:
            refused += 1
    assert tries * 2 / 5 < refused < tries
