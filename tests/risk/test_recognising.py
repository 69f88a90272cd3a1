"""Models are recognised by their content, and static Galileo trees are read."""

import math
from pathlib import Path

import pytest

from elicit import risk
from elicit.authoring.reading.study_files import is_model_file
from elicit.authoring.starting.new_files import model_template, start_study
from elicit.errors import Code, InputError

CASES = Path(__file__).parents[1] / "cases" / "models"


def load(folder, text, name="tree.txt", **options):
    (folder / name).write_text(text)
    return risk.load_model(folder / name, **options)


@pytest.mark.parametrize(("case", "right"), [("open_psa.mef", 0.28), ("static.dft", 0.24)])
@pytest.mark.parametrize("name", ["model.yaml", "model.xml", "model"])
def test_the_content_decides_whatever_the_name(tmp_path, case, right, name):
    (tmp_path / name).write_text((CASES / case).read_text(), "utf-16" if name == "model" else "utf-8")
    for path in (CASES / case, tmp_path / name):
        assert is_model_file(str(path))
        assert risk.evaluate(risk.load_model(path)).top_events == {"stuck": pytest.approx(right)}


def test_our_own_formats_are_recognised_and_a_study_starts_from_any(tmp_path):
    (tmp_path / "book.bin").write_bytes(model_template())
    assert risk.load_model(tmp_path / "book.bin").top_events
    assert load(tmp_path, risk.load_model("starter").text(), "starter.xml").top_events
    assert start_study(tmp_path / "a", model=str(CASES / "static.dft")).questions == 3
    assert start_study(tmp_path / "b", model=str(CASES / "open_psa.mef")).questions == 2


def test_voting_gates_rates_comments_and_odd_names(tmp_path):
    text = """// A comment; with a semicolon
    toplevel "1 top"; /* and
    another */ "1 top" 2of3 "a b" a_b "else";
    "a b" lambda=1e-3 dorm=0.5; a_b prob = 0.2; "else" prob=.3 cov=1; idle prob=0.5;"""
    model = load(tmp_path, text, mission_time=100)
    a, b, c = 1 - math.exp(-0.1), 0.2, 0.3
    right = pytest.approx(a * b + a * c + b * c - 2 * a * b * c)
    assert risk.evaluate(model).top_events == {"e1_top": right}
    assert risk.evaluate(risk.parse_model(model.text())).top_events == {"e1_top": right}
    assert [each for each in model.notes if "idle" in each]


@pytest.mark.parametrize(
    ("line", "code", "named"),
    [
        ("t pand a b;", Code.UNSUPPORTED, "priority AND"),
        ("t wsp a b;", Code.UNSUPPORTED, "spare"),
        ("t or a b; d pdep=0.2 a b;", Code.UNSUPPORTED, "pdep"),
        ("t or a b c; c lambda=1 repair=2;", Code.UNSUPPORTED, "repair"),
        ("t or a b c; c prob=0,5;", Code.SYNTAX, "0,5"),
        ("t or a b c; c prob=2;", Code.OUT_OF_RANGE, "c"),
        ("t 2of3 a b;", Code.CONFLICT, "2of3"),
        ("t or a x;", Code.UNKNOWN_NAME, "x"),
        ("t or a b", Code.SYNTAX, "semicolon"),
    ],
)
def test_what_a_static_tree_cannot_hold_is_refused_by_name(tmp_path, line, code, named):
    with pytest.raises(InputError) as refusal:
        load(tmp_path, f"toplevel t;\na prob=0.1; b prob=0.2;\n{line}")
    (fault,) = refusal.value.faults
    assert (fault.code, fault.place[-2:], named in fault.message) == (code, ":3", True)


@pytest.mark.parametrize(
    ("text", "name", "named"),
    [
        ('<?xml version="1.0"?>\n<smile version="1.0"/>', "net.xml", "GeNIe"),
        ('{"toplevel": "1", "nodes": []}', "tree.json", "Storm"),
        ("Lock\n\ntop := (a & b)\np(a) = 0.1\n", "tree.txt", "Aralia"),
        ("top * a b\nENDTREE\n", "tree.ftp", "FTAP"),
    ],
)
def test_another_format_is_named(tmp_path, text, name, named):
    with pytest.raises(InputError, match=named) as refusal:
        load(tmp_path, text, name)
    assert refusal.value.code is Code.UNSUPPORTED
