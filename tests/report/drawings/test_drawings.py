import io
import math
import re
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

from elicit import risk
from elicit.report import drawings
from elicit.report.drawings import Mark, fault_boxes, fault_layout, sheets
from elicit.report.drawings.event_ways import ways_of
from elicit.report.drawings.text import cleaned, width_of, wrapped
from tests.conftest import ROOT
from tests.report.drawings.examples import LABELS, every_gate, model_of, random_event_tree, random_fault_tree
from tests.suite import scaled

SVG = "{http://www.w3.org/2000/svg}"


def texts(*figures):
    return [each.text for figure in figures for each in ElementTree.fromstring(figure.svg).iter(f"{SVG}text")]


def products(way, before=1.0):
    """For each end, the product of the numbers on the way to it, and its frequency."""
    here = before * way.number * (1 if way.factor is None else way.factor)
    return [pair for each in way.branches for pair in products(each, here)] or [(here, way.frequency)]


def test_a_fault_tree_shows_each_event_with_its_value_and_its_gate():
    [figure] = drawings.fault_tree(drawings.model_values(risk.load_model("starter")), "pump")
    shown = " | ".join(texts(figure))
    for part in ("The pump fails | 0.0278 | OR", "No power | 0.02 | AND", "Pump breaks down | 0.008 | J"):
        assert part in shown
    assert "Generator does not start | 0.1 | AND | All inputs occur" in shown  # no mark, and then the legend


def test_every_kind_of_gate_has_a_symbol_that_the_legend_explains():
    shown = texts(*drawings.fault_tree(drawings.model_values(every_gate()), "plant"))
    assert {"2/3", "XOR", "NOT", "NAND", "NOR", "SUM", "AND", "OR", "F"} <= {*shown}
    assert {*sheets.symbols.MEANINGS.values()} <= {*shown}


@pytest.mark.parametrize(("seed", "columns"), [(0, 7), (1, 7), (2, 4), (3, 4)])
def test_the_parts_of_a_split_tree_join_up_to_the_whole_tree(seed, columns):
    model = random_fault_tree(seed)
    values, names = drawings.model_values(model), fault_boxes.names_under(model, "plant")
    parts = fault_layout.split(fault_boxes.empty_boxes(values, names), lambda _: 100, 400, columns)
    drawn = []

    def inputs(shape):
        for _, below in shape.below:
            yield from inputs(below.continues) if below.box is None else [names[below.box]]

    def visit(shape):
        if shape.below and shape.box is not None:
            drawn.append((names[shape.box], tuple(inputs(shape))))
        for _, below in shape.below:
            assert below.continues is None or below.continues in parts
            visit(below)

    for part in parts:
        assert (part.columns <= columns, sum(part.heights) <= 400) == (True, True)
        visit(part)
    assert sorted(drawn) == sorted((name, gate.inputs) for name, gate in model.gates.items())
    figures = drawings.tree_figures(model)
    assert max(each.height for each in figures) <= sheets.HEIGHT
    assert {name.removeprefix("plant.") for name in model.nodes} <= {
        text.split()[0] for text in texts(*figures)
    }


def test_a_very_deep_tree_is_drawn():
    gates = {f"g{n}": {"or": [f"n{n}", f"g{n + 1}" if n < 989 else "n990"]} for n in range(990)}
    nodes = {f"n{n}": 1e-5 for n in range(991)}
    model = model_of(fault_trees={"chain": {"top": {"or": ["g0"]}, "gates": gates, "nodes": nodes}})
    assert Counter(texts(*drawings.tree_figures(model)))["1.00e-5"] == 991


