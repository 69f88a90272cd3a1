"""Node tables and studies that release 0.1.0 made from Open-PSA models. The names here are the ones that it gave."""

from pathlib import Path

import pytest

from elicit import risk
from elicit.errors import InputError
from elicit.risk.analyses.earlier_release import misreading_notes
from tests.conformance.generated_models import xml
from tests.risk.open_psa.parts import CASES, CD, OK, collect, defined, event, event_tree, fork, tree

TRUE = xml("constant", value="true")
SECOND = xml("branch", name="B")
SPLIT = fork("F", ok=[collect(0.9), OK], fail=[collect(0.1), CD])
PLAIN = tree(xml("or", event("a"), event("b")), a=0.1, b=0.2)
HOUSE = tree(xml("and", event("a"), event("h")), defined("house-event", h=TRUE), a=0.1)
TWO_WAYS = event_tree(
    fork("G", yes=[collect(0.6), SECOND], no=[collect(0.4), SECOND]), others=defined("branch", B=SPLIT)
)
WAYS = {"IE.yes": 0.5, "IE.no": 0.5, "IE.yes.ok": 0.8, "IE.yes.fail": 0.2, "IE.no.ok": 0.8, "IE.no.fail": 0.2}
THREE = event_tree(fork("F", ok=[collect(0.7), OK], part=[collect(0.2), OK], fail=[collect(0.1), CD]))
PRODUCT = event_tree(fork("F", ok=[collect(0.9), OK], fail=[collect(0.5), collect(0.2), CD]))


def results(model, table):
    rows = [risk.NodeValue(name, "", value, "panel") for name, value in table.items()]
    found = risk.evaluate(model, risk.values_of(model, rows))
    return found.top_events | found.sequences


@pytest.mark.parametrize(
    ("definitions", "table", "name", "expected"),
    [
        (HOUSE, {"a": 0.3, "h": 1}, "top", 0.3),
        (tree(xml("or", xml("and", TRUE, event("a"))), a=0.1), {"top-1-1": 1, "a": 0.3}, "top", 0.3),
        (TWO_WAYS, WAYS, "CD", 0.2),
        (THREE, {"IE.ok": 0.5, "IE.part": 0.2, "IE.fail": 0.3}, "CD", 0.3),
        (PRODUCT, {"IE.ok": 0.9}, "CD", 0.1),
        (PLAIN + event_tree(SPLIT).replace('"IE"', '"T"'), {"T-1.ok": 0.7, "T-1.fail": 0.3}, "CD", 0.3),
    ],
    ids=["house", "constant", "two ways", "three paths", "product", "one name"],
)
def test_an_old_node_table_gives_its_old_result(read, definitions, table, name, expected):
    assert results(read(definitions), table)[name] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("definitions", "table", "reason"),
    [
        (HOUSE, {"h": 0.2}, "h is a house event.*Remove this row"),
        (TWO_WAYS, WAYS | {"IE.no.fail": 0.3}, "IE.no.fail and IE.yes.fail are one input"),
        (THREE, {"IE.ok": 0.5}, "IE.ok follows from IE.part.*IE.fail"),
    ],
    ids=["house", "two ways", "three paths"],
)
def test_a_row_that_cannot_hold_is_refused_with_the_reason(read, definitions, table, reason):
    with pytest.raises(InputError, match=reason):
        results(read(definitions), table)


def test_the_main_result_is_still_the_gate_that_no_other_uses(read):
    support = xml("define-fault-tree", defined("gate", power=event("b")), name="S")
    both = xml("collect-formula", xml("and", event("top"), event("b")))
    model = read(support, tree(xml("or", event("a"), event("power")), a=0.1, b=0.2), event_tree(both, CD))
    assert model.top_events == ("top", "power")
    assert risk.sensitivity(model).output == "top"


def test_descriptions_that_were_passed_over_are_still_harmless(read):
    gate = xml("or", "<label>Either</label>", event("a"), xml("event", "<label>B</label>", name="b", id="7"))
    model = read(tree(gate, a=xml("float", value="0.1", unit="demands", comment="Guessed"), b=0.2))
    assert risk.evaluate(model).top_events == {"top": pytest.approx(0.28)}


def test_a_path_may_end_in_a_sequence_of_another_tree(read):
    end = xml("sequence", name="far")
    other = xml(
        "define-event-tree", defined("sequence", far=collect(0.2)), xml("initial-state", end), name="O"
    )
    assert risk.evaluate(read(event_tree(collect(0.5), end), other)).sequences == {"far": pytest.approx(0.1)}
    with pytest.raises(InputError, match="Several other event trees"):
        read(event_tree(end), other, other.replace('"O"', '"P"'))


STORED = """format: 1
fault_trees:
  T:
    plain_names: true
    gates: {top: {and: [a, h], top_event: true}}
    nodes: {a: {probability: %s}, h: {probability: 1.0, source: %s}}
%s"""
FORMULAS = """format: 1
parameters: {a: 0.1, cost: "lognormal(mu=1, sigma=0.5)"}
metrics: {loss: {formula: a * cost}}
"""
OLD_TREE = (
    "event_trees: {IE: {frequency: 1.0, plain_names: true, branches: {always: {probability: remainder}}}}"
)


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ((0.1, "house_event", ""), "house events h"),
        ((0.1, "data", OLD_TREE), "initiating events IE"),
        (("a-parameter", "data", "parameters: {a-parameter: 0.1}"), "mixed up the parameters a-parameter"),
        (("'beta(alpha=1, beta=9)'", "data", "parameters: {q: 0.1}"), "follow the parameters q"),
    ],
)
def test_what_may_have_been_misread_is_named(parts, words):
    (note,) = misreading_notes(risk.parse_model(STORED % parts))
    assert words in note


