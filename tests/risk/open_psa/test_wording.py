"""A person whose model is an Open-PSA file reads about that format, and never about YAML."""

import pickle
import random
import re

import pytest

from elicit import risk
from elicit.errors import Code, ElicitError
from elicit.risk.model import scope

MODEL = """<opsa-mef><attributes><attribute name="metric-loss" value="EUR"/></attributes>
<define-initiating-event name="leak" event-tree="Leak"/><define-event-tree name="Leak">
<define-sequence name="dry"><attributes><attribute name="consequence-loss" value="0"/></attributes></define-sequence>
<define-sequence name="wet"><attributes><attribute name="consequence-loss" value="9"/></attributes></define-sequence>
<define-branch name="later"><fork functional-event="drain">
<path state="open"><collect-expression><float value="0.7"/></collect-expression><sequence name="dry"/></path>
<path state="shut"><collect-expression><float value="0.25"/></collect-expression><sequence name="wet"/></path>
<path state="slow"><collect-expression><float value="0.05"/></collect-expression><sequence name="wet"/></path>
</fork></define-branch>
<initial-state><fork functional-event="pump">
<path state="works"><collect-formula><not><gate name="top"/></not></collect-formula><sequence name="dry"/></path>
<path state="fails"><collect-formula><gate name="top"/></collect-formula><branch name="later"/></path>
</fork></initial-state></define-event-tree>
<define-fault-tree name="Pump">
<define-gate name="top"><or><basic-event name="motor"/><gate name="seals"/></or></define-gate>
<define-gate name="seals"><atleast min="2"><event name="inner"/><event name="outer"/></atleast></define-gate>
<define-basic-event name="inner"><uniform-deviate><int value="0"/><int value="1"/></uniform-deviate>
</define-basic-event>
<define-basic-event name="outer"><mul><parameter name="rate"/><int value="2"/></mul></define-basic-event>
<define-basic-event name="motor"><float value="0.2"/></define-basic-event>
<define-parameter name="rate"><float value="0.01"/></define-parameter>
</define-fault-tree>
</opsa-mef>
"""
SEALS = '<atleast min="2"><event name="inner"/><event name="outer"/></atleast>'
MOTOR = '<float value="0.2"/>'
ONE = '<int value="1"/>'
YAML_WORDS = re.compile(
    r'(?i)yaml|_trees|at_least|remainder|context|minimum=|\w\(\w+=|"\w+: |\{|decimal point'
    r'|"(nodes|gates|when|unless|probability|branches|then|of|sum|options|metrics|scenarios?|variants|per)"'
)


@pytest.fixture
def load(tmp_path):
    def load(text=MODEL, **options):
        (path := tmp_path / "pump.xml").write_text(text, "utf-8")
        return risk.load_model(path, **options)

    return load


def refused(action, code, words):
    with pytest.raises(ElicitError, match=words) as caught:
        action()
    assert caught.value.code is code
    assert not YAML_WORDS.search(str(caught.value))


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        (MODEL, "<opsa-mef/>", Code.MISSING, ":1: .*Add a <define-gate>"),
        (SEALS, "<and/>", Code.MISSING, ":16: <and> is empty"),
        (SEALS, '<imply><event name="inner"/></imply>', Code.TOO_FEW, ":16: <imply> takes two inputs, not 1"),
        (SEALS, f"<not>{SEALS}{SEALS}</not>", Code.TOO_LARGE, ":16: <not> takes one input, not 2"),
        ('min="2"', 'min="0"', Code.OUT_OF_RANGE, ':16: "min" is "0".*from 1 to 2'),
        ('min="2"', 'min="3"', Code.OUT_OF_RANGE, ':16: "min" is "3".*from 1 to 2'),
        ('min="2"', 'min="two"', Code.WRONG_TYPE, ':16: "min" is "two"'),
        ('<event name="outer"/>', '<event name="inner"/>', Code.DUPLICATE, ':16: "inner" is used twice'),
        ('"motor"', '"12"', Code.SYNTAX, ':20: "12" cannot be a name. Start it with a letter'),
        (ONE, '<float value="1.5"/>', Code.OUT_OF_RANGE, ":17: .*<beta-deviate>"),
        (ONE, '<int value="0"/>', Code.OUT_OF_RANGE, ":17: <uniform-deviate>: The minimum"),
        (MOTOR, f"<add>{MOTOR * 2000}</add>", Code.TOO_LARGE, ":20: .*<define-parameter>"),
        (MOTOR, f"<Weibull>{ONE * 3}" * 60 + ONE + "</Weibull>" * 60, Code.SYNTAX, ":20: .*nested too deep"),
        ('<branch name="later"/>', "<fork/>", Code.MISSING, ":12: The fork is empty"),
        ("-loss", "-label", Code.CONFLICT, ':1: The attribute "metric-label"'),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_fault_in_the_file_is_told_in_the_terms_of_open_psa(load, old, new, code, words):
    assert old in MODEL
    refused(lambda: load(MODEL.replace(old, new)), code, words)