def test_a_branch_shows_its_probability_given_the_shared_cause_before_it():
    trees = {name: {"top": {"or": ["own", "supply.power"]}, "nodes": {"own": 0.2}} for name in ("a", "b")}
    second = {"works": {"unless": "b"}, "fails": {"when": "b"}}
    branches = {"works": {"unless": "a"}, "fails": {"when": "a", "branches": second}}
    model = model_of(
        fault_trees={"supply": {"nodes": {"power": 0.1}}, **trees},
        event_trees={"leak": {"frequency": 2, "branches": branches}},
    )
    shown = texts(*drawings.event_tree(drawings.model_values(model), "leak"))
    # Both fail with 0.1 + 0.9 x 0.04 = 0.136, and the first with 0.28. So it is 0.486, not 0.28 again.
    assert shown[shown.index("0.486") - 1 :][:3] == ["Fails", "0.486", "0.272"]
    assert "Consequence" not in shown


def test_the_numbers_on_each_path_multiply_to_its_frequency_and_the_risks_add_up():
    bundled = ("cold-store", "lashfire-ropax", "machinery-space", "safedor-ropax")
    for model in [*map(risk.load_model, bundled), *map(random_event_tree, range(scaled(6)))]:
        metric = drawings.risk_metrics(model)[0]
        ways = ways_of(drawings.model_values(model), list(model.event_trees), metric).values()
        for product, frequency in (pair for way in ways for pair in products(way)):
            assert product == pytest.approx(frequency, rel=1e-9) or (math.isnan(product) and frequency == 0)
        assert sum(way.risk for way in ways) == pytest.approx(risk.evaluate(model).metrics[metric])


@pytest.mark.parametrize("name", ["ie_parameter", "ie_gate", "init_expr", "only_fail_path", "split_fraction"])
def test_an_open_psa_tree_is_drawn_with_the_evaluator_s_frequencies(name):
    model = risk.load_model(ROOT / f"tests/risk/open_psa/cases/{name}.xml")
    [way] = ways_of(drawings.model_values(model), list(model.event_trees), None).values()
    assert [product for product, _ in products(way)] == pytest.approx(
        [frequency for _, frequency in products(way)]
    )
    assert way.frequency == pytest.approx(
        sum(part.frequency for part in risk.risk_profile(model).by_sequence.values())
    )
    assert "CD" in texts(*drawings.tree_figures(model))


@pytest.mark.parametrize("seed", range(4))
def test_a_long_event_tree_shows_every_end_once_on_sheets_that_fit(seed):
    model = random_event_tree(seed)
    figures = drawings.event_tree(drawings.model_values(model), "leak")
    losses = [text for text in texts(*figures) if re.fullmatch(r"123(,000)*|1\.23e11", text)]
    assert len(losses) == len(model.event_trees["leak"].ends())
    assert (len(figures) > 1, max(each.height for each in figures) <= sheets.HEIGHT) == (True, True)


def test_contexts_share_a_drawing_where_they_can():
    model = risk.load_model("safedor-ropax")
    figures = drawings.tree_figures(model)
    assert figures[0].trees == ("collision@full", "collision@usual", "collision@light")
    assert len(figures) == 5
    assert {"0.0125", "561"} <= {*texts(figures[0])}  # the whole frequency, and 66 % of 850 people
    day, night, gate, _ = drawings.tree_figures(risk.load_model("starter"))
    assert (day.trees, night.trees) == (("storm@day",), ("storm@night",))
    assert "(a) day. (b) night." in gate.caption
    assert "Alarm fails | 0.05 | J | Caretaker comes too late | a: 0.05 | b: 0.3" in " | ".join(texts(gate))


def test_every_tree_of_the_largest_bundled_model_is_drawn_once():
    model = risk.load_model("lashfire-ropax")
    figures = drawings.tree_figures(model)
    shown = [name for each in figures if each.sheet == 1 for name in each.trees]
    assert sorted(shown) == sorted([*model.event_trees, *model.top_events])
    assert [each.sheets for each in figures if each.kind == "event tree"] == [1, 1, 1]
    assert len({each.name for each in figures}) == len(figures) < len(shown)
    assert max(each.height for each in figures) <= sheets.HEIGHT