def test_other_models_get_no_such_note():
    models = [risk.load_model(CASES / name) for name in ("split_fraction.xml", "param_clash.xml")]
    models += [risk.load_model("starter"), risk.parse_model(STORED % (0.1, "data", ""))]
    models += [risk.parse_model(FORMULAS)]
    assert [misreading_notes(risk.parse_model(each.text())) for each in models] == [[]] * 5


def write_study(model, name, feeds):
    Path("study").mkdir()
    Path("study", name).write_text(model)
    questions = "".join(
        f"      q{number}: {{text: 'How often {number}?', feeds: {node}}}\n"
        for number, node in enumerate(feeds)
    )
    Path("study/questionnaire.yaml").write_text(
        f"format: 1\ntitle: Old\ntiers:\n  t:\n    premise: Picture 100 cases.\n    questions:\n{questions}"
    )


def simulated_study(run, model, name, feeds):
    write_study(model, name, feeds)
    run("study", "add", "study")
    run("round", "open", "study")
    rows = [",".join(["expert", *(f"t.q{number}" for number in range(len(feeds)))])]
    rows += [",".join([f"Simulated {each}", *[str(each)] * len(feeds)]) for each in (10, 15, 20, 25, 30)]
    Path("answers.csv").write_text("\n".join(rows))
    run("ingest", "study", "answers.csv", "--consent-given", "Simulated")
    run("round", "close", "study")


def frozen_and_reported(run, name):
    """What the terminal and the report say about a new quantification of the study."""
    run("quantification", "freeze", "study", name, "--trials", 20, "--panels", 20)
    run("report", "study", "--quantification", name, "--out", f"{name}.html")
    return shown(run, name), Path(f"{name}.html").read_text()


def shown(run, name):
    return " ".join(run("quantification", "show", "study", name).out.split())


def test_the_notes_of_a_model_reach_the_quantification_and_the_report(run):
    simulated_study(run, (CASES / "only_fail_path.xml").read_text(), "model.xml", ["a"])
    assert all("is incomplete" in text for text in frozen_and_reported(run, "first"))


@pytest.mark.parametrize(
    "model", [FORMULAS, STORED % (0.1, "house_event", "")], ids=["formulas", "look-alike"]
)
def test_a_study_of_a_later_release_is_never_told_of_a_misreading(run, model):
    simulated_study(run, model, "model.yaml", ["a"])
    run("quantification", "freeze", "study", "first", "--trials", 20, "--panels", 20)
    assert "0.1.0" not in shown(run, "first")


# Release 0.1.0 wrote this, from the model HOUSE. Its simulated panel gave 0.2 for a, and 0.4 for the house event.
OLD_ARCHIVE = Path(__file__).with_name("simulated-archive-of-0.1.0.zip")
MISREAD = "took the house events h for probabilities"


def test_a_misread_study_keeps_its_figures_and_says_what_was_misread(run, monkeypatch):
    run("study", "load", OLD_ARCHIVE)
    run("study", "archive", "study", "--out", "again.zip")  # a later release's archive must keep the note
    monkeypatch.setenv("ELICIT_DB", "other.sqlite")
    run("study", "load", "again.zip")
    assert run("quantification", "confirm", "study", "first", "--json").json["confirmed"]
    assert MISREAD in shown(run, "first")
    assert all(MISREAD in text for text in frozen_and_reported(run, "second"))
    for name in ("first", "second"):
        [level] = run("quantification", "show", "study", name, "--json").json["levels"]
        assert level["value"] == pytest.approx(0.2 * 0.4)


def test_the_note_ends_once_the_model_is_read_again(run):
    run("study", "load", OLD_ARCHIVE)
    write_study(xml("opsa-mef", HOUSE), "model.xml", ["a", "h"])
    run("study", "update", "study", "study")
    run("quantification", "freeze", "study", "second", "--trials", 20, "--panels", 20)
    assert (MISREAD in shown(run, "first"), MISREAD in shown(run, "second")) == (True, False)
    assert run("quantification", "confirm", "study", "first", "--json").json["confirmed"]


@pytest.mark.parametrize(
    ("definitions", "feeds", "warnings", "nodes"),
    [
        (HOUSE, ["a", "h"], ["h is a house event"], {"a"}),
        (
            TWO_WAYS,
            list(WAYS),
            ["IE.yes follows from IE.no", "IE.no.fail is the same"],
            {"IE.no", "IE.yes.fail"},
        ),
        (
            PLAIN + event_tree(SPLIT).replace('"IE"', '"T"'),
            ["T-1.ok", "T-1.fail"],
            ["now called T.fail"],
            {"T.fail"},
        ),
    ],
    ids=["house", "two ways", "one name"],
)
def test_an_old_study_folder_passes_with_warnings(run, definitions, feeds, warnings, nodes):
    simulated_study(run, xml("opsa-mef", definitions), "model.xml", feeds)
    outcome = run("check", "study")
    assert all(words in " ".join((outcome.out + outcome.err).split()) for words in warnings)
    run("export", "study", "--out", "nodes.csv")
    rows = risk.read_node_table("nodes.csv")
    assert {row.node: row.probability for row in rows if row.source == "panel"} == pytest.approx(
        dict.fromkeys(nodes, 0.2)
    )