def test_a_model_that_is_too_large(load, monkeypatch):
    monkeypatch.setattr(scope, "MAX_ENTRIES", 3)
    refused(load, Code.TOO_LARGE, "over 3 events, gates")


def test_what_open_psa_cannot_hold_is_not_asked_for(load):
    refused(lambda: load(variant="big"), Code.UNKNOWN_NAME, "An Open-PSA model has no variants")
    refused(lambda: risk.compare(load()), Code.MISSING, "An Open-PSA model cannot hold risk control options")


@pytest.mark.parametrize(
    "use",
    [
        risk.evaluate,
        risk.simulate,
        risk.sensitivity,
        risk.risk_profile,
        lambda model, values: risk.evaluate_cases(model, [risk.Case("ship", values)]),
        lambda model, values: risk.write_open_psa(model, "out.xml", values),
        lambda model, values: risk.evaluate(pickle.loads(pickle.dumps(model)), values),
    ],
)
def test_values_that_break_a_fork(load, use, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    refused(lambda: use(load(), {"leak.fails.open": 0.5}), Code.OUT_OF_RANGE, "<collect-expression>")


def test_a_model_kept_as_text_by_a_study_names_no_key_either(load):
    with pytest.raises(ElicitError, match=r'sum to 0\.8, not 1\. [^":]*$'):
        risk.evaluate(risk.parse_model(load().text()), {"leak.fails.open": 0.5})


def damaged(chance):
    """The model with an element or a value replaced, an element renamed, or a name changed everywhere."""
    if chance.random() < 0.3:
        tags = sorted({*re.findall(r"<([\w-]+)", MODEL), "and", "xor", "constant", "div", "normal-deviate"})
        if chance.random() < 0.6:
            return re.sub(rf"(</?){chance.choice(tags)}(?=[ />])", rf"\1{chance.choice(tags)}", MODEL)
        names = re.findall(r'"[^"]*"', MODEL)
        return MODEL.replace(
            chance.choice(names), chance.choice([*names[:9], '""', '"7"', '"a b"', '"else"'])
        )
    pattern = chance.choice(
        [r"<[\w-]+[^<>]*/>", r'"[^"]*"', r"<([\w-]+)[^<>/]*>.*?</\1>", r"<col.*?</col.*?>"]
    )
    target, source = (chance.choice(list(re.finditer(pattern, MODEL))) for _ in range(2))
    new = chance.choice([source[0], '"-1"'] if pattern[0] == '"' else [source[0], source[0] + target[0], ""])
    return MODEL[: target.start()] + new + MODEL[target.end() :]


@pytest.mark.slow
def test_no_damage_brings_up_yaml(load, tmp_path):
    chance, codes = random.Random(0), set()
    for _ in range(1000):
        try:
            model = load(damaged(chance))
            risk.simulate(model, trials=10, threads=1)
            risk.sensitivity(model)
            risk.write_open_psa(model, tmp_path / "out.xml")
            risk.compare(model)
        except ElicitError as error:
            message, code = str(error).replace(str(tmp_path), ""), error.code
        assert not YAML_WORDS.search(message), message
        codes.add(code)
    assert len(codes) > 8
    assert Code.INVALID not in codes