def test_marks_follow_a_node_table_and_a_placeholder_wins_in_a_formula():
    model = risk.load_model("cold-store")

    def row(name, value, source, **facts):
        return risk.NodeValue(name, "", value, source, provenance=facts)

    rows = [
        row("isolation.undetected@day", 0.1, "panel", simulated="yes"),
        row("isolation.by_hand@day", 0.2, "consensus", agreed=0.2),
        row("isolation.by_hand@night", 0.5, "expert", placeholder="yes"),
        row("leak.hole", 0.16, "override"),
        row("valve_failures", 0.06, "expert", placeholder="yes"),
        row("test_interval", 0.5, "panel"),
        row("isolation.undetected@night", 0.3, "expert"),  # no longer the model's own value
    ]
    values = drawings.model_values(model, rows, {"caught": 0.2})
    assert [values.marks[each.node].value for each in rows] == [*"ECPSPES"]
    assert (values.marks["caught"], values.marks["leaks"]) == (Mark.BY_HAND, Mark.JUDGEMENT)
    [figure] = drawings.fault_tree(values, "isolation@day")
    shown = " | ".join(texts(figure))
    assert "0.0149 | P" in shown
    assert all(words in shown for words in ("Placeholder: no expert", "consensus", "Simulated panel"))
    assert "stroke-dasharray" in figure.svg


def test_an_input_with_no_value_is_a_dash():
    model = model_of(
        fault_trees={"t": {"top": {"or": ["a", "b"]}, "nodes": {"a": 0.5, "b": {"probability": "to be set"}}}}
    )
    shown = texts(*drawings.tree_figures(model))
    assert (shown.count("-"), "0.5" in shown, "A dash stands for" in shown[-1]) == (2, True, True)
    shown = texts(*drawings.model_figures(drawings.model_values(model, settings={"t.b": 0.5})))
    assert ("-" in shown, "0.75" in shown, "S" in shown) == (False, True, True)


@pytest.mark.parametrize("label", LABELS)
def test_a_label_stays_text_and_loses_no_letter(label):
    model = model_of(fault_trees={"t": {"top": {"label": label, "or": ["a"]}, "nodes": {"a": 0.5}}})
    [figure] = drawings.tree_figures(model)
    tags = {each.tag.removeprefix(SVG) for each in ElementTree.fromstring(figure.svg).iter()}
    assert tags <= {"svg", "title", "rect", "g", "path", "circle", "text"}
    assert "".join(texts(figure)).replace(" ", "").count(cleaned(label).replace(" ", "")) == 2
    assert all(width_of(line) <= 40 for line in wrapped(label, 40))


def test_the_terminal_writes_svg_and_png(run):
    listed = run("risk", "draw", "starter", "--out", "trees", "--json").json["figures"]
    assert sorted(each["file"] for each in listed) == sorted(map(str, Path("trees").glob("*.svg")))
    assert [each["kind"] for each in listed] == ["event tree"] * 2 + ["fault tree"] * 2
    run("risk", "draw", "starter", "--tree", "pump", "--set", "pump.power_cut=0.5", "--out", "pump.svg")
    assert ">0.0576<" in Path("pump.svg").read_text(encoding="utf-8")
    run("risk", "draw", "starter", "--tree", "storm", "--out", "storm.png")
    picture = Image.open(io.BytesIO(Path("storm-2.png").read_bytes())).convert("L")
    assert (picture.width, picture.getextrema()[1]) == (1750, 255)
    assert picture.crop((0, 0, 400, 55)).getextrema()[0] < 80  # the title's letters were found in a font


def test_the_terminal_refuses_what_it_cannot_draw(run):
    draw = ("risk", "draw", "cold-store", "--out")
    assert "isolation" in run(*draw, "x", "--tree", "isolatoin", code=1).err
    assert "no metric that sums" in run(*draw, "x", "--level", "PL", code=1).err
    assert "sum to" in run(*draw, "x", "--set", "leak.hole=0.9", code=1).err
    assert ".svg or .png" in run(*draw, "x.pdf", code=2).err
    assert list(Path().iterdir()) == []
